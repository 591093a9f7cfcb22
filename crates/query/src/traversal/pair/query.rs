//! What a query tells the pair traversal.

use super::batch::{Batch, Opened, Ready, open_all};
use super::bounds::{Bounds, Test};
use crate::traversal::space::placement::FramePose;
use fearless_simd::Simd;
use obbtree_sat::kernel::{Corners, Lanes};
use std::ops::ControlFlow;

/// The order in which a traversal takes its steps.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scheduler {
    /// For all pairs within the limit: depth first, in full batches.
    DepthFirst,
    /// For any one pair: the most promising step first, until a miss is likely and batches take over.
    BestFirst,
    /// For the least distance or time: in batches, with the steps that are far behind the best put off.
    Deferring,
}

/// How a query measures pairs. A pair goes on while its lower bound is at most the limit.
pub(crate) trait PairQuery: Bounds {
    /// The lanes of the fast path.
    type Fast<S: Simd>: Lanes<Simd = S>;
    /// As [`Job::IS_HOT`](crate::traversal::dispatch::Job::IS_HOT).
    #[allow(dead_code, reason = "only x86 has that level")]
    const IS_HOT: bool = false;
    /// Whether its scheduler can be [`Scheduler::BestFirst`], whose queue takes room on the stack.
    const MAY_GO_BEST_FIRST: bool = true;
    /// For [`Scheduler::Deferring`]: how far past the least deferred lower bound it may go, in order to fill a batch.
    const MAX_LOOKAHEAD: f32 = f32::INFINITY;
    fn limit(&self) -> f32;
    fn scheduler(&self) -> Scheduler;
    /// Whether a budget has run out, which ends the traversal.
    fn is_spent(&mut self) -> bool {
        false
    }
    /// Called before the first step, with the pose of the frame of each side.
    fn start(&mut self, _sites: &[FramePose; 2]) {}
    /// Tests the boxes of a batch of steps. It is called only if the limit can fall, or under a stretch.
    #[inline(always)]
    fn open<L: Lanes, const KIND: usize>(&mut self, batch: &[Ready<L>], opened: &mut Batch<Opened<L::Simd>>) {
        open_all::<L, KIND>(self, batch, opened);
    }
    /// A cheap test of eight triangles against one. Gives a bit for each lane that goes on to the full one.
    fn early_out<L: Lanes>(&mut self, test: &Test<L>, lanes: &Corners<L>, probe: &Corners<L>) -> u32;
    /// The full test. The pairs may be of several steps, so each lane has a probe of its own.
    fn full_test<L: Lanes>(
        &mut self,
        test: &Test<L>,
        lanes: &Corners<L>,
        probes: &Corners<L>,
        ids: [&[u32; 8]; 2],
    ) -> ControlFlow<()>;
}
