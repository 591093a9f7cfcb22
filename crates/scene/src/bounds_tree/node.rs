//! The layout of the tree.

use glam::DVec3;
use obbtree_sat::Aabb;

pub(super) const WIDTH: usize = 8;
/// The parent of the root, and the leaf of a slot that is not in the tree.
pub(super) const NONE: u32 = u32::MAX;

/// A box, and the slot of the body or the index of the node that it is around.
pub(crate) type Entry = (Aabb, u32);

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// By axis and lane.
    pub min: [[f64; WIDTH]; 3],
    pub max: [[f64; WIDTH]; 3],
    pub children: [u32; WIDTH],
    pub parent: u32,
    /// The first so many lanes are in use.
    pub count: u8,
    /// Whether its children are bodies.
    pub is_leaf: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct BoundsTree {
    pub(super) nodes: Vec<Node>,
    pub(super) free_nodes: Vec<u32>,
    pub(super) root: u32,
    /// The node that holds each slot.
    pub(super) leaves: Vec<u32>,
}

impl Default for BoundsTree {
    fn default() -> Self {
        Self { nodes: vec![Node::empty(true)], free_nodes: Vec::new(), root: 0, leaves: Vec::new() }
    }
}

impl Node {
    fn empty(is_leaf: bool) -> Self {
        Self {
            min: [[0.0; WIDTH]; 3],
            max: [[0.0; WIDTH]; 3],
            children: [NONE; WIDTH],
            parent: NONE,
            count: 0,
            is_leaf,
        }
    }

    #[inline]
    pub fn entry(&self, lane: usize) -> Entry {
        let corner = |[x, y, z]: &[[f64; WIDTH]; 3]| DVec3::new(x[lane], y[lane], z[lane]);
        (Aabb { min: corner(&self.min), max: corner(&self.max) }, self.children[lane])
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        (0..self.count.into()).map(|lane| self.entry(lane))
    }

    pub fn set(&mut self, lane: usize, (bounds, child): Entry) {
        for axis in 0..3 {
            (self.min[axis][lane], self.max[axis][lane]) = (bounds.min[axis], bounds.max[axis]);
        }
        self.children[lane] = child;
    }

    pub fn lane_of(&self, child: u32) -> usize {
        self.children.iter().position(|&own| own == child).expect("a child is in the node that it names")
    }

    pub fn bounds(&self) -> Aabb {
        self.entries().fold(Aabb::around([]), |sum, entry| sum.union(&entry.0))
    }
}

impl BoundsTree {
    pub(super) fn new_node(&mut self, is_leaf: bool) -> u32 {
        match self.free_nodes.pop() {
            Some(index) => {
                self.nodes[index as usize] = Node::empty(is_leaf);
                index
            }
            None => {
                self.nodes.push(Node::empty(is_leaf));
                self.nodes.len() as u32 - 1
            }
        }
    }

    /// The node must have room.
    pub(super) fn attach(&mut self, index: u32, entry: Entry) {
        let (node, child) = (&mut self.nodes[index as usize], entry.1 as usize);
        node.set(node.count.into(), entry);
        node.count += 1;
        if node.is_leaf {
            self.leaves.resize(self.leaves.len().max(child + 1), NONE);
            self.leaves[child] = index;
        } else {
            self.nodes[child].parent = index;
        }
    }

    /// The node that holds a slot. Slots in one node are near each other.
    pub fn leaf_of(&self, slot: u32) -> Option<u32> {
        self.leaves.get(slot as usize).copied().filter(|&leaf| leaf != NONE)
    }
}

/// Puts the first `cut` entries before the others, along the axis in which a sample of the centres spreads most.
pub(super) fn split(entries: &mut [Entry], cut: usize) {
    const SAMPLE: usize = 32;
    let centers = entries.iter().step_by(entries.len() / SAMPLE + 1).map(|entry| entry.0.center());
    let axis = Aabb::around(centers).half_extents().max_position();
    let place = |entry: &Entry| entry.0.min[axis] + entry.0.max[axis];
    entries.select_nth_unstable_by(cut, |x, y| place(x).total_cmp(&place(y)).then(x.1.cmp(&y.1)));
}
