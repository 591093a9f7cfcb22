//! The answer of a contact query.

use super::manifold::{Contact, Manifold};
use crate::scratch::{Scratch, with_scratch};
use crate::separation::{HalfSpace, HalfSpaces};
use glam::DVec3;
use std::fmt;
use std::ops::Deref;

/// The answer of a contact query, as a slice of [`Manifold`]s. One that is used again soon stops allocating.
#[derive(Clone, Default)]
pub struct Manifolds {
    pub(super) found: Vec<Manifold>,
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
    /// Whether they are [capped](Manifold::is_capped).
    pub fn is_capped(&self) -> bool {
        self.iter().any(Manifold::is_capped)
    }

    /// The shortest translation of B that leaves each manifold a gap of `clearance`. There is none if manifolds push
    /// against each other, or the clearance is not finite.
    pub fn separation(&self, clearance: f64) -> Option<DVec3> {
        let constraints = self.iter().map(|manifold| HalfSpace { normal: manifold.normal, depth: manifold.depth() });
        clearance.is_finite().then(|| HalfSpaces::solve(constraints, clearance))?
    }

    pub(crate) fn replace(&mut self, manifolds: impl IntoIterator<Item = Manifold>) {
        self.found.clear();
        self.found.extend(manifolds);
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Manifold> {
        self.found.iter_mut()
    }

    /// `edit` gets each point with its normal.
    #[inline]
    pub(crate) fn edit_points(&mut self, edit: impl Fn(DVec3, &mut Contact)) {
        for manifold in &mut self.found {
            let normal = manifold.normal;
            manifold.points_mut().iter_mut().for_each(|point| edit(normal, point));
        }
    }
}

/// Lends this thread's room for an answer.
pub fn with_manifolds<T>(work: impl FnOnce(&mut Manifolds) -> T) -> T {
    thread_local!(static MEMORY: Scratch<Manifolds> = const { Scratch::new(None) });
    with_scratch(&MEMORY, work)
}
