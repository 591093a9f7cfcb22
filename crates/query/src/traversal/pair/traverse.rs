//! The loop of the pair traversal.

use super::batch::{Batch, Opened, Ready, Stage};
use super::best_first::{BestFirstQueue, LONG_QUEUE, MAX_QUEUE, MID_QUEUE, MIN_QUEUE};
use super::deferred::Deferred;
use super::query::{PairQuery, Scheduler};
use super::stacks::{CAPACITY, Spill, Stack, Stacks};
use super::step::{BOX_LEAF, BOX_NODE, MAX_BATCH, Probe, STRETCHED_NODE, Step, TRIANGLE_LEAF, TRIANGLE_NODE};
use super::triangles::test_triangles;
use crate::traversal::dispatch::{self, Job, part, shared};
use crate::traversal::space::placement::Placement;
use crate::traversal::space::side::Side;
use fearless_simd::Simd;
use obbtree_bvh::TreeView;
use obbtree_sat::kernel::Lanes;

/// If the limit is fixed, a deeper kind of step waits until there are so many for a batch.
const MIN_BATCH: usize = 12;

/// Traverses A and B, which `placement` relates, at the best SIMD level.
pub(crate) fn traverse<G: PairQuery>(trees: &[TreeView<'_>; 2], placement: &Placement<'_>, query: &mut G) {
    let is_fast = if G::LIMIT_FALLS { placement.is_fast(true) } else { placement.is_fast_for_overlap() };
    dispatch::run(trees[0].level, is_fast, (trees, placement, query));
}

impl<G: PairQuery> Job for (&[TreeView<'_>; 2], &Placement<'_>, &mut G) {
    type Fast<S: Simd> = G::Fast<S>;
    const IS_HOT: bool = G::IS_HOT;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        // The queue gets what stack the kernels leave: those of distances and of the general path take more.
        if const { L::IS_F64 || !G::MAY_GO_BEST_FIRST } {
            traverse_in::<L, G, MIN_QUEUE>(simd, self.0, self.1, self.2);
        } else if const { G::LIMIT_FALLS } {
            traverse_in::<L, G, MID_QUEUE>(simd, self.0, self.1, self.2);
        } else if const { size_of::<<L::Simd as Simd>::f32s>() < 32 } {
            traverse_in::<L, G, LONG_QUEUE>(simd, self.0, self.1, self.2);
        } else {
            traverse_in::<L, G, MAX_QUEUE>(simd, self.0, self.1, self.2);
        }
    }
}

#[inline(always)]
fn traverse_in<L: Lanes, G: PairQuery, const Q: usize>(
    simd: L::Simd,
    trees: &[TreeView<'_>; 2],
    placement: &Placement<'_>,
    query: &mut G,
) {
    let ([a_frame, b_frame], poses) = placement.frames::<L>(simd);
    query.start(&poses);
    let ([a, b], side) = (*trees, Side::b_if(placement.is_b_larger()));
    let stretches;
    let stages = &mut [
        Stage { side: Side::A, frame: a_frame, stretch: None, own: a, other: b },
        Stage { side: Side::B, frame: b_frame, stretch: None, own: b, other: a },
    ];
    if const { !G::LIMIT_FALLS && !L::IS_F64 } && placement.is_stretched() {
        let [of_a, of_b] = &mut *stages;
        stretches = placement.stretch([&mut of_a.frame, &mut of_b.frame]);
        (stages[0].stretch, stages[1].stretch) = (Some(&stretches[0]), Some(&stretches[1]));
    }
    let root = Step { child: stages[side].own.root(), probe: Probe::root(side), lower_bound: f32::MIN };
    let queue = &mut BestFirstQueue::<_, Q>::new(simd);
    let (root, width) = (Some(root), if query.scheduler() == Scheduler::BestFirst { 1 } else { MAX_BATCH });
    if const { G::LIMIT_FALLS } {
        let stacks =
            Stacks { columns: &mut [Stack::<CAPACITY>::EMPTY; 4], lens: [0; 4], spill: &mut Spill::<512>::new() };
        // The kernels in `f64` leave no stack for deferred steps.
        let defers = const { !L::IS_F64 } && query.scheduler() == Scheduler::Deferring;
        let mut deferred = if defers { Some(Deferred::EMPTY) } else { None };
        Traversal { simd, stages, query, root, stacks, queue, deferred: deferred.as_mut(), width }.run();
    } else {
        // The longest queue leaves less room for the spill.
        let stacks = Stacks { columns: &mut [Stack::<0>::EMPTY; 4], lens: [0; 4], spill: &mut Spill::<256>::new() };
        Traversal { simd, stages, query, root, stacks, queue, deferred: None, width }.run();
    }
}

struct Traversal<'w, L: Lanes, G, const K: usize, const SPILL: usize, const Q: usize> {
    simd: L::Simd,
    stages: &'w [Stage<'w, L>; 2],
    query: &'w mut G,
    /// The first step, until it is taken.
    root: Option<Step>,
    stacks: Stacks<'w, K, SPILL>,
    queue: &'w mut BestFirstQueue<L::Simd, Q>,
    deferred: Option<&'w mut Deferred>,
    /// The most steps of a batch. It is 1 while the search goes best first.
    width: usize,
}

impl<'w, L: Lanes, G: PairQuery, const K: usize, const SPILL: usize, const Q: usize> Traversal<'w, L, G, K, SPILL, Q> {
    /// Works on the deepest kind of step first, which reaches triangles soonest and keeps the stacks short.
    #[inline(always)]
    fn run(mut self) {
        if self.width > 1
            && let Some(root) = self.root.take()
        {
            self.stacks.push_boxes(root);
        }
        let (batch, pending) = (&mut Batch::new(), &mut [None, None]);
        // Triangle pairs wait for full lanes only if their result can neither end the search nor lower the limit.
        let is_urgent = self.query.scheduler() != Scheduler::DepthFirst;
        loop {
            let is_done = self.stacks.are_empty() && !self.find_steps(batch);
            let enough = if G::LIMIT_FALLS { 1 } else { self.width.min(MIN_BATCH) };
            match self.stacks.next_kind(enough) {
                _ if !is_done && self.query.is_spent() => return,
                BOX_NODE => self.run_batch::<BOX_NODE>(batch),
                BOX_LEAF => self.run_batch::<BOX_LEAF>(batch),
                TRIANGLE_NODE => self.run_batch::<TRIANGLE_NODE>(batch),
                _ => {
                    self.prepare::<TRIANGLE_LEAF>(batch);
                    let flow = test_triangles(self.stages, self.query, batch, pending, is_done || is_urgent);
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
        if self.stacks.refill() {
            return true;
        }
        match self.query.scheduler() {
            Scheduler::DepthFirst => false,
            Scheduler::BestFirst if self.width == 1 && self.search(batch) => true,
            Scheduler::BestFirst => {
                self.width = MAX_BATCH;
                self.drain_queue();
                !self.stacks.are_empty()
            }
            Scheduler::Deferring => match &mut self.deferred {
                Some(deferred) if const { G::LIMIT_FALLS } => {
                    deferred.release(self.simd, [self.query.limit(), G::MAX_LOOKAHEAD], &mut self.stacks)
                }
                _ => false,
            },
        }
    }

    /// Moves a batch of steps from the best-first queue to the stacks.
    #[inline(always)]
    fn drain_queue(&mut self) {
        if self.queue.is_long() {
            for _ in 0..MAX_BATCH {
                self.stacks.push_boxes(self.queue.take());
            }
        }
        // Steps that lie together read the same nodes.
        while self.stacks.lens[BOX_NODE] + self.stacks.lens[BOX_LEAF] < MAX_BATCH
            && let Some((steps, lanes)) = self.queue.take_group()
        {
            self.stacks.make_room(BOX_NODE).push(&steps, lanes);
        }
    }

    /// Goes best first until a step reaches a leaf, and puts that on the stacks. False if the queue closed first.
    #[inline(always)]
    fn search(&mut self, batch: &mut Batch<Ready<'w, L>>) -> bool {
        loop {
            let step = match self.root.take() {
                Some(root) => root,
                None if self.queue.is_open() => self.queue.take(),
                None => return false,
            };
            if step.child.is_leaf() || self.query.is_spent() {
                self.stacks.push_boxes(step);
                return true;
            }
            batch.clear();
            batch.push(Ready::new::<BOX_NODE>(self.stages, step));
            let Opened { steps, priorities, in_use } = if const { G::LIMIT_FALLS } {
                let opened = &mut Batch::new();
                open_out_of_line::<L, G, BOX_NODE>(self.simd, self.query, batch, opened);
                opened[0]
            } else if const { !L::IS_F64 } && self.is_stretched() {
                let opened = &mut Batch::new();
                open_out_of_line::<L, G, STRETCHED_NODE>(self.simd, self.query, batch, opened);
                opened[0]
            } else {
                part!(self.simd, batch[0].open::<BOX_NODE, G>(self.query))
            };
            self.queue.add(&steps, priorities, steps.within(self.query.limit()) & in_use);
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
            if !G::LIMIT_FALLS || step.lower_bound <= self.query.limit() {
                batch.push(Ready::new::<KIND>(self.stages, step));
            }
        }
    }

    /// Only a traversal that measures no lengths has a stretch on the fast path.
    #[inline(always)]
    fn is_stretched(&self) -> bool {
        (const { !G::LIMIT_FALLS && !L::IS_F64 }) && self.stages[0].stretch.is_some()
    }

    /// For a fixed limit.
    #[inline(always)]
    fn push_opened<const KIND: usize>(&mut self, batch: &[Ready<'w, L>], next: usize) {
        for ready in batch {
            let room = self.stacks.make_room(next);
            let Opened { steps, in_use, .. } = part!(self.simd, ready.open::<KIND, G>(self.query));
            room.push(&steps, steps.within(self.query.limit()) & in_use);
        }
    }

    #[inline(always)]
    fn run_batch<const KIND: usize>(&mut self, batch: &mut Batch<Ready<'w, L>>) {
        self.prepare::<KIND>(batch);
        let next = if KIND == BOX_NODE { BOX_NODE } else { TRIANGLE_NODE };
        if const { !G::LIMIT_FALLS && !L::IS_F64 && KIND == BOX_NODE } && self.is_stretched() {
            self.push_opened::<STRETCHED_NODE>(batch, next);
        } else if const { !G::LIMIT_FALLS } {
            self.push_opened::<KIND>(batch, next);
        } else {
            let opened = &mut Batch::new();
            open_out_of_line::<L, G, KIND>(self.simd, self.query, batch, opened);
            distribute(self.simd, opened, self.query.limit(), next, self.deferred.as_deref_mut(), &mut self.stacks);
        }
    }
}

/// Drops the steps beyond the limit, defers those that can wait, and pushes the others on stack `next` or, if they
/// open a leaf, on the one after it.
#[inline(always)]
fn distribute<S: Simd, const K: usize, const SPILL: usize>(
    simd: S,
    opened: &[Opened<S>],
    limit: f32,
    next: usize,
    mut deferred: Option<&mut Deferred>,
    stacks: &mut Stacks<'_, K, SPILL>,
) {
    shared!(
        simd,
        for opened in opened {
            let lanes = opened.steps.within(limit) & opened.in_use;
            let lanes = if let Some(deferred) = &mut deferred { deferred.defer(opened, lanes) } else { lanes };
            stacks.make_room(next).push(&opened.steps, lanes);
        }
    );
}

/// The kernels for distances, times and stretches are large. In a function of their own they get all the registers,
/// and are compiled once.
#[inline(never)]
fn open_out_of_line<L: Lanes, G: PairQuery, const KIND: usize>(
    simd: L::Simd,
    query: &mut G,
    batch: &[Ready<L>],
    opened: &mut Batch<Opened<L::Simd>>,
) {
    part!(simd, query.open::<L, KIND>(batch, opened));
}
