//! Whether a shape touches a mesh or another shape, and how far it is from one.

use super::form::Form;
use super::kinds::Shape;
use crate::Distance;
use crate::convex::Convex;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, check};
use std::ops::ControlFlow;

impl<F: Form> Shape<F> {
    /// Whether the shape touches any triangle.
    #[must_use]
    pub fn collide(&self, mesh: &ObbTree, xform: &Xform) -> bool {
        self.convex().collide(mesh, xform)
    }

    /// Appends each triangle that the shape touches, in no particular order.
    pub fn collide_all(&self, mesh: &ObbTree, xform: &Xform, triangles: &mut Vec<u32>) {
        self.convex().for_each_touched(mesh, xform, |triangle| {
            triangles.push(triangle);
            ControlFlow::Continue(())
        });
    }

    /// The gap between the shape and the mesh's surface.
    #[must_use]
    pub fn distance(&self, mesh: &ObbTree, xform: &Xform) -> Distance {
        self.convex().distance_up_to(mesh, xform, f64::INFINITY)
    }

    /// Whether two shapes in one frame share a point. [`Shape::transformed`] brings one into the frame of the other.
    #[must_use]
    pub fn collide_shape(&self, other: &Shape<impl Form>) -> bool {
        self.convex().meets(&other.convex())
    }

    /// The gap between two shapes in one frame, which is 0 where they overlap.
    ///
    /// ```
    /// # use obbtree::Shape;
    /// let (ball, pill) = (Shape::sphere([3.0, 0.0, 1.0], 0.5)?, Shape::capsule([0.0; 3], [0.0, 0.0, 2.0], 1.0)?);
    /// assert_eq!(ball.distance_to_shape(&pill).distance, 1.5);
    /// # Ok::<(), obbtree::Error>(())
    /// ```
    #[must_use]
    pub fn distance_to_shape(&self, other: &Shape<impl Form>) -> Distance {
        self.convex().distance_to(&other.convex())
    }

    /// The distance from a point to the shape's surface, which is negative inside it. The nearest
    /// point of the surface is the answer's `point_b`.
    ///
    /// # Errors
    /// A point that is not finite.
    pub fn signed_distance(&self, point: impl Into<DVec3>) -> Result<Distance, Error> {
        Ok(self.convex().signed_distance(check::point(point.into(), "point")?))
    }
}

/// The point of a mesh, at the pose `xform`, that is nearest to `point`. It is the answer's `point_b`.
///
/// # Errors
/// A point that is not finite.
pub fn nearest_point(point: impl Into<DVec3>, mesh: &ObbTree, xform: &Xform) -> Result<Distance, Error> {
    Ok(Convex::point(check::point(point.into(), "point")?, 0.0).distance_up_to(mesh, xform, f64::INFINITY))
}
