//! The path between two poses.

use crate::{Error, Xform, check, frobenius_norm, trig};
use glam::{DMat3, DQuat, DVec3};

/// A matrix this near to a rotation is one that has drifted.
const MAX_DRIFT: f64 = 5e-3;
/// A direction is taken to lean at least this much from the axis, which covers the rounding of both.
const MIN_LEAN: f64 = 1e-3;

/// B's path in A's frame, as time runs from 0 to 1. Its origin moves in a straight line, and it turns about that
/// origin at a steady rate, the short way round. Any change of scale is linear.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    from: Xform,
    shift: DVec3,
    axis: DVec3,
    angle: f64,
    /// The matrix at time `t` is `turn(t angle) (from + t growth)`.
    growth: DMat3,
    /// The point of B that moves straight, in B's own frame.
    pivot: DVec3,
}

impl Motion {
    /// The motion from one pose to another.
    ///
    /// # Errors
    /// One pose is mirrored and the other is not, or one scales beyond 1e-12 to 1e12 or stretches beyond about 1e4.
    pub fn new(from: &Xform, to: &Xform) -> Result<Self, Error> {
        let (start, end) = (from.moderate()?.matrix(), to.moderate()?.matrix());
        let change = end * start.inverse();
        if change.determinant() <= 0.0 {
            return Err(Error::MotionMirrors);
        }
        let turn = if start == end { DQuat::IDENTITY } else { DQuat::from_mat3(&nearest_rotation(change)).normalize() };
        let turn = if turn.w < 0.0 { -turn } else { turn };
        let (axis, angle) = (turn.xyz().normalize_or(DVec3::X), 2.0 * trig::atan2(turn.xyz().length(), turn.w));
        let growth = trig::rotation(axis, -angle) * end - start;
        Ok(Self { from: *from, shift: to.translation() - from.translation(), axis, angle, growth, pivot: DVec3::ZERO })
    }

    /// The motion between the same poses in which B turns about its point `pivot`, such as its centre of mass. That
    /// point, which is given in B's own frame, then moves in a straight line.
    ///
    /// # Errors
    /// A pivot that is not finite.
    pub fn about(self, pivot: impl Into<DVec3>) -> Result<Self, Error> {
        let pivot = check::point(pivot.into(), "pivot")?;
        let shift = self.at(1.0).transform_point(pivot) - self.from.transform_point(pivot);
        Ok(Self { shift, pivot, ..self })
    }

    /// The same without scale, if it has no more than a pose gathers by drifting in `f32`.
    #[doc(hidden)]
    pub fn rigid(&self) -> Option<Self> {
        let rigid = |pose: Xform| {
            let rotation = nearest_rotation(pose.matrix());
            (frobenius_norm(rotation - pose.matrix()) <= MAX_DRIFT)
                .then(|| Xform::unchecked(rotation, pose.translation()))
        };
        let motion = Self::new(&rigid(self.from)?, &rigid(self.at(1.0))?).ok()?;
        if self.pivot == DVec3::ZERO { Some(motion) } else { motion.about(self.pivot).ok() }
    }

    /// A move without a turn.
    #[doc(hidden)]
    pub fn straight(from: Xform, shift: DVec3) -> Self {
        Self { from, shift, axis: DVec3::X, angle: 0.0, growth: DMat3::ZERO, pivot: DVec3::ZERO }
    }

    /// The pose at a time, which is clamped to the range from 0 to 1.
    pub fn at(&self, time: f64) -> Xform {
        self.state(if time > 0.0 { time.min(1.0) } else { 0.0 }).0
    }

    /// The pose, and the rate at which its matrix changes.
    #[doc(hidden)]
    pub fn state(&self, time: f64) -> (Xform, DMat3) {
        let (scaled, translation) =
            (self.from.matrix() + self.growth * time, self.from.translation() + self.shift * time);
        let pose = |matrix: DMat3| Xform::unchecked(matrix, translation + (self.from.matrix() - matrix) * self.pivot);
        if self.angle == 0.0 {
            return (pose(scaled), self.growth);
        }
        let turn = trig::rotation(self.axis, self.angle * time);
        let (matrix, spin) = (turn * scaled, self.axis * self.angle);
        let turning = DMat3::from_cols(spin.cross(matrix.x_axis), spin.cross(matrix.y_axis), spin.cross(matrix.z_axis));
        (pose(matrix), turning + turn * self.growth)
    }

    /// The velocity of the pivot.
    #[doc(hidden)]
    pub fn shift(&self) -> DVec3 {
        self.shift
    }

    #[doc(hidden)]
    pub fn pivot(&self) -> DVec3 {
        self.pivot
    }

    /// The axis and the angle of the turn.
    #[doc(hidden)]
    pub fn turn(&self) -> (DVec3, f64) {
        (self.axis, self.angle)
    }

    /// The share of the turn's acceleration that can lie along a unit direction. None of it is along the axis.
    #[doc(hidden)]
    pub fn lean(&self, direction: DVec3) -> f64 {
        direction.cross(self.axis).length().max(MIN_LEAN)
    }

    /// A bound on the acceleration that a change of scale adds, at distance 1 from the pivot.
    #[doc(hidden)]
    pub fn swelling(&self) -> f64 {
        self.angle * (self.angle + 2.0) * frobenius_norm(self.growth)
    }

    /// Bounds, over all times, on the scale, and on the speed about the pivot and the acceleration of a point
    /// that is at distance 1 from it.
    #[doc(hidden)]
    pub fn bounds(&self) -> [f64; 3] {
        let (scale, growth) = (self.from.max_scale().max(self.at(1.0).max_scale()), frobenius_norm(self.growth));
        [scale, self.angle * scale + growth, self.angle * (self.angle * scale + 2.0 * growth)]
    }
}

/// The rotation in the polar decomposition, by Newton's iteration with Higham's scaling.
fn nearest_rotation(mut matrix: DMat3) -> DMat3 {
    for _ in 0..32 {
        let dual = matrix.inverse().transpose();
        if frobenius_norm(dual - matrix) < 1e-14 {
            break;
        }
        let balance = (frobenius_norm(dual) / frobenius_norm(matrix)).sqrt();
        matrix = (matrix * balance + dual * (1.0 / balance)) * 0.5;
    }
    matrix
}
