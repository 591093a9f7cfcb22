//! Checks that loaded nodes hold what the builder guarantees and the walks rely on.

use crate::node::{MAX_DEPTH, NO_CHILD, NO_TRIANGLE, Node, PACKET, Packet};

/// Whether the nodes and packets are one shallow tree, in preorder, with each triangle once.
pub(super) fn is_tree(nodes: &[Node], packets: &[Packet], triangle_count: usize) -> bool {
    let mut next = [0, 0];
    nodes.first().is_some_and(|root| root.children().count() == 1)
        && is_subtree(nodes, 0, MAX_DEPTH, &mut next)
        && next == [nodes.len() as u32, packets.len() as u32]
        && has_each_triangle_once(packets, triangle_count)
}

/// `next` has the node and the packet that must come next.
fn is_subtree(nodes: &[Node], link: u32, levels_left: usize, next: &mut [u32; 2]) -> bool {
    let is_packet = link & PACKET != 0;
    let expected = &mut next[usize::from(is_packet)];
    if link & !PACKET != *expected || levels_left == 0 {
        return false;
    }
    *expected += 1;
    is_packet
        || nodes.get(link as usize).is_some_and(|node| {
            node.links[0] != NO_CHILD
                && (0..8).all(|lane| has_good_axes(node, lane))
                && node.children().all(|(_, link)| is_subtree(nodes, link, levels_left - 1, next))
        })
}

/// Orthonormal to within rounding, or all zero in an unused lane.
fn has_good_axes(node: &Node, lane: usize) -> bool {
    let [x, y, z] = node.lane_box(lane).axes.map(|axis| axis.as_dvec3());
    let square = f64::from(node.links[lane] != NO_CHILD);
    let errors = [x.dot(x) - square, y.dot(y) - square, z.dot(z) - square, x.dot(y), y.dot(z), z.dot(x)];
    errors.iter().all(|error| error.abs() <= 3.0 / (1 << 24) as f64)
}

fn has_each_triangle_once(packets: &[Packet], triangle_count: usize) -> bool {
    let (mut is_missing, mut found) = (vec![true; triangle_count], 0);
    let mut claim = |id: u32| {
        found += 1;
        is_missing.get_mut(id as usize).is_some_and(std::mem::take)
    };
    let is_good =
        |packet: &Packet| packet.ids[0] != NO_TRIANGLE && packet.ids.iter().all(|&id| id == NO_TRIANGLE || claim(id));
    packets.iter().all(is_good) && found == triangle_count
}
