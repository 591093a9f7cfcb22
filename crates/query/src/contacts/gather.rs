//! Collects a few dozen well-spread pairs across the gap, however many are within reach.
//!
//! Pairs come nearest first. Each one that is kept claims its surroundings, and the walk drops the boxes there.

use super::bodies::{Bodies, Body, Pair};
use super::patches::SAME_NORMAL;
use super::spot::Spot;
use crate::walk::extent::Extent;
use crate::walk::ordered::{Guide, Queue};
use crate::walk::side::Side;
use glam::DVec3;

/// Of the size: the radius of a claim, and what each claim adds to all of them. So their number is bounded.
const CLAIM_RADIUS: f64 = 0.03;
const CLAIM_GROWTH: f64 = 0.008;
/// A pair that is farther apart than a claim is dropped from so many times that excess farther out.
const CLAIM_SLOPE: f64 = 0.7;
/// Of the size: how far a piece may rise through a claim's plane and still count as behind it.
const BEHIND: f64 = 0.01;
/// Where both pieces curve away from a claim's plane, it reaches as far as a ball of the bodies' size would have to
/// roll to close the excess.
const CURVED_REACH: f64 = 2.0;
/// Of the size: a deep way out looks no farther than this beyond the margin for other walls.
const DEEP_REACH: f64 = 0.05;
/// Of the size: a surface that rises through a claim's plane by this much is hollow there.
const HOLLOW: f64 = 5e-3;
/// Of the size: how far apart samples are.
const SAMPLE_SPACING: f64 = 0.5;
/// With so many pairs, only nearer ones than all of them are taken.
const MOST_PAIRS: usize = 400;

#[derive(Clone, Debug, Default)]
pub(super) struct Gathered {
    /// The nearest first.
    pub pairs: Vec<Pair>,
    claims: Vec<Pair>,
    queue: Queue,
}

impl Gathered {
    /// Replaces the pairs with those at a free `shift` that may be within `margin` without it.
    pub fn gather(&mut self, bodies: &Bodies<'_>, shift: DVec3, margin: f64, spot: Option<&Spot<'_>>) {
        let Self { pairs, claims, queue } = self;
        pairs.clear();
        claims.clear();
        let reach = margin + bodies.rounding + (1.001 * shift.length()).min(DEEP_REACH * bodies.scale.size);
        let tie = bodies.noise();
        let guide = &mut Claims {
            bodies,
            shift,
            reach,
            spot,
            tie,
            least_gap: f64::INFINITY,
            is_sampling: false,
            pairs,
            claims,
        };
        let is_finished = bodies.walk(shift, reach, false, queue, guide);
        if !is_finished && spot.is_none() {
            guide.is_sampling = true;
            bodies.walk(shift, reach, true, queue, guide);
        }
        let by_gap =
            |x: &Pair, y: &Pair| x.gap.total_cmp(&y.gap).then(x.ids.cmp(&y.ids)).then(x.is_trusted.cmp(&y.is_trusted));
        // The nearest pair of all is a summit, whatever a crack or a crease beside it says.
        let nearest = match spot {
            None if !is_finished => Some(bodies.nearest_pair(shift)).filter(|pair| pair.gap <= reach),
            _ => pairs.iter().copied().min_by(by_gap).filter(|_| claims.is_empty()),
        };
        pairs.extend(nearest.map(|pair| Pair { is_trusted: true, ..pair }));
        pairs.sort_unstable_by(by_gap);
    }
}

struct Claims<'c> {
    bodies: &'c Bodies<'c>,
    shift: DVec3,
    reach: f64,
    spot: Option<&'c Spot<'c>>,
    tie: f64,
    least_gap: f64,
    /// Surfaces that conform, as threads do, have too many pairs to find the summits among. Then any few will do.
    is_sampling: bool,
    pairs: &'c mut Vec<Pair>,
    claims: &'c mut Vec<Pair>,
}

impl Claims<'_> {
    fn radius(&self) -> f64 {
        self.bodies.scale.size * (CLAIM_RADIUS + CLAIM_GROWTH * self.claims.len() as f64)
    }

    /// The claim that is nearest to a point of one side.
    fn claim_near(&self, side: Side, point: DVec3) -> Option<&Pair> {
        let square = |claim: &&Pair| claim.points[side].distance_squared(point);
        self.claims.iter().min_by(|x, y| square(x).total_cmp(&square(y)))
    }

    /// Whether a claim stands for two pieces: both are near it, or one is and the other is behind its plane.
    fn covers(&self, claim: &Pair, gap: f64, a: Option<&Extent<'_>>, b: &Extent<'_>) -> bool {
        let rises = [
            a.map_or(0.0, |a| a.reach_past(claim.points[0], claim.normal)),
            b.reach_past(claim.points[1], -claim.normal),
        ];
        // The gap along the claim's normal is often a tighter bound than the walk's.
        let across = claim.gap - rises[0] - rises[1];
        let (excess, size) = (gap.max(across + self.tie) - claim.gap, self.bodies.scale.size);
        if excess < 0.0 || across > self.reach {
            return excess >= 0.0;
        }
        let (a_center, a_radius) = a.map_or(self.bodies.balls[0], |a| (a.center, a.radius));
        let farthest = [a_center.distance(claim.points[0]) + a_radius, b.center.distance(claim.points[1]) + b.radius];
        let [a_beyond, b_beyond] = farthest.map(|far| (far - self.radius() - CLAIM_SLOPE * excess).max(0.0));
        match rises.map(|rise| rise <= BEHIND * size) {
            [true, true] => a_beyond.min(b_beyond).powi(2) <= CURVED_REACH * size * excess,
            [true, false] => b_beyond == 0.0,
            [false, true] => a_beyond == 0.0,
            [false, false] => a_beyond.max(b_beyond) == 0.0,
        }
    }

    /// The triangles around one corner all give the same point, which needs one claim.
    fn repeats(&self, pair: &Pair) -> bool {
        let (close, is_mesh) = (CLAIM_RADIUS * self.bodies.scale.size, matches!(self.bodies.a, Body::Mesh(_)));
        let is_close = |claim: &Pair, side: Side| claim.points[side].distance(pair.points[side]) < close;
        self.claims.iter().any(|claim| {
            claim.gap <= pair.gap + self.tie && (is_close(claim, Side::B) || is_mesh && is_close(claim, Side::A))
        })
    }

    /// Where a body curves up around a contact, as a chain's link does, the next pairs are about to touch as well.
    fn on_hollow(&self, pair: &Pair) -> Option<Pair> {
        let summits = self.claims.iter().filter(|claim| claim.is_trusted && self.spot.is_none());
        let square = |claim: &&Pair| claim.points[1].distance_squared(pair.points[1]);
        let claim = summits.min_by(|x, y| square(x).total_cmp(&square(y)))?;
        let rises =
            [claim.normal.dot(pair.points[0] - claim.points[0]), claim.normal.dot(claim.points[1] - pair.points[1])];
        // The other must curve away, so that a flat floor never counts.
        let (side, least) = (Side::b_if(rises[1] > rises[0]), HOLLOW * self.bodies.scale.size);
        let is_hollow = rises[side] > least && rises[side.other()] < -least;
        let dropped = is_hollow.then(|| self.bodies.dropped_onto(side, *pair, self.shift))??;
        Some(Pair { is_trusted: true, ..dropped })
    }
}

impl Guide for Claims<'_> {
    fn admits(&self, gap: f64, a: Option<&Extent<'_>>, b: &Extent<'_>) -> bool {
        let is_in_spot = |spot: &Spot<'_>| {
            b.center.distance(spot.center + self.shift) <= b.radius + spot.radius
                && a.is_none_or(|a| a.center.distance(spot.center) <= a.radius + spot.radius)
        };
        let (side, smaller) = a.filter(|a| a.radius < b.radius).map_or((Side::B, b), |a| (Side::A, a));
        let is_covered = |claim: &Pair| match self.is_sampling {
            true => {
                claim.points[side].distance(smaller.center).max(2.0 * smaller.radius)
                    < SAMPLE_SPACING * self.bodies.scale.size
            }
            false => self.covers(claim, gap, a, b),
        };
        (self.is_sampling || self.pairs.len() < MOST_PAIRS || gap < self.least_gap)
            && self.spot.is_none_or(is_in_spot)
            && !self.claim_near(side, smaller.center).is_some_and(is_covered)
    }

    fn visit(&mut self, ids: [u32; 2]) {
        let mut pair = self.bodies.pair(ids, self.shift);
        if pair.gap > self.reach || self.spot.is_some_and(|spot| pair.gap == 0.0 || !spot.holds(ids)) {
            return;
        }
        if self.is_sampling && self.pairs.len() >= 2 * MOST_PAIRS {
            return;
        } else if self.is_sampling
            && let Some(sample) = self.bodies.conforming(pair, self.shift)
        {
            self.pairs.push(sample);
            return self.claims.push(Pair { is_trusted: false, ..sample });
        }
        self.least_gap = self.least_gap.min(pair.gap);
        let is_alike = |claim: &Pair| claim.gap <= pair.gap + self.tie && claim.normal.dot(pair.normal) > SAME_NORMAL;
        let (is_known, repeats) = (self.claims.iter().any(is_alike), self.repeats(&pair));
        let is_new = !is_known
            && pair.normal != DVec3::ZERO
            && !self.pairs.last().is_some_and(|last| last.points == pair.points);
        pair.is_trusted = is_new && self.bodies.is_summit(&pair, self.shift, self.least_gap);
        self.pairs.push(pair);
        if pair.is_trusted || is_known && !repeats {
            self.claims.push(pair);
        } else if let Some(beside) =
            (is_new && !repeats).then(|| self.on_hollow(&pair)).flatten().filter(|beside| !self.repeats(beside))
        {
            self.pairs.push(beside);
            self.claims.push(Pair { is_trusted: false, ..beside });
        }
    }
}
