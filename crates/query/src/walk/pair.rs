//! The walk over two trees.

use super::batch::{Batch, Opened, Ready, Stage};
use super::deferred::Deferred;
use super::dispatch::{self, Job, part, shared};
use super::gauge::Gauge;
use super::leaves::finish;
use super::placement::Placement;
use super::shortlist::Shortlist;
use super::side::Side;
use super::stacks::{
    BOX_NODE, BOX_PACKET, CAPACITY, MAX_BATCH, SIDE, Spill, Stack, Stacks, Step, TRIANGLE_NODE, TRIANGLE_PACKET,
};
use fearless_simd::Simd;
use obbtree_bvh::TreeView;
use obbtree_bvh::node::PACKET;
use obbtree_sat::kernel::Lanes;

/// Where the order does not lower a limit, a kind of step waits for a batch of this many.
const FAIR_BATCH: usize = 12;

/// Walks A and B, which `placement` relates, at the best SIMD level.
pub(crate) fn walk<G: Gauge>(trees: &[TreeView<'_>; 2], placement: &Placement<'_>, gauge: &mut G) {
    let is_fast = if G::KEYED { placement.is_fast(true) } else { placement.is_fast_for_overlap() };
    dispatch::run(trees[0].level, is_fast, (trees, placement, gauge));
}

impl<G: Gauge> Job for (&[TreeView<'_>; 2], &Placement<'_>, &mut G) {
    type Fast<S: Simd> = G::Fast<S>;
    const IS_HOT: bool = G::IS_HOT;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        walk_in::<L, G>(simd, self.0, self.1, self.2);
    }
}

#[inline(always)]
fn walk_in<L: Lanes, G: Gauge>(simd: L::Simd, trees: &[TreeView<'_>; 2], placement: &Placement<'_>, gauge: &mut G) {
    let ([a_frame, b_frame], sites) = placement.frames::<L>(simd);
    gauge.start(&sites);
    let ([a, b], side, spill) = (*trees, Side::b_if(placement.is_b_larger()), &mut Spill::new());
    let stages = &[
        Stage { side: Side::A, frame: a_frame, own: a, other: b },
        Stage { side: Side::B, frame: b_frame, own: b, other: a },
    ];
    let root = Step { link: stages[side].own.nodes[0].links[0], probe: side as u32 * SIDE, key: f32::MIN };
    let shortlist = &mut Shortlist::new(simd);
    let (root, width) = (Some(root), if gauge.seeks_any() { 1 } else { MAX_BATCH });
    if const { G::KEYED } {
        let stacks = Stacks { columns: &mut [Stack::<CAPACITY>::EMPTY; 4], lens: [0; 4], spill };
        let mut deferred = gauge.seeks_least().then_some(Deferred::EMPTY);
        Walk { simd, stages, gauge, root, stacks, shortlist, deferred: deferred.as_mut(), width }.run();
    } else {
        let stacks = Stacks { columns: &mut [Stack::<0>::EMPTY; 4], lens: [0; 4], spill };
        Walk { simd, stages, gauge, root, stacks, shortlist, deferred: None, width }.run();
    }
}

struct Walk<'w, L: Lanes, G, const K: usize> {
    simd: L::Simd,
    stages: &'w [Stage<'w, L>; 2],
    gauge: &'w mut G,
    /// The first step, until it is taken.
    root: Option<Step>,
    stacks: Stacks<'w, K>,
    shortlist: &'w mut Shortlist<L::Simd>,
    deferred: Option<&'w mut Deferred>,
    /// The most steps of a batch: just one while it searches for any pair.
    width: usize,
}

impl<'w, L: Lanes, G: Gauge, const K: usize> Walk<'w, L, G, K> {
    /// Works on the deepest kind of step first, which reaches triangles soonest and keeps the stacks short.
    #[inline(always)]
    fn run(mut self) {
        if self.width > 1
            && let Some(root) = self.root.take()
        {
            self.stacks.push_boxes(root);
        }
        let (batch, pending) = (&mut Batch::new(), &mut [None, None]);
        let is_hasty = self.gauge.seeks_any() || self.gauge.seeks_least();
        loop {
            let is_done = self.stacks.are_empty() && !self.find_steps(batch);
            let enough = if G::KEYED { 1 } else { self.width.min(FAIR_BATCH) };
            match self.stacks.next_kind(enough) {
                _ if !is_done && self.gauge.is_spent() => return,
                BOX_NODE => self.run_batch::<BOX_NODE>(batch),
                BOX_PACKET => self.run_batch::<BOX_PACKET>(batch),
                TRIANGLE_NODE => self.run_batch::<TRIANGLE_NODE>(batch),
                _ => {
                    self.prepare::<TRIANGLE_PACKET>(batch);
                    let flow = finish(self.stages, self.gauge, batch, pending, is_done || is_hasty);
                    if flow.is_break() || is_done {
                        return;
                    }
                }
            }
        }
    }

    /// Puts steps on the empty stacks, if any are left.
    #[inline(always)]
    fn find_steps(&mut self, batch: &mut Batch<Ready<'w, L>>) -> bool {
        if self.stacks.refill() || const { G::MAY_SEEK_ANY } && self.width == 1 && self.search(batch) {
            return true;
        }
        self.width = MAX_BATCH;
        if const { G::KEYED }
            && let Some(deferred) = &mut self.deferred
        {
            return deferred.release(self.simd, [self.gauge.limit(), G::LONGEST_STRIDE], &mut self.stacks);
        }
        if const { G::MAY_SEEK_ANY } {
            self.drain_shortlist();
        }
        !self.stacks.are_empty()
    }

    /// Puts a batch of the steps that still wait on the stacks.
    #[inline(always)]
    fn drain_shortlist(&mut self) {
        if self.shortlist.is_long() {
            for _ in 0..MAX_BATCH {
                self.stacks.push_boxes(self.shortlist.take());
            }
        }
        // Steps that lie together read the same nodes.
        while self.stacks.lens[BOX_NODE] + self.stacks.lens[BOX_PACKET] < MAX_BATCH
            && let Some((steps, lanes)) = self.shortlist.take_group()
        {
            self.stacks.make_room(BOX_NODE).push(&steps, lanes);
        }
    }

    /// Takes the most promising step while the shortlist is open, until it puts one on the stacks.
    #[inline(always)]
    fn search(&mut self, batch: &mut Batch<Ready<'w, L>>) -> bool {
        loop {
            let step = match self.root.take() {
                Some(root) => root,
                None if self.shortlist.is_open() => self.shortlist.take(),
                None => return false,
            };
            if step.link & PACKET != 0 || self.gauge.is_spent() {
                self.stacks.push_boxes(step);
                return true;
            }
            batch.clear();
            batch.push(Ready::new::<BOX_NODE>(self.stages, step));
            self.wrap(batch);
            let Opened { steps, doubts, in_use } = if const { G::KEYED } {
                let opened = &mut Batch::new();
                open_out_of_line::<L, G, BOX_NODE>(self.simd, self.gauge, batch, opened);
                opened[0]
            } else {
                part!(self.simd, batch[0].open::<BOX_NODE, G>(self.gauge))
            };
            self.shortlist.add(&steps, doubts, steps.within(self.gauge.limit()) & in_use);
        }
    }

    /// Takes steps off a stack, and moves their probes. In a short loop of its own, the processor overlaps the waits
    /// for memory, and the kernels can read a probe without holding it in registers.
    #[inline(always)]
    fn prepare<const KIND: usize>(&mut self, batch: &mut Batch<Ready<'w, L>>) {
        let len = self.stacks.lens[KIND];
        let count = len.min(self.width).min(MAX_BATCH);
        self.stacks.lens[KIND] = len - count;
        batch.clear();
        for at in 0..count {
            let step = self.stacks.columns[KIND].get((len - count + at) % CAPACITY);
            if !G::KEYED || step.key <= self.gauge.limit() {
                batch.push(Ready::new::<KIND>(self.stages, step));
            }
        }
        if const { KIND == BOX_NODE || KIND == BOX_PACKET } {
            self.wrap(batch);
        }
    }

    /// Under a stretch the probes have become parallelepipeds. Only a walk that measures no lengths has one on the
    /// fast path.
    #[inline(always)]
    fn wrap(&self, batch: &mut [Ready<'w, L>]) {
        if const { !G::KEYED && !L::IS_F64 } && self.stages[0].frame.fast.is_stretched {
            for ready in batch {
                ready.moved.wrap();
            }
        }
    }

    #[inline(always)]
    fn run_batch<const KIND: usize>(&mut self, batch: &mut Batch<Ready<'w, L>>) {
        self.prepare::<KIND>(batch);
        let next = if KIND == BOX_NODE { BOX_NODE } else { TRIANGLE_NODE };
        if const { !G::KEYED } {
            for ready in batch {
                let room = self.stacks.make_room(next);
                let Opened { steps, in_use, .. } = part!(self.simd, ready.open::<KIND, G>(self.gauge));
                room.push(&steps, steps.within(self.gauge.limit()) & in_use);
            }
        } else {
            let opened = &mut Batch::new();
            open_out_of_line::<L, G, KIND>(self.simd, self.gauge, batch, opened);
            distribute(self.simd, opened, self.gauge.limit(), next, self.deferred.as_deref_mut(), &mut self.stacks);
        }
    }
}

/// Puts the steps within the limit aside if they can wait, and otherwise on the stacks of the kinds from `next` on.
#[inline(always)]
fn distribute<S: Simd, const K: usize>(
    simd: S,
    opened: &[Opened<S>],
    limit: f32,
    next: usize,
    mut deferred: Option<&mut Deferred>,
    stacks: &mut Stacks<'_, K>,
) {
    shared!(
        simd,
        for opened in opened {
            let lanes = opened.steps.within(limit) & opened.in_use;
            let lanes = if let Some(deferred) = &mut deferred { deferred.sieve(opened, lanes) } else { lanes };
            stacks.make_room(next).push(&opened.steps, lanes);
        }
    );
}

/// Kernels with keys are large. In a function of their own they get all the registers, and are compiled once.
#[inline(never)]
fn open_out_of_line<L: Lanes, G: Gauge, const KIND: usize>(
    simd: L::Simd,
    gauge: &mut G,
    batch: &[Ready<L>],
    opened: &mut Batch<Opened<L::Simd>>,
) {
    part!(simd, gauge.open::<L, KIND>(batch, opened));
}
