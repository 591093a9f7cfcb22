//! Which side of a triangle is out, for contacts that need to know.

use super::orient::{is_body, triangle_signs};
use obbtree_bvh::ObbTree;
use obbtree_geom::topology::{Shells, Topology, Weld};

/// A larger mesh is taken as it is wound, so that no query waits more than a few milliseconds for the answer.
const MAX_SURVEYED: usize = 1 << 17;
/// The size of the sign of a triangle on a closed shell.
const CLOSED: i8 = 2;

#[derive(Clone, Copy)]
pub(crate) struct Outward {
    /// 1 if the triangle winds outward, -1 if inward, and 0 if it is a repeat or a wall between flush parts.
    pub sign: f64,
    /// Whether it bounds a body, so that the sign does not rest on how the mesh was wound.
    pub is_sure: bool,
}

impl Outward {
    pub fn of(mesh: &ObbTree, triangle: u32) -> Self {
        let side =
            if mesh.triangle_count() > MAX_SURVEYED { CLOSED } else { mesh.sides(&|| survey(mesh))[triangle as usize] };
        Self { sign: side.signum().into(), is_sure: side.abs() == CLOSED }
    }
}

fn survey(mesh: &ObbTree) -> Vec<i8> {
    let positions = mesh.positions();
    let topology = Topology::new(&positions, mesh.triangles(), Weld::Cracks);
    let shells = topology.shells(&topology.parts());
    sides_of(&shells, &triangle_signs(mesh, &topology, &shells))
}

/// `signs` say how each triangle winds against the outside.
pub(super) fn sides_of(shells: &Shells, signs: &[i8]) -> Vec<i8> {
    let side = |(&sign, &(shell, _)): (&i8, &(u32, i8))| {
        if sign != 0 && is_body(&shells.shells[shell as usize]) { CLOSED * sign } else { sign }
    };
    signs.iter().zip(&shells.members).map(side).collect()
}
