//! A way out for one spot alone, for bodies that no short translation frees as a whole.

use super::bodies::{Bodies, unit_normal};
use super::escape::Hints;
use crate::TrianglePair;
use crate::convex::Core;
use crate::separation::{Obstacle, Search, Stop};
use crate::sweep::Focus;
use glam::DVec3;

/// As a fraction of the radius: the radii of spots, in the order that they are tried.
const RADII: [f64; 2] = [0.25, 0.0625];
/// As a fraction of a spot's radius: its longest way out. A longer one might lead around the spot's rim.
const LONGEST: f64 = 0.25;

/// The triangles of A and B that reach into a ball, before any shift.
#[derive(Clone, Copy)]
pub(super) struct Spot<'s> {
    bodies: &'s Bodies<'s>,
    pub center: DVec3,
    pub radius: f64,
}

impl<'s> Spot<'s> {
    /// A spot around a crossing, and the shift that parts the surfaces there.
    pub fn solve(bodies: &'s Bodies<'s>, crossing: TrianglePair) -> Option<(Self, DVec3)> {
        let center = bodies.pair([crossing.a, crossing.b], DVec3::ZERO).points[1];
        let mut hints = Hints::from_slice(&[1.0, -1.0].map(|sign| unit_normal(&bodies.a.corners(crossing.a)) * sign));
        hints.extend([-1.0, 1.0].map(|sign| unit_normal(&bodies.triangle_of_b(crossing.b, DVec3::ZERO)) * sign));
        RADII.into_iter().find_map(|share| {
            let spot = Self { bodies, center, radius: share * bodies.scale.size };
            let found = Search { obstacle: &spot, ..bodies.search() }.along_hints(&hints, LONGEST * spot.radius)?;
            Some((spot, found.shift))
        })
    }

    pub fn holds(&self, [a, b]: [u32; 2]) -> bool {
        let reaches = |corners| Core::Point(self.center).is_within(&Core::Triangle(corners), self.radius);
        reaches(self.bodies.triangle_of_b(b, DVec3::ZERO)) && reaches(self.bodies.a.corners(a))
    }
}

impl Obstacle for Spot<'_> {
    fn is_free(&self, shift: DVec3) -> bool {
        self.slide(shift, shift, self.bodies.noise()).is_none()
    }

    fn slide(&self, from: DVec3, to: DVec3, tolerance: f64) -> Option<Stop> {
        let reach = self.radius + from.length().max(to.length());
        let focus = Focus { ball: (self.center, reach), accepts: &|ids| self.holds(ids) };
        self.bodies.slide_in(Some(focus), [from, to], tolerance)
    }
}
