//! The convex hull of a solid mesh.

use super::posed::Mesh;
use crate::convex::Hull;
use crate::derived::{Derived, lazily};
use crate::solid::{Survey, is_convex};
use obbtree_bvh::ObbTree;

/// The hull is built at its first need. For a larger mesh that would stall a frame.
const MOST_TRIANGLES: usize = 60_000;

/// Of its volume: a convex mesh falls short of its hull by less. Rounding its vertices to `f32` takes a tenth of that.
const HOLLOW: f64 = 2e-6;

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

    /// The hull of a mesh that is convex, but for rounding.
    #[inline]
    pub fn of_convex(tree: &ObbTree) -> Option<&Hull> {
        let derived = tree.derived::<Derived>();
        let hull = || lazily(&derived.hull, || Self::new(tree)).as_ref().map(|own| &own.hull);
        // A fine mesh can be hollow with no fold that shows at any one edge.
        let fills = |hull: &Hull| hull.volume() <= (1.0 + HOLLOW) * Survey::of(tree).volume();
        lazily(&derived.is_convex, || is_convex(tree) && hull().is_some_and(fills)).then(hull)?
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
