//! Collects a few dozen well-spread pairs across the gap, however many are within reach.
//!
//! Pairs come nearest first. Each one that is kept claims its surroundings, and the traversal drops the boxes there.

use super::bodies::Bodies;
use super::claims::{Claim, Claims};
use super::extent::Extents;
use super::ordered::{Pairs, Pruner};
use super::pairs::Pair;
use super::queue::Queue;
use super::spot::Spot;
use crate::traversal::space::side::Side;
use glam::DVec3;
use obbtree_sat::kernel::{Lanes, V3};

/// As a fraction of the radius: a deep way out looks no farther than this beyond the margin for other walls.
const DEEP_REACH: f64 = 0.05;
/// As a fraction of the radius: a surface that rises through a claim's plane by this much is hollow there.
const HOLLOW: f64 = 5e-3;
/// With so many pairs, those that are this share of the size beyond the nearest make claims without being summits.
const CROWD: usize = 64;
const CROWD_GAP: f64 = 0.01;
/// With so many pairs, only nearer ones than all of them are taken.
const MAX_PAIRS: usize = 400;

#[derive(Clone, Debug, Default)]
pub(super) struct Gathered {
    /// The nearest first.
    pub pairs: Vec<Pair>,
    claims: Vec<Claim>,
    queue: Queue,
}

impl Gathered {
    /// Replaces the pairs with those at a free `shift` that may be within `margin` without it.
    pub fn gather(&mut self, bodies: &Bodies<'_>, shift: DVec3, margin: f64, spot: Option<&Spot<'_>>) {
        let Self { pairs, claims, queue } = self;
        pairs.clear();
        claims.clear();
        let reach = margin + (1.001 * shift.length()).min(DEEP_REACH * bodies.scale.size);
        let claims = Claims { list: claims, bodies, normalized: bodies.normalized(shift), reach, is_sampling: false };
        let pruner = &mut Gatherer { bodies, shift, spot, least_gap: f64::INFINITY, pairs, claims };
        let is_finished = bodies.traverse(shift, reach, false, queue, pruner);
        let by_gap =
            |x: &Pair, y: &Pair| x.gap.total_cmp(&y.gap).then(x.ids.cmp(&y.ids)).then(x.is_trusted.cmp(&y.is_trusted));
        // The nearest pair of all is a summit, whatever a crack or a crease beside it says.
        let nearest = if !is_finished && spot.is_none() {
            pruner.claims.is_sampling = true;
            bodies.traverse(shift, reach, true, queue, pruner);
            Some(bodies.nearest_pair(shift, pairs.first().map(|pair| pair.ids))).filter(|pair| pair.gap <= reach)
        } else {
            let has_summit_within = |gap: f64| pairs.iter().any(|pair| pair.is_trusted && pair.gap <= gap);
            pairs.iter().copied().min_by(by_gap).filter(|nearest| !has_summit_within(nearest.gap + bodies.hair()))
        };
        pairs.extend(nearest.map(|pair| Pair { is_trusted: true, ..pair }));
        pairs.sort_unstable_by(by_gap);
    }
}

struct Gatherer<'g> {
    bodies: &'g Bodies<'g>,
    shift: DVec3,
    spot: Option<&'g Spot<'g>>,
    least_gap: f64,
    pairs: &'g mut Vec<Pair>,
    claims: Claims<'g>,
}

/// The lanes that reach into a ball.
#[inline(always)]
fn reaching<L: Lanes>(simd: L::Simd, extents: &Extents<'_, L>, center: DVec3, radius: L) -> u32 {
    (extents.center - V3::rounded(simd, center)).square().sqrt().at_most(extents.radius + radius)
}

impl Gatherer<'_> {
    fn is_crowded_at(&self, gap: f64) -> bool {
        self.pairs.len() >= CROWD && gap > self.least_gap + CROWD_GAP * self.bodies.scale.size
    }

    fn is_full(&self) -> bool {
        !self.claims.is_sampling && self.pairs.len() >= MAX_PAIRS
    }

    /// Where a body curves up around a contact, as a chain's link does, the next pairs are about to touch as well.
    fn on_hollow(&self, pair: &Pair) -> Option<Pair> {
        let claim = self.claims.summit_near(pair.points[1]).filter(|_| self.spot.is_none())?;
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
        self.claims.list.len() + usize::from(self.spot.is_some()) + usize::from(self.is_full())
    }

    #[inline(always)]
    fn admitted<L: Lanes<Scalar = f32>>(&self, pairs: &Pairs<'_, L>, mut lanes: u32) -> u32 {
        let normalized = self.claims.normalized;
        if self.is_full() {
            lanes &=
                (pairs.gaps + pairs.error_bound).at_most(pairs.gaps.constant(self.least_gap * normalized.per_unit));
        }
        if let Some(spot) = self.spot {
            let radius = pairs.error_bound + pairs.error_bound.constant(spot.radius * normalized.per_unit);
            lanes &= reaching(pairs.simd, &pairs.b, normalized.point(spot.center + self.shift), radius);
            lanes &= reaching(pairs.simd, &pairs.a, normalized.point(spot.center), radius);
        }
        lanes & !self.claims.covered(pairs, lanes)
    }

    #[inline(never)]
    fn visit(&mut self, ids: [u32; 2]) {
        let mut pair = self.bodies.pair(ids, self.shift);
        if pair.gap > self.claims.reach || self.spot.is_some_and(|spot| pair.gap == 0.0 || !spot.holds(ids)) {
            return;
        }
        if self.claims.is_sampling && self.pairs.len() >= 2 * MAX_PAIRS {
            return;
        } else if self.claims.is_sampling
            && let Some(sample) = self.bodies.conforming(pair, self.shift)
        {
            self.pairs.push(sample);
            return self.claims.add(Pair { is_trusted: false, ..sample });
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
