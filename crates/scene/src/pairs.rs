//! The pairs of bodies whose boxes overlap, with the answers that have been asked for. A pair lasts until one of its
//! bodies changes.

use crate::ids::BodyPair;
use obbtree_query::{ContactMemory, Manifold};
use smallvec::SmallVec;
use std::sync::OnceLock;

#[derive(Clone, Debug)]
pub(crate) struct Pair {
    pub ids: BodyPair,
    /// The sum of both bodies' teleports. A memory holds only while this stays.
    pub teleports: u64,
    /// Where it is in the list of each body.
    places: [u32; 2],
    pub touches: OnceLock<bool>,
    /// From an earlier frame. Queries only read it, so asking twice gives the same answer.
    pub memory: Option<Box<ContactMemory>>,
    pub contacts: OnceLock<(Vec<Manifold>, Box<ContactMemory>)>,
}

impl Pair {
    pub fn take_latest_memory(&mut self) -> Option<Box<ContactMemory>> {
        self.contacts.take().map(|contacts| contacts.1).or(self.memory.take())
    }

    fn slots(&self) -> [usize; 2] {
        [self.ids.a.index(), self.ids.b.index()]
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Pairs {
    pub list: Vec<Pair>,
    /// For each slot, the indices of its pairs.
    of_body: Vec<SmallVec<[u32; 4]>>,
}

impl Pairs {
    pub fn count_of(&self, slot: u32) -> usize {
        self.of_body.get(slot as usize).map_or(0, SmallVec::len)
    }

    pub fn add(&mut self, ids: BodyPair, teleports: u64, memory: Option<Box<ContactMemory>>) {
        self.of_body.resize_with(self.of_body.len().max(ids.b.index() + 1), SmallVec::new);
        let places = [ids.a, ids.b].map(|id| {
            let own = &mut self.of_body[id.index()];
            own.push(self.list.len() as u32);
            own.len() as u32 - 1
        });
        self.list.push(Pair { ids, teleports, places, touches: OnceLock::new(), memory, contacts: OnceLock::new() });
    }

    /// Takes out one of a body's pairs, in constant time.
    pub fn pop_of(&mut self, slot: u32) -> Option<Pair> {
        let index = *self.of_body.get(slot as usize)?.last()?;
        let pair = &self.list[index as usize];
        for (slot, place) in pair.slots().into_iter().zip(pair.places) {
            self.of_body[slot].swap_remove(place as usize);
            if let Some(&moved) = self.of_body[slot].get(place as usize) {
                let moved = &mut self.list[moved as usize];
                moved.places[usize::from(moved.ids.b.index() == slot)] = place;
            }
        }
        let pair = self.list.swap_remove(index as usize);
        if let Some(moved) = self.list.get(index as usize) {
            for (slot, place) in moved.slots().into_iter().zip(moved.places) {
                self.of_body[slot][place as usize] = index;
            }
        }
        Some(pair)
    }
}
