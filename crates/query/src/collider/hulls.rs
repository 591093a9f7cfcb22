//! Distances by convex hulls. Theirs is a lower bound, and the answer if both nearest points lie on the meshes.

use super::body::{Body, CLOSE};
use crate::Distance;
use crate::convex::{Convex, Core, Hull};
use crate::mesh::MeshHull;
use glam::DVec3;

/// As a fraction of the coordinates: the nearest points of the meshes may be this much farther apart than the hulls'.
const SAME_GAP: f64 = 1e-12;

impl Body<'_> {
    /// The gap if it is at most `limit`, and otherwise some larger one, unless the hulls cannot tell.
    #[inline(never)]
    pub(super) fn distance_by_hulls(&self, other: &Body<'_>, limit: f64) -> Option<Distance> {
        let hull_of = |body: &Body<'_>| match body {
            Body::Shape(_) => Some((None, true)),
            Body::Mesh(mesh) => {
                MeshHull::of(mesh).and_then(|own| Some((Some(own.hull.transformed(mesh.pose).ok()?), own.is_close)))
            }
        };
        // One traversal finds the nearest triangle to a ball as quickly.
        let is_ball = |body: &Body<'_>| matches!(body, Body::Shape(Convex { core: Core::Point(_), .. }));
        if matches!((self, other), (Body::Shape(_), Body::Shape(_))) || is_ball(self) || is_ball(other) {
            return None;
        }
        let ((of_a, a_is_close), (of_b, b_is_close)) = (hull_of(self)?, hull_of(other)?);
        let (a, b) = (self.convex(of_a.as_ref()), other.convex(of_b.as_ref()));
        let (reach, coordinates) = (limit + a.radius + b.radius, self.extent() + other.extent());
        if !(a_is_close && b_is_close) && reach > coordinates {
            return None;
        }
        let (gap, points) = a.core.gap_up_to(&b.core, reach + CLOSE * coordinates);
        if gap > reach + CLOSE * coordinates {
            return Some(Distance::UNKNOWN);
        } else if gap <= a.radius + b.radius + CLOSE * (coordinates + points[0].abs().element_sum()) {
            return None;
        }
        let foot = |body: &Body<'_>, point: DVec3| match body {
            Body::Shape(_) => Some((point, 0)),
            Body::Mesh(mesh) => {
                let foot = Convex::point(point, 0.0).distance_up_to(mesh.tree, mesh.pose, SAME_GAP * coordinates);
                (foot.distance <= SAME_GAP * coordinates).then(|| (foot.point_b, mesh.name(foot.triangle_b)))
            }
        };
        let ((on_a, triangle_a), (on_b, triangle_b)) = (foot(self, points[0])?, foot(other, points[1])?);
        let found = Distance::new(on_a.distance(on_b), [on_a, on_b], triangle_a, triangle_b);
        Some(found.less_radius(a.radius).swapped().less_radius(b.radius).swapped())
    }

    fn convex<'h>(&'h self, hull: Option<&'h Hull>) -> Convex<'h> {
        match (self, hull) {
            (Body::Mesh(mesh), Some(hull)) => {
                Convex { core: Core::Hull { hull, offset: DVec3::ZERO }, radius: mesh.radius }
            }
            (Body::Shape(shape), _) => *shape,
            (Body::Mesh(_), None) => unreachable!("a mesh without a hull does not get here"),
        }
    }
}
