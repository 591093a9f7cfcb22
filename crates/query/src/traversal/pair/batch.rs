//! Steps of the pair traversal whose probes have been moved, and the steps that follow them.
//!
//! A kernel's loop must have no branch between its loads and its results. The optimizer would move the arithmetic
//! behind that branch, and keep all thirty operands in memory meanwhile.

use super::bounds::{Bounds, Test};
use super::step::{BOX_LEAF, BOX_NODE, MAX_BATCH, Probe, STRETCHED_NODE, Step, Steps};
use crate::traversal::dispatch::part;
use crate::traversal::lanes::debug_assert_no_nan;
use crate::traversal::space::frame::{Frame, Moved};
use crate::traversal::space::map::Stretch;
use crate::traversal::space::side::Side;
use arrayvec::ArrayVec;
use fearless_simd::{Select, Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{Child, Leaf};
use obbtree_sat::kernel::{self, Lanes};

/// What the steps read whose lanes belong to one side.
pub(super) struct Stage<'w, L: Lanes> {
    pub side: Side,
    pub frame: Frame<L>,
    /// Set if the pose turns the probe's boxes into parallelepipeds.
    pub stretch: Option<&'w Stretch>,
    /// The trees of the lanes and of the probe.
    pub own: TreeView<'w>,
    pub other: TreeView<'w>,
}

/// A step whose probe has been moved into the frame of its lanes.
#[repr(C, align(32))]
pub(crate) struct Ready<'w, L: Lanes> {
    pub(super) moved: Moved<L>,
    pub(super) stage: &'w Stage<'w, L>,
    /// As in its [`Step`].
    child: Child,
    probe: Probe,
    /// If the probe is a box, the bits of its [`Child`]. If it is a triangle, its id.
    pub tag: u32,
}

/// The eight steps that follow one.
#[derive(Clone, Copy)]
pub(crate) struct Opened<S: Simd> {
    pub(super) steps: Steps<S>,
    /// The lower, the more likely a step is to lead to a pair that meets.
    pub priorities: f32x8<S>,
    pub in_use: mask32x8<S>,
}

pub(super) type Batch<T> = ArrayVec<T, MAX_BATCH>;

impl<'w, L: Lanes> Ready<'w, L> {
    #[inline(always)]
    pub(super) fn new<const KIND: usize>(stages: &'w [Stage<'w, L>; 2], Step { child, probe, .. }: Step) -> Self {
        let (side, index, lane) = probe.unpack();
        let stage = &stages[side];
        let (moved, tag) = if const { KIND == BOX_NODE || KIND == BOX_LEAF } {
            let node = &stage.other.nodes[index];
            (stage.frame.move_box(node, lane), node.children[lane].0)
        } else {
            let leaf = &stage.other.leaves[index];
            (stage.frame.move_triangle(leaf, lane), leaf.ids[lane])
        };
        Self { moved, stage, child, probe, tag }
    }

    /// The lanes of a step that opens a leaf.
    #[inline(always)]
    pub fn leaf(&self) -> &'w Leaf {
        &self.stage.own.leaves[self.child.index()]
    }

    #[inline(always)]
    pub fn open<const KIND: usize, B: Bounds>(&self, bounds: &mut B) -> Opened<L::Simd> {
        let (&Stage { side, ref frame, ref own, .. }, simd) = (self.stage, self.stage.frame.simd);
        let as_probes = self.probe.of_lanes(simd, self.child);
        let (same_probe, probe_child) = (u32x8::splat(simd, self.probe.0), u32x8::splat(simd, self.tag));
        if const { KIND == BOX_NODE || KIND == STRETCHED_NODE } {
            let node = &own.nodes[self.child.index()];
            let (lanes, probe) = (frame.boxes(node), self.moved.as_box(simd));
            let (lower_bounds, area) = match self.stage.stretch {
                Some(stretch) if const { KIND == STRETCHED_NODE } => {
                    let (_, index, lane) = self.probe.unpack();
                    let whole = stretch.parallelepiped(simd, probe, &self.stage.other.nodes[index], lane);
                    bounds.count(node.used(simd).count_ones());
                    let lower_bounds = kernel::parallelepiped_roughly_apart(&whole, &lanes, frame.slack());
                    (lower_bounds.narrow(), probe.area().narrow() * stretch.area_scale)
                }
                _ => {
                    (bounds.boxes(&Test { frame, side, used: node.used(simd) }, &lanes, &probe), probe.area().narrow())
                }
            };
            debug_assert_no_nan(lower_bounds, node.used(simd));
            // The larger box of each pair is opened next.
            let is_larger = lanes.area().narrow().simd_gt(area);
            let children = is_larger.select(node.child_lanes(simd), probe_child);
            let steps = Steps { children, probes: is_larger.select(same_probe, as_probes), lower_bounds };
            let offsets = (lanes.center - probe.center).square();
            let priorities = if const { B::LIMIT_FALLS } { offsets } else { kernel::boxes_priority(&probe, &lanes) };
            return Opened { steps, priorities: priorities.narrow(), in_use: node.in_use(simd) };
        }
        let (triangle, boxes, in_use, steps);
        if const { KIND == BOX_LEAF } {
            let leaf = self.leaf();
            (triangle, boxes, in_use) = (frame.triangles(leaf), self.moved.as_box(simd), leaf.in_use(simd));
            let lower_bounds =
                bounds.triangle_box::<L, true>(&Test { frame, side, used: leaf.used(simd) }, &triangle, &boxes);
            steps = Steps { children: probe_child, probes: as_probes | Probe::TRIANGLE, lower_bounds };
        } else {
            let node = &own.nodes[self.child.index()];
            (triangle, boxes, in_use) = (self.moved.as_triangle(simd), frame.boxes(node), node.in_use(simd));
            let lower_bounds =
                bounds.triangle_box::<L, false>(&Test { frame, side, used: node.used(simd) }, &triangle, &boxes);
            steps = Steps { children: node.child_lanes(simd), probes: same_probe, lower_bounds };
        }
        debug_assert_no_nan(steps.lower_bounds, in_use.to_bitmask() as u32);
        let offset =
            (triangle[0] + triangle[1] + triangle[2]).mul_add(frame.slack().constant(-1.0 / 3.0), boxes.center);
        Opened { steps, priorities: offset.square().narrow(), in_use }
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

/// Tightens the lower bounds of an opened batch with a second set of tests.
#[inline(always)]
pub(super) fn raise_all<L: Lanes, const KIND: usize>(
    bounds: &mut impl Bounds,
    batch: &[Ready<L>],
    opened: &mut [Opened<L::Simd>],
) {
    for (ready, Opened { steps, .. }) in batch.iter().zip(opened) {
        steps.lower_bounds =
            steps.lower_bounds.max(part!(ready.stage.frame.simd, ready.open::<KIND, _>(bounds).steps.lower_bounds));
    }
}
