//! The steps that a pair traversal has yet to take.
//!
//! Each kind of step has its own stack, so that a batch runs one kernel with no branch to mispredict.

use super::step::{BOX_LEAF, BOX_NODE, MAX_BATCH, Probe, Step, Steps, TRIANGLE_LEAF, TRIANGLE_NODE};
use crate::traversal::dispatch::shared;
use crate::traversal::lanes::each_lane;
use fearless_simd::{Simd, SimdBase, SimdMask, mask32x8};
use obbtree_bvh::node::Child;
use smallvec::SmallVec;

pub(super) const CAPACITY: usize = 64;

/// Up to `N` steps, field by field. `K` is `N` if they keep their lower bounds, and otherwise 0.
#[derive(Clone, Copy)]
pub(super) struct Columns<const N: usize, const K: usize> {
    pub children: [u32; N],
    pub probes: [u32; N],
    pub lower_bounds: [f32; K],
}

impl<const N: usize, const K: usize> Columns<N, K> {
    pub const EMPTY: Self = Self { children: [0; N], probes: [0; N], lower_bounds: [0.0; K] };

    #[inline(always)]
    pub fn get(&self, at: usize) -> Step {
        Step {
            child: Child(self.children[at]),
            probe: Probe(self.probes[at]),
            lower_bound: if K > 0 { self.lower_bounds[at] } else { 0.0 },
        }
    }

    #[inline(always)]
    pub fn set(&mut self, at: usize, step: Step) {
        (self.children[at], self.probes[at]) = (step.child.0, step.probe.0);
        if K > 0 {
            self.lower_bounds[at] = step.lower_bound;
        }
    }

    /// Writes the steps of `lanes` from `len` on, and up to eight places in all.
    #[inline(always)]
    pub fn append<S: Simd>(&mut self, len: &mut usize, steps: &Steps<S>, lanes: mask32x8<S>) {
        let bits = lanes.to_bitmask() as u32;
        // With 128-bit vectors there is no quick way to pack lanes.
        if const { size_of::<S::f32s>() < 32 } {
            for lane in each_lane(bits) {
                self.set(*len, steps.get(lane));
                *len += 1;
            }
        } else {
            let at = *len;
            steps.children.compress(lanes).store_slice(&mut self.children[at..at + 8]);
            steps.probes.compress(lanes).store_slice(&mut self.probes[at..at + 8]);
            if K > 0 {
                steps.lower_bounds.compress(lanes).store_slice(&mut self.lower_bounds[at..at + 8]);
            }
            *len += bits.count_ones() as usize;
        }
    }
}

pub(super) type Stack<const K: usize> = Columns<CAPACITY, K>;
/// Takes what the stacks cannot hold. It costs nothing until then, and allocates only on pathological meshes.
pub(super) type Spill<const N: usize> = SmallVec<[Step; N]>;

pub(super) struct Stacks<'s, const K: usize, const SPILL: usize> {
    pub columns: &'s mut [Stack<K>; 4],
    pub lens: [usize; 4],
    pub spill: &'s mut Spill<SPILL>,
}

impl<const K: usize, const SPILL: usize> Stacks<'_, K, SPILL> {
    /// The lengths are read one by one, since a vector load would wait for the lengths that were just stored.
    #[inline(always)]
    pub fn are_empty(&self) -> bool {
        self.lens[0] == 0 && self.lens[1] == 0 && self.lens[2] == 0 && self.lens[3] == 0
    }

    /// The deepest kind with `enough` steps for a batch, or else the first that has any, since it feeds the others.
    #[inline(always)]
    pub fn next_kind(&self, enough: usize) -> usize {
        match self.lens {
            [_, _, _, len] if len >= enough => TRIANGLE_LEAF,
            [_, _, len, _] if len >= enough => TRIANGLE_NODE,
            [_, len, _, _] if len >= enough => BOX_LEAF,
            [(1..), _, _, _] => BOX_NODE,
            [_, (1..), _, _] => BOX_LEAF,
            [_, _, (1..), _] => TRIANGLE_NODE,
            _ => TRIANGLE_LEAF,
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

    /// Pushes a step whose probe is a box. Clearing the flag lets the compiler drop the code for the other kinds.
    #[inline(always)]
    pub fn push_boxes(&mut self, step: Step) {
        self.push_one(Step { probe: Probe(step.probe.0 & !Probe::TRIANGLE), ..step });
    }

    /// Room for eight steps of the kind that opens a node, and of the one after it, which opens a leaf.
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
        shared!(steps.lower_bounds.simd, {
            self.columns[0].append(&mut self.lens[0], steps, lanes & !steps.open_leaves());
            self.columns[1].append(&mut self.lens[1], steps, lanes & steps.open_leaves());
        })
    }
}

#[cold]
fn spill_half<const K: usize, const N: usize>(stack: &mut Stack<K>, len: usize, spill: &mut Spill<N>) -> usize {
    spill.extend((0..CAPACITY / 2).map(|at| stack.get(at)));
    (CAPACITY / 2..len).for_each(|at| stack.set(at - CAPACITY / 2, stack.get(at)));
    len - CAPACITY / 2
}
