//! Bounds on a gap that serve only for some limits.

use super::flow::Part;
use super::gauge::{Bounds, Test};
use fearless_simd::f32x8;
use glam::DVec3;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, V3};

/// A fixed and narrow limit, as a key. The overlap tests prune as well with it as gaps do, for less.
pub(super) struct Narrow(pub f32);

/// Keys that pass a narrow limit, except where `apart` is positive.
#[inline(always)]
fn passes_unless<L: Lanes>(apart: L) -> f32x8<L::Simd> {
    let zero = apart.constant(0.0);
    zero.if_less(apart, apart.constant(1.0), zero).narrow()
}

impl Bounds for Narrow {
    const KEYED: bool = true;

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

/// Across a wide gap, the pairs around the nearest are best told from it along its own direction. This is that unit
/// vector, from probe to lanes, for the steps of each side.
pub(super) struct Across(pub [DVec3; 2]);

impl Across {
    #[inline(always)]
    pub fn keys<L: Lanes>(&self, test: &Test<L>, lanes: Part<'_, L>, probe: Part<'_, L>) -> f32x8<L::Simd> {
        let direction = V3::rounded(test.frame.simd, self.0[test.side]);
        test.frame.at_least(lanes.span(direction)[0] - probe.span(direction)[1])
    }
}

impl Bounds for Across {
    const KEYED: bool = true;

    #[inline(always)]
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd> {
        self.keys(test, Part::Box(lanes), Part::Box(probe))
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
        self.keys(test, lanes, probe)
    }
}
