//! Whether a mesh is convex, as trimesh means it.

use super::survey::Survey;
use obbtree_bvh::ObbTree;
use obbtree_geom::{area_normal, sort_plainly};

/// As a fraction of a mesh's diagonal: how far a convex one may fold outward at an edge, and bulge past a face's plane
/// anywhere.
const MAX_FOLD: f64 = 1e-5;
const MAX_BULGE: f64 = 1e-2;

/// One side of an edge. They sort by their ends.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct HalfEdge {
    ends: [u32; 2],
    is_rising: bool,
    face: u32,
    far_corner: u32,
}

/// Whether it is one closed part that faces outward, and no edge of it is hollow.
pub fn is_convex(tree: &ObbTree) -> bool {
    let diagonal = 2.0 * tree.bounds().half_extents().length();
    let height = |triangle: u32, vertex: u32| {
        let corners = tree.corners(triangle);
        area_normal(&corners).normalize_or_zero().dot(tree.position(vertex) - corners[0]) / diagonal
    };
    let some = |count: usize| (0..tree.triangle_count() as u32).step_by(tree.triangle_count().div_ceil(count));
    if some(16).any(|face| some(64).any(|other| height(face, tree.triangles()[other as usize][0]) > MAX_BULGE)) {
        return false;
    }
    let halves = |(face, &[a, b, c]): (u32, &[u32; 3])| {
        [(a, b, c), (b, c, a), (c, a, b)].map(|(from, to, far_corner)| HalfEdge {
            ends: [from.min(to), from.max(to)],
            is_rising: from < to,
            face,
            far_corner,
        })
    };
    let mut edges: Vec<_> = (0..).zip(tree.triangles()).flat_map(halves).collect();
    sort_plainly(&mut edges, Ord::cmp);
    let is_ridge = |shared: &[HalfEdge]| match shared {
        [x, y] => x.is_rising != y.is_rising && height(x.face, y.far_corner) < MAX_FOLD,
        _ => false,
    };
    edges.chunk_by(|x, y| x.ends == y.ends).all(is_ridge) && Survey::of(tree).condition.parts == 1
}
