//! A convex core with a radius, against a mesh or another shape.

use crate::Distance;
use crate::collider::Body;
use crate::convex::{Convex, Core};
use crate::mesh::Mesh;
use crate::solid::Survey;
use crate::traversal::single::convex::for_each_near;
use crate::traversal::single::shape::for_each_near_shape_in_any_order;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
use std::ops::ControlFlow;

/// In the radii of both: a hull, cone or cylinder nearer than this is pruned by its true form, and not by its box.
const CLOSE: f64 = 16.0;

#[doc(hidden)]
impl Convex<'_> {
    #[inline]
    pub fn collide(&self, mesh: &ObbTree, xform: &Xform) -> bool {
        if let Core::Hull { hull, offset } = self.core
            && let Some(tree) = hull.tree()
        {
            return self.ask_as_mesh(tree, &hull.pose.shifted(offset), mesh, xform, |a, b| a.is_within(b, 0.0));
        }
        let mut is_hit = false;
        self.for_each_touched(mesh, xform, |_| {
            is_hit = true;
            ControlFlow::Break(())
        });
        is_hit
    }

    /// For a hull with a tree of its faces.
    #[inline(never)]
    fn ask_as_mesh<T>(
        &self,
        faces: &ObbTree,
        pose: &Xform,
        mesh: &ObbTree,
        xform: &Xform,
        query: impl FnOnce(&Body<'_>, &Body<'_>) -> T,
    ) -> T {
        let own = Mesh { radius: self.radius, ..Mesh::solid(faces, Survey::of(faces), pose) };
        query(&Body::Mesh(own), &Body::Mesh(Mesh::surface(mesh, xform)))
    }

    #[inline]
    pub fn for_each_touched(&self, mesh: &ObbTree, xform: &Xform, mut visit: impl FnMut(u32) -> ControlFlow<()>) {
        let mut test = |triangle: u32| {
            if self.core.is_within(&triangle_of(mesh, xform, triangle), self.radius) {
                visit(triangle)?;
            }
            ControlFlow::Continue(self.radius)
        };
        match self.core {
            Core::Point(_) | Core::Plane { .. } => {
                for_each_near(&self.core, mesh, xform, self.radius, false, &mut test)
            }
            _ => for_each_near_shape_in_any_order(&self.core, mesh, xform, self.radius, &mut |triangle, _| {
                test(triangle)
            }),
        }
    }

    /// The gap if it is at most `limit`, and otherwise some larger one. The lowest triangle wins a tie, at 0 too.
    pub fn distance_up_to(&self, mesh: &ObbTree, xform: &Xform, limit: f64) -> Distance {
        let (mut best, reach) = (Distance::UNKNOWN, limit + self.radius);
        if let Core::Point(point) = self.core {
            return super::nearest::distance_from_point(point, mesh, xform, reach).less_radius(self.radius);
        }
        if let Core::Hull { hull, offset } = self.core
            && let Some(tree) = hull.tree()
        {
            let found = self.ask_as_mesh(tree, &hull.pose.shifted(offset), mesh, xform, |a, b| a.distance(b, limit));
            return Distance { triangle_a: 0, ..found };
        }
        let mut measure = |triangle: u32| {
            if best.distance > 0.0 || triangle < best.triangle_b {
                let (distance, points) = self.core.gap(&triangle_of(mesh, xform, triangle));
                best.offer(Distance::new(distance, points, 0, triangle));
            }
            ControlFlow::Continue(best.distance)
        };
        let is_close =
            |(center, radius): (DVec3, f64)| center.distance(self.core.center()) < CLOSE * (radius + self.core.size());
        if matches!(self.core, Core::Frustum { .. } | Core::Hull { .. }) && is_close(mesh.ball(xform)) {
            for_each_near_shape_in_any_order(&self.core, mesh, xform, reach, &mut |triangle, _| measure(triangle));
        } else {
            for_each_near(&self.core, mesh, xform, reach, true, &mut measure);
        }
        best.less_radius(self.radius)
    }

    /// The distance to another shape.
    #[inline]
    pub fn distance_to(&self, other: &Convex<'_>) -> Distance {
        let (distance, points) = self.core.gap(&other.core);
        Distance::new(distance, points, 0, 0).swapped().less_radius(other.radius).swapped().less_radius(self.radius)
    }

    #[inline]
    pub fn meets(&self, other: &Convex<'_>) -> bool {
        self.core.is_within(&other.core, self.radius + other.radius)
    }

    /// The gap from a point to the surface, which is negative inside.
    pub fn signed_distance(&self, point: DVec3) -> Distance {
        let (normal, gap) = match self.core {
            Core::Plane { point: own, normal } => (-normal, normal.dot(point - own)),
            _ => {
                let axis = Core::Point(point).proximity(&self.core).axis;
                (axis.normal, axis.gap)
            }
        };
        Distance::new(gap - self.radius, [point, point + normal * (gap - self.radius)], 0, 0)
    }
}

#[inline(always)]
pub(crate) fn triangle_of(mesh: &ObbTree, xform: &Xform, triangle: u32) -> Core<'static> {
    Core::Triangle(xform.transform_triangle(mesh.corners(triangle)))
}
