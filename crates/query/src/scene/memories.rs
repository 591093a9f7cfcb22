//! The contact memories of a scene's moving pairs.

use super::BodyPair;
use crate::ContactMemory;
use std::sync::OnceLock;

/// Queries read the last frame's memories and leave the next frame's, so asking twice gives the same answer.
#[derive(Clone, Debug, Default)]
pub(super) struct Memories {
    /// Sorted by pair.
    last: Vec<(BodyPair, ContactMemory)>,
    next: OnceLock<Vec<(BodyPair, ContactMemory)>>,
}

fn sort_by_pair(memories: &mut [(BodyPair, ContactMemory)]) {
    memories.sort_by_key(|entry| entry.0);
}

impl Memories {
    pub fn of(&self, pair: BodyPair) -> ContactMemory {
        let found = self.last.binary_search_by_key(&pair, |entry| entry.0);
        found.map_or_else(|_| ContactMemory::default(), |index| self.last[index].1.clone())
    }

    pub fn leave(&self, mut memories: Vec<(BodyPair, ContactMemory)>) {
        sort_by_pair(&mut memories);
        self.next.get_or_init(|| memories);
    }

    /// Resting pairs keep their own memories, and hand them back on `waking`.
    pub fn start_frame(&mut self, waking: impl Iterator<Item = (BodyPair, ContactMemory)>) {
        if let Some(next) = self.next.take() {
            self.last = next;
        }
        self.last.splice(..0, waking);
        sort_by_pair(&mut self.last);
        self.last.dedup_by_key(|entry| entry.0);
    }
}
