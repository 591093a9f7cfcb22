//! The answer of a contact query.

use super::gather::Gathered;
use super::local::Local;
use super::manifold::Manifold;
use super::patches::Patches;
use super::shape::Cover;
use crate::scratch::{Scratch, with_scratch};
use crate::separation::{HalfSpace, HalfSpaces, LineSearch};
use glam::DVec3;
use std::fmt;
use std::ops::Deref;

/// The answer of a contact query, as a slice of [`Manifold`]s. It also holds the query's working memory, so one
/// that is used again soon stops allocating.
#[derive(Clone, Default)]
pub struct Manifolds {
    pub(super) found: Vec<Manifold>,
    pub(super) is_capped: bool,
    pub(super) line: LineSearch,
    pub(super) local: Local,
    pub(super) gathered: Gathered,
    pub(super) patches: Patches,
    pub(super) cover: Cover,
}

impl Deref for Manifolds {
    type Target = [Manifold];

    fn deref(&self) -> &[Manifold] {
        &self.found
    }
}

impl<'m> IntoIterator for &'m Manifolds {
    type Item = &'m Manifold;
    type IntoIter = std::slice::Iter<'m, Manifold>;

    fn into_iter(self) -> Self::IntoIter {
        self.found.iter()
    }
}

impl fmt::Debug for Manifolds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.found.fmt(f)
    }
}

impl Manifolds {
    /// Whether the query reached a cap on its work, and looked at only a sample of the triangles that are close. Every
    /// contact is still a true one, but a deeper one may have been missed.
    pub fn is_capped(&self) -> bool {
        self.is_capped
    }

    /// The shortest translation of B that leaves each manifold a gap of `clearance`. There is none if manifolds push
    /// against each other, or the clearance is not finite.
    pub fn separation(&self, clearance: f64) -> Option<DVec3> {
        let constraints = self.iter().map(|manifold| HalfSpace { normal: manifold.normal, depth: manifold.depth() });
        clearance.is_finite().then(|| HalfSpaces::solve(constraints, clearance))?
    }
}

/// Lends this thread's working memory for contacts. A call within the call, or at the thread's end, gets a new one.
pub fn with_manifolds<T>(work: impl FnOnce(&mut Manifolds) -> T) -> T {
    thread_local!(static MEMORY: Scratch<Manifolds> = const { Scratch::new(None) });
    with_scratch(&MEMORY, work)
}
