//! Steps of the pair walk whose probes have been moved, and the steps that follow them.
//!
//! A kernel's loop must have no branch between its loads and its results. The optimizer would move the arithmetic
//! behind that branch, and keep all thirty operands in memory meanwhile.

use super::dispatch::part;
use super::frame::{Frame, Moved};
use super::gauge::{Bounds, Test};
use super::side::Side;
use super::stacks::{BOX_NODE, BOX_PACKET, MAX_BATCH, SIDE, Step, Steps, TRIANGLE, unpack};
use arrayvec::ArrayVec;
use fearless_simd::{Select, Simd, SimdBase, f32x8, mask32x8, u32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{PACKET, Packet};
use obbtree_sat::kernel::{self, Lanes};

/// All that the steps of one side read.
pub(super) struct Stage<'w, L: Lanes> {
    pub side: Side,
    pub frame: Frame<L>,
    /// The trees of the lanes and of the probe.
    pub own: TreeView<'w>,
    pub other: TreeView<'w>,
}

#[repr(C, align(32))]
pub(crate) struct Ready<'w, L: Lanes> {
    pub(super) moved: Moved<L>,
    pub(super) stage: &'w Stage<'w, L>,
    /// As in its [`Step`].
    link: u32,
    probe: u32,
    /// The link of a box, or the id of a triangle.
    pub tag: u32,
}

/// The eight steps that follow one.
#[derive(Clone, Copy)]
pub(crate) struct Opened<S: Simd> {
    pub(super) steps: Steps<S>,
    /// How unlikely each is to lead to a pair that meets.
    pub doubts: f32x8<S>,
    pub in_use: mask32x8<S>,
}

pub(super) type Batch<T> = ArrayVec<T, MAX_BATCH>;

impl<'w, L: Lanes> Ready<'w, L> {
    /// Under a stretch, a box has yet to be [wrapped](Moved::wrap).
    #[inline(always)]
    pub(super) fn new<const KIND: usize>(stages: &'w [Stage<'w, L>; 2], Step { link, probe, .. }: Step) -> Self {
        let (side, index, lane) = unpack(probe);
        let stage = &stages[side];
        let (moved, tag) = if const { KIND == BOX_NODE || KIND == BOX_PACKET } {
            let node = &stage.other.nodes[index];
            (stage.frame.move_box(node, lane), node.links[lane])
        } else {
            let packet = &stage.other.packets[index];
            (stage.frame.move_triangle(packet, lane), packet.ids[lane])
        };
        Self { moved, stage, link, probe, tag }
    }

    /// The lanes of a step that opens a packet.
    #[inline(always)]
    pub fn packet(&self) -> &'w Packet {
        &self.stage.own.packets[(self.link & !PACKET) as usize]
    }

    #[inline(always)]
    pub fn open<const KIND: usize, B: Bounds>(&self, bounds: &mut B) -> Opened<L::Simd> {
        let (&Stage { side, ref frame, ref own, .. }, simd) = (self.stage, self.stage.frame.simd);
        // Each lane as the probe of a step that opens the other tree.
        let as_probes = u32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]) + (self.link << 3 | !self.probe & SIDE);
        let (same_probe, probe_link) = (u32x8::splat(simd, self.probe), u32x8::splat(simd, self.tag));
        if const { KIND == BOX_NODE } {
            let node = &own.nodes[self.link as usize];
            let (lanes, probe) = (frame.boxes(node), self.moved.as_box(simd));
            let keys = bounds.boxes(&Test { frame, side, used: node.used(simd) }, &lanes, &probe);
            // The larger box of each pair is opened next.
            let is_larger = lanes.area().narrow().simd_gt(probe.area().narrow());
            let links = is_larger.select(u32x8::load_array_ref(simd, &node.links), probe_link);
            let steps = Steps { links, probes: is_larger.select(same_probe, as_probes), keys };
            let offsets = (lanes.center - probe.center).square();
            let doubts = if const { B::KEYED } { offsets } else { kernel::boxes_doubt(&probe, &lanes) };
            return Opened { steps, doubts: doubts.narrow(), in_use: node.in_use(simd) };
        }
        let (triangle, boxes, in_use, steps);
        if const { KIND == BOX_PACKET } {
            let packet = self.packet();
            (triangle, boxes, in_use) = (frame.triangles(packet), self.moved.as_box(simd), packet.in_use(simd));
            let keys =
                bounds.triangle_box::<L, true>(&Test { frame, side, used: packet.used(simd) }, &triangle, &boxes);
            steps = Steps { links: probe_link, probes: as_probes | TRIANGLE, keys };
        } else {
            let node = &own.nodes[self.link as usize];
            (triangle, boxes, in_use) = (self.moved.as_triangle(simd), frame.boxes(node), node.in_use(simd));
            let keys = bounds.triangle_box::<L, false>(&Test { frame, side, used: node.used(simd) }, &triangle, &boxes);
            steps = Steps { links: u32x8::load_array_ref(simd, &node.links), probes: same_probe, keys };
        }
        let offset =
            (triangle[0] + triangle[1] + triangle[2]).mul_add(frame.slack().constant(-1.0 / 3.0), boxes.center);
        Opened { steps, doubts: offset.square().narrow(), in_use }
    }
}

/// Appends what follows each step of a batch.
#[inline(always)]
pub(super) fn open_all<L: Lanes, const KIND: usize>(
    bounds: &mut impl Bounds,
    batch: &[Ready<L>],
    opened: &mut Batch<Opened<L::Simd>>,
) {
    for ready in batch {
        if opened.is_full() {
            return;
        }
        opened.push(part!(ready.stage.frame.simd, ready.open::<KIND, _>(bounds)));
    }
}

/// Raises the keys of an opened batch to those of other bounds.
#[inline(always)]
pub(super) fn raise_all<L: Lanes, const KIND: usize>(
    bounds: &mut impl Bounds,
    batch: &[Ready<L>],
    opened: &mut [Opened<L::Simd>],
) {
    for (ready, Opened { steps, .. }) in batch.iter().zip(opened) {
        steps.keys = steps.keys.max(part!(ready.stage.frame.simd, ready.open::<KIND, _>(bounds).steps.keys));
    }
}
