//! Chooses which binary nodes survive as boxes of the 8-wide tree.

use super::split::Branch;
use crate::node::{Child, NO_CHILD};
use glam::Vec4;

/// A wide node before it has boxes.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub children: [Child; 8],
    /// The binary node that it stands for.
    pub branch: u32,
}

/// For each number of lanes from 1 to 8, how many of them go to the first child; 0 where the node takes one lane.
type Shares = [u8; 9];

/// The wide nodes of least total size, in preorder. Leaves are numbered from the first leaf to the last.
pub(crate) fn collapse(branches: &[Branch]) -> Vec<Plan> {
    let mut shares = vec![Shares::default(); branches.len()];
    least_costs(branches, 0, &mut shares);
    let mut planner = Planner { branches, shares, plans: Vec::new(), leaves: 0 };
    planner.add_node(0, 1);
    planner.plans
}

/// The least cost of a subtree that may take 1 to 8 lanes of its parent, by dynamic programming.
fn least_costs(branches: &[Branch], index: usize, shares: &mut [Shares]) -> [f32; 9] {
    let branch = &branches[index];
    let Some([first, second]) = branch.children(index) else { return [0.0; 9] };
    let (first, second) = (least_costs(branches, first, shares), least_costs(branches, second, shares));
    let mut costs = [0.0; 9];
    if first[1] + second[1] == 0.0 {
        // Two leaves, which is the commonest case.
        (costs[1], shares[index]) = (branch.size + 1e-20, [0, 0, 1, 1, 1, 1, 1, 1, 1]);
        return costs;
    }
    // The second child's cost with `lanes - share` lanes, which must be at least one.
    let mut rest = [f32::INFINITY; 16];
    rest[8..].copy_from_slice(&second[1..]);
    for lanes in [1, 5] {
        // Four numbers of lanes at once.
        let (mut least, mut best) = (Vec4::INFINITY, Vec4::ONE);
        for share in 1..lanes + 3 {
            let cost = Vec4::from_slice(&rest[7 + lanes - share..]) + first[share];
            best = Vec4::select(cost.cmplt(least), Vec4::splat(share as f32), best);
            least = least.min(cost);
        }
        least.write_to_slice(&mut costs[lanes..]);
        shares[index][lanes..lanes + 4].copy_from_slice(&best.to_array().map(|share| share as u8));
    }
    shares[index][1] = 0;
    costs[1] = costs[8] + branch.size + 1e-20;
    for lanes in 2..8 {
        if costs[1] < costs[lanes] {
            (costs[lanes], shares[index][lanes]) = (costs[1], 0);
        }
    }
    costs
}

struct Planner<'b> {
    branches: &'b [Branch],
    shares: Vec<Shares>,
    plans: Vec<Plan>,
    leaves: u32,
}

impl Planner<'_> {
    /// Adds a node over the subtree at `index`, which may take so many lanes.
    fn add_node(&mut self, index: usize, lanes: usize) -> u32 {
        let (node, mut lane) = (self.plans.len(), 0);
        self.plans.push(Plan { children: [NO_CHILD; 8], branch: index as u32 });
        self.fill(node, &mut lane, index, lanes);
        node as u32
    }

    fn fill(&mut self, node: usize, lane: &mut usize, index: usize, lanes: usize) {
        let (children, share) = (self.branches[index].children(index), usize::from(self.shares[index][lanes]));
        if let (Some([first, second]), 1..) = (children, share) {
            self.fill(node, lane, first, share);
            return self.fill(node, lane, second, lanes - share);
        }
        let child = if children.is_none() {
            self.leaves += 1;
            Child::leaf(self.leaves - 1)
        } else {
            Child::node(self.add_node(index, 8))
        };
        self.plans[node].children[*lane] = child;
        *lane += 1;
    }
}
