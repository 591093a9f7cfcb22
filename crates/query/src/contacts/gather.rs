//! Collects a few dozen well-spread pairs across the gap, however many are within reach.
//!
//! Pairs come nearest first. Each one that is kept claims its surroundings, and the walk drops the boxes there.

use super::bodies::{Bodies, Body, Pair};
use super::spot::Spot;
use crate::walk::extent::Extent;
use crate::walk::ordered::{Guide, Queue};
use glam::DVec3;

/// Of the size: the radius of a claim, and what each claim adds to all of them. So their number is bounded.
const CLAIM_RADIUS: f64 = 0.03;
const CLAIM_GROWTH: f64 = 0.008;
/// A pair that is farther apart than a claim is dropped from so many times that excess farther out.
const CLAIM_SLOPE: f64 = 2.0;
/// Of the size: how far a piece may rise through a claim's plane and still count as behind it.
const BEHIND: f64 = 0.01;
/// Where both pieces curve away from a claim's plane, it reaches as far as a ball of the bodies' size would have to
/// roll to close the excess.
const CURVED_REACH: f64 = 2.0;
/// Of the size: a deep way out looks no farther than this beyond the margin for other walls.
const DEEP_REACH: f64 = 0.05;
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
        let guide = &mut Claims { bodies, shift, reach, spot, tie, least_gap: f64::INFINITY, pairs, claims };
        if !bodies.walk(shift, reach, queue, guide) && spot.is_none() {
            guide.visit(bodies.nearest_pair(shift).ids);
        }
        pairs.sort_unstable_by(|x, y| x.gap.total_cmp(&y.gap).then(x.ids.cmp(&y.ids)));
    }
}

struct Claims<'c> {
    bodies: &'c Bodies<'c>,
    shift: DVec3,
    reach: f64,
    spot: Option<&'c Spot<'c>>,
    tie: f64,
    least_gap: f64,
    pairs: &'c mut Vec<Pair>,
    claims: &'c mut Vec<Pair>,
}

impl Claims<'_> {
    fn radius(&self) -> f64 {
        self.bodies.scale.size * (CLAIM_RADIUS + CLAIM_GROWTH * self.claims.len() as f64)
    }

    /// Whether a claim stands for two pieces: both are near it, or one is and the other is behind its plane.
    #[inline]
    fn covers(&self, claim: &Pair, gap: f64, a: Option<&Extent<'_>>, b: &Extent<'_>) -> bool {
        let rise_of_b = || b.reach_past(claim.points[1], -claim.normal);
        // A convex A is wholly behind the plane, which bounds the gap more tightly than its box does.
        let excess = if a.is_none() { gap.max(claim.gap - rise_of_b() + self.tie) } else { gap } - claim.gap;
        if excess < 0.0 {
            return false;
        }
        let size = self.bodies.scale.size;
        let (radius, behind) = (self.radius() + CLAIM_SLOPE * excess, BEHIND * size);
        let (a_center, a_radius) = a.map_or(self.bodies.balls[0], |a| (a.center, a.radius));
        let [a_far, b_far] =
            [a_center.distance(claim.points[0]) + a_radius, b.center.distance(claim.points[1]) + b.radius];
        let is_a_behind = || a.is_none_or(|a| a.reach_past(claim.points[0], claim.normal) <= behind);
        match (a_far <= radius, b_far <= radius) {
            (true, true) => true,
            (true, false) => rise_of_b() <= behind,
            (false, true) => is_a_behind(),
            (false, false) => {
                (a_far.min(b_far) - radius).powi(2) <= CURVED_REACH * size * excess
                    && is_a_behind()
                    && rise_of_b() <= behind
            }
        }
    }
}

impl Guide for Claims<'_> {
    fn admits(&self, gap: f64, a: Option<&Extent<'_>>, b: &Extent<'_>) -> bool {
        let is_in_spot = |spot: &Spot<'_>| {
            b.center.distance(spot.center + self.shift) <= b.radius + spot.radius
                && a.is_none_or(|a| a.center.distance(spot.center) <= a.radius + spot.radius)
        };
        (self.pairs.len() < MOST_PAIRS || gap < self.least_gap)
            && self.spot.is_none_or(is_in_spot)
            && !self.claims.iter().rev().any(|claim| self.covers(claim, gap, a, b))
    }

    fn visit(&mut self, ids: [u32; 2]) {
        let pair = self.bodies.pair(ids, self.shift);
        if pair.gap > self.reach || self.spot.is_some_and(|spot| pair.gap == 0.0 || !spot.holds(ids)) {
            return;
        }
        self.pairs.push(pair);
        self.least_gap = self.least_gap.min(pair.gap);
        // The triangles around one corner all give the same point, which needs one claim.
        let close = CLAIM_RADIUS * self.bodies.scale.size;
        let is_mesh = matches!(self.bodies.a, Body::Mesh(_));
        let repeats = |claim: &Pair| {
            claim.gap <= pair.gap + self.tie
                && (claim.points[1].distance(pair.points[1]) < close
                    || is_mesh && claim.points[0].distance(pair.points[0]) < close)
        };
        if pair.normal != DVec3::ZERO && !self.claims.iter().any(repeats) {
            self.claims.push(pair);
        }
    }
}
