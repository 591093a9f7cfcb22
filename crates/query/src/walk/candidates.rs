//! Hands the triangles that a seeker finds to its visitor, and keeps the limit that follows.

use smallvec::SmallVec;
use std::ops::ControlFlow;

const MOST_WAITING: usize = 32;

/// Gets a triangle, and gives the distance within which others still matter.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32) -> ControlFlow<(), f64>;

pub(super) struct Candidates<'v, K> {
    pub limit: f32,
    /// The visitor's last word.
    flow: ControlFlow<(), f64>,
    key_of_distance: K,
    visit: Visit<'v>,
    /// Triangles, after their keys.
    waiting: SmallVec<[(f32, u32); MOST_WAITING]>,
}

impl<'v, K: Fn(f64) -> f32> Candidates<'v, K> {
    #[inline(always)]
    pub fn new(reach: f64, key_of_distance: K, visit: Visit<'v>) -> Self {
        let (limit, flow) = (key_of_distance(reach), ControlFlow::Continue(reach));
        Self { limit, flow, key_of_distance, visit, waiting: SmallVec::new() }
    }

    #[inline(always)]
    pub fn visit(&mut self, triangle: u32) -> ControlFlow<()> {
        self.flow = (self.visit)(triangle);
        self.limit = self.limit.min((self.key_of_distance)(self.flow?));
        ControlFlow::Continue(())
    }

    /// For a seeker whose lanes lower the limit: the exact test can wait until most candidates have lost.
    #[inline(always)]
    pub fn visit_later(&mut self, triangle: u32, key: f32) -> ControlFlow<()> {
        self.waiting.push((key, triangle));
        if self.waiting.len() == MOST_WAITING { self.visit_waiting() } else { ControlFlow::Continue(()) }
    }

    fn visit_waiting(&mut self) -> ControlFlow<()> {
        while let Some((key, triangle)) = self.waiting.pop() {
            if key <= self.limit {
                self.visit(triangle)?;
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
