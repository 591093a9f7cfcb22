//! Boxes that tell the sectors of a triangle fan apart.
//!
//! All boxes of a fan overlap at its hub. But two triangles with a common vertex share more only if the far side of one
//! meets the other. So each child that lies in one fan gets a second box, around its rim.

use glam::Vec3A;
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{Child, LaneBox, NO_TRIANGLE, Node};
use obbtree_geom::error_bounds::{ABSOLUTE_PAD, RELATIVE_PAD};

/// A vertex of so many triangles is a hub.
const MIN_VALENCE: u32 = 32;
pub(super) const NO_HUB: u32 = u32::MAX;

/// The vertex at each corner of a leaf, lane by lane.
pub(super) type VertexIds = [[u32; 8]; 3];

/// For each lane of a node: the hub that all of its triangles have, and the box around their other corners.
pub(super) struct Rims {
    pub hubs: [u32; 8],
    pub boxes: Node,
}

/// One entry for each node, or none at all if the mesh has no fan.
pub(super) fn rims_of(tree: TreeView<'_>, vertices: &[VertexIds]) -> Vec<Option<Box<Rims>>> {
    let used = || vertices.as_flattened().as_flattened().iter().filter(|&&vertex| vertex != NO_HUB);
    let mut valences = vec![0; used().max().map_or(0, |&last| last as usize + 1)];
    used().for_each(|&vertex| valences[vertex as usize] += 1);
    if valences.iter().all(|&valence| valence < MIN_VALENCE) {
        return Vec::new();
    }
    let hub_of_leaf = |leaf: usize| {
        let (ids, corners) = (&tree.leaves[leaf].ids, |lane: usize| vertices[leaf].map(|row| row[lane]));
        let is_common = |vertex: &u32| (0..8).all(|lane| ids[lane] == NO_TRIANGLE || corners(lane).contains(vertex));
        let hub = corners(0).into_iter().filter(is_common).max_by_key(|&vertex| valences[vertex as usize]);
        hub.filter(|&vertex| valences[vertex as usize] >= MIN_VALENCE).unwrap_or(NO_HUB)
    };
    let mut all: Vec<Option<Box<Rims>>> = tree.nodes.iter().map(|_| None).collect();
    let mut hub_of_node = vec![NO_HUB; tree.nodes.len()];
    // Parents come before their children.
    for (index, node) in tree.nodes.iter().enumerate().rev() {
        let mut own = Rims { hubs: [NO_HUB; 8], boxes: *node };
        for (lane, child) in node.used_children() {
            let hub = if child.is_leaf() { hub_of_leaf(child.index()) } else { hub_of_node[child.index()] };
            if hub != NO_HUB {
                own.hubs[lane] = hub;
                own.boxes.set_box(lane, &rim_box(tree, vertices, (child, hub), node.lane_box(lane)));
            }
        }
        if node.used_children().all(|(lane, _)| own.hubs[lane] == own.hubs[0]) {
            hub_of_node[index] = own.hubs[0];
        }
        all[index] = (own.hubs != [NO_HUB; 8]).then(|| Box::new(own));
    }
    all
}

/// It has the axes of the `whole` box, and is padded as the tree's boxes are.
fn rim_box(tree: TreeView<'_>, vertices: &[VertexIds], (child, hub): (Child, u32), whole: LaneBox) -> LaneBox {
    let (mut low, mut high, mut open) = (Vec3A::MAX, Vec3A::MIN, vec![child]);
    while let Some(child) = open.pop() {
        if !child.is_leaf() {
            open.extend(tree.nodes[child.index()].used_children().map(|(_, child)| child));
            continue;
        }
        for (rows, ids) in tree.leaves[child.index()].corners.iter().zip(&vertices[child.index()]) {
            for lane in (0..8).filter(|&lane| ids[lane] != hub && ids[lane] != NO_HUB) {
                let point = Vec3A::from(rows.each_ref().map(|row| row[lane]));
                let place = Vec3A::from(whole.axes.map(|axis| axis.dot(point)));
                (low, high) = (low.min(place), high.max(place));
            }
        }
    }
    if low.x > high.x {
        return whole;
    }
    let (middle, half, [x, y, z]) = (0.5 * (low + high), 0.5 * (high - low), whole.axes);
    let pad = ABSOLUTE_PAD as f32 + RELATIVE_PAD as f32 * half.element_sum();
    LaneBox { center: x * middle.x + y * middle.y + z * middle.z, half: half + pad, ..whole }
}
