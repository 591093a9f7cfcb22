//! The walk over one tree, nearest child first.

use super::dispatch::part;
use super::each_lane;
use fearless_simd::{Select, Simd, SimdBase, SimdMask, f32x8, u32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{NO_CHILD, Node, PACKET, Packet};
use obbtree_sat::kernel::Lanes;
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// What looks into a tree. A box or triangle goes on while its key is at most the limit, which is finite.
pub(crate) trait Seeker<S: Simd> {
    fn limit(&self) -> f32;
    fn boxes(&mut self, node: &Node) -> f32x8<S>;
    fn triangles(&mut self, packet: &Packet) -> f32x8<S>;
    fn visit(&mut self, triangle: u32, key: f32) -> ControlFlow<()>;
}

/// A node on the path from the root. The keys of the children that are done with are infinite.
#[derive(Clone, Copy)]
struct Level<'t, S: Simd> {
    links: &'t [u32; 8],
    keys: f32x8<S>,
}

/// The least key is sought anew for each child, which takes no branch. Sorting them takes several that mispredict.
#[inline(always)]
pub(crate) fn walk<S: Simd>(simd: S, tree: TreeView<'_>, seeker: &mut impl Seeker<S>) {
    let (done, lanes) = (f32x8::splat(simd, f32::INFINITY), u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]));
    let mut path = SmallVec::<[Level<'_, S>; 24]>::new();
    let mut level = Level { links: &tree.nodes[0].links, keys: done };
    let mut link = level.links[0];
    loop {
        if link & PACKET == 0 {
            if level.keys.at_most(f32x8::splat(simd, seeker.limit())) != 0 {
                path.push(level);
            }
            let node = &tree.nodes[link as usize];
            let is_used = u32x8::load_array_ref(simd, &node.links).simd_ne(NO_CHILD);
            level = Level { links: &node.links, keys: is_used.select(part!(simd, seeker.boxes(node)), done) };
        } else {
            let packet = &tree.packets[(link & !PACKET) as usize];
            let keys = part!(simd, seeker.triangles(packet));
            for lane in each_lane(packet.used(simd) & keys.at_most(f32x8::splat(simd, seeker.limit()))) {
                if seeker.visit(packet.ids[lane], keys[lane]).is_break() {
                    return;
                }
            }
        }
        while level.keys.at_most(f32x8::splat(simd, seeker.limit())) == 0 {
            let Some(above) = path.pop() else { return };
            level = above;
        }
        let nearest = level.keys.simd_le(level.keys.reduce_min()).to_bitmask().trailing_zeros() % 8;
        level.keys = lanes.simd_eq(nearest).select(done, level.keys);
        link = level.links[nearest as usize];
    }
}
