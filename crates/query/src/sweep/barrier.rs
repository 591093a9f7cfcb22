//! How long a moving convex piece surely stays in front of a plane.

use crate::convex::Core;
use glam::{DMat3, DVec3};
use obbtree_geom::Motion;

/// As a fraction of a point's distance from the origin: what rounding may hide of its height.
const ROUNDING: f64 = 4e-15;

/// A plane that has the still piece behind it, and the moving piece at one time.
pub(super) struct Barrier<'b> {
    pub moving: &'b Core<'b>,
    pub motion: &'b Motion,
    /// The pose's matrix, and its rate of change.
    pub matrix: DMat3,
    pub rate: DMat3,
    /// The plane's unit normal, and its height over the pose's origin.
    pub direction: DVec3,
    pub height: f64,
}

pub(super) struct Approach {
    pub safe_time: f64,
    /// That of the nearest corner.
    pub gap: f64,
}

impl Barrier<'_> {
    /// How long every corner stays more than `keep` away.
    pub fn approach(&self, keep: f64) -> Approach {
        let Self { motion, matrix, rate, direction, .. } = *self;
        let ((axis, angle), swelling) = (motion.turn(), motion.swelling());
        let bending = if angle > 0.0 { angle * angle * motion.lean(direction) } else { 0.0 };
        let mut approach = Approach { safe_time: f64::INFINITY, gap: f64::INFINITY };
        self.moving.for_each_disc(|center, disc| {
            let (lever, place) = (center - motion.pivot(), matrix * center);
            let mut gap = direction.dot(place) - self.height - ROUNDING * place.abs().element_sum();
            let mut speed = -direction.dot(rate * lever + motion.shift());
            if disc != DVec3::ZERO {
                // A disc's rim dips no faster than its axis turns, or than the plane tilts against the body.
                gap -= direction.cross(matrix * disc).length();
                speed += (rate * disc).length().min(angle * motion.lean(direction) * disc.length());
            }
            let acceleration = match angle > 0.0 {
                true => bending * axis.cross(matrix * lever).length() + swelling * lever.length(),
                false => 0.0,
            };
            approach.safe_time = approach.safe_time.min(time_to_cross(gap - keep, speed, acceleration));
            approach.gap = approach.gap.min(gap);
        });
        approach
    }
}

/// The root of `gap - speed t - acceleration t^2 / 2`.
fn time_to_cross(gap: f64, speed: f64, acceleration: f64) -> f64 {
    let root = (speed * speed + 2.0 * acceleration * gap).sqrt();
    match (gap > 0.0, speed > 0.0) {
        (false, _) => 0.0,
        (true, true) => 2.0 * gap / (speed + root),
        (true, false) if acceleration > 0.0 => (root - speed) / acceleration,
        (true, false) => f64::INFINITY,
    }
}
