//! The walk over two trees.

use super::dispatch::{self, Job, part};
use super::frame::{Frame, Moved};
use super::gauge::{Gauge, Test};
use super::leaves::{Pending, finish, finish_densely};
use super::placement::Placement;
use super::shortlist::Shortlist;
use super::side::Side;
use super::stacks::{
    BOX_NODE, BOX_PACKET, CAPACITY, Deferred, MAX_BATCH, Ready, SIDE, Spill, Stack, Stacks, Step, Steps, TRIANGLE,
    TRIANGLE_NODE, TRIANGLE_PACKET, unpack,
};
use fearless_simd::{Select, Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::PACKET;
use obbtree_sat::kernel::{self, Lanes, Real};

/// The first dive follows the least key plus this share of the distance between centres.
const DOUBT_WEIGHT: f32 = 0.25;

/// Walks A and B, which `placement` relates, at the best SIMD level.
pub(crate) fn walk<G: Gauge>(trees: [TreeView<'_>; 2], placement: &Placement<'_>, gauge: &mut G) {
    let is_fast = if G::KEYED { placement.is_fast(true) } else { placement.is_fast_for_overlap() };
    dispatch::run(trees[0].level, is_fast, (trees, placement, gauge));
}

impl<G: Gauge> Job for ([TreeView<'_>; 2], &Placement<'_>, &mut G) {
    type Fast<S: Simd> = G::Fast<S>;
    const IS_HOT: bool = G::IS_HOT;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        walk_in::<L, G>(simd, self.0, self.1, self.2);
    }
}

#[inline(always)]
fn walk_in<L: Lanes, G: Gauge>(simd: L::Simd, trees: [TreeView<'_>; 2], placement: &Placement<'_>, gauge: &mut G) {
    let (frames, sites) = placement.frames::<L>(simd);
    gauge.start(&sites);
    let (side, spill) = (Side::b_if(placement.is_b_larger()), &mut Spill::new());
    let root = Step { link: trees[side].nodes[0].links[0], probe: side as u32 * SIDE, key: f32::MIN };
    // Made in place, since a move would copy it.
    let mut storage;
    let shortlist = if gauge.seeks_any() {
        storage = Shortlist::new();
        Some(&mut storage)
    } else {
        None
    };
    if const { G::KEYED } {
        let stacks = Stacks { columns: &mut [Stack::<CAPACITY>::EMPTY; 4], lens: [0; 4], spill };
        let mut deferred = gauge.seeks_least().then_some(Deferred::EMPTY);
        Walk { trees, frames: &frames, gauge, stacks, shortlist, deferred: deferred.as_mut() }.run(root);
    } else {
        let stacks = Stacks { columns: &mut [Stack::<0>::EMPTY; 4], lens: [0; 4], spill };
        Walk { trees, frames: &frames, gauge, stacks, shortlist, deferred: None }.run(root);
    }
}

struct Walk<'w, L: Lanes, G, const K: usize> {
    trees: [TreeView<'w>; 2],
    frames: &'w [Frame<L>; 2],
    gauge: &'w mut G,
    stacks: Stacks<'w, K>,
    shortlist: Option<&'w mut Shortlist>,
    deferred: Option<&'w mut Deferred>,
}

/// A bit for the lanes of least `order` among `lanes`.
#[inline(always)]
fn best_lanes<S: Simd>(order: f32x8<S>, lanes: u32) -> u32 {
    let order = mask32x8::from_bitmask(order.simd, lanes.into()).select(order, f32x8::splat(order.simd, f32::INFINITY));
    order.simd_le(order.reduce_min()).to_bitmask() as u32 & lanes
}

impl<L: Lanes, G: Gauge, const K: usize> Walk<'_, L, G, K> {
    /// Works on the deepest kind of step first, which reaches triangles soonest and keeps the stacks short.
    #[inline(always)]
    fn run(mut self, root: Step) {
        self.stacks.push_one(root);
        let batch =
            &mut [Ready { moved: Moved::zero(), step: Step { link: 0, probe: 0, key: 0.0 }, tag: 0 }; MAX_BATCH];
        let pending = &mut [Pending::new(); 2];
        let is_hasty = self.gauge.seeks_any() || self.gauge.seeks_least();
        loop {
            let is_done = self.stacks.lens == [0; 4] && !self.stacks.refill() && !self.release();
            let is_searching = self.shortlist.as_ref().is_some_and(|shortlist| shortlist.is_open());
            let (lens, batch) = (self.stacks.lens, &mut batch[..if is_searching { 1 } else { MAX_BATCH }]);
            match lens {
                _ if !is_done && self.gauge.is_spent() => return,
                [(1..), 0, 0, 0] => self.run_batch::<BOX_NODE>(batch),
                [_, (1..), 0, 0] => self.run_batch::<BOX_PACKET>(batch),
                [_, _, (1..), 0] => self.run_batch::<TRIANGLE_NODE>(batch),
                _ => {
                    let batch = self.prepare::<TRIANGLE_PACKET>(batch);
                    let flow = if const { G::KEYED } {
                        finish_densely(&self.trees, self.frames, self.gauge, batch, pending, is_done || is_hasty)
                    } else {
                        finish(&self.trees, self.frames, self.gauge, batch)
                    };
                    if flow.is_break() || is_done {
                        return;
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn release(&mut self) -> bool {
        if let Some(shortlist) = &mut self.shortlist {
            for _ in 0..if shortlist.is_open() { 1 } else { MAX_BATCH } {
                let Some(step) = shortlist.take(self.frames[0].simd) else { break };
                self.stacks.push_one(step);
            }
            return self.stacks.lens != [0; 4];
        }
        let (true, Some(deferred)) = (G::KEYED, &mut self.deferred) else { return false };
        deferred.release(self.frames[0].simd, [self.gauge.limit(), G::LONGEST_STRIDE], &mut self.stacks)
    }

    /// Takes steps off a stack, and moves their probes. In a short loop of its own, the processor overlaps the waits
    /// for memory, and the kernels can read a probe without holding it in registers.
    #[inline(always)]
    fn prepare<'b, const KIND: usize>(&mut self, batch: &'b mut [Ready<L>]) -> &'b [Ready<L>] {
        let len = self.stacks.lens[KIND];
        let (rest, mut count) = (len.saturating_sub(batch.len()), 0);
        self.stacks.lens[KIND] = rest;
        for at in rest..len {
            let (step, ready) = (self.stacks.columns[KIND].get(at), &mut batch[count]);
            let (side, index, lane) = unpack(step.probe);
            let (frame, other) = (&self.frames[side], &self.trees[side.other()]);
            ready.step = step;
            if const { KIND == BOX_NODE || KIND == BOX_PACKET } {
                ready.tag = other.nodes[index].links[lane];
                frame.move_box(&other.nodes[index], lane, &mut ready.moved);
            } else {
                ready.tag = other.packets[index].ids[lane];
                frame.move_triangle(&other.packets[index], lane, &mut ready.moved);
            }
            count += usize::from(!G::KEYED || step.key <= self.gauge.limit());
        }
        &batch[..count]
    }

    #[inline(always)]
    fn run_batch<const KIND: usize>(&mut self, batch: &mut [Ready<L>]) {
        let is_searching = batch.len() == 1;
        for ready in self.prepare::<KIND>(batch) {
            let (steps, doubts, used) = part!(self.frames[0].simd, self.open::<KIND>(ready));
            let (mut lanes, packets) = (steps.within(self.gauge.limit()) & used, steps.packets());
            if const { G::KEYED }
                && let Some(deferred) = &mut self.deferred
            {
                let due = match deferred.horizon {
                    Some(horizon) => steps.within(horizon),
                    None => best_lanes(steps.keys + Real::sqrt(doubts) * DOUBT_WEIGHT, lanes),
                };
                lanes &= !deferred.take(&steps, lanes & !due);
            }
            if const { KIND == BOX_NODE }
                && is_searching
                && let Some(shortlist) = &mut self.shortlist
            {
                return shortlist.add(&steps, doubts, lanes);
            }
            let [to_node, to_packet] =
                if KIND == BOX_NODE { [BOX_NODE, BOX_PACKET] } else { [TRIANGLE_NODE, TRIANGLE_PACKET] };
            self.stacks.push(to_node, &steps, lanes & !packets);
            self.stacks.push(to_packet, &steps, lanes & packets);
        }
    }

    /// The eight steps that follow one, how doubtful each is to lead to a pair that meets, and the lanes in use.
    #[inline(always)]
    fn open<const KIND: usize>(&mut self, ready: &Ready<L>) -> (Steps<L::Simd>, f32x8<L::Simd>, u32) {
        let (step, side) = (ready.step, unpack(ready.step.probe).0);
        let (frame, own) = (&self.frames[side], &self.trees[side]);
        let simd = frame.simd;
        // Each lane as the probe of a step that opens the other tree.
        let as_probes = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + (step.link << 3 | !step.probe & SIDE);
        let (same_probe, probe_link) = (u32x8::splat(simd, step.probe), u32x8::splat(simd, ready.tag));
        if const { KIND == BOX_NODE } {
            let node = &own.nodes[step.link as usize];
            let (lanes, probe, used) = (frame.boxes(node), ready.moved.as_box(simd), node.used(simd));
            let keys = self.gauge.boxes(&Test { frame, side, used }, &lanes, &probe);
            // The larger box of each pair is opened next.
            let is_larger = lanes.area().narrow().simd_gt(probe.area().narrow());
            let links = is_larger.select(u32x8::load_array_ref(simd, &node.links), probe_link);
            let steps = Steps { links, probes: is_larger.select(same_probe, as_probes), keys };
            let offsets = (lanes.center - probe.center).square();
            let doubts = if const { G::KEYED } { offsets } else { kernel::boxes_doubt(&probe, &lanes) };
            return (steps, doubts.narrow(), used);
        }
        let (triangle, boxes, used, steps);
        if const { KIND == BOX_PACKET } {
            let packet = &own.packets[(step.link & !PACKET) as usize];
            (triangle, boxes, used) = (frame.triangles(packet), ready.moved.as_box(simd), packet.used(simd));
            let keys = self.gauge.triangle_box::<L, true>(&Test { frame, side, used }, &triangle, &boxes);
            steps = Steps { links: probe_link, probes: as_probes | TRIANGLE, keys };
        } else {
            let node = &own.nodes[step.link as usize];
            (triangle, boxes, used) = (ready.moved.as_triangle(simd), frame.boxes(node), node.used(simd));
            let keys = self.gauge.triangle_box::<L, false>(&Test { frame, side, used }, &triangle, &boxes);
            steps = Steps { links: u32x8::load_array_ref(simd, &node.links), probes: same_probe, keys };
        }
        let offset =
            (triangle[0] + triangle[1] + triangle[2]).mul_add(frame.slack().constant(-1.0 / 3.0), boxes.center);
        (steps, offset.square().narrow(), used)
    }
}
