//! Where two surfaces cross, and whether they pass right through each other there.

use super::overlap::Overlap;
use glam::DVec3;
use obbtree_geom::{area_normal, shared_segment, sort_quickly};
use obbtree_query::internal::Mesh;
use obbtree_query::{TrianglePair, collide_all};

/// Faces that cross at a smaller sine only touch.
const MIN_SINE: f64 = 0.02;
/// So many crossings are tried for a passage.
const PASSAGE_TRIES: usize = 64;
/// As a fraction of an arm's height: how far the surface may have bent away from its tip.
const MAX_BEND: f64 = 0.25;

/// Two triangles that meet, and a point that they share.
pub(crate) struct Crossing {
    pub pair: TrianglePair,
    pub point: DVec3,
}

/// Those that pass a test, in order. Of more than `most`, an even sample.
pub(crate) fn crossings([a, b]: [Mesh<'_>; 2], keeps: impl Fn(&TrianglePair) -> bool, most: usize) -> Vec<Crossing> {
    let (xform, mut pairs) = (a.pose.to_frame(b.pose), Vec::new());
    collide_all(a.tree, b.tree, &xform, &mut pairs);
    pairs.retain(keeps);
    sort_quickly(&mut pairs, Ord::cmp);
    let crossing = |&pair: &TrianglePair| {
        let [from, to] = shared_segment(&a.tree.corners(pair.a), &xform.transform_triangle(b.tree.corners(pair.b)));
        Crossing { pair, point: a.pose.transform_point(from.midpoint(to)) }
    };
    pairs.iter().step_by(pairs.len().div_ceil(most).max(1)).map(crossing).collect()
}

/// A place where each surface goes on to both sides of the other, by more than `tolerance`. Its depth is how far.
pub(super) fn passage(meshes @ [a, b]: [Mesh<'_>; 2], tolerance: f64) -> Option<Overlap> {
    let normals =
        |pair: &TrianglePair| [a.corners(pair.a), b.corners(pair.b)].map(|own| area_normal(&own).normalize_or_zero());
    let is_steep = |pair: &TrianglePair| matches!(normals(pair), [x, y] if x.cross(y).length() > MIN_SINE);
    let passages = crossings(meshes, is_steep, PASSAGE_TRIES).into_iter().filter_map(|Crossing { pair, point }| {
        let heights = std::iter::successors(Some(2.0 * tolerance), |height| Some(2.0 * height));
        let depth = heights.take_while(|&height| has_four_arms(meshes, normals(&pair), point, height)).last()?;
        Some(Overlap { depth, point })
    });
    passages.max_by(|x, y| x.depth.total_cmp(&y.depth))
}

/// Whether each surface reaches `height` above and below the other's plane, and is clear of the other there.
fn has_four_arms(meshes: [Mesh<'_>; 2], normals: [DVec3; 2], point: DVec3, height: f64) -> bool {
    (0..2).all(|own| {
        let across = normals[1 - own].reject_from_normalized(normals[own]);
        [height, -height].into_iter().all(|height| {
            let tip = meshes[own].nearest(point + across * (height / across.length_squared()));
            tip.distance <= MAX_BEND * height.abs()
                && meshes[1 - own].nearest(tip.point_b).distance > 0.5 * height.abs()
        })
    })
}
