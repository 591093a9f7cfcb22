//! Orders the search for any one pair: of all the steps found so far, the most promising is next.
//!
//! Depth first, a walk would exhaust a place where the surfaces only come close before it tried another.

use super::stacks::{Step, Steps};
use fearless_simd::{Bytes, Select, Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use smallvec::SmallVec;

const CAPACITY: usize = 256;
/// The low bits of a rank are `8 * group + lane`, so the least rank says where its step is.
const PLACE: u32 = 8 * CAPACITY as u32 - 1;
const TAKEN: u32 = u32::MAX;

/// The steps that followed one.
struct Group {
    links: [u32; 8],
    probes: [u32; 8],
    ranks: [u32; 8],
}

pub(super) struct Shortlist {
    groups: SmallVec<[Group; CAPACITY]>,
    /// The least rank of each group.
    leaders: SmallVec<[[u32; 8]; CAPACITY / 8]>,
    /// How many steps are not yet taken.
    waiting: usize,
}

impl Shortlist {
    #[inline(always)]
    pub fn new() -> Self {
        Self { groups: SmallVec::new(), leaders: SmallVec::new(), waiting: 0 }
    }

    /// Whether to go on adding. A list that runs dry is the sign of a miss, which batches settle faster.
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.groups.len() < CAPACITY.min(12 + self.waiting * 3 / 4)
    }

    /// Adds the steps of `lanes` to an open list. Any `doubts` are safe, NaN too.
    #[inline(always)]
    pub fn add<S: Simd>(&mut self, steps: &Steps<S>, doubts: f32x8<S>, lanes: u32) {
        let (simd, at) = (doubts.simd, self.groups.len());
        let places = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + 8 * at as u32;
        let ranks = doubts.bitcast::<u32x8<S>>() & (!PLACE & i32::MAX as u32) | places;
        let ranks = mask32x8::from_bitmask(simd, lanes.into()).select(ranks, u32x8::splat(simd, TAKEN));
        self.waiting += lanes.count_ones() as usize;
        if at % 8 == 0 {
            self.leaders.push([TAKEN; 8]);
        }
        self.leaders[at / 8][at % 8] = ranks.reduce_min();
        self.groups.push(Group { links: steps.links.into(), probes: steps.probes.into(), ranks: ranks.into() });
    }

    /// Takes the step of least doubt.
    #[inline(always)]
    pub fn take<S: Simd>(&mut self, simd: S) -> Option<Step> {
        let mut least = u32x8::splat(simd, TAKEN);
        for leaders in &self.leaders {
            least = least.min(u32x8::load_array_ref(simd, leaders));
        }
        let rank = Some(least.reduce_min()).filter(|&rank| rank != TAKEN)?;
        let (at, lane) = ((rank & PLACE) as usize / 8, rank as usize % 8);
        self.waiting -= 1;
        let group = &mut self.groups[at];
        let ranks = u32x8::load_array_ref(simd, &group.ranks);
        let ranks = ranks.simd_eq(rank).select(u32x8::splat(simd, TAKEN), ranks);
        (group.ranks, self.leaders[at / 8][at % 8]) = (ranks.into(), ranks.reduce_min());
        Some(Step { link: group.links[lane], probe: group.probes[lane], key: f32::MIN })
    }
}
