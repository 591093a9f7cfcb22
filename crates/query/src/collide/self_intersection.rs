//! Where a surface crosses itself.

use super::self_traversal::for_each_candidate;
use crate::TrianglePair;
use crate::traversal::pair::overlap::for_each_meeting_in;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::predicates::{has_no_area, orient2d, orient3d, seen_along};
use obbtree_geom::{Triangle, Xform, segment_meets_triangle, sort_plainly, topology, triangles_meet};
use std::ops::ControlFlow;

/// Appends every pair of the mesh's triangles that meet, exactly, sorted and with `a < b`.
///
/// Neighbours count only if they share more than their common vertex or edge, as when one folds through the other.
/// Vertices at one position are one vertex.
///
/// ```
/// # use obbtree::{ObbTree, self_intersections};
/// let square = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
/// let mut pairs = Vec::new();
/// self_intersections(&ObbTree::new(&square, &[[0, 1, 2], [0, 2, 3]])?, &mut pairs);
/// assert!(pairs.is_empty());
/// self_intersections(&ObbTree::new(&square, &[[0, 1, 2], [0, 1, 3]])?, &mut pairs);
/// assert_eq!(pairs.len(), 1);
/// # Ok::<(), obbtree::Error>(())
/// ```
pub fn self_intersections(mesh: &ObbTree, pairs: &mut Vec<TrianglePair>) {
    let (start, names) = (pairs.len(), topology::first_at_same_place(&mesh.positions()));
    let corners_of = |triangle: u32| mesh.triangles()[triangle as usize].map(|vertex| names[vertex as usize]);
    let mut test = |i: u32, j: u32| {
        let (a, b) = (mesh.corners(i.min(j)), mesh.corners(i.max(j)));
        pairs.extend(share_more_than_corners(&a, &b).then_some(TrianglePair { a: i.min(j), b: i.max(j) }));
    };
    for (index, layer) in mesh.layers().enumerate() {
        for_each_candidate(layer, &corners_of, &mut test);
        for other in mesh.layers().take(index) {
            for_each_meeting_in([other, layer], [mesh; 2], &Xform::IDENTITY, false, &mut (), &mut |i, j| {
                test(i, j);
                ControlFlow::Continue(())
            });
        }
    }
    sort_plainly(&mut pairs[start..], Ord::cmp);
}

/// Whether two triangles meet beyond the hull of their common corners.
fn share_more_than_corners(a: &Triangle, b: &Triangle) -> bool {
    let mut common = (0..3).filter(|&i| b.contains(&a[i]) && !a[..i].contains(&a[i])).map(|i| a[i]);
    match (common.next(), common.next(), common.next()) {
        (None, ..) => triangles_meet(a, b),
        (Some(vertex), None, _) => far_side_meets(a, vertex, b) || far_side_meets(b, vertex, a),
        (Some(from), Some(to), None) => fold_together(a, b, from, to),
        _ => !has_no_area(a),
    }
}

/// A ray from the common vertex through any other common point leaves one triangle first, on its far side.
fn far_side_meets(own: &Triangle, vertex: DVec3, other: &Triangle) -> bool {
    let mut far = own.iter().copied().filter(|&corner| corner != vertex);
    match (far.next(), far.next()) {
        (Some(p), Some(q)) if !has_no_area(own) => segment_meets_triangle(p, q, other),
        (p, q) => p.into_iter().chain(q).any(|end| segment_meets_triangle(end, end, other)),
    }
}

/// Whether triangles with a common edge lie in one plane, on one side of it.
fn fold_together(a: &Triangle, b: &Triangle, from: DVec3, to: DVec3) -> bool {
    let third = |t: &Triangle| t.iter().copied().find(|&corner| corner != from && corner != to);
    let (Some(p), Some(q)) = (third(a), third(b)) else { return false };
    if orient3d(from, to, p, q) != 0 {
        return false;
    }
    let side =
        |axis: usize, point: DVec3| orient2d(seen_along(axis, from), seen_along(axis, to), seen_along(axis, point));
    // Two needles may also overlap past an end of the edge.
    let overhangs = |end: DVec3, other: &Triangle| {
        segment_meets_triangle(end, end, other) && !segment_meets_triangle(end, end, &[from, to, to])
    };
    (0..3).any(|axis| side(axis, p) * side(axis, q) > 0) || overhangs(p, b) || overhangs(q, a)
}
