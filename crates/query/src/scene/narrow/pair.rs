//! Two bodies. The parts of one, if it has any, are each a shape against the other.

use crate::scene::bounds;
use crate::scene::metric::Metric;
use crate::scene::placed::Placed;
use crate::{ContactMemory, Distance, Manifold, Manifolds, collide};
use glam::DVec3;

/// As a fraction of the coordinates: so near to touching, a distance asks the exact test.
const CLOSE: f64 = 1e-9;

impl Placed {
    /// A vertex of the mesh `inner` that is inside this solid. If the surfaces do not meet, one vertex of each
    /// connected part tells.
    fn held_vertex(&self, inner: &Self) -> Option<DVec3> {
        let (tree, _) = inner.tree().zip(self.solid()).filter(|_| self.bounds.overlaps(&inner.bounds))?;
        let vertices =
            tree.vertex_of_each_part().iter().map(|&vertex| inner.pose.transform_point(tree.position(vertex)));
        { vertices }.find(|&vertex| self.holds(vertex))
    }

    /// A point at which one of two meshes is inside the other.
    fn nested_point(&self, other: &Self) -> Option<DVec3> {
        self.held_vertex(other).or_else(|| other.held_vertex(self))
    }

    pub fn touches(&self, other: &Self) -> bool {
        match (self.tree(), other.tree()) {
            (Some(a), Some(b)) => collide(a, b, &self.pose.to_frame(&other.pose)) || self.nested_point(other).is_some(),
            (Some(_), None) => other.touches(self),
            (None, _) => self.parts_in(other.bounds).any(|part| other.meets(&part.shape.convex(), &part.bounds)),
        }
    }

    /// The gap if it is at most `limit`, and otherwise some larger one. It is 0 just where they touch.
    pub fn distance(&self, other: &Self, limit: f64) -> Distance {
        let found = self.rounded_distance(other, limit);
        let coordinates = found.point_a.abs() + self.pose.translation().abs() + other.pose.translation().abs();
        let size = self.bounds.half_extents().element_sum().min(other.bounds.half_extents().element_sum());
        let touches = found.distance <= CLOSE * (coordinates.element_sum() + size) && self.touches(other);
        Distance { distance: if touches { 0.0 } else { found.distance.max(f64::MIN_POSITIVE) }, ..found }
    }

    fn rounded_distance(&self, other: &Self, limit: f64) -> Distance {
        match (self.tree(), other.tree()) {
            (Some(a), Some(b)) => match self.nested_point(other) {
                Some(point) => {
                    let [own, others] = [self, other].map(|body| body.nearest_on_mesh(point).triangle_b);
                    Distance::new(0.0, [point; 2], own, others)
                }
                None => Metric::new((a, &self.pose), (b, &other.pose)).distance(limit),
            },
            (Some(_), None) => other.rounded_distance(self, limit).swapped(),
            (None, _) => self.parts.iter().fold(Distance::UNKNOWN, |mut best, part| {
                let limit = limit.min(best.distance);
                if part.bounds.gap(&other.bounds) <= limit {
                    let found = other.distance_from(&part.shape.convex(), &part.bounds, limit);
                    best.offer(Distance { triangle_a: part.number, ..found });
                }
                best
            }),
        }
    }

    pub fn contacts(
        &self,
        other: &Self,
        margin: f64,
        memory: &mut ContactMemory,
        scratch: &mut Manifolds,
    ) -> Vec<Manifold> {
        match (self.tree(), other.tree()) {
            (Some(a), Some(b)) => {
                Metric::for_contacts((a, &self.pose), (b, &other.pose)).contacts(margin, memory, scratch)
            }
            (Some(_), None) => {
                other.contacts(self, margin, memory, scratch).into_iter().map(Manifold::swapped).collect()
            }
            (None, _) => {
                let mut found = Vec::new();
                for part in self.parts_in(bounds::grown(&other.bounds, margin)) {
                    let memory = (self.parts.len() == 1).then_some(&mut *memory);
                    other.for_each_manifold(&part.shape, margin, (memory, scratch), &mut |mut manifold| {
                        manifold.points_mut().iter_mut().for_each(|point| point.triangle_a = part.number);
                        found.push(manifold);
                    });
                }
                found
            }
        }
    }
}
