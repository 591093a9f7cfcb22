//! How B moves during a short slice of time.

use super::placement::Site;
use glam::{DMat3, DVec3};
use obbtree_geom::frobenius_norm;
use obbtree_sat::kernel::{Boxes, Corners, Lanes, V3};

/// Rounding and skew in a walk's frame cost under this share of a margin and of any speed.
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
    /// The centre and radius of a ball outside of which boxes do not matter.
    pub focus: Option<(DVec3, f64)>,
}

impl Flow {
    /// No vector grows more under the gradient. Its skew part lengthens by its norm over the root of 2.
    pub fn spin(&self) -> f64 {
        let norm = |m: DMat3| frobenius_norm(m - m.transpose()) * 0.354 + frobenius_norm(m + m.transpose()) * 0.501;
        self.gradient.map_or(0.0, norm)
    }

    pub(super) fn seen_from(&self, site: &Site) -> Self {
        let (center, velocity) = (site.point(self.center), site.vector(self.velocity));
        let gradient = self.gradient.map(|gradient| site.turn * gradient * site.turn.transpose());
        let turning = gradient.map_or(0.0, frobenius_norm) * (center.length() + 2.0);
        let speed = velocity.length() + turning;
        let (margin, bend) = (self.margin / site.unit, self.bend / site.unit);
        let focus =
            self.focus.map(|(center, radius)| (site.point(center), radius * (1.0 + site.deviation) / site.unit));
        let margin = margin + FRAME_ERROR * (margin + bend + speed) + 3.0 * site.deviation * (margin + bend + turning);
        Self { center, velocity, gradient, margin, bend, axis: site.turn * self.axis, focus }
    }

    /// Positive where a plane across the normal of either part keeps them apart throughout. Each point of B goes
    /// straight, so the two ends of the slice tell. This is what lets a body turn cheaply just above a floor.
    #[inline(always)]
    pub(super) fn clearance<L: Lanes>(&self, simd: L::Simd, a: Part<'_, L>, b: Part<'_, L>, slack: L) -> L {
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

/// A box or a triangle in each lane.
#[derive(Clone, Copy)]
pub(super) enum Part<'p, L> {
    Box(&'p Boxes<L>),
    Triangle(&'p Corners<L>),
}

impl<L: Lanes> Part<'_, L> {
    /// The centre, and the square of the radius about it.
    #[inline(always)]
    pub fn ball(self) -> (V3<L>, L) {
        match self {
            Self::Box(boxes) => (boxes.center, boxes.half.square()),
            Self::Triangle(&[p, q, r]) => {
                let center = (p + q + r) * p.0[0].constant(1.0 / 3.0);
                (center, (p - center).square().max((q - center).square()).max((r - center).square()))
            }
        }
    }

    /// No longer than 1. A tree's boxes are thinnest along their last axis.
    #[inline(always)]
    fn normal(self) -> V3<L> {
        match self {
            Self::Box(boxes) => boxes.axes[2],
            Self::Triangle(&[p, q, r]) => {
                let normal = (q - p).cross(r - p);
                normal * normal.inverse_length()
            }
        }
    }

    /// The least and greatest height along a direction.
    #[inline(always)]
    pub fn span(self, direction: V3<L>) -> [L; 2] {
        match self {
            Self::Box(boxes) => {
                let (middle, reach) = (direction.dot(boxes.center), boxes.reach(direction));
                [middle - reach, middle + reach]
            }
            Self::Triangle(corners) => {
                let heights = direction.along(corners);
                [heights.least(), heights.greatest()]
            }
        }
    }
}
