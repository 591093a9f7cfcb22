//! The walk over two trees.

use super::dispatch::{self, Job, part};
use super::frame::Frame;
use super::placement::{Placement, Site};
use super::stacks::{Columns, Deferred, MAX_BATCH, ROOM, SIDE, Spill, Stack, Stacks, Step, Steps, TRIANGLE};
use fearless_simd::{Select, Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{PACKET, Packet};
use obbtree_sat::kernel::{Boxes, Corners, Lanes, Real};
use std::ops::ControlFlow;

/// Most first hits are found within this many steps. After that, a miss is likelier, and batches pay.
pub(crate) const DIVE: usize = 40;

/// What a step tests: eight lanes of one tree against one probe from the other.
pub(crate) struct Test<'t, L: Lanes> {
    pub frame: &'t Frame<L>,
    /// 0 if the lanes are A's, and 1 if they are B's.
    pub side: usize,
    /// A bit for each lane in use.
    pub used: u32,
}

impl<L: Lanes> Test<'_, L> {
    /// Puts what belongs to the lanes and to the probe in the order A, B.
    #[inline(always)]
    pub fn ordered<T>(&self, of_lane: T, of_probe: T) -> (T, T) {
        if self.side == 0 { (of_lane, of_probe) } else { (of_probe, of_lane) }
    }
}

/// How a query measures pairs. A pair goes on while its key is at most the limit.
pub(crate) trait Gauge {
    /// Whether the limit can fall, so that keys are worth keeping.
    const KEYED: bool;
    fn limit(&self) -> f32;
    /// Whether to find the least key, rather than all within the limit.
    fn seeks_least(&self) -> bool {
        false
    }
    /// How many steps to take one at a time, the most promising first, before working in batches.
    fn dive(&self) -> usize {
        0
    }
    fn is_spent(&mut self) -> bool {
        false
    }
    /// Tells where the frames of each side lie.
    fn start(&mut self, _sites: &[Site; 2]) {}
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd>;
    /// The triangles are the lanes if `IN_LANES`, and otherwise the probe.
    fn triangle_box<L: Lanes, const IN_LANES: bool>(
        &mut self,
        test: &Test<L>,
        triangle: &Corners<L>,
        boxes: &Boxes<L>,
    ) -> f32x8<L::Simd>;
    fn triangles<L: Lanes>(&mut self, test: &Test<L>, packet: &Packet, probe: &Corners<L>, id: u32) -> ControlFlow<()>;
}

/// Walks A and B, which `placement` relates, at the best SIMD level.
pub(crate) fn walk<G: Gauge>(trees: [TreeView<'_>; 2], placement: &Placement<'_>, gauge: &mut G) {
    dispatch::run(trees[0].level, placement.is_fast(true), (trees, placement, gauge));
}

impl<G: Gauge> Job for ([TreeView<'_>; 2], &Placement<'_>, &mut G) {
    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        walk_in::<L, G>(simd, self.0, self.1, self.2);
    }
}

#[inline(always)]
fn walk_in<L: Lanes, G: Gauge>(simd: L::Simd, trees: [TreeView<'_>; 2], placement: &Placement<'_>, gauge: &mut G) {
    let (frames, sites) = placement.frames::<L>(simd);
    gauge.start(&sites);
    let (side, spill) = (usize::from(placement.is_b_larger()), &mut Spill::new());
    let root = Step { link: trees[side].nodes[0].links[0], probe: side as u32 * SIDE, key: f32::MIN };
    if const { G::KEYED } {
        let stacks = Stacks { columns: &mut [Stack::<ROOM>::EMPTY; 4], lens: [0; 4], spill };
        let mut deferred = gauge.seeks_least().then_some(Deferred::EMPTY);
        Walk { trees, frames: &frames, gauge, stacks, deferred: deferred.as_mut() }.run(root);
    } else {
        let stacks = Stacks { columns: &mut [Stack::<0>::EMPTY; 4], lens: [0; 4], spill };
        Walk { trees, frames: &frames, gauge, stacks, deferred: None }.run(root);
    }
}

struct Walk<'w, L: Lanes, G, const K: usize> {
    trees: [TreeView<'w>; 2],
    frames: &'w [Frame<L>; 2],
    gauge: &'w mut G,
    stacks: Stacks<'w, K>,
    deferred: Option<&'w mut Deferred>,
}

/// A step's side, and the index and lane of its probe.
#[inline(always)]
fn unpack(probe: u32) -> (usize, usize, usize) {
    ((probe >> 31) as usize, (probe & !SIDE & !TRIANGLE) as usize / 8, probe as usize % 8)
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
        let (mut batch, mut taken) = (Columns::EMPTY, 0_usize);
        loop {
            while self.stacks.lens[3] > 0 {
                self.stacks.lens[3] -= 1;
                taken += 1;
                if self.gauge.is_spent() || self.finish(self.stacks.columns[3].get(self.stacks.lens[3])).is_break() {
                    return;
                }
            }
            let dive = self.gauge.dive();
            let size = if dive == 0 { MAX_BATCH } else { taken.checked_sub(dive).map_or(1, |past| 2 + past / 16) };
            let lens = self.stacks.lens;
            taken += match lens {
                [0, 0, 0, _] if self.stacks.refill() || const { G::KEYED } && self.release() => 0,
                [0, 0, 0, _] => return,
                _ if self.gauge.is_spent() => return,
                [_, 0, 0, _] => self.run_batch::<0>(size, &mut batch),
                [_, _, 0, _] => self.run_batch::<1>(size, &mut batch),
                _ => self.run_batch::<2>(size, &mut batch),
            };
        }
    }

    #[inline(always)]
    fn release(&mut self) -> bool {
        let Some(deferred) = &mut self.deferred else { return false };
        deferred.release(self.frames[0].simd, self.gauge.limit(), &mut self.stacks)
    }

    /// The steps of a batch do not wait for each other, so the processor overlaps them.
    #[inline(always)]
    fn run_batch<const KIND: usize>(&mut self, size: usize, batch: &mut Columns<MAX_BATCH, MAX_BATCH>) -> usize {
        let count = size.min(MAX_BATCH).min(self.stacks.lens[KIND]);
        self.stacks.pop(KIND, count, batch);
        for at in 0..count {
            let step = batch.get(at);
            if G::KEYED && step.key > self.gauge.limit() {
                continue;
            }
            let (steps, offsets, used) = part!(self.frames[0].simd, self.open::<KIND>(step));
            let (mut lanes, packets) = (steps.within(self.gauge.limit()) & used, steps.packets());
            if const { G::KEYED }
                && let Some(deferred) = &mut self.deferred
            {
                let due = match deferred.horizon {
                    Some(horizon) => steps.within(horizon),
                    None => best_lanes(steps.keys + Real::sqrt(offsets) * 0.1, lanes),
                };
                lanes &= !deferred.take(&steps, lanes & !due);
            }
            let to = if KIND == 0 { 0 } else { 2 };
            // In a dive, the child with the nearest centre goes on top.
            let best = if size == 1 { best_lanes(offsets, lanes) } else { 0 };
            self.stacks.push(to, &steps, lanes & !best & !packets);
            self.stacks.push(to + 1, &steps, lanes & !best & packets);
            if size == 1 {
                self.stacks.push(to, &steps, best & !packets);
                self.stacks.push(to + 1, &steps, best & packets);
            }
        }
        count
    }

    /// The eight steps that follow one, the squared offsets of their centres, and the lanes in use.
    #[inline(always)]
    fn open<const KIND: usize>(&mut self, step: Step) -> (Steps<L::Simd>, f32x8<L::Simd>, u32) {
        let (side, index, lane) = unpack(step.probe);
        let (frame, own, other) = (&self.frames[side], &self.trees[side], &self.trees[1 - side]);
        let simd = frame.simd;
        // Each lane as the probe of a step that opens the other tree.
        let as_probes = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + (step.link << 3 | !step.probe & SIDE);
        let same_probe = u32x8::splat(simd, step.probe);
        if const { KIND == 0 } {
            let (node, parent) = (&own.nodes[step.link as usize], &other.nodes[index]);
            let (lanes, probe, used) = (frame.boxes(node), frame.probe_box(parent, lane), node.used(simd));
            let keys = self.gauge.boxes(&Test { frame, side, used }, &lanes, &probe);
            // The larger box of each pair is opened next.
            let is_larger = lanes.half.square().narrow().simd_gt(probe.half.square().narrow());
            let links =
                is_larger.select(u32x8::load_array_ref(simd, &node.links), u32x8::splat(simd, parent.links[lane]));
            let steps = Steps { links, probes: is_larger.select(same_probe, as_probes), keys };
            return (steps, (lanes.center - probe.center).square().narrow(), used);
        }
        let (triangle, boxes, used, steps);
        if const { KIND == 1 } {
            let (packet, parent) = (&own.packets[(step.link & !PACKET) as usize], &other.nodes[index]);
            (triangle, boxes, used) = (frame.triangles(packet), frame.probe_box(parent, lane), packet.used(simd));
            let keys = self.gauge.triangle_box::<L, true>(&Test { frame, side, used }, &triangle, &boxes);
            steps = Steps { links: u32x8::splat(simd, parent.links[lane]), probes: as_probes | TRIANGLE, keys };
        } else {
            let node = &own.nodes[step.link as usize];
            (triangle, boxes, used) =
                (frame.probe_triangle(&other.packets[index], lane), frame.boxes(node), node.used(simd));
            let keys = self.gauge.triangle_box::<L, false>(&Test { frame, side, used }, &triangle, &boxes);
            steps = Steps { links: u32x8::load_array_ref(simd, &node.links), probes: same_probe, keys };
        }
        let offset =
            (triangle[0] + triangle[1] + triangle[2]).mul_add(frame.slack().constant(-1.0 / 3.0), boxes.center);
        (steps, offset.square().narrow(), used)
    }

    #[inline(always)]
    fn finish(&mut self, step: Step) -> ControlFlow<()> {
        if G::KEYED && step.key > self.gauge.limit() {
            return ControlFlow::Continue(());
        }
        let (side, index, lane) = unpack(step.probe);
        let (frame, parent) = (&self.frames[side], &self.trees[1 - side].packets[index]);
        let packet = &self.trees[side].packets[(step.link & !PACKET) as usize];
        let test = Test { frame, side, used: packet.used(frame.simd) };
        part!(frame.simd, self.gauge.triangles(&test, packet, &frame.probe_triangle(parent, lane), parent.ids[lane]))
    }
}
