//! What the bodies of a scene do to each other.

use super::view::Snapshot;
use crate::body::Body;
use crate::filter::Filter;
use crate::ids::{BodyId, BodyPair, Groups};
use crate::pairs::Pair;
use crate::placed::Placed;
use obbtree_bvh::parallel;
use obbtree_geom::sort_quickly;
use obbtree_query::Manifold;
use obbtree_query::internal::lazily;
use std::collections::HashMap;

/// Pairs for one thread to take at a time.
const GRAIN: usize = 16;

/// The answer of [`Snapshot::touch_changes`]. Each list is sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TouchChanges {
    /// The pairs that touch now, and did not before.
    pub began: Vec<BodyPair>,
    /// The pairs that touched before, and do not now. A body of one may have been removed.
    pub ended: Vec<BodyPair>,
}

/// The pairs that pass a test, sorted.
fn sorted_where(pairs: &[Pair], test: &(dyn Fn(&Pair) -> bool + Sync)) -> Vec<BodyPair> {
    let passes = parallel::map(pairs.len(), GRAIN, |index| test(&pairs[index]));
    let mut found: Vec<BodyPair> =
        pairs.iter().zip(passes).filter_map(|(pair, passes)| passes.then_some(pair.ids)).collect();
    let key = |pair: &BodyPair| u64::from(pair.a.slot) << 32 | u64::from(pair.b.slot);
    sort_quickly(&mut found, |x, y| key(x).cmp(&key(y)));
    found
}

impl<'s> Snapshot<'s> {
    fn bodies(&self, pair: &Pair) -> [&'s Body; 2] {
        [pair.ids.a, pair.ids.b].map(|id| self.state.at(id.slot))
    }

    fn touches(&self, pair: &Pair) -> bool {
        *pair.touches.get_or_init(|| {
            let [a, b] = self.bodies(pair);
            a.placed.touches(&b.placed)
        })
    }

    /// Every pair of bodies that touch, sorted: their surfaces meet, or one is inside a solid or a shape.
    pub fn colliding_pairs(&self) -> Vec<BodyPair> {
        sorted_where(&self.state.pairs.list, &|pair| self.touches(pair))
    }

    /// Some pair that touches. It stops as soon as it has one.
    pub fn any_collision(&self) -> Option<BodyPair> {
        let pairs = &self.state.pairs.list;
        parallel::first(pairs.len(), GRAIN, |index| self.touches(&pairs[index])).map(|index| pairs[index].ids)
    }

    /// The pairs that began and ceased to touch between the last two updates. It costs time only for the bodies that
    /// changed, and need not have been asked before.
    #[must_use]
    pub fn touch_changes(&self, filter: &Filter<'_>) -> TouchChanges {
        let state = self.state;
        let earlier: HashMap<BodyId, _> =
            state.earlier.iter().map(|(id, groups, placed)| (*id, (*groups, placed))).collect();
        let as_before = |id: BodyId| -> (Groups, &Placed) {
            match (state.body(id), earlier.get(&id)) {
                (Ok(body), old) => (body.groups, old.map_or(&body.placed, |old| old.1)),
                (Err(_), old) => *old.expect("a removed body is kept for one update"),
            }
        };
        let before = sorted_where(&state.dropped, &|pair| {
            let [a, b] = [pair.ids.a, pair.ids.b].map(as_before);
            filter.passes(pair.ids.a, a.0)
                && filter.passes(pair.ids.b, b.0)
                && *pair.touches.get_or_init(|| a.1.touches(b.1))
        });
        let now = sorted_where(&state.pairs.list[state.first_added..], &|pair| {
            self.bodies(pair).iter().all(|body| filter.passes(body.id, body.groups)) && self.touches(pair)
        });
        let without = |all: &[BodyPair], others: &[BodyPair]| {
            let place = |pair: &BodyPair| {
                others.binary_search_by_key(&(pair.a.slot, pair.b.slot), |other| (other.a.slot, other.b.slot))
            };
            all.iter().copied().filter(|pair| place(pair).map(|at| others[at]) != Ok(*pair)).collect()
        };
        TouchChanges { began: without(&now, &before), ended: without(&before, &now) }
    }

    /// The [contacts](obbtree_query::Posed::contacts) of all pairs within the scene's margin, sorted by pair. The scene keeps a
    /// [`ContactMemory`](obbtree_query::ContactMemory) for each pair.
    pub fn contacts(&self) -> Vec<(BodyPair, Manifold)> {
        let pairs = &self.state.pairs.list;
        let mut found = parallel::map(pairs.len(), GRAIN, |index| (pairs[index].ids, self.manifolds(&pairs[index])));
        found.retain(|(_, manifolds)| !manifolds.is_empty());
        sort_quickly(&mut found, |x, y| x.0.cmp(&y.0));
        found.into_iter().flat_map(|(ids, manifolds)| manifolds.iter().map(move |&manifold| (ids, manifold))).collect()
    }

    fn manifolds(&self, pair: &'s Pair) -> &'s [Manifold] {
        let [a, b] = self.bodies(pair);
        if a.is_trigger || b.is_trigger {
            return &[];
        }
        let known = lazily(&pair.contacts, || {
            let mut memory = pair.memory.clone().unwrap_or_default();
            (a.placed.contacts(&b.placed, self.state.margin, &mut memory), memory)
        });
        &known.0
    }
}
