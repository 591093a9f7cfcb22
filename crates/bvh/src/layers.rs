//! Trees of their own for the fine and the coarse triangles of a mesh, such as models on a vast ground.
//!
//! Rounding in a tree follows its whole size, so the boxes of the fine part would be mostly padding. In a frame of
//! its own they stay tight.

use crate::build::without_layers;
use crate::local::LocalFrame;
use crate::node::{Leaf, NO_TRIANGLE, Node};
use crate::{BuildOptions, ObbTree, TreeView};
use obbtree_geom::sort_plainly;
use obbtree_sat::Aabb;

/// In the tree's unit: boxes under this size are within a hundred times their padding, or so.
const UNRESOLVED: f32 = 3e-4;
/// As a fraction of the mesh's radius: the longest edge of a fine triangle, and the largest radius of a layer of them.
const FINE_EDGE: f64 = 1.0 / 256.0;
const FINE_RADIUS: f64 = 1.0 / 64.0;
/// Every query looks at every layer. So where there are several clusters, only the largest get one, and only if their
/// edges are under this fraction of the radius, which is some ten times the padding.
const MAX_FINE_LAYERS: usize = 64;
const BLURRED_EDGE: f64 = 4e-5;
/// So few triangles are quick to test, however loose their boxes.
const MIN_TRIANGLES: usize = 32;

#[derive(Clone)]
pub(crate) struct Layer {
    nodes: Vec<Node>,
    /// With the whole mesh's ids.
    leaves: Vec<Leaf>,
    frame: LocalFrame,
}

impl Layer {
    fn new(tree: &ObbTree, ids: &[u32]) -> Self {
        let corners = || ids.iter().flat_map(|&id| tree.triangles[id as usize]).map(|vertex| vertex as usize);
        let precise = corners().filter_map(|vertex| tree.precise.get(vertex).copied()).collect();
        let vertices = (corners().map(|vertex| tree.vertices[vertex]).collect(), precise);
        let triangles: Vec<[u32; 3]> =
            (0..ids.len() as u32).map(|at| [0, 1, 2].map(|corner| 3 * at + corner)).collect();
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

/// The fine layers and the coarse one; or none, as for most meshes.
pub(crate) fn of(tree: &ObbTree) -> Vec<Layer> {
    let unresolved = tree.nodes.iter().filter(|node| node.half.iter().all(|half| half[0] < UNRESOLVED)).count();
    if 4 * unresolved < tree.nodes.len() {
        return Vec::new();
    }
    let radius = tree.frame.radius;
    let (fine, mut coarse): (Vec<u32>, Vec<u32>) =
        (0..tree.triangles.len() as u32).partition(|&id| longest_edge(tree, id) < FINE_EDGE * radius);
    let mut clusters = clusters_of(tree, fine);
    let is_alone = clusters.len() == 1;
    sort_plainly(&mut clusters, |x, y| (y.ids.len(), y.ids[0]).cmp(&(x.ids.len(), x.ids[0])));
    let mut layers = Vec::new();
    for Cluster { ids, mean_edge, is_small } in clusters {
        let is_blurred = mean_edge < BLURRED_EDGE * radius && ids.len() >= MIN_TRIANGLES;
        if is_small && (is_alone || is_blurred) && layers.len() < MAX_FINE_LAYERS {
            layers.push(Layer::new(tree, &ids));
        } else {
            coarse.extend(ids);
        }
    }
    if !layers.is_empty() && !coarse.is_empty() {
        layers.push(Layer::new(tree, &coarse));
    }
    layers
}

fn longest_edge(tree: &ObbTree, id: u32) -> f64 {
    let [p, q, r] = tree.corners(id);
    p.distance(q).max(q.distance(r)).max(r.distance(p))
}

struct Cluster {
    ids: Vec<u32>,
    mean_edge: f64,
    /// Whether it is within [`FINE_RADIUS`].
    is_small: bool,
}

/// Halves the triangles' box along its longest side, until each half is small and would resolve its own triangles.
fn clusters_of(tree: &ObbTree, all: Vec<u32>) -> Vec<Cluster> {
    let (mut open, mut clusters) = (Vec::from_iter(Some(all).filter(|all| !all.is_empty())), Vec::new());
    while let Some(ids) = open.pop() {
        let bounds = Aabb::around(ids.iter().flat_map(|&id| tree.corners(id)));
        let (radius, axis) = (bounds.half_extents().length(), bounds.half_extents().max_position());
        let mean_edge = ids.iter().map(|&id| longest_edge(tree, id)).sum::<f64>() / ids.len() as f64;
        let is_small = radius <= FINE_RADIUS * tree.frame.radius;
        let is_resolved = is_small && mean_edge > BLURRED_EDGE * radius;
        if !is_resolved && ids.len() >= 2 * MIN_TRIANGLES && mean_edge > 0.0 {
            let (low, high): (Vec<u32>, Vec<u32>) =
                ids.iter().partition(|&&id| tree.corners(id)[0][axis] < bounds.center()[axis]);
            if !low.is_empty() && !high.is_empty() {
                open.extend([low, high]);
                continue;
            }
        }
        clusters.push(Cluster { ids, mean_edge, is_small });
    }
    clusters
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
