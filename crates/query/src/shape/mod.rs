//! Spheres, capsules, boxes and planes against a mesh.

mod core;
mod stub;

pub(crate) use self::core::Core;
pub(crate) use stub::Stub;

use crate::Distance;
use crate::walk::probe::for_each_near;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Rotation, Xform, check};
use obbtree_sat::Obb;
use std::ops::ControlFlow;

/// A solid sphere, capsule or box, or a plane. In its queries it is A, and B is a mesh at the pose `xform`.
///
/// Answers are right to the rounding of `f64`, and touching counts.
///
/// ```
/// # use obbtree::{ObbTree, Shape, Xform};
/// # let mesh = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// let ball = Shape::sphere([0.25, 0.25, 2.0], 0.5)?;
/// assert!(!ball.collide(&mesh, &Xform::IDENTITY));
/// assert_eq!(ball.distance(&mesh, &Xform::IDENTITY).distance, 1.5);
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub(crate) core: Core,
    /// The shape is all points within this distance of the core.
    pub(crate) radius: f64,
}

impl Shape {
    /// All points within `radius` of `center`.
    pub fn sphere(center: impl Into<DVec3>, radius: f64) -> Result<Self, Error> {
        Ok(Self { core: Core::Point(check::point(center.into(), "center")?), radius: check::length(radius, "radius")? })
    }

    /// All points within `radius` of the segment between two ends.
    pub fn capsule(from: impl Into<DVec3>, to: impl Into<DVec3>, radius: f64) -> Result<Self, Error> {
        let ends = [check::point(from.into(), "capsule's end")?, check::point(to.into(), "capsule's end")?];
        Ok(Self { core: Core::Segment(ends), radius: check::length(radius, "radius")? })
    }

    /// A box that is turned about its centre.
    pub fn cuboid(
        center: impl Into<DVec3>,
        rotation: impl Rotation,
        half_extents: impl Into<DVec3>,
    ) -> Result<Self, Error> {
        Ok(Obb::new(center, rotation, half_extents)?.into())
    }

    /// The plane through a point. It is a surface, whose front is the side that `normal` points to.
    pub fn plane(point: impl Into<DVec3>, normal: impl Into<DVec3>) -> Result<Self, Error> {
        let (point, normal) =
            (check::point(point.into(), "plane's point")?, check::direction(normal.into(), "plane's normal")?);
        Ok(Self { core: Core::Plane { point, normal }, radius: 0.0 })
    }

    /// Whether the shape touches any triangle.
    #[must_use]
    pub fn collide(&self, mesh: &ObbTree, xform: &Xform) -> bool {
        let mut is_hit = false;
        self.for_each_touched(mesh, xform, |_| {
            is_hit = true;
            ControlFlow::Break(())
        });
        is_hit
    }

    /// Appends each triangle that the shape touches, in no particular order.
    pub fn collide_all(&self, mesh: &ObbTree, xform: &Xform, triangles: &mut Vec<u32>) {
        self.for_each_touched(mesh, xform, |triangle| {
            triangles.push(triangle);
            ControlFlow::Continue(())
        });
    }

    fn for_each_touched(&self, mesh: &ObbTree, xform: &Xform, mut visit: impl FnMut(u32) -> ControlFlow<()>) {
        for_each_near(&self.core, mesh, xform, self.radius, false, &mut |triangle| {
            if self.core.is_within(&xform.transform_triangle(mesh.corners(triangle)), self.radius) {
                visit(triangle)?;
            }
            ControlFlow::Continue(self.radius)
        });
    }

    /// The gap between the shape and the mesh's surface.
    #[must_use]
    pub fn distance(&self, mesh: &ObbTree, xform: &Xform) -> Distance {
        self.distance_up_to(mesh, xform, f64::INFINITY)
    }

    /// The gap if it is at most `limit`, and otherwise some larger one.
    pub(crate) fn distance_up_to(&self, mesh: &ObbTree, xform: &Xform, limit: f64) -> Distance {
        let mut best = Distance::UNKNOWN;
        for_each_near(&self.core, mesh, xform, limit + self.radius, true, &mut |triangle| {
            let (distance, points) = self.core.gap(&xform.transform_triangle(mesh.corners(triangle)));
            best.offer(Distance::new(distance, points, 0, triangle));
            if distance == 0.0 { ControlFlow::Break(()) } else { ControlFlow::Continue(best.distance) }
        });
        if best.distance <= self.radius {
            return Distance { distance: 0.0, point_a: best.point_b, ..best };
        }
        let point_a = best.point_a.lerp(best.point_b, self.radius / best.distance);
        Distance { distance: best.distance - self.radius, point_a, ..best }
    }
}

impl From<Obb> for Shape {
    fn from(cuboid: Obb) -> Self {
        Self { core: Core::Cuboid(cuboid), radius: 0.0 }
    }
}

/// The point of a mesh, at the pose `xform`, that is nearest to `point`. It is the answer's `point_b`.
///
/// # Errors
/// A point that is not finite.
pub fn nearest_point(point: impl Into<DVec3>, mesh: &ObbTree, xform: &Xform) -> Result<Distance, Error> {
    let core = Core::Point(check::point(point.into(), "point")?);
    Ok(Shape { core, radius: 0.0 }.distance(mesh, xform))
}
