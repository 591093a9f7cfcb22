//! Gives the planned nodes their boxes.

use super::collapse::Plan;
use super::split::Branch;
use super::tighten::tighten;
use crate::enclose::{enclose, orthonormal};
use crate::node::{Leaf, Node};
use crate::parallel;
use crate::refit::Spans;
use crate::simd::dispatch;
use bytemuck::Zeroable;
use fearless_simd::Level;
use glam::Vec3A;

/// Nodes are sorted into so many sizes, eight triangles apart. Beyond those, tightening takes a sample.
const SIZES: usize = 8;

/// The two longest axes of every box of the wide tree.
pub(super) struct Axes {
    /// The leaves, and then the nodes by size, so that the eight boxes of a SIMD group take about the same work.
    groups: Vec<[[Vec3A; 2]; 8]>,
    /// Where each node is among them.
    slots: Vec<u32>,
}

impl Axes {
    /// `triangles` are in the splitter's order.
    pub fn tightened(
        branches: &[Branch],
        (plans, leaves): (&[Plan], &[u32]),
        (vertices, triangles): (&[Vec3A], &[[u32; 3]]),
        rounds: u8,
        level: Level,
    ) -> Self {
        let mut by_size = vec![Vec::new(); SIZES];
        for (node, plan) in plans.iter().enumerate().skip(1) {
            by_size[(branches[plan.branch as usize].count as usize / 8).min(SIZES - 1)].push(node);
        }
        let (mut boxed, mut slots) = (leaves.to_vec(), vec![0; plans.len()]);
        for node in by_size.into_iter().flatten() {
            slots[node] = boxed.len() as u32;
            boxed.push(plans[node].branch);
        }
        let groups = parallel::map(boxed.len().div_ceil(8), 1, |group| {
            let eight = std::array::from_fn(|lane| &branches[boxed[(8 * group + lane).min(boxed.len() - 1)] as usize]);
            dispatch!(level, simd => tighten(simd, eight, triangles, vertices, rounds))
        });
        Self { groups, slots }
    }

    /// The nodes, with boxes along these axes around their leaves.
    pub fn nodes(&self, plans: &[Plan], leaves: &[Leaf], level: Level) -> Vec<Node> {
        let mut nodes =
            parallel::map_in_place(plans.len(), 256, |node| Node { children: plans[node].children, ..Node::zeroed() });
        let spans = Spans::of(&nodes);
        parallel::for_each(&mut nodes, 1, |_, node| {
            dispatch!(level, simd => {
                for (lane, child) in node.used_children() {
                    let slot = if child.is_leaf() { child.index() } else { self.slots[child.index()] as usize };
                    let [x, y] = self.groups.as_flattened()[slot];
                    node.set_box(lane, &enclose(simd, orthonormal(x, y), &leaves[spans.of_child(child)]));
                }
            });
        });
        nodes
    }
}
