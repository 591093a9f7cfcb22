//! What a scene holds, and the broad phase that keeps it in step with the bodies.

use crate::body::Body;
use crate::bounds;
use crate::bounds_tree::{BoundsTree, Entry};
use crate::ids::{BodyId, BodyPair, Groups, Serials};
use crate::pairs::{Pair, Pairs};
use crate::placed::Placed;
use obbtree_bvh::parallel;
use obbtree_geom::{Error, sort_quickly};
use obbtree_sat::Aabb;

/// Changed bodies for one thread to take at a time.
const GRAIN: usize = 64;
/// Moving one box in the tree costs about as much as building it for so many.
const MOVE_COST: usize = 4;

/// A body as it was before an update.
pub(crate) type Earlier = (BodyId, Groups, Placed);

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
enum Change {
    #[default]
    None,
    /// It may meet other bodies than before.
    Rules,
    /// Its old placement is in `State::replaced`.
    Placement,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub bodies: Vec<Option<Body>>,
    pub free_slots: Vec<u32>,
    pub serials: Serials,
    /// It counts the bodies that were added and the moves that they made.
    pub clock: u64,
    pub margin: f64,
    pub tree: BoundsTree,
    pub pairs: Pairs,
    /// Since the last update: how each slot has changed, which ones have, and what they held.
    changes: Vec<Change>,
    changed: Vec<u32>,
    replaced: Vec<Earlier>,
    /// What the last update did: the pairs that it dropped, the bodies that they had, and the first pair that it added.
    pub dropped: Vec<Pair>,
    pub earlier: Vec<Earlier>,
    pub first_added: usize,
}

impl State {
    pub fn body(&self, id: BodyId) -> Result<&Body, Error> {
        self.bodies.get(id.index()).and_then(Option::as_ref).filter(|body| body.id == id).ok_or(Error::StaleHandle)
    }

    pub fn body_mut(&mut self, id: BodyId) -> Result<&mut Body, Error> {
        self.bodies.get_mut(id.index()).and_then(Option::as_mut).filter(|body| body.id == id).ok_or(Error::StaleHandle)
    }

    /// For a slot that an up-to-date tree or pair names.
    #[inline]
    pub fn at(&self, slot: u32) -> &Body {
        self.bodies[slot as usize].as_ref().expect("an updated broad phase has only live bodies")
    }

    pub fn body_count(&self) -> usize {
        self.bodies.len() - self.free_slots.len()
    }

    pub fn is_up_to_date(&self) -> bool {
        self.changed.is_empty()
    }

    /// Whether the last update has added or dropped any pair.
    pub fn has_new_pairs(&self) -> bool {
        !self.dropped.is_empty() || self.first_added < self.pairs.list.len()
    }

    /// Has the next update find a slot's pairs anew.
    pub fn wake(&mut self, slot: u32) {
        self.changes.resize(self.bodies.len(), Change::None);
        if self.changes[slot as usize] == Change::None {
            self.changes[slot as usize] = Change::Rules;
            self.changed.push(slot);
        }
    }

    pub fn set_placed(&mut self, id: BodyId, placed: Placed) -> Result<(), Error> {
        let body = self.body_mut(id)?;
        let old = (id, body.groups, std::mem::replace(&mut body.placed, placed));
        self.retire(old);
        Ok(())
    }

    /// Wakes a body that was moved or removed, and keeps what it was at the last update.
    pub fn retire(&mut self, old: Earlier) {
        self.wake(old.0.slot);
        if std::mem::replace(&mut self.changes[old.0.index()], Change::Placement) != Change::Placement {
            self.replaced.push(old);
        }
    }

    pub fn update(&mut self) {
        self.dropped.clear();
        self.earlier.clear();
        std::mem::swap(&mut self.earlier, &mut self.replaced);
        for &slot in &self.changed {
            self.dropped.extend(std::iter::from_fn(|| self.pairs.pop_of(slot)));
        }
        self.first_added = self.pairs.list.len();
        if !self.is_up_to_date() {
            parallel::on_pool(self.changed.len() >= 4 * GRAIN, || {
                self.move_boxes();
                self.add_pairs();
            });
            self.changed.drain(..).for_each(|slot| self.changes[slot as usize] = Change::None);
        }
    }

    fn bounds_of(&self, slot: u32) -> Option<Aabb> {
        Some(bounds::grown(&self.bodies[slot as usize].as_ref()?.placed.bounds, 0.5 * self.margin))
    }

    fn move_boxes(&mut self) {
        if self.changed.len() * MOVE_COST < self.bodies.len() + GRAIN {
            for &slot in &self.changed {
                self.tree.set(slot, self.bounds_of(slot));
            }
        } else {
            let slots = 0..self.bodies.len() as u32;
            let mut entries: Vec<Entry> = slots.filter_map(|slot| Some((self.bounds_of(slot)?, slot))).collect();
            self.tree.rebuild(&mut entries);
            // In the order of the tree, each search finds its nodes in the cache.
            sort_quickly(&mut self.changed, |&x, &y| self.tree.leaf_of(x).cmp(&self.tree.leaf_of(y)));
        }
    }

    fn add_pairs(&mut self) {
        let found = parallel::map(self.changed.len().div_ceil(GRAIN), 1, |chunk| {
            let mut found = Vec::new();
            self.changed.iter().skip(chunk * GRAIN).take(GRAIN).for_each(|&slot| self.find_pairs(slot, &mut found));
            found
        });
        let with_memory = |pair: &mut Pair| Some(((pair.ids, pair.teleports), Some(pair.take_latest_memory()?)));
        let mut memories: Vec<_> = self.dropped.iter_mut().filter_map(with_memory).collect();
        sort_quickly(&mut memories, |x, y| x.0.cmp(&y.0));
        for key @ (ids, teleports) in found.into_iter().flatten() {
            let known = memories.binary_search_by_key(&key, |entry| entry.0).ok();
            self.pairs.add(ids, teleports, known.and_then(|at| memories[at].1.take()));
        }
    }

    /// Of two bodies that have both changed, the lower finds the pair.
    fn find_pairs(&self, slot: u32, found: &mut Vec<(BodyPair, u64)>) {
        let Some(bounds) = self.bounds_of(slot).filter(|_| self.at(slot).groups.collides_with != 0) else { return };
        self.tree.for_each_overlap(&bounds, &mut |other| {
            if other > slot || self.changes[other as usize] == Change::None {
                let (a, b) = (self.at(slot.min(other)), self.at(slot.max(other)));
                found.extend(a.may_meet(b).then_some((BodyPair { a: a.id, b: b.id }, a.teleports + b.teleports)));
            }
        });
    }
}
