//! The traversal over one tree, nearest child first.
//!
//! Each step waits for the one before, so what counts is the time from a node's lower bounds to the next child.

use crate::traversal::dispatch::part;
use crate::traversal::lanes::debug_assert_no_nan;
use crate::traversal::lanes::each_lane;
use crate::traversal::rank::Ranks;
use arrayvec::ArrayVec;
use fearless_simd::{Simd, SimdBase, f32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{Child, Leaf, MAX_DEPTH, Node};
use obbtree_sat::kernel::Lanes;
use std::ops::ControlFlow;

/// A query on one tree. It gives lower bounds on a distance or a time, and those boxes and triangles are entered or
/// visited whose bound is at most the limit, which must be finite.
pub(crate) trait TreeQuery<S: Simd> {
    /// Whether it often enters just one child of a node, which then needs no rank.
    const IS_THIN: bool = false;
    /// Whether a visit costs so much that the triangles of a leaf are worth visiting nearest first.
    const ORDERS_TRIANGLES: bool = false;
    fn limit(&self) -> f32;
    fn boxes(&mut self, node: &Node) -> f32x8<S>;
    fn triangles(&mut self, leaf: &Leaf) -> f32x8<S>;
    fn visit(&mut self, triangle: u32, lower_bound: f32) -> ControlFlow<()>;
}

/// The position in a rank is its lane.
type LaneRanks<S> = Ranks<S, 3>;

/// A node on the path from the root, with the children that are yet to be entered.
struct Level<'t, S: Simd> {
    ranks: LaneRanks<S>,
    least: i32,
    children: &'t [Child; 8],
}

impl<'t, S: Simd> Level<'t, S> {
    #[inline(always)]
    fn new(node: &'t Node, lower_bounds: f32x8<S>, limit: f32) -> Self {
        let ranks = LaneRanks::new(lower_bounds, 0, node.in_use(lower_bounds.simd) & lower_bounds.simd_le(limit));
        Self { ranks, least: ranks.least(), children: &node.children }
    }

    /// Takes the nearest child. Finding the next one takes no branch, unlike a sort.
    #[inline(always)]
    fn take(&mut self) -> Child {
        let child = self.children[LaneRanks::<S>::position(self.least)];
        self.ranks = self.ranks.without(self.least);
        self.least = self.ranks.least();
        child
    }
}

#[inline(always)]
pub(crate) fn traverse<S: Simd, K: TreeQuery<S>>(simd: S, tree: TreeView<'_>, query: &mut K) {
    let mut path = ArrayVec::<Level<'_, S>, MAX_DEPTH>::new();
    let mut child = tree.root();
    loop {
        if !child.is_leaf() {
            let node = &tree.nodes[child.index()];
            let lower_bounds = part!(simd, query.boxes(node));
            debug_assert_no_nan(lower_bounds, node.used(simd));
            let open = lower_bounds.at_most(f32x8::splat(simd, query.limit())) & node.used(simd);
            if K::IS_THIN && open.is_power_of_two() {
                child = node.children[open.trailing_zeros() as usize % 8];
                continue;
            }
            if open != 0 {
                let mut level = Level::new(node, lower_bounds, query.limit());
                child = level.take();
                path.push(level);
                continue;
            }
        } else {
            let leaf = &tree.leaves[child.index()];
            let lower_bounds = part!(simd, query.triangles(leaf));
            debug_assert_no_nan(lower_bounds, leaf.used(simd));
            if visit_leaf(leaf, lower_bounds, query).is_break() {
                return;
            }
        }
        let last = LaneRanks::<S>::highest(query.limit());
        child = loop {
            match path.last_mut() {
                None => return,
                Some(level) if level.least <= last => break level.take(),
                Some(_) => _ = path.pop(),
            }
        };
    }
}

#[inline(always)]
fn visit_leaf<S: Simd, K: TreeQuery<S>>(leaf: &Leaf, lower_bounds: f32x8<S>, query: &mut K) -> ControlFlow<()> {
    let simd = lower_bounds.simd;
    let open = leaf.used(simd) & lower_bounds.at_most(f32x8::splat(simd, query.limit()));
    if !K::ORDERS_TRIANGLES || open.count_ones() < 2 {
        for lane in each_lane(open) {
            query.visit(leaf.ids[lane], lower_bounds[lane])?;
        }
        return ControlFlow::Continue(());
    }
    let mut ranks = LaneRanks::new(lower_bounds, 0, leaf.in_use(simd));
    loop {
        let rank = ranks.least();
        if rank > LaneRanks::<S>::highest(query.limit()) {
            return ControlFlow::Continue(());
        }
        let lane = LaneRanks::<S>::position(rank);
        query.visit(leaf.ids[lane], lower_bounds[lane])?;
        ranks = ranks.without(rank);
    }
}
