//! The first free translation along a line, however thin the window.
//!
//! B moves by the longest exit of the pairs of triangles that cross, and `collide_all` says what crosses there. Between
//! those calls, the line is turned on the pairs known so far until it is square to what it leaves last.

use super::difference::Difference;
use super::half_spaces::HalfSpaces;
use super::meshes::Meshes;
use crate::{TrianglePair, collide_all};
use glam::DVec3;
use obbtree_geom::sort_quickly;

/// Bounds on the work: calls of `collide_all`, pairs that are taken from each, and turns between two of them.
const MAX_ROUNDS: usize = 6;
const MAX_PAIRS: usize = 256;
const MAX_TURNS: usize = 8;
/// The known pairs say nothing of directions with a smaller cosine to the first.
const MIN_COSINE: f64 = 0.5;
/// As a fraction of their size: lengths that differ by less are equal.
const SAME_LENGTH: f64 = 1e-9;

/// A translation at which no triangles cross.
#[derive(Clone, Copy)]
pub(crate) struct Exit {
    pub shift: DVec3,
    /// The pair that B left last.
    pub ids: [u32; 2],
    /// Whether no translation close by is shorter.
    pub is_shortest: bool,
}

pub(crate) enum Outcome {
    Free(Exit),
    /// The caller refused a pair.
    Refused,
    TooLong,
    /// Triangles still crossed at this shift, when the rounds ran out.
    Unfinished(DVec3),
}

/// Where a line leaves the known pairs.
#[derive(Clone, Copy)]
struct Window {
    direction: DVec3,
    length: f64,
    /// How far the line then goes before it meets another.
    width: f64,
    last: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct LineSearch {
    /// The pairs that cross where B is come first.
    known: Vec<Difference>,
    at_start: usize,
    /// Whether those are only a sample.
    pub is_sampled: bool,
    crossings: Vec<TrianglePair>,
    intervals: Vec<([f64; 2], usize)>,
}

impl LineSearch {
    /// Finds the pairs that cross where B is.
    pub fn start(&mut self, meshes: &Meshes<'_>) {
        self.known.clear();
        self.learn(meshes, DVec3::ZERO);
        (self.at_start, self.is_sampled) = (self.known.len(), self.crossings.len() > MAX_PAIRS);
    }

    /// Those pairs, sorted.
    pub fn crossings(&self) -> &[Difference] {
        &self.known[..self.at_start]
    }

    fn learn(&mut self, &Meshes { a, b, xform }: &Meshes<'_>, shift: DVec3) {
        self.crossings.clear();
        collide_all(a, b, &xform.shifted(shift), &mut self.crossings);
        let key = |pair: &TrianglePair| u64::from(pair.a) << 32 | u64::from(pair.b);
        sort_quickly(&mut self.crossings, |x, y| key(x).cmp(&key(y)));
        let (all, count) = (self.crossings.len(), self.crossings.len().min(MAX_PAIRS));
        self.known.extend((0..count).map(|at| self.crossings[(at as u64 * all as u64 / count as u64) as usize]).map(
            |pair| Difference::new([pair.a, pair.b], &a.corners(pair.a), &xform.transform_triangle(b.corners(pair.b))),
        ));
    }

    /// Looks for a free translation of at most `most` in about a unit direction, and leaves `clearance` where there is
    /// room. `admits` gets each pair that is met, and the direction, and may stop the search.
    pub fn leave(
        &mut self,
        meshes: &Meshes<'_>,
        heading: DVec3,
        [most, clearance]: [f64; 2],
        admits: &mut dyn FnMut(&Difference, DVec3) -> bool,
    ) -> Outcome {
        self.known.truncate(self.at_start);
        let (mut direction, mut shift, mut checked) = (heading, DVec3::ZERO, 0);
        for _ in 0..MAX_ROUNDS {
            if !self.known[checked..].iter().all(|pair| admits(pair, direction)) {
                return Outcome::Refused;
            }
            let (window, is_shortest) = self.shortest_near(direction, heading);
            if window.length > most {
                return Outcome::TooLong;
            }
            (direction, checked) = (window.direction, self.known.len());
            shift = direction * (window.length + clearance.min(0.5 * window.width));
            self.learn(meshes, shift);
            if self.known.len() == checked {
                return Outcome::Free(Exit { shift, ids: self.known[window.last].ids, is_shortest });
            }
        }
        Outcome::Unfinished(shift)
    }

    /// How far B must at least move along a unit direction, by the pairs that cross where it is.
    pub fn least_length(&self, direction: DVec3) -> f64 {
        self.crossings().iter().map(|pair| pair.interval(direction)[1]).fold(0.0, f64::max)
    }

    /// Aims at the nearest point of the facets met so far. If that is free they are alternatives, as on a round body,
    /// and otherwise they form a corner.
    fn shortest_near(&mut self, direction: DVec3, heading: DVec3) -> (Window, bool) {
        let (mut best, mut facets) = (self.window(direction), HalfSpaces::default());
        let mut latest = best;
        for _ in 0..MAX_TURNS {
            if !latest.length.is_finite() {
                break;
            }
            let facet = self.known[latest.last].exit_facet(latest.direction);
            facets.add(facet);
            let Some(target) = facets.nearest(0.0) else { break };
            let aim = target.try_normalize().unwrap_or(facet.normal);
            if aim.distance_squared(best.direction) <= SAME_LENGTH * SAME_LENGTH {
                return (best, true);
            } else if aim.dot(heading) < MIN_COSINE {
                break;
            }
            latest = self.window(aim);
            if latest.length <= target.length() * (1.0 + SAME_LENGTH)
                && latest.length < best.length * (1.0 - SAME_LENGTH)
            {
                (best, facets) = (latest, HalfSpaces::default());
            }
        }
        (best, false)
    }

    fn window(&mut self, direction: DVec3) -> Window {
        let mut window = Window { direction, length: 0.0, width: f64::INFINITY, last: 0 };
        self.intervals.clear();
        for (index, pair) in self.known.iter().enumerate() {
            match pair.interval(direction) {
                [enter, exit] if enter > exit => {}
                [..=0.0, exit] if exit > window.length => (window.length, window.last) = (exit, index),
                [enter, exit] if exit > window.length => self.intervals.push(([enter, exit], index)),
                _ => {}
            }
        }
        sort_quickly(&mut self.intervals, |x, y| x.0[0].total_cmp(&y.0[0]).then(x.1.cmp(&y.1)));
        for &([enter, exit], index) in &self.intervals {
            if enter > window.length {
                return Window { width: enter - window.length, ..window };
            } else if exit > window.length {
                (window.length, window.last) = (exit, index);
            }
        }
        window
    }
}
