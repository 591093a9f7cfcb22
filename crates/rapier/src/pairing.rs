//! A mesh and its partner in obbtree's order, and the queries at one pose.

use crate::MeshShape;
use crate::mesh::Scaled;
use crate::parts::{Part, is_known, is_regional, parts_in};
use obbtree::glam::DVec3;
use obbtree::{Collider, Error, Posed, SignedDistance};
use rapier3d::parry::bounding_volume::{Aabb, BoundingVolume};
use rapier3d::parry::math::Pose;
use rapier3d::parry::query::{Contact, ShapeIntersection};
use rapier3d::parry::shape::Shape;

/// Two shapes in the order that obbtree takes them, which ends with a mesh. A pose is B's in A's frame.
pub(crate) struct Pairing<'s> {
    pub a: &'s dyn Shape,
    pub b: &'s MeshShape,
    pub scaled_b: Scaled<&'s Collider>,
    /// Whether A is parry's second shape.
    is_swapped: bool,
}

impl<'s> Pairing<'s> {
    pub fn of(first: &'s dyn Shape, second: &'s dyn Shape) -> Option<Self> {
        let (a, b, is_swapped) = match (first.as_shape::<MeshShape>(), second.as_shape::<MeshShape>()) {
            (_, Some(b)) => (first, b, false),
            (b, None) => (second, b?, true),
        };
        is_known(a).then(|| Self { a, b, scaled_b: b.scaled(), is_swapped })
    }

    /// Between the order of A and B and parry's order.
    pub fn ordered<T>(&self, [x, y]: [T; 2]) -> [T; 2] {
        if self.is_swapped { [y, x] } else { [x, y] }
    }

    /// B's pose in A's frame, from that of parry's second shape in its first's.
    pub fn pose_of_b(&self, pose: &Pose) -> Pose {
        if self.is_swapped { pose.inverse() } else { *pose }
    }

    /// The smaller shape's radius.
    pub fn size(&self) -> f32 {
        self.a.compute_local_bounding_sphere().radius.min(self.b.compute_local_bounding_sphere().radius)
    }

    /// The smaller shape's thickness.
    pub fn thickness(&self) -> f32 {
        if self.a.compute_local_bounding_sphere().radius == self.size() {
            self.a.ccd_thickness()
        } else {
            self.b.ccd_thickness()
        }
    }

    /// What comes within `reach` of B, in A's frame.
    pub fn region(&self, pose: &Pose, reach: f32) -> Aabb {
        self.b.compute_aabb(pose).loosened(reach.max(0.0))
    }

    /// Two points and the normal from A to B, all in a part's frame, as parry wants them: each in its own shape's.
    pub fn contact(&self, part: &Part, pose: &Pose, points: [DVec3; 2], normal: DVec3, triangles: [u32; 2]) -> Contact {
        let ([on_a, on_b], normal) = (points.map(|point| part.pose * point.as_vec3()), normal.as_vec3());
        let (dist, normal) = ((points[1] - points[0]).as_vec3().dot(normal), part.pose.rotation * normal);
        let [point1, point2] = self.ordered([on_a, pose.inverse_transform_point(on_b)]);
        let [normal1, normal2] = self.ordered([normal, pose.rotation.inverse() * -normal]);
        let [subshape1, subshape2] = self.ordered([part.subshape(triangles[0]), triangles[1]]);
        Contact { point1, point2, normal1, normal2, dist, subshape1, subshape2 }
    }

    /// A part and B, in the part's frame.
    pub fn posed<'p>(&'p self, part: &'p Part, pose: &Pose) -> Result<[Posed<&'p Collider>; 2], Error> {
        Ok([part.posed()?, self.scaled_b.at(&part.pose.inv_mul(pose))?])
    }

    pub fn intersection(&self, pose: &Pose) -> Result<ShapeIntersection, Error> {
        for part in parts_in(self.a, &self.region(pose, 0.0))? {
            let [a, b] = self.posed(&part, pose)?;
            if a.collide(&b) {
                let shared = a.distance(&b);
                let [subshape1, subshape2] = self.ordered([part.subshape(shared.triangle_a), shared.triangle_b]);
                return Ok(ShapeIntersection { intersecting: true, subshape1, subshape2 });
            }
        }
        Ok(ShapeIntersection { intersecting: false, subshape1: 0, subshape2: 0 })
    }

    /// The deepest contact, or else the nearest points if they are within `reach`.
    pub fn nearest(&self, pose: &Pose, reach: f32) -> Result<Option<Contact>, Error> {
        // No nearest point is farther from B than this one point of B is from A.
        let corner = *pose * self.b.corners(0)[0];
        let farthest = if is_regional(self.a) { 1.001 * self.a.distance_to_local_point(corner, true) } else { 0.0 };
        let mut best: Option<Contact> = None;
        // With this much room, no way out leads round the rim of the triangles that were taken.
        for part in parts_in(self.a, &self.region(pose, reach.min(farthest).max(2.0 * self.size())))? {
            let [a, b] = self.posed(&part, pose)?;
            let found = a.signed_distance(&b, best.map_or(reach, |best| best.dist).max(0.0).into())?;
            let found = found.map(|SignedDistance { point_a, point_b, normal, triangle_a, triangle_b, .. }| {
                self.contact(&part, pose, [point_a, point_b], normal, [triangle_a, triangle_b])
            });
            best = best.into_iter().chain(found).min_by(|x, y| x.dist.total_cmp(&y.dist));
        }
        Ok(best)
    }

    pub fn contacts_of(&self, part: &Part, pose: &Pose, manifold: &obbtree::Manifold) -> impl Iterator<Item = Contact> {
        manifold.points().iter().map(move |point| {
            let ids = [point.triangle_a, point.triangle_b];
            self.contact(part, pose, [point.point_a, point.point_b], manifold.normal(), ids)
        })
    }
}
