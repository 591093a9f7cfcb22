//! The walk over one tree, nearest child first.

use super::dispatch::part;
use super::each_lane;
use fearless_simd::{Simd, SimdBase, f32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{Node, PACKET, Packet};
use obbtree_sat::kernel::Lanes;
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// What looks into a tree. A box or triangle goes on while its key is at most the limit.
pub(crate) trait Seeker<S: Simd> {
    fn limit(&self) -> f32;
    fn boxes(&mut self, node: &Node) -> f32x8<S>;
    fn triangles(&mut self, packet: &Packet) -> f32x8<S>;
    fn visit(&mut self, triangle: u32, key: f32) -> ControlFlow<()>;
}

#[inline(always)]
pub(crate) fn walk<S: Simd>(simd: S, tree: TreeView<'_>, seeker: &mut impl Seeker<S>) {
    let mut stack = SmallVec::<[(f32, u32); 128]>::new();
    let mut link = tree.nodes[0].links[0];
    loop {
        if link & PACKET == 0 {
            let node = &tree.nodes[link as usize];
            let keys = part!(simd, seeker.boxes(node));
            let mut lanes = each_lane(node.used(simd) & keys.at_most(f32x8::splat(simd, seeker.limit())));
            if let Some(first) = lanes.next() {
                let (keys, mut nearest, bottom) = (keys.to_array(), first, stack.len());
                for lane in lanes {
                    let farther = if keys[lane] < keys[nearest] { std::mem::replace(&mut nearest, lane) } else { lane };
                    let entry = (keys[farther], node.links[farther]);
                    stack.push(entry);
                    let siblings = &mut stack[bottom..];
                    let mut at = siblings.len() - 1;
                    while at > 0 && siblings[at - 1].0 < entry.0 {
                        siblings.swap(at, at - 1);
                        at -= 1;
                    }
                }
                link = node.links[nearest];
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
        link = loop {
            match stack.pop() {
                Some((key, link)) if key <= seeker.limit() => break link,
                Some(_) => {}
                None => return,
            }
        };
    }
}
