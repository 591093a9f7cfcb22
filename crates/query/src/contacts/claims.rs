//! The surroundings that the pairs kept so far stand for, in which the gathering traversal drops its boxes.
//!
//! Lengths in lanes are shares of the size.

use super::bodies::Bodies;
use super::extent::NormalizedFrame;
use super::manifold::SAME_NORMAL;
use super::ordered::Pairs;
use super::pairs::Pair;
use crate::traversal::space::side::Side;
use glam::DVec3;
use obbtree_sat::kernel::{Lanes, V3};

/// As a fraction of the radius: the radius of a claim, and what each claim adds to all of them. So their number is
/// bounded.
const RADIUS: f64 = 0.03;
const GROWTH: f64 = 0.008;
/// A pair that is farther apart than a claim is dropped from so many times that excess farther out.
const SLOPE: f64 = 0.7;
/// As a fraction of the radius: how far a piece may rise through a claim's plane and still count as behind it.
const BEHIND: f64 = 0.01;
/// Where both pieces curve away from a claim's plane, it reaches as far as a ball of the bodies' size would have to
/// roll to close the excess.
const CURVED_REACH: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Claim {
    pub pair: Pair,
    /// Its points in the normalized frame.
    places: [[f32; 3]; 2],
}

pub(super) struct Claims<'c> {
    pub list: &'c mut Vec<Claim>,
    pub bodies: &'c Bodies<'c>,
    pub normalized: NormalizedFrame,
    /// Pairs farther apart do not matter.
    pub reach: f64,
}

impl Claims<'_> {
    pub fn add(&mut self, pair: Pair) {
        self.list.push(Claim { pair, places: pair.points.map(|point| self.normalized.point(point).as_vec3().into()) });
    }

    /// The claims that are no farther apart than a pair.
    fn as_near_as(&self, pair: &Pair) -> impl Iterator<Item = &Pair> {
        let most = pair.gap + self.bodies.noise();
        self.list.iter().map(|claim| &claim.pair).filter(move |claim| claim.gap <= most)
    }

    pub fn has_normal_of(&self, pair: &Pair) -> bool {
        self.as_near_as(pair).any(|claim| claim.normal.dot(pair.normal) > SAME_NORMAL)
    }

    /// The triangles around one corner all give the same point, which needs one claim.
    pub fn has_point_of(&self, pair: &Pair) -> bool {
        let close = RADIUS * self.bodies.scale.size;
        let is_close =
            |claim: &Pair, side: Side| claim.points[side].distance_squared(pair.points[side]) < close * close;
        self.as_near_as(pair).any(|claim| is_close(claim, Side::B) || is_close(claim, Side::A))
    }

    /// The trusted claim that is nearest to a point of B.
    pub fn summit_near(&self, point: DVec3) -> Option<&Pair> {
        let square = |claim: &&Pair| claim.points[1].distance_squared(point);
        let summits = self.list.iter().map(|claim| &claim.pair).filter(|claim| claim.is_trusted);
        summits.min_by(|x, y| square(x).total_cmp(&square(y)))
    }

    /// Those of `lanes` that the claim nearest to their smaller piece stands for.
    #[inline(always)]
    pub fn covered<L: Lanes<Scalar = f32>>(&self, pairs: &Pairs<'_, L>, mut lanes: u32) -> u32 {
        let (simd, b) = (pairs.simd, &pairs.b);
        let (a_center, a_radius) = (pairs.a.center, pairs.a.radius);
        let center = V3::if_less(a_radius, b.radius, a_center, b.center);
        let (mut least, mut nearest) = (b.radius.constant(f64::INFINITY), b.radius.constant(-1.0));
        for (index, Claim { places, .. }) in self.list.iter().enumerate() {
            let place = V3::if_less(a_radius, b.radius, V3::splat(simd, places[0]), V3::splat(simd, places[1]));
            let square = (place - center).square();
            (least, nearest) = (least.min(square), square.if_less(least, L::broadcast(simd, index as f32), nearest));
        }
        let mut covered = 0;
        while lanes != 0 {
            let index = nearest.narrow()[lanes.trailing_zeros() as usize % 8];
            let own = lanes & (nearest - L::broadcast(simd, index)).abs().at_most(least.constant(0.0));
            if let Some(claim) = self.list.get(index as usize) {
                covered |= own & self.covers(claim, pairs);
            }
            lanes &= !own;
        }
        covered
    }

    /// The lanes in which both pieces are near a claim, or one is and the other is behind its plane.
    #[inline(always)]
    fn covers<L: Lanes<Scalar = f32>>(&self, Claim { pair, places }: &Claim, pairs: &Pairs<'_, L>) -> u32 {
        let (simd, zero, per_unit) = (pairs.simd, pairs.gaps.constant(0.0), self.normalized.per_unit);
        let [on_a, on_b] = [self.normalized.point(pair.points[0]), self.normalized.point(pair.points[1])];
        let a_rise = pairs.a.reach_past(on_a, pair.normal);
        let a_farthest = (pairs.a.center - V3::splat(simd, places[0])).square().sqrt() + pairs.a.radius;
        let b_rise = pairs.b.reach_past(on_b, -pair.normal);
        let b_farthest = (pairs.b.center - V3::splat(simd, places[1])).square().sqrt() + pairs.b.radius;
        // The gap along the claim's normal is often a tighter bound than the traversal's.
        let own_gap = zero.constant(pair.gap * per_unit);
        let across = own_gap - a_rise - b_rise;
        let excess = pairs.gaps.max(across) + pairs.error_bound - own_gap;
        let radius = excess * zero.constant(SLOPE) + zero.constant(RADIUS + GROWTH * self.list.len() as f64);
        let beyond = (a_farthest.min(b_farthest) - radius).positive_part();
        let [a_is_near, b_is_near] = [a_farthest.at_most(radius), b_farthest.at_most(radius)];
        let [a_is_behind, b_is_behind] = [a_rise.at_most(zero.constant(BEHIND)), b_rise.at_most(zero.constant(BEHIND))];
        let is_curved = a_is_behind & b_is_behind & (beyond * beyond).at_most(excess * zero.constant(CURVED_REACH));
        let is_too_far = !(across - pairs.error_bound).at_most(zero.constant(self.reach * per_unit));
        zero.at_most(excess)
            & (is_too_far | is_curved | a_is_near & (b_is_near | b_is_behind) | b_is_near & a_is_behind)
    }
}
