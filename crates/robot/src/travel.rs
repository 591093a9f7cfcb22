//! Bounds on how far a body moves against a frame, over an interval of a straight line in joint space.
//!
//! All is taken at the middle of the interval. Let joint `k` stay within `d_k` of its value there, and let `r_k` be a
//! point's distance from its axis, or 1 for a prismatic joint. Number the joints from the body toward the frame.
//!
//! 1. The point moves by at most `T = sum(r_k d_k)`. To see that, change the joints one by one, from the frame toward
//!    the body: none of them alters the distance to an axis that is nearer the body.
//! 2. It stays within `R = sum(d_k (T_(k-1) + T_k) / 2)`, over the revolute joints, of where its velocity at the middle
//!    would take it. `T_k` is the first sum up to `k`. That is the integral of the velocity's change: joint `k` turns
//!    the terms before it by up to `d_k`, and its own lever changes by up to `T_k`.
//!
//! The first is the smaller for a long interval. The second knows of direction, and of joints that cancel.

use crate::body::Bounds;
use obbtree::glam::{DAffine3, DVec3};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Travel {
    /// A capsule around the body.
    ends: [DVec3; 2],
    radius: f64,
    /// How the velocity at the middle would move those ends, and turn the body, by the interval's end.
    shifts: [DVec3; 2],
    turn: DVec3,
    /// `T` and `R`.
    sum: f64,
    remainder: f64,
}

impl Travel {
    /// Against the body's own frame.
    pub fn none(bounds: &Bounds) -> Self {
        let (ends, radius) = bounds.capsule();
        Self { ends, radius, shifts: [DVec3::ZERO; 2], turn: DVec3::ZERO, sum: 0.0, remainder: 0.0 }
    }

    /// Against the frame beyond one more joint, which moves the body by `change` about or along the z axis of `frame`.
    #[inline(always)]
    pub fn with_joint(mut self, frame: &DAffine3, is_prismatic: bool, change: f64) -> Self {
        let axis = frame.matrix3.z_axis * change;
        if is_prismatic {
            return Self {
                shifts: [self.shifts[0] + axis, self.shifts[1] + axis],
                sum: self.sum + change.abs(),
                ..self
            };
        }
        let (first, second) =
            (axis.cross(self.ends[0] - frame.translation), axis.cross(self.ends[1] - frame.translation));
        let arc = first.length_squared().max(second.length_squared()).sqrt() + self.radius * change.abs();
        self.remainder += change.abs() * (self.sum + 0.5 * arc);
        Self {
            shifts: [self.shifts[0] + first, self.shifts[1] + second],
            turn: self.turn + axis,
            sum: self.sum + arc,
            ..self
        }
    }

    /// The first bound alone.
    pub fn roughly(&self) -> f64 {
        self.sum
    }

    pub fn in_any_direction(&self) -> f64 {
        let shift = self.shifts[0].length_squared().max(self.shifts[1].length_squared()).sqrt();
        self.sum.min(shift + self.turn.length() * self.radius + self.remainder)
    }

    /// Either way along a unit direction.
    pub fn along(&self, direction: DVec3) -> f64 {
        let shift = self.shifts[0].dot(direction).abs().max(self.shifts[1].dot(direction).abs());
        self.sum.min(shift + self.turn.cross(direction).length() * self.radius + self.remainder)
    }
}
