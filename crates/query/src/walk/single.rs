//! The walk over one tree, nearest child first.
//!
//! Each step waits for the one before, so what counts is the time from a node's keys to the next link.

use super::dispatch::part;
use super::each_lane;
use arrayvec::ArrayVec;
use fearless_simd::{Bytes, Select, Simd, SimdBase, f32x8, i32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{MAX_DEPTH, Node, PACKET, Packet};
use obbtree_sat::kernel::Lanes;
use std::ops::ControlFlow;

/// What looks into a tree. A box or triangle goes on while its key is at most the limit, which is finite.
pub(crate) trait Seeker<S: Simd> {
    /// Whether it often enters just one child of a node, which then needs no rank.
    const IS_THIN: bool = false;
    fn limit(&self) -> f32;
    fn boxes(&mut self, node: &Node) -> f32x8<S>;
    fn triangles(&mut self, packet: &Packet) -> f32x8<S>;
    fn visit(&mut self, triangle: u32, key: f32) -> ControlFlow<()>;
}

/// A rank is a key as an integer of the same order, with its lane in these bits. So the least says where it is.
const LANE: i32 = 7;
const DONE: i32 = i32::MAX;

/// No key within the limit has a higher rank.
#[inline(always)]
fn last_rank(limit: f32) -> i32 {
    let bits = (limit + 0.0).to_bits().cast_signed();
    (bits ^ (bits >> 31 & i32::MAX)) | LANE
}

/// A node on the path from the root.
struct Level<'t, S: Simd> {
    ranks: i32x8<S>,
    least: i32,
    links: &'t [u32; 8],
}

impl<'t, S: Simd> Level<'t, S> {
    #[inline(always)]
    fn new(node: &'t Node, keys: f32x8<S>, limit: f32) -> Self {
        let (simd, bits) = (keys.simd, keys.bitcast::<i32x8<S>>());
        let lanes = i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
        let ranks = (bits & !LANE | lanes) ^ (bits >> 31 & (i32::MAX & !LANE));
        let is_open = node.in_use(simd) & keys.simd_le(limit);
        let ranks = is_open.select(ranks, i32x8::splat(simd, DONE));
        Self { ranks, least: ranks.reduce_min(), links: &node.links }
    }

    /// The link of least rank. The next is found meanwhile, which takes no branch, unlike a sort.
    #[inline(always)]
    fn take(&mut self) -> u32 {
        let link = self.links[(self.least & LANE) as usize];
        self.ranks = self.ranks.simd_eq(self.least).select(i32x8::splat(self.ranks.simd, DONE), self.ranks);
        self.least = self.ranks.reduce_min();
        link
    }
}

#[inline(always)]
pub(crate) fn walk<S: Simd, K: Seeker<S>>(simd: S, tree: TreeView<'_>, seeker: &mut K) {
    let mut path = ArrayVec::<Level<'_, S>, MAX_DEPTH>::new();
    let mut link = tree.nodes[0].links[0];
    loop {
        if link & PACKET == 0 {
            let node = &tree.nodes[link as usize];
            let keys = part!(simd, seeker.boxes(node));
            let open = keys.at_most(f32x8::splat(simd, seeker.limit())) & node.used(simd);
            if K::IS_THIN && open.is_power_of_two() {
                link = node.links[open.trailing_zeros() as usize % 8];
                continue;
            }
            if open != 0 {
                let mut level = Level::new(node, keys, seeker.limit());
                link = level.take();
                path.push(level);
                continue;
            }
        } else {
            let packet = &tree.packets[(link & !PACKET) as usize];
            let keys = part!(simd, seeker.triangles(packet));
            for lane in each_lane(packet.used(simd) & keys.at_most(f32x8::splat(simd, seeker.limit()))) {
                if seeker.visit(packet.ids[lane], keys[lane]).is_break() {
                    return;
                }
            }
        }
        let last = last_rank(seeker.limit());
        link = loop {
            match path.last_mut() {
                None => return,
                Some(level) if level.least <= last => break level.take(),
                Some(_) => _ = path.pop(),
            }
        };
    }
}
