//! Cheaper or tighter lower bounds on a distance, each of which pays only for some limits.

use super::bounds::{Bounds, Test};
use crate::traversal::space::part::Part;
use fearless_simd::f32x8;
use glam::DVec3;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, V3};

/// For a small limit that stays fixed, which it holds. Overlap tests on boxes that are grown by the limit then prune
/// as well as distance tests do, and cost less.
pub(super) struct Narrow(pub f32);

/// Lower bounds of 0, and of 1 where `apart` is positive. Any narrow limit lies between the two.
#[inline(always)]
fn passes_unless<L: Lanes>(apart: L) -> f32x8<L::Simd> {
    let zero = apart.constant(0.0);
    zero.if_less(apart, apart.constant(1.0), zero).narrow()
}

impl Bounds for Narrow {
    const LIMIT_FALLS: bool = true;

    #[inline(always)]
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd> {
        passes_unless(kernel::boxes_roughly_apart(probe, lanes, test.frame.reach_of(self.0)))
    }

    #[inline(always)]
    fn triangle_box<L: Lanes, const IN_LANES: bool>(
        &mut self,
        test: &Test<L>,
        triangle: &Corners<L>,
        boxes: &Boxes<L>,
    ) -> f32x8<L::Simd> {
        passes_unless(kernel::triangle_box_roughly_apart(triangle, boxes, test.frame.reach_of(self.0)))
    }
}

/// For a wide gap: the separation along the direction of the nearest pair so far, which prunes that pair's neighbours
/// best. It holds that unit vector, from the probe to the lanes, in the frame of each side.
pub(super) struct Across(pub [DVec3; 2]);

impl Across {
    #[inline(always)]
    pub fn lower_bounds<L: Lanes>(&self, test: &Test<L>, lanes: Part<'_, L>, probe: Part<'_, L>) -> f32x8<L::Simd> {
        let direction = V3::rounded(test.frame.simd, self.0[test.side]);
        test.frame.at_least(lanes.span(direction)[0] - probe.span(direction)[1])
    }
}

impl Bounds for Across {
    const LIMIT_FALLS: bool = true;

    #[inline(always)]
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd> {
        self.lower_bounds(test, Part::Box(lanes), Part::Box(probe))
    }

    #[inline(always)]
    fn triangle_box<L: Lanes, const IN_LANES: bool>(
        &mut self,
        test: &Test<L>,
        triangle: &Corners<L>,
        boxes: &Boxes<L>,
    ) -> f32x8<L::Simd> {
        let parts = (Part::Triangle(triangle), Part::Box(boxes));
        let (lanes, probe) = if IN_LANES { parts } else { (parts.1, parts.0) };
        self.lower_bounds(test, lanes, probe)
    }
}
