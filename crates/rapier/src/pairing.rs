//! Recognizes the pairs of shapes that obbtree answers for.

use crate::MeshShape;
use obbtree::glam::{DQuat, DVec3};
use obbtree::{Error, Impact, Manifolds, Motion, Shape, Xform};
use rapier3d::parry::math::Pose;
use rapier3d::parry::shape::{Shape as ParryShape, TypedShape};

/// A mesh, or a simple shape in its own frame with a point inside it.
enum First<'s> {
    Mesh(&'s MeshShape),
    Simple(Shape, DVec3),
}

/// Two shapes in the order that obbtree takes them, which ends with a mesh.
pub(crate) struct Pairing<'s> {
    a: First<'s>,
    b: &'s MeshShape,
    /// Whether A is parry's second shape.
    pub is_swapped: bool,
}

pub(crate) fn xform(pose: &Pose) -> Result<Xform, Error> {
    Xform::from_rotation_translation(pose.rotation, pose.translation)
}

fn simple(shape: &dyn ParryShape) -> Option<First<'static>> {
    let (simple, inner) = match shape.as_typed_shape() {
        TypedShape::Ball(ball) => (Shape::sphere(DVec3::ZERO, ball.radius.into()), DVec3::ZERO),
        TypedShape::Capsule(pill) => {
            (Shape::capsule(pill.segment.a, pill.segment.b, pill.radius.into()), pill.segment.a.as_dvec3())
        }
        TypedShape::Cuboid(cuboid) => (Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, cuboid.half_extents), DVec3::ZERO),
        _ => return None,
    };
    Some(First::Simple(simple.ok()?, inner))
}

impl<'s> Pairing<'s> {
    pub fn of(first: &'s dyn ParryShape, second: &'s dyn ParryShape) -> Option<Self> {
        match (first.as_shape::<MeshShape>(), second.as_shape::<MeshShape>()) {
            (Some(a), Some(b)) => Some(Self { a: First::Mesh(a), b, is_swapped: false }),
            (None, Some(b)) => Some(Self { a: simple(first)?, b, is_swapped: false }),
            (Some(b), None) => Some(Self { a: simple(second)?, b, is_swapped: true }),
            (None, None) => None,
        }
    }

    /// Between the order of A and B and parry's order.
    pub fn ordered<T>(&self, [x, y]: [T; 2]) -> [T; 2] {
        if self.is_swapped { [y, x] } else { [x, y] }
    }

    /// B's pose in A's frame, from that of parry's second shape in its first's.
    pub fn pose_of_b(&self, pose: &Pose) -> Pose {
        if self.is_swapped { pose.inverse() } else { *pose }
    }

    /// As solids, where the meshes are closed.
    pub fn intersects(&self, xform: &Xform) -> bool {
        match &self.a {
            First::Mesh(a) => match a.solid().zip(self.b.solid()) {
                Some((a, b)) => obbtree::collide_solids(a, b, xform),
                None => obbtree::collide(a.tree(), self.b.tree(), xform),
            },
            First::Simple(shape, inner) => shape.collide(self.b.tree(), xform) || self.b.contains(*inner, xform),
        }
    }

    pub fn contacts(&self, xform: &Xform, margin: f64, manifolds: &mut Manifolds) -> Result<(), Error> {
        match &self.a {
            First::Mesh(a) => obbtree::contacts(a.tree(), self.b.tree(), xform, margin, manifolds),
            First::Simple(shape, _) => shape.contacts(self.b.tree(), xform, margin, manifolds),
        }
    }

    /// Between two poses of B in A's frame. The point and normal are in A's frame.
    pub fn sweep(&self, [from, to]: [Pose; 2], tolerance: f64) -> Result<Option<Impact>, Error> {
        let (shape, motion) = match &self.a {
            First::Mesh(a) => {
                return obbtree::sweep(a.tree(), self.b.tree(), &Motion::new(&xform(&from)?, &xform(&to)?)?, tolerance);
            }
            First::Simple(shape, _) => (shape, Motion::new(&xform(&from.inverse())?, &xform(&to.inverse())?)?),
        };
        let Some(mut impact) = shape.sweep(self.b.tree(), &Xform::IDENTITY, &motion, tolerance)? else {
            return Ok(None);
        };
        let back = Xform::between(motion.at(impact.time), Xform::IDENTITY)?;
        (impact.point, impact.normal) = (back.transform_point(impact.point), back.matrix() * impact.normal);
        Ok(Some(impact))
    }
}
