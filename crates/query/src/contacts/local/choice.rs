//! Picks a few well-spread local contacts, and judges whether they can be trusted.

use super::crossing::{Crossing, Point, is_behind};
use crate::contacts::bodies::Bodies;
use crate::contacts::manifold::{MAX_PATCHES, Manifold};
use crate::contacts::pairs::Pair;
use crate::separation::{Difference, HalfSpace};
use crate::solid::Outward;
use glam::DVec3;

/// Of the contacts, so many may be of triangles that cross. So many of those get a closer look.
const MAX_CROSSING: usize = 10;
const MAX_EXAMINED: usize = 24;
/// Contacts are alike if their places, as a fraction of the radius, and their normals differ by less than this in sum.
const ALIKE: f64 = 0.02;
/// In picking, a contact counts by its depth, and by this share of the greatest.
const BASE_WEIGHT: f64 = 0.05;
/// Faces whose normals have a greater cosine face the same way, as flush ones do, and say nothing of a way out.
const FLUSH: f64 = 0.7;
/// With this mean cosine between the ways out of both faces, each mesh's winding bears out the other's.
const AGREED: f64 = 0.5;
/// Contacts show the whole overlap if nothing is known to be over so many times as deep.
const MAX_DEEPER: f64 = 3.0;
/// As a fraction of the radius: an overlap up to this deep is that of a tight fit.
pub(in crate::contacts) const TIGHT_DEPTH: f64 = 0.01;
/// The search gives up when so many have been refused before any is picked.
const MAX_FIRST_REFUSED: usize = 6;
/// Only normals that are the same but for rounding share a manifold: on a screw, a shared one would act as a brake.
const SAME_NORMAL: f64 = 1.0 - 1e-9;

#[derive(Clone, Copy, Debug)]
struct Candidate {
    point: Point,
    /// The crossing whose neighbours have yet to have their say.
    unexamined: Option<usize>,
    /// From the most alike of those picked.
    distance: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Local {
    /// The deepest first, and then each the one that adds most.
    picked: Vec<Point>,
    candidates: Vec<Candidate>,
    /// Those beside which the overlap goes deeper.
    refused: Vec<Point>,
    /// For each crossing, the way out of each face, or zeros.
    ways: Vec<[DVec3; 2]>,
    /// 1, or -1 for a room, whose outside is its material.
    signs: [f64; 2],
    /// Whether the contacts show the whole of the overlap.
    pub is_shallow: bool,
    /// Whether their sides are certain: the smaller body is closed, or both are wound to face each other.
    pub is_sure: bool,
}

impl Local {
    /// Replaces the contacts with those of some pairs that cross.
    pub fn find(&mut self, bodies: &Bodies<'_>, pairs: &[Difference]) {
        self.orient(bodies, pairs);
        let Self { picked, candidates, ways, refused: refused_points, .. } = self;
        let crossing = |index: usize| {
            Some(Crossing { pair: &pairs[index], ways: ways[index] }).filter(|own| own.ways[0] != DVec3::ZERO)
        };
        picked.clear();
        refused_points.clear();
        candidates.clear();
        candidates.extend((0..pairs.len()).filter_map(|index| {
            let own = crossing(index)?;
            Some(Candidate { point: own.unlocated(own.shorter_way())?, unexamined: Some(index), distance: 1.0 })
        }));
        let (mut examined, mut refused) = (0, 0);
        while picked.len() < MAX_CROSSING
            && picked.first().map_or(refused < MAX_FIRST_REFUSED, |first| first.contact.depth <= bodies.scale.shallow())
            && let Some(best) = most_telling(candidates, 0.0, examined < MAX_EXAMINED)
        {
            let Some(own) = candidates[best].unexamined.and_then(crossing) else {
                // Places matter only from the second pick on, which a deep overlap never gets to.
                if picked.is_empty() && candidates[best].point.contact.depth <= bodies.scale.shallow() {
                    let unexamined = candidates.iter_mut().filter(|other| other.unexamined.is_some());
                    unexamined.for_each(|other| other.point = other.point.located(bodies));
                }
                pick(picked, candidates, best, bodies.scale.size);
                continue;
            };
            let way = own.best_way((0..pairs.len()).filter_map(crossing));
            let point = own.unlocated(way).map(|point| point.located(bodies));
            examined += 1;
            match point {
                Some(point) if point.is_deepest_nearby(bodies) => {
                    let distance =
                        picked.iter().map(|other| unlikeness(&point, other, bodies.scale.size)).fold(1.0, f64::min);
                    candidates[best] = Candidate { point, unexamined: None, distance };
                }
                _ => {
                    refused += 1;
                    refused_points.extend(point);
                    candidates.swap_remove(best);
                }
            }
        }
        let deepest_refused = self.refused.iter().map(|point| point.contact.depth).fold(0.0, f64::max);
        self.is_shallow = !self.picked.is_empty()
            && 3 * refused <= 2 * examined
            && deepest_refused <= MAX_DEEPER * self.depth() + bodies.noise();
    }

    /// A second hearing for a body that is wedged. Contacts are also refused where two shallow overlaps meet, as at the
    /// foot of a hole. If none of them, and no vertex, is much deeper than a tight fit, it takes them after all.
    pub fn admit_refused(&mut self, bodies: &Bodies<'_>) -> bool {
        let depth = self.refused.iter().map(|point| point.contact.depth).fold(self.depth(), f64::max);
        let most = MAX_DEEPER * TIGHT_DEPTH * bodies.scale.size;
        let is_shallow = self.is_sure
            && depth > 0.0
            && depth <= most
            && bodies.samples(DVec3::ZERO, bodies.scale.size).all(|(side, sample)| {
                sample.gap <= most || !is_behind(bodies, side.other(), &sample, self.signs[side.other()])
            });
        if is_shallow {
            let room = MAX_CROSSING - self.picked.len();
            self.picked.extend(self.refused.drain(..).take(room));
        }
        is_shallow
    }

    /// Finds which way each face pushes. Surfaces that overlap a little face each other, which tells a room from a
    /// solid.
    fn orient(&mut self, bodies: &Bodies<'_>, pairs: &[Difference]) {
        let (larger, mut sure) = (bodies.larger(), 0);
        self.signs = [1.0, bodies.xform.matrix().determinant().signum()];
        self.ways.clear();
        self.ways.extend(pairs.iter().map(|pair| {
            let sides = [Outward::of(bodies.a, pair.ids[0]), Outward::of(bodies.b, pair.ids[1])];
            let ways = [pair.faces[0] * sides[0].sign, pair.faces[1] * sides[1].sign * -self.signs[1]];
            sure += usize::from(sides[larger.other()].is_sure || sides[larger.other()].sign == 0.0);
            if ways.contains(&DVec3::ZERO) { [DVec3::ZERO; 2] } else { ways }
        }));
        let agreement: f64 = self.ways.iter().map(|[of_a, of_b]| of_a.dot(*of_b)).sum();
        self.is_sure = sure == pairs.len() || agreement > AGREED * pairs.len() as f64;
        if bodies.is_room(pairs, agreement) {
            self.signs[larger] *= -1.0;
            self.ways.iter_mut().for_each(|ways| ways[larger] *= -1.0);
        }
        self.ways.iter_mut().filter(|[of_a, of_b]| of_a.dot(*of_b) < -FLUSH).for_each(|ways| *ways = [DVec3::ZERO; 2]);
    }

    /// Which way the larger body's face of any pair pushes B.
    pub fn way_out_of_larger(&self, bodies: &Bodies<'_>, pair: &Difference) -> DVec3 {
        let side = bodies.larger();
        let sign = Outward::of([bodies.a, bodies.b][side], pair.ids[side]).sign * self.signs[side];
        pair.faces[side] * sign * [1.0, -1.0][side]
    }

    /// Adds vertices that are buried, or within `margin`.
    pub fn add_vertices(&mut self, bodies: &Bodies<'_>, margin: f64) {
        let signs = self.signs;
        let points = bodies.samples(DVec3::ZERO, margin.max(2.0 * self.depth())).filter_map(|(side, sample)| {
            let sign = Outward::of(bodies.posed(side, DVec3::ZERO).0, sample.ids[side]).sign * signs[side];
            Point::of_vertex(bodies, side, &sample, sign).filter(|point| point.contact.depth >= -margin)
        });
        self.add(bodies, points, margin);
    }

    /// Replaces the contacts with those of pairs across a gap.
    pub fn set_gaps(&mut self, bodies: &Bodies<'_>, pairs: &[Pair], margin: f64) {
        self.picked.clear();
        self.add(bodies, pairs.iter().map(Point::across_gap), margin);
    }

    fn add(&mut self, bodies: &Bodies<'_>, points: impl Iterator<Item = Point>, margin: f64) {
        let (size, depth) = (bodies.scale.size, self.depth());
        self.candidates.clear();
        self.candidates.extend(points.map(|point| {
            let distance = self.picked.iter().map(|other| unlikeness(&point, other, size)).fold(1.0, f64::min);
            Candidate {
                point,
                unexamined: None,
                distance: if point.contact.depth > depth.max(0.0) { 1.0 } else { distance },
            }
        }));
        while self.picked.len() < MAX_PATCHES
            && let Some(best) = most_telling(&self.candidates, margin, false)
        {
            pick(&mut self.picked, &mut self.candidates, best, size);
        }
        if let Some(deepest) = (0..self.picked.len())
            .rev()
            .max_by(|&x, &y| self.picked[x].contact.depth.total_cmp(&self.picked[y].contact.depth))
        {
            self.picked[..=deepest].rotate_right(1);
        }
    }

    /// The greatest depth, or 0.
    pub fn depth(&self) -> f64 {
        self.picked.iter().map(|point| point.contact.depth).fold(0.0, f64::max)
    }

    /// The deepest first.
    pub fn constraints(&self) -> impl Iterator<Item = HalfSpace> + Clone {
        self.picked.iter().map(|point| HalfSpace { normal: point.normal, depth: point.contact.depth })
    }

    pub fn manifolds(&self, noise: f64) -> impl Iterator<Item = Manifold> {
        self.picked.iter().enumerate().filter_map(move |(at, &Point { normal, .. })| {
            let is_alike = move |other: &&Point| other.normal.dot(normal) > SAME_NORMAL;
            let points = self.picked[at..].iter().filter(is_alike).map(|point| &point.contact);
            (!self.picked[..at].iter().any(|other| is_alike(&other)))
                .then(|| Manifold::spanning(normal, points, noise))?
        })
    }
}

fn unlikeness(own: &Point, other: &Point, size: f64) -> f64 {
    0.25 * (own.contact.point_a.distance(other.contact.point_a) / size + own.normal.distance(other.normal))
}

/// The candidate that is deepest and least like those picked.
fn most_telling(candidates: &[Candidate], margin: f64, may_examine: bool) -> Option<usize> {
    let base =
        BASE_WEIGHT * candidates.iter().map(|own| own.point.contact.depth + margin).fold(f64::MIN_POSITIVE, f64::max);
    let open = candidates
        .iter()
        .enumerate()
        .filter(|(_, own)| own.distance > 0.25 * ALIKE && (may_examine || own.unexamined.is_none()));
    let scores = open.map(|(index, own)| ((own.point.contact.depth + margin + base) * own.distance, index));
    scores.max_by(|x, y| x.0.total_cmp(&y.0)).map(|best| best.1)
}

fn pick(picked: &mut Vec<Point>, candidates: &mut Vec<Candidate>, index: usize, size: f64) {
    let point = candidates.swap_remove(index).point;
    picked.push(point);
    candidates.iter_mut().for_each(|other| other.distance = other.distance.min(unlikeness(&other.point, &point, size)));
}
