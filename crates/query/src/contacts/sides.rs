//! Which side of the larger mesh the smaller one is on.

use super::bodies::Bodies;
use super::pairs::Pair;
use crate::collide;
use crate::mesh::Mesh;
use crate::separation::{Difference, Obstacle, Stop};
use crate::solid::Outward;
use crate::traversal::space::side::Side;
use glam::DVec3;
use obbtree_geom::Xform;

/// A face meets a motion head on if its normal has at least this cosine with it.
const HEAD_ON: f64 = 0.5;
/// With a smaller mean cosine, faces cross too steeply to tell whether they face each other.
const DECISIVE: f64 = 0.2;

impl Bodies<'_> {
    fn containers<'c>(&'c self, pose: &'c Xform) -> [Mesh<'c>; 2] {
        [0, 1].map(|at| Mesh {
            sides: self.sides[at],
            ..Mesh::surface([self.a, self.b][at], [&Xform::IDENTITY, pose][at])
        })
    }

    /// Whether a part of one body is inside the other, which is closed and faces outward, given that their surfaces are
    /// apart.
    pub(super) fn is_buried(&self, shift: DVec3) -> bool {
        let pose = &self.xform.shifted(shift);
        let [a, b] = self.containers(pose);
        a.nested_point(&b).is_some()
    }

    /// Whether a move of B along a unit direction takes this pair deeper, because its triangle of the smaller body is
    /// on the leading side. Stored winding decides, until that first says so; from then on the surveyed sides do.
    pub(super) fn blocks(&self, pair: &Difference, direction: DVec3, is_surveyed: &mut bool) -> bool {
        let smaller = self.larger().other();
        let sense = if smaller == Side::A { -1.0 } else { self.xform.matrix().determinant().signum() };
        let lead = pair.faces[smaller].dot(direction) * sense;
        if lead.abs() < HEAD_ON || pair.faces[smaller.other()].dot(direction).abs() < HEAD_ON {
            return false;
        }
        *is_surveyed |= lead > 0.0;
        *is_surveyed && {
            let side = Outward::of([self.a, self.b][smaller], pair.ids[smaller]);
            side.is_sure && side.sign * lead > 0.0
        }
    }

    /// Whether the larger mesh has its material outside. `agreement` is the sum, over the pairs that cross, of the
    /// cosine between the ways out of their faces if it has not. A mesh that is wound outward is no room.
    pub(super) fn is_room(&self, pairs: &[Difference], agreement: f64) -> bool {
        let side = |pair: &Difference| Outward::of([self.a, self.b][self.larger()], pair.ids[self.larger()]);
        let is_inward = pairs.iter().any(|pair| side(pair).sign < 0.0);
        match agreement.abs() > DECISIVE * pairs.len() as f64 {
            true => agreement < 0.0 && (is_inward || pairs.iter().any(|pair| !side(pair).is_sure)),
            false => is_inward && pairs.iter().all(|pair| side(pair).sign <= 0.0),
        }
    }

    /// If the `nearest` pair at a free shift has one body behind a sheet: the way for B to go to get to its front.
    pub(super) fn way_to_front(&self, nearest: &Pair, shift: DVec3) -> Option<DVec3> {
        let pose = &self.xform.shifted(shift);
        let (larger, sheet) = (self.larger(), self.containers(pose)[self.larger()]);
        let onward = if larger == Side::A { 1.0 } else { -1.0 };
        let has_front = !matches!(sheet.sides, crate::mesh::Sides::Alike);
        let front = sheet.hidden_front(nearest.ids[larger], nearest.normal * onward).filter(|_| has_front)?;
        sheet.pushes_to_front(nearest.points[larger.other()], nearest.normal * onward).then_some(front * onward)
    }
}

impl Obstacle for Bodies<'_> {
    fn is_free(&self, shift: DVec3) -> bool {
        !collide(self.a, self.b, &self.xform.shifted(shift)) && !self.is_buried(shift)
    }

    fn slide(&self, from: DVec3, to: DVec3, tolerance: f64) -> Option<Stop> {
        self.meshes().slide(from, to, tolerance)
    }
}
