//! A convex core with a radius, against the triangles of a mesh.

use crate::Distance;
use crate::convex::Core;
use crate::traversal::single::convex::for_each_near;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
use std::ops::ControlFlow;

/// A shape of any form: all points within `radius` of the core.
#[derive(Clone, Copy)]
pub(crate) struct Convex<'h> {
    pub core: Core<'h>,
    pub radius: f64,
}

impl Convex<'_> {
    pub fn point(point: DVec3, radius: f64) -> Self {
        Self { core: Core::Point(point), radius }
    }

    pub fn collide(&self, mesh: &ObbTree, xform: &Xform) -> bool {
        let mut is_hit = false;
        self.for_each_touched(mesh, xform, &mut |_| {
            is_hit = true;
            ControlFlow::Break(())
        });
        is_hit
    }

    pub fn for_each_touched(&self, mesh: &ObbTree, xform: &Xform, visit: &mut dyn FnMut(u32) -> ControlFlow<()>) {
        for_each_near(&self.core, mesh, xform, self.radius, false, &mut |triangle| {
            if self.core.is_within(&xform.transform_triangle(mesh.corners(triangle)), self.radius) {
                visit(triangle)?;
            }
            ControlFlow::Continue(self.radius)
        });
    }

    /// The gap if it is at most `limit`, and otherwise some larger one. The lowest triangle wins a tie, at 0 too.
    pub fn distance_up_to(&self, mesh: &ObbTree, xform: &Xform, limit: f64) -> Distance {
        let mut best = Distance::UNKNOWN;
        for_each_near(&self.core, mesh, xform, limit + self.radius, true, &mut |triangle| {
            if best.distance > 0.0 || triangle < best.triangle_b {
                let (distance, points) = self.core.gap(&xform.transform_triangle(mesh.corners(triangle)));
                best.offer(Distance::new(distance, points, 0, triangle));
            }
            ControlFlow::Continue(best.distance)
        });
        if best.distance <= self.radius {
            return Distance { distance: 0.0, point_a: best.point_b, ..best };
        }
        let point_a = best.point_a.lerp(best.point_b, self.radius / best.distance);
        Distance { distance: best.distance - self.radius, point_a, ..best }
    }
}
