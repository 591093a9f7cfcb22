//! Turns the planes around a shape into manifolds, with the points that span each.

use super::bodies::ShapeBodies;
use super::clip::Face;
use super::cover::{Cover, Nearby, Plane};
use crate::contacts::manifold::{Contact, MAX_PATCHES, Manifold, SAME_NORMAL};
use crate::convex::{Axis, Core};
use crate::traversal::lanes::each_lane;
use glam::DVec3;
use obbtree_geom::sort_few;

/// The tilts within which a hull's corners count: as a face of their own, and against the other body's face.
pub(super) const FACE_SLOPE: f64 = 0.087;
pub(super) const CORNER_SLOPE: f64 = 1.0;
/// A triangle whose normal has a smaller cosine with a patch's is a wall, and nothing rests on it.
const WALL: f64 = 0.1;
/// As a fraction of the noise: bodies that just touch have a depth of 0, give or take this.
const TOUCHING: f64 = 1e-3;

/// The contact of a point of the core, where it is, with one of the mesh. It stays on the smaller body.
fn contact(
    bodies: &ShapeBodies<'_>,
    normal: DVec3,
    [on_core, on_b]: [DVec3; 2],
    depth: f64,
    triangle_b: u32,
) -> Contact {
    let point_a = if bodies.is_a_smaller() { on_core + normal * bodies.a.radius } else { on_b + normal * depth };
    Contact { point_a, point_b: point_a - normal * depth, depth, triangle_a: 0, triangle_b }
}

impl Cover {
    /// Replaces `manifolds` with one for each patch of planes within `margin`, the deepest first.
    pub fn manifolds(&mut self, bodies: &ShapeBodies<'_>, margin: f64, manifolds: &mut Vec<Manifold>) {
        let least_depth = -margin - TOUCHING * bodies.noise();
        manifolds.clear();
        self.planes.retain(|plane| plane.depth >= least_depth);
        sort_few(&mut self.planes, |plane| -plane.depth);
        for first in 0..self.planes.len() {
            let normal = self.planes[first].normal;
            if manifolds.len() < MAX_PATCHES && manifolds.iter().all(|other| other.normal.dot(normal) <= SAME_NORMAL) {
                manifolds.extend(self.manifold(bodies, first, least_depth - bodies.noise()));
            }
        }
    }

    /// The patch of the plane `first`, and of the shallower ones with nearly its normal.
    fn manifold(&mut self, bodies: &ShapeBodies<'_>, first: usize, least_depth: f64) -> Option<Manifold> {
        let (plane, noise) = (self.planes[first], bodies.noise());
        if let Core::Point(center) = bodies.a.core {
            let points = [center, center + plane.normal * (bodies.a.radius - plane.depth)];
            let point = contact(bodies, plane.normal, points, plane.depth, self.triangle_of(&plane));
            return Some(Manifold::of_point(plane.normal, point));
        }
        let mut candidates = std::mem::take(&mut self.candidates);
        candidates.clear();
        self.for_each_overlap_corner(bodies, &plane, least_depth, |points, id| {
            let depth = plane.normal.dot(points[0] - points[1]) + bodies.a.radius;
            if (least_depth..=plane.depth + bodies.hair()).contains(&depth) {
                candidates.push(contact(bodies, plane.normal, points, depth, id));
            }
        });
        for other in self.planes[first..].iter().filter(|other| other.normal.dot(plane.normal) > SAME_NORMAL) {
            if candidates.iter().all(|point| point.depth < other.depth - noise) {
                let points = other.points.unwrap_or_else(|| self.deepest_points(bodies, other));
                candidates.push(contact(bodies, plane.normal, points, other.depth, self.triangle_of(other)));
            }
        }
        let manifold = Manifold::spanning(plane.normal, candidates.iter(), noise);
        self.candidates = candidates;
        manifold
    }

    /// The points of the core and of the mesh that are deepest in each other across a plane.
    fn deepest_points(&self, bodies: &ShapeBodies<'_>, plane: &Plane) -> [DVec3; 2] {
        let axis = Axis { normal: plane.normal, gap: bodies.a.radius - plane.depth };
        let on_mesh = bodies.a.core.deepest_point_of(&Core::Triangle(self.nearby[plane.source].corners), axis);
        [on_mesh - axis.normal * axis.gap, on_mesh]
    }

    /// The corners of the overlap of the core's lowest side with each triangle, as seen along a plane's normal. Each is
    /// a point of the core, where it is, and one of the triangle.
    fn for_each_overlap_corner(
        &self,
        bodies: &ShapeBodies<'_>,
        plane: &Plane,
        least_depth: f64,
        mut visit: impl FnMut([DVec3; 2], u32),
    ) {
        let (core, normal, noise) = (bodies.a.core.translated(-self.shift), plane.normal, bodies.noise());
        let mut visit = |on_core: DVec3, on_mesh: DVec3, id: u32| visit([on_core + self.shift, on_mesh], id);
        let outline = core.outline(normal, CORNER_SLOPE);
        let is_in_reach = |other: &&Nearby| {
            other.covered_by.dot(normal) > SAME_NORMAL
                && plane.least_height(&other.corners) <= plane.depth - least_depth
        };

        // On a flat floor the overlaps add up to the whole outline, so only its corners matter.
        let (mut feet, mut left) = ([(DVec3::ZERO, 0); 8], (1_u32 << outline.len()) - 1);
        let is_in_plane = |other: &&Nearby| other.corners.iter().all(|&corner| plane.height(corner).abs() <= noise);
        for Nearby { id, corners, .. } in self.nearby.iter().filter(is_in_plane) {
            let Some(face) = Face::new(corners, normal, noise) else { continue };
            for corner in each_lane(left).filter(|&corner| face.covers(outline[corner])) {
                (feet[corner], left) = ((face.under(outline[corner]), *id), left & !(1 << corner));
            }
            if left == 0 {
                return outline.iter().zip(feet).for_each(|(&on_core, (on_mesh, id))| visit(on_core, on_mesh, id));
            }
        }

        let of_hull = matches!(core, Core::Hull { .. }).then(|| core.outline(normal, FACE_SLOPE));
        let own_face = Face::new(of_hull.as_ref().unwrap_or(&outline), normal, noise);
        for Nearby { id, corners, .. } in self.nearby.iter().filter(is_in_reach) {
            let flat = of_hull.as_ref().and_then(|_| Face::new(corners, normal, noise));
            if let (Some(face), None) = (&own_face, &flat) {
                face.clip(corners, |on_core, on_mesh| visit(on_core, on_mesh, *id));
            } else if let Some(face) = flat.or_else(|| Face::within(WALL, corners, normal, noise)) {
                face.clip(&outline, |on_mesh, on_core| visit(on_core, on_mesh, *id));
            }
        }
    }
}
