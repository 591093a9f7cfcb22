//! Trees of their own for the fine and the coarse triangles of a mesh, such as a model on a vast ground.
//!
//! Rounding in a tree follows its whole size, so the boxes of the fine part would be mostly padding. In a frame of
//! its own they stay tight.

use crate::build::without_layers;
use crate::local::LocalFrame;
use crate::node::{Leaf, NO_TRIANGLE, Node};
use crate::{BuildOptions, ObbTree, TreeView};

/// In the tree's unit: boxes under this size are within a hundred times their padding, or so.
const UNRESOLVED: f32 = 3e-4;
/// As a fraction of the mesh's radius: the longest edge of a fine triangle, and the radius within which they must all
/// lie.
const FINE_EDGE: f64 = 1.0 / 256.0;
const FINE_RADIUS: f64 = 1.0 / 64.0;

#[derive(Clone)]
pub(crate) struct Layer {
    nodes: Vec<Node>,
    /// With the whole mesh's ids.
    leaves: Vec<Leaf>,
    frame: LocalFrame,
}

impl Layer {
    fn new(tree: &ObbTree, ids: &[u32]) -> Self {
        let triangles: Vec<[u32; 3]> = ids.iter().map(|&id| tree.triangles[id as usize]).collect();
        let vertices = (tree.vertices.clone(), tree.precise.clone());
        let ObbTree { nodes, mut leaves, frame, .. } =
            without_layers(vertices, &triangles, BuildOptions::default(), tree.level);
        let used = leaves.iter_mut().flat_map(|leaf| &mut leaf.ids).filter(|id| **id != NO_TRIANGLE);
        used.for_each(|id| *id = ids[*id as usize]);
        Self { nodes, leaves, frame }
    }

    pub fn memory_bytes(&self) -> usize {
        size_of::<Self>() + self.nodes.capacity() * size_of::<Node>() + self.leaves.capacity() * size_of::<Leaf>()
    }
}

/// The fine layer and the coarse one; or none, as for most meshes.
pub(crate) fn of(tree: &ObbTree) -> Vec<Layer> {
    let unresolved = tree.nodes.iter().filter(|node| node.half.iter().all(|half| half[0] < UNRESOLVED)).count();
    if 4 * unresolved < tree.nodes.len() {
        return Vec::new();
    }
    let is_fine = |&id: &u32| {
        let [p, q, r] = tree.corners(id);
        p.distance(q).max(q.distance(r)).max(r.distance(p)) < FINE_EDGE * tree.frame.radius
    };
    let (fine, coarse): (Vec<u32>, Vec<u32>) = (0..tree.triangles.len() as u32).partition(is_fine);
    let radius = || LocalFrame::of_points(fine.iter().flat_map(|&id| tree.corners(id))).radius;
    if fine.is_empty() || coarse.is_empty() || radius() > FINE_RADIUS * tree.frame.radius {
        return Vec::new();
    }
    vec![Layer::new(tree, &fine), Layer::new(tree, &coarse)]
}

impl ObbTree {
    /// Whether the mesh is split into layers.
    #[doc(hidden)]
    #[inline]
    pub fn is_layered(&self) -> bool {
        !self.layers.is_empty()
    }

    /// The trees to traverse: the layers, or else the whole tree. Each triangle is in exactly one.
    #[doc(hidden)]
    #[inline]
    pub fn layers(&self) -> impl Iterator<Item = TreeView<'_>> + Clone {
        (0..self.layers.len().max(1)).map(|index| match self.layers.get(index) {
            Some(Layer { nodes, leaves, frame }) => TreeView { nodes, leaves, frame, level: self.level },
            None => self.view(),
        })
    }
}
