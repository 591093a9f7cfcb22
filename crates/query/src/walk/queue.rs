//! The pairs that the ordered walk has yet to take, in the eights in which it found them.

use super::extent::Handle;
use super::side::Side;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

/// The turn of a lane that is done with.
pub(super) const TAKEN: u32 = u32::MAX;

/// One piece, paired with each child of a box on the other side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Batch {
    pub probe: Handle,
    /// The side of the children, and the link to them.
    pub side: Side,
    pub link: u32,
    pub keys: [f32; 8],
    /// The least comes first. Each ends in the three bits of its lane.
    pub turns: [u32; 8],
    /// The guide's revision when it last judged them.
    pub revision: usize,
}

impl Batch {
    #[inline(always)]
    fn next_turn(&self) -> u32 {
        self.turns.into_iter().fold(TAKEN, u32::min)
    }

    /// Takes the pair whose turn it is.
    #[inline(always)]
    pub fn take(&mut self, turn: u32) -> Option<[Handle; 2]> {
        let (lane, mut pair) = (turn as usize % 8, [self.probe; 2]);
        pair[self.side] = Handle::new(self.link, lane);
        (std::mem::replace(&mut self.turns[lane], TAKEN) != TAKEN).then_some(pair)
    }
}

/// A walk's working memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Queue {
    batches: Vec<Batch>,
    /// Each batch's next turn and its index, as one number.
    heap: BinaryHeap<Reverse<u64>>,
}

#[inline(always)]
fn entry(turn: u32, index: usize) -> Reverse<u64> {
    Reverse(u64::from(turn) << 32 | index as u64)
}

impl Queue {
    pub(super) fn clear(&mut self) {
        self.batches.clear();
        self.heap.clear();
    }

    #[inline(always)]
    pub(super) fn push(&mut self, batch: Batch) {
        self.heap.push(entry(batch.next_turn(), self.batches.len()));
        self.batches.push(batch);
    }

    /// The batch whose turn it is, and that turn. Call [`Self::reorder`] after changing it.
    #[inline(always)]
    pub(super) fn first(&mut self) -> Option<(&mut Batch, u32)> {
        let &Reverse(first) = self.heap.peek()?;
        Some((&mut self.batches[first as u32 as usize], (first >> 32) as u32))
    }

    #[inline(always)]
    pub(super) fn reorder(&mut self) {
        let Some(mut first) = self.heap.peek_mut() else { return };
        let index = first.0 as u32 as usize;
        match self.batches[index].next_turn() {
            TAKEN => _ = PeekMut::pop(first),
            turn => *first = entry(turn, index),
        }
    }
}
