//! The gap between two small convex meshes, which is that of their hulls.

use super::Distance;
use crate::convex::{Convex, Core};
use crate::mesh::MeshHull;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;

/// The first query finds the hull, in a few times the time of a build. A larger mesh would stall the loop that refits it.
const MOST_TRIANGLES: usize = 2048;
/// As fractions of the coordinates: across a narrower gap only the exact test can tell whether they collide, and the
/// triangles may be so much farther apart than the hulls.
const NARROW_GAP: f64 = 1e-9;
const SAME_GAP: f64 = 1e-14;

/// There is none unless both are convex, and clearly apart.
#[inline]
pub(super) fn gap(a: &ObbTree, b: &ObbTree, xform: &Xform) -> Option<Distance> {
    (a.triangle_count().max(b.triangle_count()) <= MOST_TRIANGLES).then_some(())?;
    let (of_a, of_b) = (MeshHull::of_convex(a)?, MeshHull::of_convex(b)?);
    let of_b = &of_b.transformed(xform).ok()?;
    let [core_a, core_b] = [of_a, of_b].map(|hull| Core::Hull { hull, offset: DVec3::ZERO });
    let coordinates = (core_a.center().abs() + core_b.center().abs()).element_sum() + core_a.size() + core_b.size();
    let (gap, [on_a, on_b]) = core_a.gap_up_to(&core_b, f64::MAX);
    (gap > NARROW_GAP * coordinates).then_some(())?;
    let triangle_at = |point: DVec3, tree: &ObbTree, pose: &Xform| {
        let foot = Convex::point(point, 0.0).distance_up_to(tree, pose, SAME_GAP * coordinates);
        (foot.distance <= SAME_GAP * coordinates).then_some(foot.triangle_b)
    };
    let (i, j) = (triangle_at(on_a, a, &Xform::IDENTITY)?, triangle_at(on_b, b, xform)?);
    Some(Distance::of_near_pair(a, b, xform, super::NearPair { a: i, b: j, may_meet: false }))
}
