//! Which pairs across a gap have a true normal. It takes no adjacency, so seams and overlapping parts do not matter.

use super::bodies::Bodies;
use super::pairs::Pair;
use crate::convex::Convex;
use crate::traversal::space::side::Side;
use glam::DVec3;
use obbtree_geom::Xform;

/// As a fraction of the least gap: the radius of the balls that test a normal.
const PROBE: f64 = 0.9;
/// They are no smaller than a hair, so that they span cracks. But a body that settles in a crease may be closer than
/// that to both its sides. So pairs within this factor of the least gap get balls down to this share of a hair.
const NEARLY_LEAST: f64 = 2.0;
const SMALL_PROBE: f64 = 0.1;
/// As a fraction of its radius: how far such a ball may sink in. That lets a normal lean by a third of a degree.
const PROBE_SINKING: f64 = 2e-5;

impl Bodies<'_> {
    /// Whether each body stays behind its point, close by. If not, the normal is a ghost of some inner edge.
    pub(super) fn is_summit(&self, pair: &Pair, shift: DVec3, least_gap: f64) -> bool {
        let least_radius = self.hair() * if pair.gap <= NEARLY_LEAST * least_gap { SMALL_PROBE } else { 1.0 };
        let radius = PROBE * least_gap.max(least_radius);
        let (ball, offset) =
            (|center: DVec3| Convex::point(center, radius * (1.0 - PROBE_SINKING)), pair.normal * radius);
        !ball(pair.points[0] + offset).collide(self.a, &Xform::IDENTITY)
            && !ball(pair.points[1] - shift - offset).collide(self.b, self.xform)
    }

    /// The pair with its point on one `side` moved to the nearest of that mesh, so that the normal is the mesh's own.
    pub(super) fn dropped_onto(&self, side: Side, mut pair: Pair, shift: DVec3) -> Option<Pair> {
        let (mesh, pose) = self.posed(side, shift);
        let foot = Convex::point(pair.points[side.other()], 0.0).distance_up_to(mesh, &pose, f64::INFINITY);
        (pair.ids[side], pair.points[side], pair.gap) = (foot.triangle_b, foot.point_b, foot.distance);
        Some(Pair { normal: (pair.points[1] - pair.points[0]).try_normalize()?, ..pair })
    }
}
