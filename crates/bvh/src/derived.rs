//! What some queries need to know of a mesh's topology. Each is found in linear time when it is first asked for.

use crate::ObbTree;
use obbtree_geom::topology;
use std::sync::OnceLock;

#[derive(Clone, Default)]
pub(crate) struct Derived {
    part_vertices: OnceLock<Vec<u32>>,
    sides: OnceLock<Vec<i8>>,
}

impl ObbTree {
    /// One vertex of each connected part.
    #[doc(hidden)]
    pub fn vertex_of_each_part(&self) -> &[u32] {
        self.derived.part_vertices.get_or_init(|| topology::vertex_of_each_part(&self.positions(), &self.triangles))
    }

    /// Keeps what `find` says of each triangle's outside. It must give the same in every call.
    #[doc(hidden)]
    pub fn sides(&self, find: &dyn Fn() -> Vec<i8>) -> &[i8] {
        self.derived.sides.get_or_init(find)
    }
}
