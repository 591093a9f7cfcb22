//! Whether a shape touches a mesh, and how far it is from one.

use super::form::Form;
use super::kinds::Shape;
use super::rounded::Convex;
use crate::Distance;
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
        self.convex().for_each_touched(mesh, xform, &mut |triangle| {
            triangles.push(triangle);
            ControlFlow::Continue(())
        });
    }

    /// The gap between the shape and the mesh's surface.
    #[must_use]
    pub fn distance(&self, mesh: &ObbTree, xform: &Xform) -> Distance {
        self.convex().distance_up_to(mesh, xform, f64::INFINITY)
    }
}

/// The point of a mesh, at the pose `xform`, that is nearest to `point`. It is the answer's `point_b`.
///
/// # Errors
/// A point that is not finite.
pub fn nearest_point(point: impl Into<DVec3>, mesh: &ObbTree, xform: &Xform) -> Result<Distance, Error> {
    Ok(Convex::point(check::point(point.into(), "point")?, 0.0).distance_up_to(mesh, xform, f64::INFINITY))
}
