//! Checks that loaded nodes hold what the builder guarantees and the traversals rely on.

use crate::node::{Child, Leaf, MAX_DEPTH, NO_CHILD, NO_TRIANGLE, Node};
use obbtree_geom::error_bounds::AXIS_ERROR;

/// Whether the nodes and leaves are one shallow tree, in preorder, with each triangle once.
pub(super) fn is_tree(nodes: &[Node], leaves: &[Leaf], triangle_count: usize) -> bool {
    let mut next = [0, 0];
    nodes.first().is_some_and(|root| root.used_children().count() == 1)
        && is_subtree(nodes, Child::node(0), MAX_DEPTH, &mut next)
        && next == [nodes.len() as u32, leaves.len() as u32]
        && has_each_triangle_once(leaves, triangle_count)
}

/// `next` has the node and the leaf that must come next.
fn is_subtree(nodes: &[Node], child: Child, levels_left: usize, next: &mut [u32; 2]) -> bool {
    let is_leaf = child.is_leaf();
    let expected = &mut next[usize::from(is_leaf)];
    if child.index() != *expected as usize || levels_left == 0 {
        return false;
    }
    *expected += 1;
    is_leaf
        || nodes.get(child.index()).is_some_and(|node| {
            node.children[0] != NO_CHILD
                && (0..8).all(|lane| has_good_axes(node, lane))
                && node.used_children().all(|(_, child)| is_subtree(nodes, child, levels_left - 1, next))
        })
}

/// Orthonormal to within rounding, or all zero in an unused lane.
fn has_good_axes(node: &Node, lane: usize) -> bool {
    let [x, y, z] = node.lane_box(lane).axes.map(|axis| axis.as_dvec3());
    let square = f64::from(node.children[lane] != NO_CHILD);
    let errors = [x.dot(x) - square, y.dot(y) - square, z.dot(z) - square, x.dot(y), y.dot(z), z.dot(x)];
    errors.iter().all(|error| error.abs() <= AXIS_ERROR)
}

fn has_each_triangle_once(leaves: &[Leaf], triangle_count: usize) -> bool {
    let (mut is_missing, mut found) = (vec![true; triangle_count], 0);
    let mut claim = |id: u32| {
        found += 1;
        is_missing.get_mut(id as usize).is_some_and(std::mem::take)
    };
    let is_good = |leaf: &Leaf| leaf.ids[0] != NO_TRIANGLE && leaf.ids.iter().all(|&id| id == NO_TRIANGLE || claim(id));
    leaves.iter().all(is_good) && found == triangle_count
}
