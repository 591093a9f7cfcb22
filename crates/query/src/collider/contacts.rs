//! Contacts and depths between any two kinds of body.

use super::body::Body;
use super::metric::Metric;
use crate::contacts::{self, manifold_of_shapes, with_manifolds};
use crate::mesh::Mesh;
use crate::solid::penetration_of;
use crate::{Contact, ContactMemory, Distance, Manifolds};
use glam::DVec3;
use obbtree_geom::area_normal;

/// Depths may be off by the drift of a pose that was integrated in `f32`. That saves a refit each frame.
const MAX_DRIFT: f64 = 1e-3;
/// As a fraction of the coordinates: across a narrower gap, the nearest points give no direction.
const NARROW_GAP: f64 = 1e-12;

/// The gap between two bodies, or their deepest contact.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SignedDistance {
    /// Minus the depth where they overlap.
    pub distance: f64,
    /// The unit direction in which a move of B widens the gap.
    pub normal: DVec3,
    /// The point of A.
    pub point_a: DVec3,
    /// The point of B, which is `point_a + distance * normal`.
    pub point_b: DVec3,
    /// The triangle of A; 0 if A is a shape.
    pub triangle_a: u32,
    /// The triangle of B.
    pub triangle_b: u32,
}

impl SignedDistance {
    #[doc(hidden)]
    pub fn new(Distance { distance, point_a, point_b, triangle_a, triangle_b }: Distance, normal: DVec3) -> Self {
        Self { distance, normal, point_a, point_b, triangle_a, triangle_b }
    }

    #[doc(hidden)]
    pub fn without_normal(&self) -> Distance {
        Distance::new(self.distance, [self.point_a, self.point_b], self.triangle_a, self.triangle_b)
    }
}

impl Body<'_> {
    /// Replaces `found` with the manifolds within `margin`.
    pub fn contacts(&self, other: &Body<'_>, margin: f64, memory: Option<&mut ContactMemory>, found: &mut Manifolds) {
        match (self, other) {
            (Body::Shape(a), Body::Shape(b)) => found.replace(manifold_of_shapes([*a, *b], margin).ok().flatten()),
            (Body::Mesh(_), Body::Shape(_)) => {
                other.contacts(self, margin, memory, found);
                found.iter_mut().for_each(|manifold| *manifold = manifold.swapped());
            }
            (Body::Shape(shape), Body::Mesh(mesh)) => {
                // The shape takes the mesh's radius, which leaves both points that much too far along the normal.
                contacts::of_shape(shape.grown(mesh.radius), mesh, margin, memory, found);
                found.edit_points(|normal, point| {
                    point.point_a -= normal * mesh.radius;
                    point.point_b -= normal * mesh.radius;
                    point.triangle_b = mesh.name(point.triangle_b);
                });
            }
            (Body::Mesh(a), Body::Mesh(b)) => {
                let (metric, radii) = (Metric::with_drift(a, b, MAX_DRIFT), a.radius + b.radius);
                contacts::of_meshes(metric.meshes(), (margin + radii) / metric.scale, memory, found);
                found.iter_mut().for_each(|manifold| manifold.normal = metric.normal_in_world(manifold.normal));
                found.edit_points(|normal, point| {
                    let own = metric.in_world(point.as_distance());
                    *point = Contact {
                        point_a: own.point_a + normal * a.radius,
                        point_b: own.point_b - normal * b.radius,
                        depth: radii - own.distance,
                        triangle_a: a.name(own.triangle_a),
                        triangle_b: b.name(own.triangle_b),
                    };
                });
            }
        }
    }

    /// The gap if it is at most `limit`, or else the deepest contact.
    pub fn signed_distance(&self, other: &Body<'_>, limit: f64) -> Option<SignedDistance> {
        let gap = Some(self.distance(other, limit)).filter(|gap| gap.distance <= limit)?;
        let narrow = NARROW_GAP * gap.point_a.abs().element_sum();
        if let Some(normal) = (gap.point_b - gap.point_a).try_normalize().filter(|_| gap.distance > narrow) {
            return Some(SignedDistance::new(gap, normal));
        }
        let deepest = with_manifolds(|found| {
            self.contacts(other, 2.0 * narrow, None, found);
            found.iter().copied().max_by(|x, y| x.depth().total_cmp(&y.depth()))
        });
        let Some(manifold) = deepest else { return Some(SignedDistance::new(gap, self.normal_of_touch(other, &gap))) };
        let contact = manifold.points()[0].as_distance();
        let distance = if gap.distance > 0.0 { gap.distance } else { contact.distance.min(0.0) };
        Some(SignedDistance::new(Distance { distance, ..contact }, manifold.normal()))
    }

    /// For bodies that only touch at an edge or a corner, where the normal of any face there will do.
    fn normal_of_touch(&self, other: &Body<'_>, touch: &Distance) -> DVec3 {
        let between = other.bounds().center() - self.bounds().center();
        let face = match self {
            Body::Mesh(mesh) => area_normal(&mesh.corners(touch.triangle_a)),
            Body::Shape(_) => between,
        };
        (face * face.dot(between).signum()).try_normalize().unwrap_or(between.normalize_or(DVec3::Z))
    }

    /// The shortest translation of B that parts two meshes, as a negative distance along its normal.
    pub fn penetration(&self, other: &Body<'_>) -> Option<SignedDistance> {
        let (Body::Mesh(a @ Mesh { radius: 0.0, .. }), Body::Mesh(b @ Mesh { radius: 0.0, .. })) = (self, other) else {
            return self.signed_distance(other, 0.0);
        };
        let metric = Metric::new(a, b);
        let found = penetration_of(metric.meshes(), None)?;
        Some(SignedDistance::new(metric.in_world(found.as_distance()), metric.normal_in_world(found.direction)))
    }
}
