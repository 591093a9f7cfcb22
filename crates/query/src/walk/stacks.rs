//! The steps that a pair walk has yet to take.
//!
//! A step tests the eight lanes of a node or packet against one probe, a box or a triangle of the other tree. Each
//! of those four kinds has its own stack, so that a batch runs one kernel with no branch to mispredict.

use super::dispatch::shared;
use super::side::Side;
use fearless_simd::{Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use obbtree_bvh::node::PACKET;
use smallvec::SmallVec;

/// Set in a probe that belongs to A, so that the lanes are B's. Its low bits are `8 * index + lane`.
pub(super) const SIDE: u32 = 1 << 31;
/// Set in a probe that is a triangle.
pub(super) const TRIANGLE: u32 = 1 << 30;
/// The kinds of step, by the probe and by what it opens. Each is the index of its stack.
pub(super) const BOX_NODE: usize = 0;
pub(super) const BOX_PACKET: usize = 1;
pub(super) const TRIANGLE_NODE: usize = 2;
pub(super) const TRIANGLE_PACKET: usize = 3;
pub(super) const MAX_BATCH: usize = 16;
pub(super) const CAPACITY: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub link: u32,
    pub probe: u32,
    pub key: f32,
}

impl Step {
    /// From the marks of a packet in its link, and of a triangle in its probe.
    #[inline(always)]
    fn kind(self) -> usize {
        (self.link >> 31 | self.probe >> 29 & 2) as usize
    }
}

/// Eight steps.
#[derive(Clone, Copy)]
pub(super) struct Steps<S: Simd> {
    pub links: u32x8<S>,
    pub probes: u32x8<S>,
    pub keys: f32x8<S>,
}

impl<S: Simd> Steps<S> {
    #[inline(always)]
    pub fn within(&self, limit: f32) -> mask32x8<S> {
        self.keys.simd_le(limit)
    }

    #[inline(always)]
    fn packets(&self) -> mask32x8<S> {
        self.links.simd_ge(PACKET)
    }
}

/// `K` is `N` in a walk that keeps keys, and 0 in one that does not.
#[derive(Clone, Copy)]
pub(super) struct Columns<const N: usize, const K: usize> {
    pub links: [u32; N],
    pub probes: [u32; N],
    pub keys: [f32; K],
}

impl<const N: usize, const K: usize> Columns<N, K> {
    pub const EMPTY: Self = Self { links: [0; N], probes: [0; N], keys: [0.0; K] };

    #[inline(always)]
    pub fn get(&self, at: usize) -> Step {
        Step { link: self.links[at], probe: self.probes[at], key: if K > 0 { self.keys[at] } else { 0.0 } }
    }

    #[inline(always)]
    pub fn set(&mut self, at: usize, step: Step) {
        (self.links[at], self.probes[at]) = (step.link, step.probe);
        if K > 0 {
            self.keys[at] = step.key;
        }
    }

    /// Writes the steps of `lanes` from `len` on, and up to eight places in all.
    #[inline(always)]
    pub fn append<S: Simd>(&mut self, len: &mut usize, steps: &Steps<S>, lanes: mask32x8<S>) {
        let bits = lanes.to_bitmask() as u32;
        // With 128-bit vectors there is no quick way to pack lanes.
        if const { size_of::<S::f32s>() < 32 } {
            for lane in super::each_lane(bits) {
                self.set(*len, Step { link: steps.links[lane], probe: steps.probes[lane], key: steps.keys[lane] });
                *len += 1;
            }
        } else {
            let at = *len;
            steps.links.compress(lanes).store_slice(&mut self.links[at..at + 8]);
            steps.probes.compress(lanes).store_slice(&mut self.probes[at..at + 8]);
            if K > 0 {
                steps.keys.compress(lanes).store_slice(&mut self.keys[at..at + 8]);
            }
            *len += bits.count_ones() as usize;
        }
    }
}

pub(super) type Stack<const K: usize> = Columns<CAPACITY, K>;
/// Takes what the stacks cannot hold. It costs nothing until then, and allocates only on freak meshes.
pub(super) type Spill = SmallVec<[Step; 1024]>;

pub(super) struct Stacks<'s, const K: usize> {
    pub columns: &'s mut [Stack<K>; 4],
    pub lens: [usize; 4],
    pub spill: &'s mut Spill,
}

impl<const K: usize> Stacks<'_, K> {
    /// One by one, since a vector load would wait for the lengths that were just stored.
    #[inline(always)]
    pub fn are_empty(&self) -> bool {
        self.lens[0] == 0 && self.lens[1] == 0 && self.lens[2] == 0 && self.lens[3] == 0
    }

    /// The deepest kind with `enough` steps for a batch, or else the first that has any, since it feeds the others.
    #[inline(always)]
    pub fn next_kind(&self, enough: usize) -> usize {
        match self.lens {
            [_, _, _, len] if len >= enough => TRIANGLE_PACKET,
            [_, _, len, _] if len >= enough => TRIANGLE_NODE,
            [_, len, _, _] if len >= enough => BOX_PACKET,
            [(1..), _, _, _] => BOX_NODE,
            [_, (1..), _, _] => BOX_PACKET,
            [_, _, (1..), _] => TRIANGLE_NODE,
            _ => TRIANGLE_PACKET,
        }
    }

    #[inline(always)]
    fn push_one(&mut self, step: Step) {
        // Constant indices keep the lengths in registers.
        for kind in 0..4 {
            if kind == step.kind() {
                self.columns[kind].set(self.lens[kind], step);
                self.lens[kind] += 1;
            }
        }
    }

    /// For a step whose probe is a box. Saying so spares the code for the other kinds.
    #[inline(always)]
    pub fn push_boxes(&mut self, step: Step) {
        self.push_one(Step { probe: step.probe & !TRIANGLE, ..step });
    }

    /// Room for eight steps of the kind that opens a node, and of the one after it, which opens a packet.
    #[inline(always)]
    pub fn make_room(&mut self, node_kind: usize) -> Room<'_, K> {
        for kind in [node_kind, node_kind + 1] {
            if self.lens[kind] > CAPACITY - 8 {
                // The bound is known to hold, and spares the checks of the pushes.
                self.lens[kind] = spill_half(&mut self.columns[kind], self.lens[kind], self.spill).min(CAPACITY - 8);
            }
        }
        Room { columns: &mut self.columns[node_kind..], lens: &mut self.lens[node_kind..] }
    }

    /// Moves a batch from the spill to the empty stacks, if it has any.
    #[inline(always)]
    pub fn refill(&mut self) -> bool {
        if self.spill.is_empty() {
            return false;
        }
        let (len, rest) = (self.spill.len(), self.spill.len().saturating_sub(MAX_BATCH));
        for at in rest..len {
            self.push_one(self.spill[at]);
        }
        self.spill.truncate(rest);
        true
    }
}

pub(super) struct Room<'r, const K: usize> {
    columns: &'r mut [Stack<K>],
    lens: &'r mut [usize],
}

impl<const K: usize> Room<'_, K> {
    #[inline(always)]
    pub fn push<S: Simd>(self, steps: &Steps<S>, lanes: mask32x8<S>) {
        shared!(steps.keys.simd, {
            self.columns[0].append(&mut self.lens[0], steps, lanes & !steps.packets());
            self.columns[1].append(&mut self.lens[1], steps, lanes & steps.packets());
        })
    }
}

#[cold]
fn spill_half<const K: usize>(stack: &mut Stack<K>, len: usize, spill: &mut Spill) -> usize {
    spill.extend((0..CAPACITY / 2).map(|at| stack.get(at)));
    (CAPACITY / 2..len).for_each(|at| stack.set(at - CAPACITY / 2, stack.get(at)));
    len - CAPACITY / 2
}

/// A step's side, and the index and lane of its probe.
#[inline(always)]
pub(super) fn unpack(probe: u32) -> (Side, usize, usize) {
    (Side::b_if(probe & SIDE != 0), (probe & !SIDE & !TRIANGLE) as usize / 8, probe as usize % 8)
}
