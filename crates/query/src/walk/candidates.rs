//! Hands the triangles that a walk finds to its visitor, and keeps the limit that follows.

use arrayvec::ArrayVec;
use std::ops::ControlFlow;

const MOST_WAITING: usize = 32;

/// Gets a triangle or a pair of them, and gives the distance within which others still matter.
pub(crate) type Visit<'v, T = u32> = &'v mut dyn FnMut(T) -> ControlFlow<(), f64>;

pub(super) struct Candidates<'v, K, T = u32> {
    pub limit: f32,
    /// The visitor's last word.
    flow: ControlFlow<(), f64>,
    key_of_distance: K,
    visit: Visit<'v, T>,
    /// Each after its key.
    waiting: ArrayVec<(f32, T), MOST_WAITING>,
}

impl<'v, K: Fn(f64) -> f32, T> Candidates<'v, K, T> {
    #[inline(always)]
    pub fn new(reach: f64, key_of_distance: K, visit: Visit<'v, T>) -> Self {
        let (limit, flow) = (key_of_distance(reach), ControlFlow::Continue(reach));
        Self { limit, flow, key_of_distance, visit, waiting: ArrayVec::new() }
    }

    #[inline(always)]
    pub fn lower_limit(&mut self, key: f32) {
        self.limit = if key < self.limit { key } else { self.limit };
    }

    #[inline(always)]
    pub fn visit(&mut self, found: T) -> ControlFlow<()> {
        self.flow = (self.visit)(found);
        self.lower_limit((self.key_of_distance)(self.flow?));
        ControlFlow::Continue(())
    }

    /// For a walk whose lanes lower the limit: the exact test can wait until most candidates have lost.
    #[inline(always)]
    pub fn visit_later(&mut self, found: T, key: f32) -> ControlFlow<()> {
        self.waiting.push((key, found));
        if self.waiting.len() == MOST_WAITING { self.visit_waiting() } else { ControlFlow::Continue(()) }
    }

    fn visit_waiting(&mut self) -> ControlFlow<()> {
        while let Some((key, found)) = self.waiting.pop() {
            if key <= self.limit {
                self.visit(found)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Gives the visitor's last word.
    #[inline(always)]
    pub fn finish(&mut self) -> ControlFlow<(), f64> {
        self.flow?;
        self.visit_waiting()?;
        self.flow
    }
}
