//! Which side of the larger mesh the smaller one is on.

use super::bodies::Bodies;
use super::container::{Container, MAX_LEAKS};
use super::pairs::Pair;
use crate::collide;
use crate::convex::Core;
use crate::separation::{Obstacle, Stop};
use crate::traversal::space::side::Side;
use glam::DVec3;
use obbtree_geom::Xform;

impl Bodies<'_> {
    fn larger(&self) -> Side {
        Side::b_if(self.is_a_smaller())
    }

    fn containers<'c>(&'c self, pose: &'c Xform) -> [Container<'c>; 2] {
        [Container { mesh: self.a, pose: &Xform::IDENTITY }, Container { mesh: self.b, pose }]
    }

    /// Whether one body is inside a closed mesh that faces outward, given that their surfaces are apart.
    fn is_buried(&self, shift: DVec3) -> bool {
        let pose = &self.xform.shifted(shift);
        let point = match self.larger() {
            Side::A => pose.transform_point(self.b.corners(0)[0]),
            Side::B => Core::Triangle(self.a.corners(0)).support(DVec3::X),
        };
        self.containers(pose)[self.larger()].holds(point, 0)
    }

    /// Whether a point is in the material of either body. The smaller is no room, so its winding does not matter.
    pub(super) fn is_in_material(&self, point: DVec3, shift: DVec3) -> bool {
        let pose = &self.xform.shifted(shift);
        let (containers, larger) = (self.containers(pose), self.larger());
        containers[larger].holds(point, MAX_LEAKS)
            || containers[larger.other()].surrounds(point, MAX_LEAKS, |outward, inward| outward != inward)
    }

    /// If the `nearest` pair at a free shift has one body behind a sheet: the way for B to go to get to its front.
    pub(super) fn way_to_front(&self, nearest: &Pair, shift: DVec3) -> Option<DVec3> {
        let pose = &self.xform.shifted(shift);
        let (larger, sheet) = (self.larger(), self.containers(pose)[self.larger()]);
        let onward = if larger == Side::A { 1.0 } else { -1.0 };
        let front = sheet.hidden_front(nearest.ids[larger], nearest.normal * onward)?;
        sheet.pushes_to_front(nearest.points[larger.other()], nearest.normal * onward).then_some(front * onward)
    }
}

impl Obstacle for Bodies<'_> {
    fn is_free(&self, shift: DVec3) -> bool {
        !collide(self.a, self.b, &self.xform.shifted(shift)) && !self.is_buried(shift)
    }

    fn slide(&self, from: DVec3, to: DVec3, tolerance: f64) -> Option<Stop> {
        self.slide_in(None, [from, to], tolerance)
    }
}
