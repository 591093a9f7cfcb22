//! Orders the search for any one pair: of all the steps found so far, the most promising is next.
//!
//! Depth first, a walk would exhaust a place where the surfaces only come close before it tried another.

use super::dispatch::shared;
use super::stacks::{Step, Steps};
use arrayvec::ArrayVec;
use fearless_simd::{Bytes, Select, Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};

/// The most groups. A group has the steps that followed one.
const CAPACITY: usize = 256;
/// Taking a step searches only so many groups anew.
const BLOCK: usize = 32;
/// So many groups are ranked in any case, which is about what a hit takes.
const LEAST_GROUPS: usize = 12;
/// With so many steps waiting, a hit may yet be among the best of them.
const LONG: usize = 64;
/// The low bits of a rank are `8 * group + lane`, so the least rank says where its step is.
const PLACE: u32 = 8 * CAPACITY as u32 - 1;
const TAKEN: u32 = u32::MAX;

pub(super) struct Shortlist<S: Simd> {
    links_and_probes: ArrayVec<[u32x8<S>; 2], CAPACITY>,
    ranks: ArrayVec<u32x8<S>, CAPACITY>,
    /// The least rank in each lane: of each block of groups, and of all.
    blocks: [u32x8<S>; CAPACITY / BLOCK],
    leaders: u32x8<S>,
    /// How many steps are not yet taken.
    waiting: usize,
}

impl<S: Simd> Shortlist<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let leaders = u32x8::splat(simd, TAKEN);
        Self {
            links_and_probes: ArrayVec::new(),
            ranks: ArrayVec::new(),
            blocks: [leaders; CAPACITY / BLOCK],
            leaders,
            waiting: 0,
        }
    }

    /// Whether to go on. A list that runs dry is the sign of a miss, which batches settle faster.
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.waiting > 0 && self.ranks.len() < CAPACITY.min(LEAST_GROUPS + self.waiting * 3 / 4)
    }

    /// Whether a list that is no longer open is still worth taking in order.
    #[inline(always)]
    pub fn is_long(&self) -> bool {
        self.waiting >= LONG.max(self.ranks.len())
    }

    /// Adds the steps of `lanes`, at first or after one was taken. Any `doubts` are safe, NaN too.
    #[inline(always)]
    pub fn add(&mut self, steps: &Steps<S>, doubts: f32x8<S>, lanes: mask32x8<S>) {
        shared!(doubts.simd, {
            let simd = doubts.simd;
            let places = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + 8 * self.ranks.len() as u32;
            let ranks = doubts.bitcast::<u32x8<S>>() & (!PLACE & i32::MAX as u32) | places;
            let ranks = lanes.select(ranks, u32x8::splat(simd, TAKEN));
            self.waiting += lanes.to_bitmask().count_ones() as usize;
            let block = &mut self.blocks[self.ranks.len() % CAPACITY / BLOCK];
            (*block, self.leaders) = (block.min(ranks), self.leaders.min(ranks));
            self.ranks.push(ranks);
            self.links_and_probes.push([steps.links, steps.probes]);
        })
    }

    /// Takes the last group, with the lanes that still wait. After that, only this may be called.
    #[inline(always)]
    pub fn take_group(&mut self) -> Option<(Steps<S>, mask32x8<S>)> {
        self.waiting = 0;
        let (ranks, [links, probes]) = self.ranks.pop().zip(self.links_and_probes.pop())?;
        Some((Steps { links, probes, keys: f32x8::splat(ranks.simd, f32::MIN) }, ranks.simd_ne(TAKEN)))
    }

    /// Takes the step of least doubt while any is waiting.
    #[inline(always)]
    pub fn take(&mut self) -> Step {
        shared!(self.leaders.simd, {
            let (rank, taken) = (self.leaders.reduce_min(), u32x8::splat(self.leaders.simd, TAKEN));
            let (group, lane) = ((rank & PLACE) as usize / 8, rank as usize % 8);
            self.waiting -= 1;
            self.ranks[group] = self.ranks[group].simd_eq(rank).select(taken, self.ranks[group]);
            let start = group - group % BLOCK;
            self.blocks[group / BLOCK] = least_by_lane(taken, &self.ranks[start..self.ranks.len().min(start + BLOCK)]);
            self.leaders = least_by_lane(taken, &self.blocks);
            let [links, probes] = &self.links_and_probes[group];
            Step { link: links[lane], probe: probes[lane], key: f32::MIN }
        })
    }
}

#[inline(always)]
fn least_by_lane<S: Simd>(mut least: u32x8<S>, all: &[u32x8<S>]) -> u32x8<S> {
    for &ranks in all {
        least = least.min(ranks);
    }
    least
}
