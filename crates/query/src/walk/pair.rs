//! The walk over two trees.

use super::frame::Frame;
use fearless_simd::{Select, Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{Node, PACKET, Packet};
use obbtree_sat::kernel::{Boxes, Corners, Lanes};
use std::ops::ControlFlow;

const CAPACITY: usize = 256;
const SIDE: u32 = 1 << 31;
const TRIANGLE: u32 = 1 << 30;

pub(crate) struct Verdicts<S: Simd> {
    pub keys: f32x8<S>,
    pub order: f32x8<S>,
}

pub(crate) trait Gauge<L: Lanes> {
    const KEYED: bool;
    fn limit(&self) -> f32;
    fn batch(&self, steps: usize) -> usize;
    fn boxes(&mut self, frame: &Frame<L>, side: usize, lanes: &Boxes<L>, probe: &Boxes<L>) -> Verdicts<L::Simd>;
    fn triangle_box(&mut self, frame: &Frame<L>, side: usize, corners: &Corners<L>, boxes: &Boxes<L>) -> Verdicts<L::Simd>;
    fn triangles(&mut self, frame: &Frame<L>, side: usize, packet: &Packet, probe: &Corners<L>, id: u32) -> ControlFlow<()>;
}

#[derive(Clone, Copy)]
struct Steps<S: Simd> {
    links: u32x8<S>,
    probes: u32x8<S>,
    keys: f32x8<S>,
}

struct Stack {
    links: [u32; CAPACITY + 16],
    probes: [u32; CAPACITY + 16],
    keys: [f32; CAPACITY + 16],
}

impl Stack {
    const EMPTY: Self = Self { links: [0; CAPACITY + 16], probes: [0; CAPACITY + 16], keys: [0.0; CAPACITY + 16] };

    #[inline(always)]
    fn push<S: Simd>(&mut self, len: &mut usize, steps: &Steps<S>, lanes: u32, keyed: bool) {
        let (mask, at) = (mask32x8::from_bitmask(steps.keys.simd, lanes.into()), *len % CAPACITY);
        steps.links.compress(mask).store_slice(&mut self.links[at..at + 8]);
        steps.probes.compress(mask).store_slice(&mut self.probes[at..at + 8]);
        if keyed {
            steps.keys.compress(mask).store_slice(&mut self.keys[at..at + 8]);
        }
        *len += lanes.count_ones() as usize;
    }

    #[inline(always)]
    fn push_ordered<S: Simd>(&mut self, len: &mut usize, steps: &Steps<S>, lanes: u32, order: f32x8<S>, keyed: bool) {
        let best = best_lane(order, lanes);
        self.push(len, steps, lanes & !best, keyed);
        self.push(len, steps, best, keyed);
    }
}

#[inline(always)]
fn best_lane<S: Simd>(order: f32x8<S>, lanes: u32) -> u32 {
    let order = mask32x8::from_bitmask(order.simd, lanes.into()).select(order, f32x8::splat(order.simd, f32::INFINITY));
    order.simd_le(order.reduce_min()).to_bitmask() as u32 & lanes
}

struct Walk<'w, L: Lanes, G> {
    trees: [TreeView<'w>; 2],
    frames: &'w [Frame<L>; 2],
    gauge: &'w mut G,
    stacks: &'w mut [Stack; 5],
    lens: [usize; 5],
    bias: f32, horizon: f32,
}

pub static mut COUNTS: [u64; 8] = [0; 8];

#[inline(always)]
pub(crate) fn walk<L: Lanes, G: Gauge<L>>(trees: [TreeView<'_>; 2], frames: &[Frame<L>; 2], gauge: &mut G) {
    let mut stacks = [Stack::EMPTY; 5];
    let mut walk = Walk { trees, frames, gauge, stacks: &mut stacks, lens: [0; 5], horizon: f32::MAX, bias: obbtree_bvh::knob(20, 1.0) };
    let side = usize::from(frames[1].unit > frames[0].unit);
    let link = trees[side].nodes[0].links[0];
    let kind = (link >> 31) as usize;
    (walk.stacks[kind].links[0], walk.stacks[kind].probes[0], walk.stacks[kind].keys[0]) = (link, side as u32 * SIDE, f32::MIN);
    walk.lens[kind] = 1;
    let mut steps = 0;
    loop {
        let batch = walk.gauge.batch(steps);
        if walk.lens[3] > 0 {
            while walk.lens[3] > 0 {
                walk.lens[3] -= 1;
                let (at, s) = (walk.lens[3] % CAPACITY, &walk.stacks[3]);
                if G::KEYED && s.keys[at] > walk.gauge.limit() { continue; }
                count(3);
                steps += 1;
                if walk.triangle_packet(s.links[at], s.probes[at]).is_break() {
                    return;
                }
            }
        }
        if walk.lens[2] > 0 {
            steps += walk.run::<2>(batch);
        } else if walk.lens[1] > 0 {
            steps += walk.run::<1>(batch);
        } else if walk.lens[0] > 0 {
            steps += walk.run::<0>(batch);
        } else if !(G::KEYED && walk.promote()) {
            return;
        }
    }
}

#[inline(always)]
pub fn count(_i: usize) {
    #[cfg(feature = "count")]
    unsafe { COUNTS[_i] += 1 };
}

impl<L: Lanes, G: Gauge<L>> Walk<'_, L, G> {
    #[inline(always)]
    fn run<const KIND: usize>(&mut self, batch: usize) -> usize {
        let simd = self.frames[0].simd;
        let taken = batch.min(self.lens[KIND]).min((CAPACITY - 100).saturating_sub(self.lens[KIND]) / 8 + 1);
        self.lens[KIND] -= taken;
        let (at, stack) = (self.lens[KIND] % CAPACITY, &self.stacks[KIND]);
        let (mut links, mut probes, mut keys) = ([0; 16], [0; 16], [0.0; 16]);
        if taken == 1 {
            (links[0], probes[0], keys[0]) = (stack.links[at], stack.probes[at], stack.keys[at]);
        } else {
            links.copy_from_slice(&stack.links[at..at + 16]);
            probes.copy_from_slice(&stack.probes[at..at + 16]);
            keys.copy_from_slice(&stack.keys[at..at + 16]);
        }
        let mut done = 0;
        for i in 0..taken {
            if G::KEYED && keys[i % 16] > self.gauge.limit() { continue; }
            done += 1;
            count(KIND);
            let (link, probe) = (links[i % 16], probes[i % 16]);
            let (side, index, lane) = ((probe >> 31) as usize, (probe & !SIDE & !TRIANGLE) as usize / 8, probe as usize % 8);
            let (frame, own, other) = (&self.frames[side], &self.trees[side], &self.trees[1 - side]);
            let slots = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + ((link << 3) | (!probe & SIDE) | if KIND == 1 { TRIANGLE } else { 0 });
            let (steps, order, used);
            if KIND == 0 {
                let (node, parent): (&Node, &Node) = (&own.nodes[link as usize], &other.nodes[index]);
                let (lanes, single) = (frame.boxes(node), frame.probe_box(parent, lane));
                let verdicts = self.gauge.boxes(frame, side, &lanes, &single);
                let go_on = (lanes.half.square().narrow() * self.bias).simd_gt(single.half.square().narrow());
                let links = go_on.select(u32x8::load_array_ref(simd, &node.links), u32x8::splat(simd, parent.links[lane]));
                (steps, order, used) = (Steps { links, probes: go_on.select(u32x8::splat(simd, probe), slots), keys: verdicts.keys }, verdicts.order, node.used(simd));
            } else if KIND == 1 {
                let (packet, parent) = (&own.packets[(link & !PACKET) as usize], &other.nodes[index]);
                let verdicts = self.gauge.triangle_box(frame, side, &frame.triangles(packet), &frame.probe_box(parent, lane));
                (steps, order, used) = (Steps { links: u32x8::splat(simd, parent.links[lane]), probes: slots, keys: verdicts.keys }, verdicts.order, packet.used(simd));
            } else {
                let node = &own.nodes[link as usize];
                let verdicts = self.gauge.triangle_box(frame, side, &frame.probe_triangle(&other.packets[index], lane), &frame.boxes(node));
                (steps, order, used) = (Steps { links: u32x8::load_array_ref(simd, &node.links), probes: u32x8::splat(simd, probe), keys: verdicts.keys }, verdicts.order, node.used(simd));
            }
            let mut lanes = steps.keys.simd_le(self.gauge.limit()).to_bitmask() as u32 & used;
            let packets = steps.links.simd_ge(PACKET).to_bitmask() as u32;
            if G::KEYED && self.lens[4] < CAPACITY - 8 {
                let now = if self.gauge.limit() == f32::MAX { best_lane(order, lanes) } else { steps.keys.simd_le(self.horizon).to_bitmask() as u32 };
                self.stacks[4].push(&mut self.lens[4], &steps, lanes & !now, true);
                lanes &= now;
            }
            let to = if KIND == 0 { 0 } else { 2 };
            if batch == 1 {
                self.stacks[to].push_ordered(&mut self.lens[to], &steps, lanes & !packets, order, G::KEYED);
                self.stacks[to + 1].push_ordered(&mut self.lens[to + 1], &steps, lanes & packets, order, G::KEYED);
            } else {
                self.stacks[to].push(&mut self.lens[to], &steps, lanes & !packets, G::KEYED);
                self.stacks[to + 1].push(&mut self.lens[to + 1], &steps, lanes & packets, G::KEYED);
            }
        }
        done
    }

    #[inline(always)]
    fn promote(&mut self) -> bool {
        let (simd, len, limit) = (self.frames[0].simd, self.lens[4], self.gauge.limit());
        self.stacks[4].keys[len..len + 8].fill(f32::INFINITY);
        let mut least = f32x8::splat(simd, f32::INFINITY);
        for at in (0..len).step_by(8) { least = least.min(f32x8::from_slice(simd, &self.stacks[4].keys[at..at + 8])); }
        let least = least.reduce_min();
        if least > limit { return false; }
        count(7);
        let base = least.max(0.0);
        let k = obbtree_bvh::knob;
        self.horizon = if least < 0.0 && k(31, 1.0) > 0.0 { 0.0 } else { (base + (limit - base) * k(29, 0.1) + base * k(30, 0.3)).min(limit) };
        self.lens[4] = 0;
        for at in (0..len).step_by(8) {
            let s = &self.stacks[4];
            let steps = Steps { links: u32x8::from_slice(simd, &s.links[at..at + 8]), probes: u32x8::from_slice(simd, &s.probes[at..at + 8]), keys: f32x8::from_slice(simd, &s.keys[at..at + 8]) };
            let (alive, mut now) = (steps.keys.simd_le(limit).to_bitmask() as u32, steps.keys.simd_le(self.horizon).to_bitmask() as u32);
            if self.lens[0] + self.lens[1] + self.lens[2] + self.lens[3] > 56 { now = 0; }
            let packets = steps.links.simd_ge(PACKET).to_bitmask() as u32;
            let triangles = (steps.probes << 1).simd_ge(PACKET).to_bitmask() as u32;
            self.stacks[0].push(&mut self.lens[0], &steps, now & !packets & !triangles, true);
            self.stacks[1].push(&mut self.lens[1], &steps, now & packets & !triangles, true);
            self.stacks[2].push(&mut self.lens[2], &steps, now & !packets & triangles, true);
            self.stacks[3].push(&mut self.lens[3], &steps, now & packets & triangles, true);
            self.stacks[4].push(&mut self.lens[4], &steps, alive & !now, true);
        }
        true
    }

    #[inline(always)]
    fn triangle_packet(&mut self, link: u32, probe: u32) -> ControlFlow<()> {
        let (side, index, lane) = ((probe >> 31) as usize, (probe & !SIDE & !TRIANGLE) as usize / 8, probe as usize % 8);
        let (frame, packet, parent) = (&self.frames[side], &self.trees[side].packets[(link & !PACKET) as usize], &self.trees[1 - side].packets[index]);
        self.gauge.triangles(frame, side, packet, &frame.probe_triangle(parent, lane), parent.ids[lane])
    }
}
