//! The linearized motion of B during a short slice of time.

use super::part::Part;
use super::placement::FramePose;
use glam::{DMat3, DVec3};
use obbtree_geom::frobenius_norm;
use obbtree_sat::kernel::{Lanes, V3};

/// Rounding and skew in a traversal's frame cost under this share of a margin and of any speed.
const FRAME_ERROR: f64 = 2e-5;

/// From time -1 to 1, B's point `p` stays within `margin + bend` of `p + time (velocity + gradient (p - center))`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Flow {
    pub center: DVec3,
    pub velocity: DVec3,
    pub gradient: Option<DMat3>,
    pub margin: f64,
    /// How far the turn curves a path. That is always across `axis`.
    pub bend: f64,
    pub axis: DVec3,
}

impl Flow {
    /// An upper bound on the gradient's operator norm. That of its skew part is the Frobenius norm over `sqrt(2)`.
    pub fn spin(&self) -> f64 {
        let norm = |m: DMat3| frobenius_norm(m - m.transpose()) * 0.354 + frobenius_norm(m + m.transpose()) * 0.501;
        self.gradient.map_or(0.0, norm)
    }

    pub(crate) fn seen_from(&self, frame_pose: &FramePose) -> Self {
        let (center, velocity) = (frame_pose.point(self.center), frame_pose.vector(self.velocity));
        let gradient = self.gradient.map(|gradient| frame_pose.rotation * gradient * frame_pose.rotation.transpose());
        let turning = gradient.map_or(0.0, frobenius_norm) * (center.length() + 2.0);
        let speed = velocity.length() + turning;
        let (margin, bend) = (self.margin / frame_pose.unit, self.bend / frame_pose.unit);
        let margin =
            margin + FRAME_ERROR * (margin + bend + speed) + 3.0 * frame_pose.deviation * (margin + bend + turning);
        Self { center, velocity, gradient, margin, bend, axis: frame_pose.rotation * self.axis }
    }

    /// Positive where a plane across the normal of either part keeps them apart throughout. Each point of B goes
    /// straight, so the two ends of the slice tell. This is what lets a body turn cheaply just above a floor.
    #[inline(always)]
    pub(crate) fn clearance<L: Lanes>(&self, simd: L::Simd, a: Part<'_, L>, b: Part<'_, L>, slack: L) -> L {
        let Some(gradient) = self.gradient else { return slack.constant(0.0) };
        let columns = [
            V3::rounded(simd, gradient.x_axis),
            V3::rounded(simd, gradient.y_axis),
            V3::rounded(simd, gradient.z_axis),
        ];
        let at_origin = V3::rounded(simd, self.velocity - gradient * self.center);
        let mut clearance = slack.constant(0.0);
        for normal in [a.normal(), b.normal()] {
            let (tilt, speed) = (normal.along(&columns), normal.dot(at_origin));
            let ([low, high], first, last) = (a.span(normal), b.span(normal - tilt), b.span(normal + tilt));
            let above = (first[0] - speed).min(last[0] + speed) - high;
            let below = low - (first[1] - speed).max(last[1] + speed);
            let bend = normal.cross(V3::rounded(simd, self.axis)).square().sqrt() * slack.constant(self.bend);
            clearance = clearance.max(above.max(below) - bend - slack - slack.constant(self.margin));
        }
        clearance
    }
}
