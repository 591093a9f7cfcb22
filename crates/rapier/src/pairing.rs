//! A mesh and its partner in obbtree's order, and the queries at one pose.

use crate::MeshShape;
use crate::geometry::Scaled;
use crate::parts::{Part, is_known, is_regional, parts_in};
use obbtree::bindings::with_manifolds;
use obbtree::glam::{DVec3, Vec3};
use obbtree::{ContactMemory, Error, Xform};
use rapier3d::parry::bounding_volume::{Aabb, BoundingVolume};
use rapier3d::parry::math::Pose;
use rapier3d::parry::query::{Contact, ShapeIntersection};
use rapier3d::parry::shape::Shape;

/// Two shapes in the order that obbtree takes them, which ends with a mesh. A pose is B's in A's frame.
pub(crate) struct Pairing<'s> {
    pub a: &'s dyn Shape,
    pub b: &'s MeshShape,
    pub tree_of_b: Scaled,
    /// Whether A is parry's second shape.
    is_swapped: bool,
}

pub(crate) fn xform(pose: &Pose) -> Result<Xform, Error> {
    Xform::from_rotation_translation(pose.rotation, pose.translation)
}

impl<'s> Pairing<'s> {
    pub fn of(first: &'s dyn Shape, second: &'s dyn Shape) -> Option<Self> {
        let (a, b, is_swapped) = match (first.as_shape::<MeshShape>(), second.as_shape::<MeshShape>()) {
            (_, Some(b)) => (first, b, false),
            (b, None) => (second, b?, true),
        };
        is_known(a).then(|| Self { a, b, tree_of_b: b.scaled(), is_swapped })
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

    /// As solids, where the meshes are.
    pub fn intersection(&self, pose: &Pose) -> Result<ShapeIntersection, Error> {
        for part in parts_in(self.a, &self.region(pose, 0.0))? {
            let xform = &xform(&part.pose.inv_mul(pose))?;
            if part.geometry.collide(&self.tree_of_b, xform)? || part.nests_with(self.b, xform)? {
                let nearest = part.geometry.distance(&self.tree_of_b, xform)?;
                let [subshape1, subshape2] = self.ordered([part.subshape(nearest.triangle_a), nearest.triangle_b]);
                return Ok(ShapeIntersection { intersecting: true, subshape1, subshape2 });
            }
        }
        Ok(ShapeIntersection { intersecting: false, subshape1: 0, subshape2: 0 })
    }

    /// The nearest points of shapes that do not intersect, if they are within `reach`.
    pub fn nearest(&self, pose: &Pose, reach: f32) -> Result<Option<Contact>, Error> {
        // No nearest point is farther from B than this one point of B is from A.
        let corner = *pose * self.b.corners(0)[0];
        let farthest = if is_regional(self.a) { 1.001 * self.a.distance_to_local_point(corner, true) } else { 0.0 };
        let mut best: Option<Contact> = None;
        for part in parts_in(self.a, &self.region(pose, reach.min(farthest)))? {
            let gap = part.geometry.distance(&self.tree_of_b, &xform(&part.pose.inv_mul(pose))?)?;
            if gap.distance <= f64::from(best.map_or(reach, |best| best.dist)) {
                let (points, ids) = ([gap.point_a, gap.point_b], [gap.triangle_a, gap.triangle_b]);
                let normal = (gap.point_b - gap.point_a).normalize_or(Vec3::Y.as_dvec3());
                best = Some(self.contact(&part, pose, points, normal, ids));
            }
        }
        Ok(best)
    }

    /// The deepest contact of shapes that intersect.
    pub fn deepest(&self, pose: &Pose) -> Result<Option<Contact>, Error> {
        let mut best: Option<Contact> = None;
        for part in parts_in(self.a, &self.region(pose, 2.0 * self.size()))? {
            with_manifolds(|found| {
                let xform = &xform(&part.pose.inv_mul(pose))?;
                part.geometry.contacts(&self.tree_of_b, xform, 0.0, &mut ContactMemory::default(), found)?;
                let contacts = found.iter().flat_map(|manifold| self.contacts_of(&part, pose, manifold));
                best = contacts.chain(best).min_by(|x, y| x.dist.total_cmp(&y.dist));
                Ok::<(), Error>(())
            })?;
        }
        Ok(best)
    }

    pub fn contacts_of(&self, part: &Part, pose: &Pose, manifold: &obbtree::Manifold) -> impl Iterator<Item = Contact> {
        manifold.points().iter().map(move |point| {
            let ids = [point.triangle_a, point.triangle_b];
            self.contact(
                part,
                pose,
                [point.point_a, point.point_b].map(|point| point * part.geometry.unit()),
                manifold.normal(),
                ids,
            )
        })
    }
}
