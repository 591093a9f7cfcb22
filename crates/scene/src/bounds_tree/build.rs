//! Builds the tree anew, for when many bodies have changed.

use super::node::{BoundsTree, Entry, WIDTH, split};
use obbtree_bvh::parallel;

/// Fewer entries are sorted on one thread.
const GRAIN: usize = 256;

impl BoundsTree {
    pub fn rebuild(&mut self, entries: &mut [Entry]) {
        let mut child_size = 1;
        while child_size * WIDTH < entries.len() {
            child_size *= WIDTH;
        }
        sort(entries, child_size);
        self.nodes.clear();
        self.free_nodes.clear();
        self.leaves.clear();
        self.root = self.add_sorted(entries, child_size);
    }

    /// Adds a node whose children each hold up to `child_size` of the entries.
    fn add_sorted(&mut self, entries: &[Entry], child_size: usize) -> u32 {
        let index = self.new_node(child_size == 1);
        for run in entries.chunks(child_size) {
            let entry = if child_size == 1 {
                run[0]
            } else {
                let child = self.add_sorted(run, child_size / WIDTH);
                (self.nodes[child as usize].bounds(), child)
            };
            self.attach(index, entry);
        }
        index
    }
}

/// Makes each run of `run_size` entries compact in space, and so the runs of an eighth of that within them.
fn sort(entries: &mut [Entry], run_size: usize) {
    if run_size == 1 {
        return;
    }
    match entries.len().div_ceil(run_size) / 2 * run_size {
        0 => sort(entries, run_size / WIDTH),
        cut => {
            split(entries, cut);
            let (first, second) = entries.split_at_mut(cut);
            parallel::join(cut >= GRAIN, || sort(first, run_size), || sort(second, run_size));
        }
    }
}
