//! Orders the search for any one pair: of all the steps found so far, the most promising is next.
//!
//! Depth first, a traversal would exhaust a place where the surfaces only come close before it tried another.

use super::step::{Probe, Step, Steps};
use crate::traversal::dispatch::shared;
use crate::traversal::rank::{NO_RANK, Ranks};
use arrayvec::ArrayVec;
use fearless_simd::{Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use obbtree_bvh::node::Child;

/// The capacities of a queue, in groups. A group is the eight steps that one step leads to.
pub(super) const MIN_QUEUE: usize = 16;
pub(super) const MID_QUEUE: usize = 128;
/// With fewer than the most, hits between conforming surfaces take longer. But kernels on 128-bit vectors take more
/// stack, and beside them only this one fits a fiber of 64 KiB.
pub(super) const LONG_QUEUE: usize = 224;
pub(super) const MAX_QUEUE: usize = 256;
/// The least rank is cached for each block of so many groups, so that taking a step searches only one block.
const BLOCK: usize = 32;
/// So many groups are ranked in any case, which is about what a hit takes.
const MIN_GROUPS: usize = 12;
/// With so many steps waiting, a hit may yet be among the best of them.
const LONG: usize = 64;

/// The position in a rank is `8 * group + lane`.
type StepRanks<S> = Ranks<S, { (8 * MAX_QUEUE).next_power_of_two().ilog2() }>;
const _: () = assert!(MAX_QUEUE.is_multiple_of(BLOCK));

pub(super) struct BestFirstQueue<S: Simd, const CAPACITY: usize> {
    children_and_probes: ArrayVec<[u32x8<S>; 2], CAPACITY>,
    ranks: ArrayVec<StepRanks<S>, CAPACITY>,
    /// The least rank in each lane: of each block of groups, and of all.
    blocks: [StepRanks<S>; MAX_QUEUE / BLOCK],
    leaders: StepRanks<S>,
    /// How many steps are not yet taken.
    waiting: usize,
}

impl<S: Simd, const CAPACITY: usize> BestFirstQueue<S, CAPACITY> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let leaders = StepRanks::none(simd);
        Self {
            children_and_probes: ArrayVec::new(),
            ranks: ArrayVec::new(),
            blocks: [leaders; MAX_QUEUE / BLOCK],
            leaders,
            waiting: 0,
        }
    }

    /// Whether to go on best first. A queue that stays short is the sign of a miss, which batches prove faster.
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.waiting > 0 && self.ranks.len() < CAPACITY.min(MIN_GROUPS + self.waiting * 3 / 4)
    }

    /// Whether a queue that is no longer open is still worth taking in order.
    #[inline(always)]
    pub fn is_long(&self) -> bool {
        self.waiting >= LONG.max(self.ranks.len())
    }

    /// Adds the steps of `lanes`, at first or after one was taken. Any `priorities` are safe, NaN too.
    #[inline(always)]
    pub fn add(&mut self, steps: &Steps<S>, priorities: f32x8<S>, lanes: mask32x8<S>) {
        shared!(priorities.simd, {
            let ranks = StepRanks::new(priorities.abs(), 8 * self.ranks.len(), lanes);
            self.waiting += lanes.to_bitmask().count_ones() as usize;
            let block = &mut self.blocks[self.ranks.len().min(CAPACITY - 1) / BLOCK];
            (*block, self.leaders) = (block.min(ranks), self.leaders.min(ranks));
            self.ranks.push(ranks);
            self.children_and_probes.push([steps.children, steps.probes]);
        })
    }

    /// Takes the last group, with the lanes that still wait. After that, only this may be called.
    #[inline(always)]
    pub fn take_group(&mut self) -> Option<(Steps<S>, mask32x8<S>)> {
        self.waiting = 0;
        let (Ranks(ranks), [children, probes]) = self.ranks.pop().zip(self.children_and_probes.pop())?;
        Some((Steps { children, probes, lower_bounds: f32x8::splat(ranks.simd, f32::MIN) }, ranks.simd_ne(NO_RANK)))
    }

    /// Takes the step of lowest priority value. One must be waiting.
    #[inline(always)]
    pub fn take(&mut self) -> Step {
        debug_assert!(self.waiting > 0);
        shared!(self.leaders.0.simd, {
            let (rank, taken) = (self.leaders.least(), StepRanks::none(self.leaders.0.simd));
            let position = StepRanks::<S>::position(rank);
            let (group, lane) = (position / 8, position % 8);
            self.waiting -= 1;
            self.ranks[group] = self.ranks[group].without(rank);
            let start = group - group % BLOCK;
            self.blocks[group / BLOCK] = least_by_lane(taken, &self.ranks[start..self.ranks.len().min(start + BLOCK)]);
            self.leaders = least_by_lane(taken, &self.blocks);
            let [children, probes] = &self.children_and_probes[group];
            Step { child: Child(children[lane]), probe: Probe(probes[lane]), lower_bound: f32::MIN }
        })
    }
}

#[inline(always)]
fn least_by_lane<S: Simd>(mut least: StepRanks<S>, all: &[StepRanks<S>]) -> StepRanks<S> {
    for &ranks in all {
        least = least.min(ranks);
    }
    least
}
