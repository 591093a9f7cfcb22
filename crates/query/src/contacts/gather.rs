//! Collects a few dozen well-spread pairs across the gap, however many are within reach.
//!
//! Pairs come nearest first. Each one that is kept claims its surroundings, and the traversal drops the boxes there.

use super::bodies::Bodies;
use super::claims::{Claim, Claims};
use super::manifold::SAME_NORMAL;
use super::ordered::{Pairs, Pruner};
use super::pairs::Pair;
use super::queue::Queue;
use crate::traversal::space::side::Side;
use glam::DVec3;
use obbtree_sat::kernel::Lanes;
use std::cmp::Ordering;

/// As a fraction of the radius: a deep way out looks no farther than this beyond the margin for other walls.
const DEEP_REACH: f64 = 0.05;
/// As a fraction of the radius: a surface that rises through a claim's plane by this much is hollow there.
const HOLLOW: f64 = 5e-3;
/// With so many pairs, those that are this share of the size beyond the nearest make claims without being summits.
const CROWD: usize = 64;
const CROWD_GAP: f64 = 0.01;
/// With so many pairs, only nearer ones than all of them are taken.
const MAX_PAIRS: usize = 400;
/// As a fraction of the radius: a pair must be this much nearer than a sample to be sought, so that ties cost nothing.
const TIE: f64 = 2e-5;

#[derive(Clone, Debug, Default)]
pub(super) struct Gathered {
    /// The nearest first.
    pub pairs: Vec<Pair>,
    /// Whether the traversal was cut short.
    pub is_capped: bool,
    claims: Vec<Claim>,
    queue: Queue,
}

impl Gathered {
    /// Replaces the pairs with those at a free `shift` that may be within `margin` without it. `close` is a pair that
    /// is known to be about the nearest.
    pub fn gather(&mut self, bodies: &Bodies<'_>, shift: DVec3, margin: f64, close: Option<[u32; 2]>) {
        let Self { pairs, claims, queue, .. } = self;
        pairs.clear();
        claims.clear();
        let reach = margin + (1.001 * shift.length()).min(DEEP_REACH * bodies.scale.size);
        let claims = Claims { list: claims, bodies, normalized: bodies.normalized(shift), reach };
        let pruner = &mut Gatherer { bodies, shift, least_gap: f64::INFINITY, pairs, claims };
        let is_finished = bodies.traverse(shift, reach, queue, pruner);
        self.is_capped = !is_finished || pruner.is_full();
        if !is_finished {
            self.pairs.extend(close.map(|ids| bodies.pair(ids, shift)));
            self.add_samples(bodies, shift, reach, close.is_none());
        }
        // The nearest pair of all is a summit, whatever a crack or a crease beside it says.
        let has_summit_within = |gap: f64| self.pairs.iter().any(|pair| pair.is_trusted && pair.gap <= gap);
        let nearest =
            self.pairs.iter().copied().min_by(by_gap).filter(|nearest| !has_summit_within(nearest.gap + bodies.hair()));
        self.pairs.extend(nearest.map(|pair| Pair { is_trusted: true, ..pair }));
        self.pairs.sort_unstable_by(by_gap);
    }

    /// Whether the shift is not square to the one wall within `hair`. That is then a facet which the search along a
    /// line did not meet.
    pub fn is_askew(&self, shift: DVec3, hair: f64) -> bool {
        /// The cosine of an angle that is only rounding.
        const SQUARE: f64 = 1.0 - 1e-12;
        let mut walls = self.pairs.iter().filter(|pair| pair.is_trusted && pair.gap <= hair).map(|pair| pair.normal);
        walls.next().is_some_and(|first| {
            first.dot(shift.normalize_or_zero()) < SQUARE && walls.all(|other| other.dot(first) > SAME_NORMAL)
        })
    }

    /// Replaces the pairs with the nearest and a sample, where B is.
    pub fn sample(&mut self, bodies: &Bodies<'_>, margin: f64) {
        self.pairs.clear();
        self.add_samples(bodies, DVec3::ZERO, margin, true);
        self.pairs.sort_unstable_by(by_gap);
    }

    fn add_samples(&mut self, bodies: &Bodies<'_>, shift: DVec3, reach: f64, wants_nearest: bool) {
        self.pairs.extend(bodies.samples(shift, reach).map(|(_, pair)| pair));
        let limit = self.pairs.iter().map(|pair| pair.gap - TIE * bodies.scale.size).fold(reach, f64::min);
        let nearest = (wants_nearest && limit > 0.0).then(|| bodies.nearest_within(shift, limit)).flatten();
        self.pairs.extend(nearest.map(|pair| Pair { is_trusted: true, ..pair }));
    }
}

fn by_gap(x: &Pair, y: &Pair) -> Ordering {
    x.gap.total_cmp(&y.gap).then(x.ids.cmp(&y.ids)).then(x.is_trusted.cmp(&y.is_trusted))
}

struct Gatherer<'g> {
    bodies: &'g Bodies<'g>,
    shift: DVec3,
    least_gap: f64,
    pairs: &'g mut Vec<Pair>,
    claims: Claims<'g>,
}

impl Gatherer<'_> {
    fn is_crowded_at(&self, gap: f64) -> bool {
        self.pairs.len() >= CROWD && gap > self.least_gap + CROWD_GAP * self.bodies.scale.size
    }

    fn is_full(&self) -> bool {
        self.pairs.len() >= MAX_PAIRS
    }

    /// Where a body curves up around a contact, as a chain's link does, the next pairs are about to touch as well.
    fn on_hollow(&self, pair: &Pair) -> Option<Pair> {
        let claim = self.claims.summit_near(pair.points[1])?;
        let rises =
            [claim.normal.dot(pair.points[0] - claim.points[0]), claim.normal.dot(claim.points[1] - pair.points[1])];
        // The other must curve away, so that a flat floor never counts.
        let (side, least) = (Side::b_if(rises[1] > rises[0]), HOLLOW * self.bodies.scale.size);
        let is_hollow = rises[side] > least && rises[side.other()] < -least;
        let dropped = is_hollow.then(|| self.bodies.dropped_onto(side, *pair, self.shift))??;
        Some(Pair { is_trusted: true, ..dropped })
    }
}

impl Pruner for Gatherer<'_> {
    #[inline(always)]
    fn revision(&self) -> usize {
        self.claims.list.len() + usize::from(self.is_full())
    }

    #[inline(always)]
    fn admitted<L: Lanes<Scalar = f32>>(&self, pairs: &Pairs<'_, L>, mut lanes: u32) -> u32 {
        let normalized = self.claims.normalized;
        if self.is_full() {
            lanes &=
                (pairs.gaps + pairs.error_bound).at_most(pairs.gaps.constant(self.least_gap * normalized.per_unit));
        }
        lanes & !self.claims.covered(pairs, lanes)
    }

    #[inline(never)]
    fn visit(&mut self, ids: [u32; 2]) {
        let mut pair = self.bodies.pair(ids, self.shift);
        if pair.gap > self.claims.reach {
            return;
        }
        self.least_gap = self.least_gap.min(pair.gap);
        let (is_known, repeats) = (self.claims.has_normal_of(&pair), self.claims.has_point_of(&pair));
        let is_new = !is_known
            && pair.normal != DVec3::ZERO
            && !self.pairs.last().is_some_and(|last| last.points == pair.points);
        pair.is_trusted = is_new && self.bodies.is_summit(&pair, self.shift, self.least_gap);
        self.pairs.push(pair);
        if pair.is_trusted || is_known && !repeats {
            self.claims.add(pair);
        } else if let Some(beside) = (is_new && !repeats)
            .then(|| self.on_hollow(&pair))
            .flatten()
            .filter(|beside| !self.claims.has_point_of(beside))
        {
            self.pairs.push(beside);
            self.claims.add(Pair { is_trusted: false, ..beside });
        } else if !repeats && pair.normal != DVec3::ZERO && self.is_crowded_at(pair.gap) {
            self.claims.add(pair);
        }
    }
}
