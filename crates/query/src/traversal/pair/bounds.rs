//! The tests of a step that involve a box.

use crate::traversal::space::frame::Frame;
use crate::traversal::space::side::Side;
use fearless_simd::{Select, SimdBase, SimdMask, f32x8, mask32x8};
use obbtree_sat::kernel::{Boxes, Corners, Lanes};

/// What a step tests: eight lanes of one tree against one probe from the other.
pub(crate) struct Test<'t, L: Lanes> {
    pub frame: &'t Frame<L>,
    /// The body that the lanes belong to. The probe belongs to the other.
    pub side: Side,
    /// A bit for each lane in use.
    pub used: u32,
}

impl<L: Lanes> Test<'_, L> {
    /// Puts what belongs to the lanes and to the probe in the order A, B.
    #[inline(always)]
    pub fn ordered<T>(&self, of_lane: T, of_probe: T) -> (T, T) {
        if self.side == Side::A { (of_lane, of_probe) } else { (of_probe, of_lane) }
    }

    /// The least lower bound of the lanes in use.
    #[inline(always)]
    pub fn least(&self, lower_bounds: f32x8<L::Simd>) -> f32 {
        let used = mask32x8::from_bitmask(lower_bounds.simd, self.used.into());
        used.select(lower_bounds, f32x8::splat(lower_bounds.simd, f32::INFINITY)).reduce_min()
    }
}

/// Lower bounds for the pairs of two boxes, and of a triangle and a box.
pub(crate) trait Bounds: Sized {
    /// Whether the limit can fall, so that a step must keep its lower bound and be checked again when it is taken.
    const LIMIT_FALLS: bool;
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd>;
    /// Tells of box tests that were made without it.
    fn count(&mut self, _box_tests: u32) {}
    /// The triangles are the lanes if `IN_LANES`, and otherwise the probe.
    fn triangle_box<L: Lanes, const IN_LANES: bool>(
        &mut self,
        test: &Test<L>,
        triangle: &Corners<L>,
        boxes: &Boxes<L>,
    ) -> f32x8<L::Simd>;
}
