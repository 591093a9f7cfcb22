//! Hands the triangles that a traversal finds to its visitor, and lowers the limit to what the visitor returns.

use arrayvec::ArrayVec;
use std::ops::ControlFlow;

const MAX_WAITING: usize = 32;

/// Gets a triangle or a pair of them, and gives the distance within which others still matter.
pub(crate) type Visit<'v, T = u32> = &'v mut dyn FnMut(T) -> ControlFlow<(), f64>;

pub(crate) struct Candidates<'v, K, T = u32> {
    pub limit: f32,
    /// What the visitor last returned.
    flow: ControlFlow<(), f64>,
    bound_scale: K,
    visit: Visit<'v, T>,
    /// Candidates whose visit is put off, each with its lower bound.
    waiting: ArrayVec<(f32, T), MAX_WAITING>,
}

impl<'v, K: Fn(f64) -> f32, T> Candidates<'v, K, T> {
    #[inline(always)]
    pub fn new(reach: f64, bound_scale: K, visit: Visit<'v, T>) -> Self {
        let (limit, flow) = (bound_scale(reach), ControlFlow::Continue(reach));
        Self { limit, flow, bound_scale, visit, waiting: ArrayVec::new() }
    }

    #[inline(always)]
    pub fn lower_limit(&mut self, lower_bound: f32) {
        debug_assert!(!lower_bound.is_nan(), "a limit is NaN");
        self.limit = if lower_bound < self.limit { lower_bound } else { self.limit };
    }

    #[inline(always)]
    pub fn visit(&mut self, found: T) -> ControlFlow<()> {
        self.flow = (self.visit)(found);
        self.lower_limit((self.bound_scale)(self.flow?));
        ControlFlow::Continue(())
    }

    /// For a traversal whose lanes lower the limit: the exact test can wait until most candidates have lost.
    #[inline(always)]
    pub fn visit_later(&mut self, found: T, lower_bound: f32) -> ControlFlow<()> {
        self.waiting.push((lower_bound, found));
        if self.waiting.len() == MAX_WAITING { self.visit_waiting() } else { ControlFlow::Continue(()) }
    }

    fn visit_waiting(&mut self) -> ControlFlow<()> {
        while let Some((lower_bound, found)) = self.waiting.pop() {
            if lower_bound <= self.limit {
                self.visit(found)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Visits those that still wait, and gives what the visitor last returned.
    #[inline(always)]
    pub fn finish(&mut self) -> ControlFlow<(), f64> {
        self.flow?;
        self.visit_waiting()?;
        self.flow
    }
}
