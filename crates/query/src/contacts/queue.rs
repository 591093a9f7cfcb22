//! The pairs that the ordered traversal has yet to take, in the groups of eight in which it found them.

use super::extent::Handle;
use crate::traversal::space::side::Side;
use obbtree_bvh::node::Child;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

/// The rank of a lane that is done with.
pub(super) const TAKEN: u32 = u32::MAX;

/// One piece, paired with each child of a box on the other side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Batch {
    pub probe: Handle,
    /// The side of the eight pieces, and their node or leaf.
    pub side: Side,
    pub child: Child,
    pub lower_bounds: [f32; 8],
    /// The least comes first. Each ends in the three bits of its lane.
    pub ranks: [u32; 8],
    /// The pruner's revision when it last judged them.
    pub revision: usize,
}

impl Batch {
    #[inline(always)]
    fn least_rank(&self) -> u32 {
        self.ranks.into_iter().fold(TAKEN, u32::min)
    }

    /// Takes the pair of least rank.
    #[inline(always)]
    pub fn take(&mut self, rank: u32) -> Option<[Handle; 2]> {
        let (lane, mut pair) = (rank as usize % 8, [self.probe; 2]);
        pair[self.side] = Handle::new(self.child, lane);
        (std::mem::replace(&mut self.ranks[lane], TAKEN) != TAKEN).then_some(pair)
    }
}

/// A traversal's working memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Queue {
    batches: Vec<Batch>,
    /// Each batch's next rank and its index, as one number.
    heap: BinaryHeap<Reverse<u64>>,
}

#[inline(always)]
fn entry(rank: u32, index: usize) -> Reverse<u64> {
    Reverse(u64::from(rank) << 32 | index as u64)
}

impl Queue {
    pub(super) fn clear(&mut self) {
        self.batches.clear();
        self.heap.clear();
    }

    #[inline(always)]
    pub(super) fn push(&mut self, batch: Batch) {
        self.heap.push(entry(batch.least_rank(), self.batches.len()));
        self.batches.push(batch);
    }

    /// The batch of least rank, and that rank. Call [`Self::reorder`] after changing it.
    #[inline(always)]
    pub(super) fn first(&mut self) -> Option<(&mut Batch, u32)> {
        let &Reverse(first) = self.heap.peek()?;
        Some((&mut self.batches[first as u32 as usize], (first >> 32) as u32))
    }

    #[inline(always)]
    pub(super) fn reorder(&mut self) {
        let Some(mut first) = self.heap.peek_mut() else { return };
        let index = first.0 as u32 as usize;
        match self.batches[index].least_rank() {
            TAKEN => _ = PeekMut::pop(first),
            rank => *first = entry(rank, index),
        }
    }
}
