//! Rays, casts, overlaps, contacts and distances, answered with entities.

use crate::bodies::Colliders;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_shape::Ray3d;
use obbtree::glam::Vec3;
use obbtree::{BodyId, CastOptions, Distance, Error, Filter, Form, Impact, Manifold, Ray, RayHit, Shape, Snapshot};
use std::ops::Deref;

/// Which colliders a query sees. The default passes all.
#[derive(Clone, Copy, Debug)]
pub struct SpatialFilter<'f> {
    /// A collider must be a member of one of these [layers](crate::Layers).
    pub layers: u32,
    /// Entities to leave out, such as the one that asks.
    pub excluded: &'f [Entity],
}

impl Default for SpatialFilter<'_> {
    fn default() -> Self {
        Self { layers: u32::MAX, excluded: &[] }
    }
}

impl<'f> SpatialFilter<'f> {
    /// All but these.
    pub fn excluding(excluded: &'f [Entity]) -> Self {
        Self { excluded, ..Self::default() }
    }
}

/// One of obbtree's answers, which it dereferences to, and the entity that it is about. Points are the world's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit<T> {
    /// The entity with the [`Collider`](crate::Collider) or the [`Mover`](crate::Mover).
    pub entity: Entity,
    /// The one whose triangles are named. It differs under [`Collider::Hierarchy`](crate::Collider::Hierarchy).
    pub part: Entity,
    /// The answer.
    pub found: T,
}

impl<T> Deref for Hit<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.found
    }
}

/// Asks about the colliders as they were at the last [`ObbtreeSystems`](crate::ObbtreeSystems). It only reads, so systems
/// that have it run side by side. Shapes are given in the world, and count as A.
///
/// An error names an argument that is not finite, or is negative.
#[derive(SystemParam)]
pub struct SpatialQuery<'w> {
    colliders: Res<'w, Colliders>,
}

impl SpatialQuery<'_> {
    fn ask<T>(&self, filter: &SpatialFilter<'_>, query: impl FnOnce(Snapshot<'_>, &Filter<'_>) -> T) -> T {
        let bodies = &self.colliders.bodies;
        let accepts = |body: BodyId| {
            let Hit { entity, part, .. } = bodies.hit((body, ()));
            !filter.excluded.contains(&entity) && !filter.excluded.contains(&part)
        };
        let in_layers = Filter::default().with_groups(filter.layers);
        query(bodies.snapshot(), &if filter.excluded.is_empty() { in_layers } else { in_layers.with_accepts(&accepts) })
    }

    fn hit<T>(&self, found: (BodyId, T)) -> Hit<T> {
        self.colliders.bodies.hit(found)
    }

    /// The first hit within `max_distance`, which may be infinite. Its `t` is its distance. A ray that starts inside a
    /// body hits that at once.
    pub fn cast_ray(
        &self,
        ray: Ray3d,
        max_distance: f32,
        filter: &SpatialFilter<'_>,
    ) -> Result<Option<Hit<RayHit>>, Error> {
        let ray = Ray::new(ray.origin, *ray.direction)?.up_to(max_distance.into())?;
        Ok(self.ask(filter, |scene, filter| scene.first_hit(&ray, filter)).map(|found| self.hit(found)))
    }

    /// What a shape hits first as it moves by `shift`.
    pub fn cast_shape(
        &self,
        shape: &Shape<impl Form>,
        shift: Vec3,
        filter: &SpatialFilter<'_>,
    ) -> Result<Option<Hit<Impact>>, Error> {
        let found =
            self.ask(filter, |scene, filter| scene.cast_shape(shape, shift, &CastOptions::default(), filter))?;
        Ok(found.map(|found| self.hit(found)))
    }

    /// The colliders that a shape touches, each once. Triggers count too.
    pub fn overlaps(&self, shape: &Shape<impl Form>, filter: &SpatialFilter<'_>) -> Vec<Entity> {
        let mut bodies = Vec::new();
        self.ask(filter, |scene, filter| scene.overlaps(shape, filter, &mut bodies));
        let mut entities: Vec<Entity> = bodies.into_iter().map(|body| self.hit((body, ())).entity).collect();
        entities.sort_unstable();
        entities.dedup();
        entities
    }

    /// The patches in which a shape overlaps colliders, or is within `margin` of them.
    pub fn shape_contacts(
        &self,
        shape: &Shape<impl Form>,
        margin: f32,
        filter: &SpatialFilter<'_>,
    ) -> Result<Vec<Hit<Manifold>>, Error> {
        let mut manifolds = Vec::new();
        self.ask(filter, |scene, filter| scene.shape_contacts(shape, margin.into(), filter, &mut manifolds))?;
        Ok(manifolds.into_iter().map(|found| self.hit(found)).collect())
    }

    /// The patches in which any two colliders touch or overlap. Normals point from the first to the second.
    pub fn contacts(&self) -> Vec<(Entity, Entity, Manifold)> {
        let owner = |body: BodyId| self.hit((body, ())).entity;
        let all = self.colliders.bodies.snapshot().contacts().into_iter();
        all.map(|(pair, manifold)| (owner(pair.a), owner(pair.b), manifold)).filter(|own| own.0 != own.1).collect()
    }

    /// The collider nearest to a shape, within `max_distance`, which may be infinite. A point is a sphere of radius 0.
    pub fn nearest(
        &self,
        shape: &Shape<impl Form>,
        max_distance: f32,
        filter: &SpatialFilter<'_>,
    ) -> Result<Option<Hit<Distance>>, Error> {
        let found = self.ask(filter, |scene, filter| scene.nearest_to_shape(shape, max_distance.into(), filter))?;
        Ok(found.map(|found| self.hit(found)))
    }
}
