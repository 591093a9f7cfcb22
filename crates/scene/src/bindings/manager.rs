//! The queries of trimesh's `CollisionManager`, with the broad phase of a [`Scene`].

use super::item::Item;
use crate::state::State;
use crate::{BodyId, Scene};
use obbtree_bvh::parallel;
use obbtree_geom::{Error, Xform, sort_plainly};
use obbtree_query::Distance;

/// Pairs for one thread to take at a time.
const GRAIN: usize = 32;

/// Parts, each known by its slot. A later one may take over the slot of one that was removed.
///
/// A query asks about the pairs within it, or, given `others`, about one part here with one there. Both must be up to
/// date. Answers give each pair's slots.
#[derive(Clone, Debug, Default)]
pub struct Manager {
    scene: Scene,
    items: Vec<Option<(BodyId, Item)>>,
}

impl Manager {
    /// Adds a part, and gives its slot.
    pub fn insert(&mut self, item: Item) -> Result<usize, Error> {
        let id = self.scene.insert_collider(item.posed.collider().clone(), item.posed.pose())?;
        self.items.resize(self.items.len().max(id.index() + 1), None);
        self.items[id.index()] = Some((id, item));
        Ok(id.index())
    }

    /// Takes a part out.
    pub fn remove(&mut self, slot: usize) -> Result<(), Error> {
        let (id, _) = self.items.get_mut(slot).and_then(Option::take).ok_or(Error::StaleHandle)?;
        self.scene.remove(id)
    }

    /// Moves a part.
    pub fn set_pose(&mut self, slot: usize, pose: &Xform) -> Result<(), Error> {
        let (id, item) = self.items.get_mut(slot).and_then(Option::as_mut).ok_or(Error::StaleHandle)?;
        *item = Item::of(item.posed.collider().clone(), pose)?;
        self.scene.set_pose(*id, pose)
    }

    /// The part in a slot.
    pub fn item(&self, slot: usize) -> Result<&Item, Error> {
        self.items.get(slot).and_then(Option::as_ref).map(|entry| &entry.1).ok_or(Error::StaleHandle)
    }

    /// Whether nothing has changed since the last update.
    pub fn is_up_to_date(&self) -> bool {
        self.state().is_up_to_date()
    }

    /// Brings the broad phase up to date.
    pub fn update(&mut self) {
        self.scene.update();
    }

    fn state(&self) -> &State {
        &self.scene.state
    }

    fn at(&self, slot: usize) -> &Item {
        self.item(slot).expect("an updated broad phase has only live parts")
    }

    fn both<'i>(&'i self, others: Option<&'i Self>, [i, j]: [usize; 2]) -> (&'i Item, &'i Item) {
        (self.at(i), others.unwrap_or(self).at(j))
    }

    /// The pairs within it that the broad phase keeps.
    fn own_pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        self.state().pairs.list.iter().map(|pair| [pair.ids.a.index(), pair.ids.b.index()])
    }

    /// Visits the pairs whose boxes are within `limit`, near ones mostly first. Each visit gives the limit anew.
    fn for_each_near(&self, others: Option<&Self>, mut limit: f64, visit: &mut dyn FnMut([usize; 2]) -> f64) {
        let theirs = others.unwrap_or(self);
        if theirs.scene.body_count() < self.scene.body_count() {
            return theirs.for_each_near(Some(self), limit, &mut |[j, i]| visit([i, j]));
        }
        let tree = &theirs.state().tree;
        self.state().tree.near(&tree.bounds(), limit, &mut |i| {
            tree.near(&self.at(i as usize).bounds, limit, &mut |j| {
                if others.is_some() || i < j {
                    limit = visit([i as usize, j as usize]);
                }
                limit
            });
            limit
        });
    }

    /// The pairs whose boxes overlap, sorted.
    fn near_pairs(&self, others: Option<&Self>) -> Vec<[usize; 2]> {
        let mut pairs = Vec::new();
        if others.is_none() {
            pairs.extend(self.own_pairs());
        } else {
            self.for_each_near(others, 0.0, &mut |pair| {
                pairs.push(pair);
                0.0
            });
        }
        sort_plainly(&mut pairs, Ord::cmp);
        pairs
    }

    fn collides(&self, others: Option<&Self>, pair: [usize; 2]) -> bool {
        let (a, b) = self.both(others, pair);
        a.collides(b)
    }

    /// Some pair that collides.
    pub fn any_collision(&self, others: Option<&Self>) -> Option<[usize; 2]> {
        if others.is_none() {
            return self.own_pairs().find(|&pair| self.collides(None, pair));
        }
        let mut found = None;
        self.for_each_near(others, 0.0, &mut |pair| {
            found = self.collides(others, pair).then_some(pair);
            if found.is_some() { f64::MIN } else { 0.0 }
        });
        found
    }

    /// The pairs that collide, sorted.
    pub fn colliding(&self, others: Option<&Self>) -> Vec<[usize; 2]> {
        let pairs = self.near_pairs(others);
        let found = parallel::map(pairs.len(), GRAIN, |at| self.collides(others, pairs[at]).then_some(pairs[at]));
        found.into_iter().flatten().collect()
    }

    /// The pair of least signed distance, among those that `counts` passes.
    pub fn nearest(
        &self,
        others: Option<&Self>,
        counts: &dyn Fn([usize; 2]) -> bool,
    ) -> Option<([usize; 2], Distance)> {
        let mut best = None;
        let with_depth = |pair: [usize; 2]| {
            let (a, b) = self.both(others, pair);
            (if a.is_solid() || b.is_solid() { a.greatest_depth(b) } else { 0.0 }, pair)
        };
        let near = self.near_pairs(others).into_iter();
        let mut overlaps: Vec<_> = near.filter(|&pair| counts(pair)).map(with_depth).collect();
        sort_plainly(&mut overlaps, |x, y| y.0.total_cmp(&x.0).then(x.1.cmp(&y.1)));
        let mut limit = f64::INFINITY;
        for (depth, pair) in overlaps {
            let (a, b) = self.both(others, pair);
            if -depth.max(0.0) < limit && a.collides(b) {
                limit = offer(&mut best, pair, a.overlap(b));
            }
        }
        if best.is_none() {
            self.for_each_near(others, limit, &mut |pair| {
                let (a, b) = self.both(others, pair);
                if counts(pair) {
                    limit = offer(&mut best, pair, a.gap(b, limit));
                }
                limit
            });
        }
        best
    }
}

/// Keeps the lesser distance, and gives it. The lower slots win a tie.
fn offer(best: &mut Option<([usize; 2], Distance)>, pair: [usize; 2], found: Distance) -> f64 {
    let kept = best.filter(|best| (best.1.distance, best.0) <= (found.distance, pair)).unwrap_or((pair, found));
    best.insert(kept).1.distance
}
