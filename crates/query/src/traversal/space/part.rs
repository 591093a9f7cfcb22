//! What tests need of either a box or a triangle.

use obbtree_sat::kernel::{Boxes, Corners, Lanes, V3};

/// A box or a triangle in each lane.
#[derive(Clone, Copy)]
pub(crate) enum Part<'p, L> {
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

    /// The normal of the broad face, no longer than 1. A tree's boxes are thinnest along their last axis.
    #[inline(always)]
    pub fn normal(self) -> V3<L> {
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
