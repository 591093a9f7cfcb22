//! The state of one query, and the two ways in which its contacts become manifolds.

use super::contours::Contours;
use super::pair::{Candidate, Pair};
use super::patches::{Finish, Patches};
use super::tuning::SLACK;
use crate::contacts::manifold::Manifold;
use crate::separation::{HalfSpace, HalfSpaces};
use glam::DVec3;

/// The working memory of a query.
#[derive(Default)]
pub(crate) struct Finder {
    pub(super) candidates: Vec<Candidate>,
    patches: Patches,
    pub(super) contours: Contours,
}

/// One query.
pub(super) struct Steps<'s> {
    pub pair: Pair<'s>,
    /// At least the check's clearance, so that the walls of a snug fit are known to it.
    pub margin: f64,
    pub finder: &'s mut Finder,
    pub manifolds: &'s mut Vec<Manifold>,
}

impl Steps<'_> {
    pub(super) fn group(&mut self, finish: Finish) {
        self.finder.patches.group(&self.pair, &mut self.finder.candidates, self.margin, finish, self.manifolds);
    }

    /// The shortest shift of B that leaves each manifold this gap.
    pub(super) fn solve(&self, clearance: f64) -> Option<DVec3> {
        let walls = self.manifolds.iter().map(|own| HalfSpace { normal: own.normal, depth: own.depth() });
        HalfSpaces::solve(walls, clearance)
    }

    /// Refines the manifolds at a free shift, and adds the nearest points there if they are nearer than those say.
    pub(super) fn add_missed(&mut self, shift: DVec3) {
        self.finder.candidates.clear();
        for manifold in self.manifolds.iter() {
            self.finder.candidates.extend(manifold.points().iter().map(|own| Candidate::of(manifold.normal, own)));
        }
        self.group(Finish::Refine(shift));
        let promised = self.manifolds.iter().map(|own| own.normal.dot(shift) - own.depth()).fold(self.margin, f64::min);
        let limit = promised - if self.manifolds.is_empty() { 0.0 } else { self.pair.length(SLACK) };
        let gap = (limit > 0.0).then(|| self.pair.gap(shift, limit)).flatten();
        if let Some(missed) = gap.and_then(|gap| self.pair.across(&gap, shift)) {
            self.finder.candidates.push(missed);
            self.group(Finish::Refine(shift));
        }
    }
}
