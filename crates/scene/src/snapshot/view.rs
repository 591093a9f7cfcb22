//! What all queries of a scene share.

use crate::body::Body;
use crate::filter::Filter;
use crate::ids::BodyId;
use crate::state::State;

/// A [`Scene`](crate::Scene) that is up to date. Any number of threads may ask it at once.
///
/// Points and lengths are the world's, and answers are the same, in the same order, for any number of threads. The
/// lowest body wins a tie. Queries of a ray, a shape or a box allocate nothing once their lists have room.
#[derive(Clone, Copy, Debug)]
pub struct Snapshot<'s> {
    pub(crate) state: &'s State,
}

impl<'s> Snapshot<'s> {
    #[inline]
    pub(super) fn passing(&self, slot: u32, filter: &Filter<'_>) -> Option<&'s Body> {
        Some(self.state.at(slot)).filter(|body| filter.passes(body.id, body.groups))
    }

    /// As [`Snapshot::passing`], without triggers.
    #[inline]
    pub(super) fn blocking(&self, slot: u32, filter: &Filter<'_>) -> Option<&'s Body> {
        Some(self.state.at(slot)).filter(|body| !body.is_trigger && filter.passes(body.id, body.groups))
    }
}

/// The answer of least time or distance so far.
pub(super) struct Least<T> {
    pub limit: f64,
    pub best: Option<(BodyId, T)>,
}

impl<T> Least<T> {
    pub fn up_to(limit: f64) -> Self {
        Self { limit: limit.min(f64::MAX), best: None }
    }

    #[inline]
    pub fn offer(&mut self, id: BodyId, value: f64, answer: T) {
        if value < self.limit || value == self.limit && self.best.as_ref().is_none_or(|best| id < best.0) {
            (self.limit, self.best) = (value, Some((id, answer)));
        }
    }
}
