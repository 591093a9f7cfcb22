//! Which side of the larger mesh the other body is on. This is all that winding decides.

use super::bodies::{Bodies, Body, Pair, unit_normal};
use crate::separation::Spiral;
use crate::traversal::single::line::{Crossed, Line};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
use std::ops::ControlFlow;

/// A point is in a solid if so many rays all leave it. A sheet or a wide opening lets some go free.
const RAYS: usize = 14;
/// A point is behind a surface with holes if no more rays than this find one.
const MAX_LEAKS: usize = 4;
/// The cosine beyond which a triangle shows its back to a contact.
const BACK: f64 = -0.1;
/// A slant that keeps a ray along a normal off the edges that lie under a contact.
const SLANT: DVec3 = DVec3::new(0.005_372, 0.007_139, 0.004_491);

/// The mesh that may hold the other body, and a point of that other.
struct Host<'h> {
    mesh: &'h ObbTree,
    pose: Xform,
    is_a: bool,
    guest: DVec3,
}

impl Host<'_> {
    /// The front's unit normal.
    fn front(&self, triangle: u32) -> DVec3 {
        unit_normal(&self.pose.transform_triangle(self.mesh.corners(triangle))) * self.handedness()
    }

    fn handedness(&self) -> f64 {
        self.pose.matrix().determinant().signum()
    }

    /// How many triangles a ray crosses from back to front, and how many the other way.
    fn crossings(&self, origin: DVec3, direction: DVec3) -> (usize, usize) {
        let (mut outward, mut inward, handedness) = (0, 0, self.handedness());
        Line::endless(origin, direction).for_each_crossed(
            self.mesh,
            &self.pose,
            &mut |Crossed { triangle, .. }| {
                let [p, q, r] = self.pose.transform_triangle(self.mesh.corners(triangle)).map(|corner| corner - origin);
                let sides = DVec3::from_array([p.cross(q), q.cross(r), r.cross(p)].map(|edge| edge.dot(direction)));
                let facing = sides.x.signum();
                if (sides * facing).min_element() > 0.0 && p.cross(q).dot(r) * facing > 0.0 {
                    *if facing == handedness { &mut outward } else { &mut inward } += 1;
                }
                ControlFlow::Continue(f64::INFINITY)
            },
        );
        (outward, inward)
    }

    /// Whether all but `most_leaks` of the rays from the guest cross as `leaves` wants.
    fn surrounds(&self, most_leaks: usize, leaves: fn(usize, usize) -> bool) -> bool {
        let leaks = |&direction: &DVec3| {
            let (outward, inward) = self.crossings(self.guest, direction);
            !leaves(outward, inward)
        };
        let (center, radius) = self.mesh.ball(&self.pose);
        center.distance(self.guest) < radius && Spiral::new(RAYS, 0).filter(leaks).nth(most_leaks).is_none()
    }

    fn surrounds_guest(&self, most_leaks: usize) -> bool {
        self.surrounds(most_leaks, |outward, inward| outward > inward)
    }
}

impl Bodies<'_> {
    fn host(&self, shift: DVec3) -> Host<'_> {
        let pose = self.xform.shifted(shift);
        match self.a {
            Body::Mesh(mesh) if !self.is_a_smaller() => {
                Host { mesh, pose: Xform::IDENTITY, is_a: true, guest: pose.transform_point(self.b.corners(0)[0]) }
            }
            _ => Host { mesh: self.b, pose, is_a: false, guest: self.piece_of_a(0).support(DVec3::X) },
        }
    }

    /// Whether one body is inside a closed mesh that faces outward, given that their surfaces are apart.
    pub(super) fn is_buried(&self, shift: DVec3) -> bool {
        self.host(shift).surrounds_guest(0)
    }

    /// Whether a point is in the material of either body. The smaller is no room, so its winding does not matter.
    pub(super) fn is_in_material(&self, point: DVec3, shift: DVec3) -> bool {
        let host = Host { guest: point, ..self.host(shift) };
        let other = match self.a {
            Body::Mesh(_) if host.is_a => Some((self.b, self.xform.shifted(shift))),
            Body::Mesh(mesh) => Some((mesh, Xform::IDENTITY)),
            Body::Convex(_) => None,
        };
        let holds =
            |(mesh, pose)| Host { mesh, pose, ..host }.surrounds(MAX_LEAKS, |outward, inward| outward != inward);
        host.surrounds_guest(MAX_LEAKS) || other.is_some_and(holds)
    }

    /// If the `nearest` pair at a free shift has one body behind a sheet: the way for B to go to get to its front.
    pub(super) fn way_to_front(&self, nearest: &Pair, shift: DVec3) -> Option<DVec3> {
        let host = self.host(shift);
        let (triangle, guest, onward) = match host.is_a {
            true => (nearest.ids[0], nearest.points[1], 1.0),
            false => (nearest.ids[1], nearest.points[0], -1.0),
        };
        let (front, to_guest) = (host.front(triangle), nearest.normal * onward);
        if front.dot(to_guest) > BACK {
            return None;
        }
        // Through a two-sided sheet, or a closed mesh that is inside out, the crossings pair up.
        let (outward, inward) = host.crossings(guest, SLANT - to_guest);
        let is_sheet = (outward + inward) % 2 == 1 || outward > inward && inward == 0;
        (is_sheet || host.surrounds_guest(MAX_LEAKS)).then_some(front * onward)
    }
}
