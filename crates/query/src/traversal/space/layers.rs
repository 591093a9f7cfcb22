//! Runs a traversal on each of a mesh's layers, and carries its limit from one to the next.

use obbtree_bvh::{ObbTree, TreeView};
use std::ops::ControlFlow;

/// `traverse` gets a tree and the distance or time within which triangles still matter, and gives that limit anew.
#[inline(always)]
pub(crate) fn for_each_layer<'t>(
    mesh: &'t ObbTree,
    limit: f64,
    mut traverse: impl FnMut(TreeView<'t>, f64) -> ControlFlow<(), f64>,
) -> ControlFlow<(), f64> {
    mesh.layers().try_fold(limit, |limit, tree| traverse(tree, limit).map_continue(|new| new.min(limit)))
}

/// The same for each layer of A with each layer of B.
#[inline(always)]
pub(crate) fn for_each_pair_of_layers<'t>(
    [a, b]: [&'t ObbTree; 2],
    limit: f64,
    mut traverse: impl FnMut([TreeView<'t>; 2], f64) -> ControlFlow<(), f64>,
) -> ControlFlow<(), f64> {
    for_each_layer(a, limit, |of_a, limit| for_each_layer(b, limit, |of_b, limit| traverse([of_a, of_b], limit)))
}
