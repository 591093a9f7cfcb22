//! Which side of a mesh's triangles a body belongs on.

use super::posed::Mesh;
use crate::Ray;
use glam::DVec3;
use obbtree_geom::area_normal;

/// The cosine beyond which a triangle shows its back to a contact.
const BACK: f64 = -0.1;
/// A slant that keeps a ray along a normal off the edges that lie under a contact.
const SLANT: DVec3 = DVec3::new(0.005_372, 0.007_139, 0.004_491);

impl Mesh<'_> {
    /// The unit normal of a triangle by its winding, or out of a solid. It is zero for a triangle that bounds nothing.
    #[inline]
    pub fn outward(&self, triangle: u32) -> DVec3 {
        let winding = self.inside().map_or(1, |survey| survey.interior.signs[triangle as usize]);
        let sign = f64::from(winding) * self.pose.matrix().determinant().signum();
        area_normal(&self.corners(triangle)).normalize_or_zero() * sign
    }

    /// The unit normal of a triangle's front, if a body that lies from it in the unit direction `toward` sees its back.
    pub(crate) fn hidden_front(&self, triangle: u32, toward: DVec3) -> Option<DVec3> {
        Some(self.outward(triangle)).filter(|front| front.dot(toward) <= BACK)
    }

    /// For a point that sees the back of a triangle, from which it lies in the unit direction `toward`: whether it
    /// belongs at the front.
    pub(crate) fn pushes_to_front(&self, point: DVec3, toward: DVec3) -> bool {
        if self.inside().is_some() {
            return self.contains(point);
        }
        let Ok(ray) = Ray::new(point, SLANT - toward) else { return false };
        let (mut outward, mut inward) = (0, 0);
        ray.for_each_described_hit(self.tree, self.pose, &mut |hit| {
            *if hit.normal.dot(ray.direction()) > 0.0 { &mut outward } else { &mut inward } += 1;
        });
        // Through a two-sided sheet, or a closed mesh that is inside out, the crossings pair up.
        (outward + inward) % 2 == 1 || outward > 0 && inward == 0
    }
}
