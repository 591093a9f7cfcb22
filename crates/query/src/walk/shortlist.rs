//! Orders the search for any one pair: of all the steps found so far, the most promising is next.
//!
//! Depth first, a walk would exhaust a place where the surfaces only come close before it tried another.

use super::stacks::{Step, Steps};
use arrayvec::ArrayVec;
use fearless_simd::{Bytes, Select, Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};

/// The most groups. A group has the steps that followed one.
const CAPACITY: usize = 256;
/// So many groups are ranked in any case, which is about what a hit takes.
const LEAST_GROUPS: usize = 13;
/// The low bits of a rank are `8 * group + lane`, so the least rank says where its step is.
const PLACE: u32 = 8 * CAPACITY as u32 - 1;
const TAKEN: u32 = u32::MAX;

pub(super) struct Shortlist<S: Simd> {
    links_and_probes: ArrayVec<[u32x8<S>; 2], CAPACITY>,
    ranks: ArrayVec<u32x8<S>, CAPACITY>,
    /// The least rank in each lane.
    leaders: u32x8<S>,
    /// How many steps are not yet taken.
    waiting: usize,
}

impl<S: Simd> Shortlist<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let leaders = u32x8::splat(simd, TAKEN);
        Self { links_and_probes: ArrayVec::new(), ranks: ArrayVec::new(), leaders, waiting: 0 }
    }

    #[inline(always)]
    pub fn waiting(&self) -> usize {
        self.waiting
    }

    /// Whether to go on. A list that runs dry is the sign of a miss, which batches settle faster.
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.waiting > 0 && self.ranks.len() < CAPACITY.min(LEAST_GROUPS + self.waiting * 3 / 4)
    }

    /// Adds the steps of `lanes`, at first or after one was taken. Any `doubts` are safe, NaN too.
    #[inline(always)]
    pub fn add(&mut self, steps: &Steps<S>, doubts: f32x8<S>, lanes: mask32x8<S>) {
        let simd = doubts.simd;
        let places = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + 8 * self.ranks.len() as u32;
        let ranks = doubts.bitcast::<u32x8<S>>() & (!PLACE & i32::MAX as u32) | places;
        let ranks = lanes.select(ranks, u32x8::splat(simd, TAKEN));
        self.waiting += lanes.to_bitmask().count_ones() as usize;
        self.leaders = self.leaders.min(ranks);
        self.ranks.push(ranks);
        self.links_and_probes.push([steps.links, steps.probes]);
    }

    /// Takes the step of least doubt while any is waiting.
    #[inline(always)]
    pub fn take(&mut self) -> Step {
        let (rank, taken) = (self.leaders.reduce_min(), u32x8::splat(self.leaders.simd, TAKEN));
        let (group, lane) = ((rank & PLACE) as usize / 8, rank as usize % 8);
        self.waiting -= 1;
        self.ranks[group] = self.ranks[group].simd_eq(rank).select(taken, self.ranks[group]);
        let mut leaders = taken;
        for &ranks in &self.ranks {
            leaders = leaders.min(ranks);
        }
        self.leaders = leaders;
        let [links, probes] = &self.links_and_probes[group];
        Step { link: links[lane], probe: probes[lane], key: f32::MIN }
    }
}
