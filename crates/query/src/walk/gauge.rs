//! What a query tells the pair walk.

use super::batch::{Batch, Opened, Ready, open_all};
use super::frame::Frame;
use super::placement::Site;
use super::side::Side;
use fearless_simd::{Select, Simd, SimdBase, SimdMask, f32x8, mask32x8};
use obbtree_sat::kernel::{Boxes, Corners, Lanes};
use std::ops::ControlFlow;

/// What a step tests: eight lanes of one tree against one probe from the other.
pub(crate) struct Test<'t, L: Lanes> {
    pub frame: &'t Frame<L>,
    /// Whose the lanes are.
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

    /// The least key of the lanes in use.
    #[inline(always)]
    pub fn least(&self, keys: f32x8<L::Simd>) -> f32 {
        let used = mask32x8::from_bitmask(keys.simd, self.used.into());
        used.select(keys, f32x8::splat(keys.simd, f32::INFINITY)).reduce_min()
    }
}

/// Keys for the pairs that have a box.
pub(crate) trait Bounds: Sized {
    /// Whether the limit can fall, so that keys are worth keeping.
    const KEYED: bool;
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd>;
    /// The triangles are the lanes if `IN_LANES`, and otherwise the probe.
    fn triangle_box<L: Lanes, const IN_LANES: bool>(
        &mut self,
        test: &Test<L>,
        triangle: &Corners<L>,
        boxes: &Boxes<L>,
    ) -> f32x8<L::Simd>;
}

/// How a query measures pairs. A pair goes on while its key is at most the limit.
pub(crate) trait Gauge: Bounds {
    /// The lanes of the fast path.
    type Fast<S: Simd>: Lanes<Simd = S>;
    /// As [`Job::IS_HOT`](super::dispatch::Job::IS_HOT).
    #[allow(dead_code, reason = "only x86 has that level")]
    const IS_HOT: bool = false;
    /// Where it seeks the least key: how far past the least that waits the walk may go, for the sake of full batches.
    const LONGEST_STRIDE: f32 = f32::INFINITY;
    fn limit(&self) -> f32;
    /// Whether to find the least key, rather than all within the limit.
    fn seeks_least(&self) -> bool {
        false
    }
    /// Whether [`Gauge::seeks_any`] is ever so.
    const MAY_SEEK_ANY: bool = false;
    /// Whether any one pair within the limit will do.
    fn seeks_any(&self) -> bool {
        false
    }
    fn is_spent(&mut self) -> bool {
        false
    }
    /// Tells where the frames of each side lie.
    fn start(&mut self, _sites: &[Site; 2]) {}
    /// Opens a batch of steps, in a walk that keeps keys.
    #[inline(always)]
    fn open<L: Lanes, const KIND: usize>(&mut self, batch: &[Ready<L>], opened: &mut Batch<Opened<L::Simd>>) {
        open_all::<L, KIND>(self, batch, opened);
    }
    /// A rough test of triangles. Gives a bit for each lane that goes on to the full one.
    fn sift<L: Lanes>(&mut self, test: &Test<L>, lanes: &Corners<L>, probe: &Corners<L>) -> u32;
    /// The full test. The pairs may be of several steps, so each lane has a probe of its own.
    fn settle<L: Lanes>(
        &mut self,
        test: &Test<L>,
        lanes: &Corners<L>,
        probes: &Corners<L>,
        ids: [&[u32; 8]; 2],
    ) -> ControlFlow<()>;
}
