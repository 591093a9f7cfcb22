//! Which side of a mesh a point is on, as far as rays can tell. This is all that winding decides in contacts.

use crate::separation::Spiral;
use crate::traversal::single::line::{Crossed, Line};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Xform, area_normal};
use std::ops::ControlFlow;

/// A point is in a solid if so many rays all leave it. A sheet or a wide opening lets some go free.
const RAYS: usize = 14;
/// A point is behind a surface with holes if no more rays than this find one.
const MAX_LEAKS: usize = 4;
/// Of a body's parts, so many are held against the box around the other, and so many of those within it get rays.
const MAX_PARTS: usize = 4096;
const MAX_PARTS_IN_BOX: usize = 32;
/// The cosine beyond which a triangle shows its back to a contact.
const BACK: f64 = -0.1;
/// A slant that keeps a ray along a normal off the edges that lie under a contact.
const SLANT: DVec3 = DVec3::new(0.005_372, 0.007_139, 0.004_491);
/// A sheet pushes to its front unless that takes more than so many times the way out at its back.
pub(super) const FRONT_BIAS: f64 = 4.0;

/// A mesh at a pose, which may hold the other body.
#[derive(Clone, Copy)]
pub(super) struct Container<'c> {
    pub mesh: &'c ObbTree,
    pub pose: &'c Xform,
}

impl Container<'_> {
    /// The unit normal of a triangle's front, if a body that lies from it in the unit direction `toward` sees its back.
    pub fn hidden_front(&self, triangle: u32, toward: DVec3) -> Option<DVec3> {
        let front = area_normal(&self.pose.transform_triangle(self.mesh.corners(triangle))) * self.handedness();
        (front.dot(toward) < 0.0).then(|| front.normalize_or_zero()).filter(|front| front.dot(toward) <= BACK)
    }

    fn handedness(&self) -> f64 {
        self.pose.matrix().determinant().signum()
    }

    /// How many triangles a ray crosses from back to front, and how many the other way.
    fn crossings(&self, origin: DVec3, direction: DVec3) -> (usize, usize) {
        let (mut outward, mut inward, handedness) = (0, 0, self.handedness());
        Line::endless(origin, direction).for_each_crossed(self.mesh, self.pose, &mut |Crossed { triangle, .. }| {
            let [p, q, r] = self.pose.transform_triangle(self.mesh.corners(triangle)).map(|corner| corner - origin);
            let sides = DVec3::from_array([p.cross(q), q.cross(r), r.cross(p)].map(|edge| edge.dot(direction)));
            let facing = sides.x.signum();
            if (sides * facing).min_element() > 0.0 && p.cross(q).dot(r) * facing > 0.0 {
                *if facing == handedness { &mut outward } else { &mut inward } += 1;
            }
            ControlFlow::Continue(f64::INFINITY)
        });
        (outward, inward)
    }

    fn may_hold(&self, point: DVec3) -> bool {
        let (center, radius) = self.mesh.ball(self.pose);
        center.distance_squared(point) < radius * radius
    }

    /// Whether it is closed around a point, but for `max_leaks`, and faces outward.
    pub fn holds(&self, point: DVec3, max_leaks: usize) -> bool {
        let leaks =
            |&direction: &DVec3| matches!(self.crossings(point, direction), (outward, inward) if outward <= inward);
        self.may_hold(point) && Spiral::new(RAYS, 0).filter(leaks).nth(max_leaks).is_none()
    }

    /// Whether it holds a vertex of some part of another mesh.
    pub fn holds_part_of(&self, inner: &Container<'_>) -> bool {
        let (bounds, to_own, parts) =
            (self.mesh.bounds(), self.pose.to_frame(inner.pose), inner.mesh.vertex_of_each_part());
        let vertices = parts.iter().step_by(parts.len().div_ceil(MAX_PARTS)).map(|&vertex| inner.mesh.position(vertex));
        let is_in_box = |&vertex: &DVec3| {
            bounds.to_local(to_own.transform_point(vertex) - bounds.center()).abs().cmple(bounds.half_extents()).all()
        };
        vertices
            .filter(is_in_box)
            .take(MAX_PARTS_IN_BOX)
            .any(|vertex| self.holds(inner.pose.transform_point(vertex), 0))
    }

    /// Whether one ray, in about the direction `away`, already shows that it does not hold a point.
    pub fn lets_out(&self, point: DVec3, away: DVec3) -> bool {
        !self.may_hold(point) || matches!(self.crossings(point, away + SLANT), (outward, inward) if outward <= inward)
    }

    /// For a point that sees the back of a triangle, from which it lies in the unit direction `toward`: whether it
    /// belongs at the front.
    pub fn pushes_to_front(&self, point: DVec3, toward: DVec3) -> bool {
        // Through a two-sided sheet, or a closed mesh that is inside out, the crossings pair up.
        let (outward, inward) = self.crossings(point, SLANT - toward);
        (outward + inward) % 2 == 1 || outward > inward && inward == 0 || self.holds(point, MAX_LEAKS)
    }
}
