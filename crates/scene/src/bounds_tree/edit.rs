//! Adds, moves and removes one box.

use super::node::{BoundsTree, Entry, NONE, WIDTH, split};
use arrayvec::ArrayVec;
use obbtree_sat::Aabb;

/// A body that moves within its leaf stays there, unless the leaf has this many times its area.
const MAX_LOOSENESS: f64 = 64.0;

/// In proportion to how many rays cross a box.
fn area(bounds: &Aabb) -> f64 {
    let sides = bounds.max - bounds.min;
    sides.x * sides.y + sides.y * sides.z + sides.z * sides.x
}

impl BoundsTree {
    /// Gives a slot a new box, or takes it out.
    pub fn set(&mut self, slot: u32, bounds: Option<Aabb>) {
        if let Some(leaf) = self.leaf_of(slot) {
            let node = &mut self.nodes[leaf as usize];
            let around = node.bounds();
            let may_stay =
                |bounds: &Aabb| around.union(bounds) == around && area(&around) <= MAX_LOOSENESS * area(bounds);
            if let Some(bounds) = bounds.filter(may_stay) {
                node.set(node.lane_of(slot), (bounds, slot));
                return self.refit_above(leaf);
            }
            self.leaves[slot as usize] = NONE;
            self.detach(leaf, slot);
        }
        if let Some(bounds) = bounds {
            self.insert(self.best_leaf(&bounds), (bounds, slot));
        }
    }

    /// A child costs the area that it gains, and a share of what it has. Without that share, the path to a body as
    /// large as the world would take in every other.
    fn best_leaf(&self, bounds: &Aabb) -> u32 {
        let mut index = self.root;
        while !self.nodes[index as usize].is_leaf {
            let cost = |own: &Aabb| area(&own.union(bounds)) * (1.0 + 1.0 / WIDTH as f64) - area(own);
            let costs = self.nodes[index as usize].entries().map(|(own, child)| (cost(&own), child));
            index = costs.min_by(|x, y| x.0.total_cmp(&y.0)).expect("an inner node has children").1;
        }
        index
    }

    /// A node that is full is split in two, which may split its parent.
    fn insert(&mut self, index: u32, entry: Entry) {
        let node = &mut self.nodes[index as usize];
        if usize::from(node.count) < WIDTH {
            self.attach(index, entry);
            return self.refit_above(index);
        }
        let mut entries: ArrayVec<Entry, { WIDTH + 1 }> = node.entries().chain([entry]).collect();
        split(&mut entries, WIDTH / 2);
        (node.count, node.children) = (0, [NONE; WIDTH]);
        let (is_leaf, mut parent) = (node.is_leaf, node.parent);
        let sibling = self.new_node(is_leaf);
        for (at, entry) in entries.into_iter().enumerate() {
            self.attach(if at < WIDTH / 2 { index } else { sibling }, entry);
        }
        if parent == NONE {
            parent = self.new_node(false);
            self.root = parent;
            self.attach(parent, (self.nodes[index as usize].bounds(), index));
        }
        self.refit_above(index);
        self.insert(parent, (self.nodes[sibling as usize].bounds(), sibling));
    }

    /// A node that is left empty goes too.
    fn detach(&mut self, index: u32, child: u32) {
        let node = &mut self.nodes[index as usize];
        node.count -= 1;
        let last = usize::from(node.count);
        node.set(node.lane_of(child), node.entry(last));
        node.children[last] = NONE;
        match (node.count, node.parent) {
            (0, NONE) => node.is_leaf = true,
            (0, parent) => {
                self.free_nodes.push(index);
                self.detach(parent, index);
            }
            _ => self.refit_above(index),
        }
    }

    fn refit_above(&mut self, mut index: u32) {
        while self.nodes[index as usize].parent != NONE {
            let node = &self.nodes[index as usize];
            let (entry, parent_index) = ((node.bounds(), index), node.parent);
            let parent = &mut self.nodes[parent_index as usize];
            let lane = parent.lane_of(index);
            if parent.entry(lane) == entry {
                return;
            }
            parent.set(lane, entry);
            index = parent_index;
        }
    }
}
