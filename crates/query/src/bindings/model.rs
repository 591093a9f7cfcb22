//! A tree that finds its inside when that is first asked for.

use crate::Solid;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, area_normal};
use std::sync::{Arc, OnceLock};

/// As a fraction of a mesh's diagonal: how far a convex one may fold outward at an edge, and bulge past a face's plane
/// anywhere.
const MAX_FOLD: f64 = 1e-5;
const MAX_BULGE: f64 = 1e-2;

/// A tree, and its solid once that is asked for.
#[derive(Debug)]
pub struct Model {
    /// The mesh.
    pub tree: Arc<ObbTree>,
    solid: OnceLock<Arc<Solid<Arc<ObbTree>>>>,
}

impl Model {
    /// It prepares nothing yet.
    pub fn new(tree: impl Into<Arc<ObbTree>>) -> Self {
        Self { tree: tree.into(), solid: OnceLock::new() }
    }

    /// The mesh's inside. No lock is held while it is prepared, so a fork cannot inherit one.
    pub fn solid(&self) -> &Arc<Solid<Arc<ObbTree>>> {
        self.solid.get().unwrap_or_else(|| {
            let solid = Arc::new(Solid::from_tree(self.tree.clone()));
            self.solid.get_or_init(|| solid)
        })
    }

    /// Moves the vertices. A scene or a solid that shares the tree keeps the old one.
    pub fn refit(&mut self, vertices: &[[f64; 3]]) -> Result<(), Error> {
        self.solid = OnceLock::new();
        Arc::make_mut(&mut self.tree).refit_f64(vertices)
    }

    /// Whether it is one closed part that faces outward, and no edge of it is hollow.
    pub fn is_convex(&self) -> bool {
        let (tree, diagonal) = (&self.tree, 2.0 * self.tree.bounds().half_extents().length());
        let height = |triangle: u32, vertex: u32| {
            let corners = tree.corners(triangle);
            area_normal(&corners).normalize_or_zero().dot(tree.position(vertex) - corners[0]) / diagonal
        };
        let some = |count: usize| (0..tree.triangle_count() as u32).step_by(tree.triangle_count().div_ceil(count));
        if some(16).any(|face| some(64).any(|other| height(face, tree.triangles()[other as usize][0]) > MAX_BULGE)) {
            return false;
        }
        let halves = |(face, &[a, b, c]): (u32, &[u32; 3])| {
            [(a, b, c), (b, c, a), (c, a, b)]
                .map(|(from, to, far)| ([from.min(to), from.max(to)], from < to, face, far))
        };
        let mut edges: Vec<_> = (0..).zip(tree.triangles()).flat_map(halves).collect();
        obbtree_geom::sort_plainly(&mut edges, Ord::cmp);
        let is_ridge = |shared: &[([u32; 2], bool, u32, u32)]| matches!(shared, [x, y] if x.1 != y.1 && height(x.2, y.3) < MAX_FOLD);
        edges.chunk_by(|x, y| x.0 == y.0).all(is_ridge) && self.solid().condition().parts == 1
    }
}
