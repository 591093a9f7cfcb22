//! The queries of a scene.

use super::broad_phase::world_bounds;
use super::metric::Metric;
use super::{Body, BodyId, BodyPair, Scene};
use crate::ray::entry;
use crate::{Distance, Manifold, Manifolds, Ray, RayHit, Shape, collide};
use glam::DVec3;
use obbtree_bvh::parallel;
use obbtree_geom::Error;
use obbtree_sat::Aabb;

/// Pairs for one thread to take at a time.
const GRAIN: usize = 16;

/// A [`Scene`] that is up to date. Any number of threads may ask it at once.
///
/// Points and lengths are the world's, and answers are the same, in the same order, for any number of threads.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot<'s> {
    pub(super) scene: &'s Scene,
}

impl<'s> Snapshot<'s> {
    fn body(&self, slot: u32) -> &'s Body {
        self.scene.bodies[slot as usize].as_ref().expect("an updated broad phase has only live bodies")
    }

    /// The resting pairs come first, and then the moving ones.
    fn pair_count(&self) -> usize {
        self.scene.broad_phase.resting.len() + self.scene.broad_phase.moving.len()
    }

    fn bodies(&self, pair: usize) -> [&'s Body; 2] {
        let (resting, moving) = (&self.scene.broad_phase.resting, &self.scene.broad_phase.moving);
        resting
            .get(pair)
            .map_or_else(|| moving[pair - resting.len()], |resting| resting.slots)
            .map(|slot| self.body(slot))
    }

    fn ids(&self, pair: usize) -> BodyPair {
        let [a, b] = self.bodies(pair);
        BodyPair { a: a.id, b: b.id }
    }

    fn collides(&self, pair: usize) -> bool {
        let test = || {
            let [a, b] = self.bodies(pair);
            collide(&a.tree, &b.tree, &a.pose.to_frame(&b.pose))
        };
        self.scene.broad_phase.resting.get(pair).map_or_else(test, |resting| *resting.collides.get_or_init(test))
    }

    /// Every pair of bodies whose surfaces meet, sorted.
    pub fn colliding_pairs(&self) -> Vec<BodyPair> {
        let hits = parallel::map(self.pair_count(), GRAIN, |pair| self.collides(pair));
        let mut pairs: Vec<BodyPair> = (0..hits.len()).filter(|&pair| hits[pair]).map(|pair| self.ids(pair)).collect();
        pairs.sort_unstable_by_key(|pair| u64::from(pair.a.slot) << 32 | u64::from(pair.b.slot));
        pairs
    }

    /// Some pair whose surfaces meet. It stops as soon as it has one.
    pub fn any_collision(&self) -> Option<BodyPair> {
        parallel::first(self.pair_count(), GRAIN, |pair| self.collides(pair)).map(|pair| self.ids(pair))
    }

    /// The [`contacts`](crate::contacts) of all pairs within the scene's margin, sorted by pair. The scene keeps a
    /// [`ContactMemory`](crate::ContactMemory) for each pair.
    pub fn contacts(&self) -> Vec<(BodyPair, Manifold)> {
        let chunks = parallel::map(self.pair_count().div_ceil(GRAIN), 1, |chunk| {
            let (mut scratch, mut found, mut memories) = (Manifolds::default(), Vec::new(), Vec::new());
            for pair in (chunk * GRAIN..self.pair_count()).take(GRAIN) {
                let ([a, b], resting) = (self.bodies(pair), self.scene.broad_phase.resting.get(pair));
                let (ids, mut fresh) = (self.ids(pair), None);
                // A lock is never held while work is shared out, as baking a stretch may do.
                let (manifolds, _) = resting.and_then(|resting| resting.contacts.get()).unwrap_or_else(|| {
                    let mut memory = self.scene.memories.of(ids);
                    fresh.insert((
                        Metric::for_contacts(a.posed(), b.posed()).contacts(
                            self.scene.margin,
                            &mut memory,
                            &mut scratch,
                        ),
                        memory,
                    ))
                });
                found.extend(manifolds.iter().map(|&manifold| (ids, manifold)));
                match (resting, fresh) {
                    (Some(resting), Some(fresh)) => _ = resting.contacts.set(fresh),
                    (_, fresh) => memories.extend(fresh.map(|(_, memory)| (ids, memory))),
                }
            }
            (found, memories)
        });
        let (found, memories): (Vec<_>, Vec<_>) = chunks.into_iter().unzip();
        self.scene.memories.leave(memories.into_iter().flatten().collect());
        let mut found = found.concat();
        found.sort_by_key(|(pair, _)| *pair);
        found
    }

    /// The first hit on a body that is a member of one of `groups`. `u32::MAX` is all of them.
    pub fn cast_ray(&self, ray: &Ray, groups: u32) -> Option<(BodyId, RayHit)> {
        let bound = |bounds: &Aabb| {
            Some(entry(ray.origin, ray.direction, bounds)).filter(|&t| t <= ray.max_t()).unwrap_or(f64::INFINITY)
        };
        self.least(bound, |body, limit| {
            let hit =
                (body.groups.member_of & groups != 0).then(|| ray.shortened(limit).cast(&body.tree, &body.pose))??;
            Some((hit.t, hit))
        })
    }

    /// The body nearest to a point, among the members of `groups`. The point on it is the answer's `point_b`.
    ///
    /// # Errors
    /// A point that is not finite.
    pub fn nearest_to_point(&self, point: impl Into<DVec3>, groups: u32) -> Result<Option<(BodyId, Distance)>, Error> {
        let point = point.into();
        let (shape, own) = (Shape::sphere(point, 0.0)?, Aabb { min: point, max: point });
        let measure = |body: &Body, limit: f64| {
            let gap = (body.groups.member_of & groups != 0)
                .then(|| shape.convex().distance_up_to(&body.tree, &body.pose, limit))?;
            Some((gap.distance, gap))
        };
        Ok(self.least(|bounds| box_gap(&own, bounds), measure))
    }

    /// The body nearest to this one, among those that it may collide with. This one counts as A.
    pub fn nearest_to_body(&self, id: BodyId) -> Result<Option<(BodyId, Distance)>, Error> {
        let own = self.scene.body(id)?;
        let own_bounds = world_bounds(own.posed(), 0.0);
        let measure = |body: &Body, limit: f64| {
            let gap = (body.id != id && own.may_meet(body))
                .then(|| Metric::new(own.posed(), body.posed()).distance(limit))?;
            // At the edge of touching, the pair's own exact test has the say.
            let [a, b] = if own.id < body.id { [own, body] } else { [body, own] };
            let is_close = gap.distance <= 1e-9 * (own_bounds.max.abs().max(own_bounds.min.abs())).element_sum();
            let collides = is_close && collide(&a.tree, &b.tree, &a.pose.to_frame(&b.pose));
            let distance = if collides { 0.0 } else { gap.distance.max(f64::MIN_POSITIVE) };
            Some((distance, Distance { distance, ..gap }))
        };
        Ok(self.least(|bounds| box_gap(&own_bounds, bounds), measure))
    }

    /// The body of least measure. The lowest index wins a tie.
    fn least<T>(
        &self,
        bound: impl Fn(&Aabb) -> f64,
        measure: impl Fn(&Body, f64) -> Option<(f64, T)>,
    ) -> Option<(BodyId, T)> {
        let mut best: Option<(BodyId, T)> = None;
        self.scene.broad_phase.search(bound, |slot, limit| {
            let body = self.body(slot);
            let Some((value, answer)) = measure(body, *limit) else { return };
            if value < *limit || value == *limit && best.as_ref().is_none_or(|(id, _)| body.id < *id) {
                (*limit, best) = (value, Some((body.id, answer)));
            }
        });
        best
    }
}

pub(super) fn box_gap(a: &Aabb, b: &Aabb) -> f64 {
    (a.min - b.max).max(b.min - a.max).max(DVec3::ZERO).length()
}
