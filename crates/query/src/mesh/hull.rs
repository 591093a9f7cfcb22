//! The convex hull of a solid mesh.

use super::posed::Mesh;
use crate::convex::Hull;
use crate::derived::{Derived, lazily};
use obbtree_bvh::ObbTree;

/// The hull is built at its first need. For a larger mesh that would stall a frame.
const MOST_TRIANGLES: usize = 60_000;

pub(crate) struct MeshHull {
    pub hull: Hull,
    /// Whether at least a quarter of the mesh's vertices are corners of it, so that its nearest points are often the mesh's.
    pub is_close: bool,
}

impl MeshHull {
    #[inline]
    pub fn of<'m>(mesh: &Mesh<'m>) -> Option<&'m Self> {
        mesh.inside()?;
        lazily(&mesh.tree.derived::<Derived>().hull, || Self::new(mesh.tree)).as_ref()
    }

    #[cold]
    fn new(tree: &ObbTree) -> Option<Self> {
        // Hulls are found in `f32`.
        if tree.triangle_count() > MOST_TRIANGLES || tree.is_precise() {
            return None;
        }
        let positions = tree.positions();
        let firsts = obbtree_geom::topology::first_at_same_place(&positions);
        let mut used: Vec<u32> =
            tree.triangles().as_flattened().iter().map(|&vertex| firsts[vertex as usize]).collect();
        obbtree_geom::sort_quickly(&mut used, Ord::cmp);
        used.dedup();
        let hull = Hull::new(used.iter().map(|&vertex| positions[vertex as usize]).collect()).ok()?;
        Some(Self { is_close: 4 * hull.corners.points.len() >= used.len(), hull })
    }
}
