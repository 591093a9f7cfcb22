//! Chooses B's way out, for a pair of which nothing is remembered.

use super::bodies::Bodies;
use super::bodies::FRONT_BIAS;
use super::pairs::Pair;
use crate::separation::{Difference, Obstacle, Spiral};
use crate::traversal::space::side::Side;
use glam::DVec3;
use smallvec::SmallVec;

/// As a fraction of the radius: the first shell for a deep way out. A shorter one is found by sliding in from there.
const FIRST_DEEP: f64 = 0.3;
/// A deep way out is held against so many directions, of which one is within 20 degrees of any other.
const DEEP_DIRECTIONS: usize = 60;
/// A way out has settled when it moves by less than this share of a hair, or has crossed so many facets.
const SETTLED: f64 = 0.01;
const MAX_FACETS: usize = 12;
/// Hints come from up to so many walls, which differ by more than this cosine.
const MAX_WALLS: usize = 3;
const SAME_WALL: f64 = 0.8;
/// Faces whose normals are opposed within this cosine face each other.
const FACING: f64 = 0.3;

/// Unit directions in which B is likely to come free.
pub(super) type Hints = SmallVec<[DVec3; 16]>;

impl Bodies<'_> {
    /// The normals of one body's crossing triangles, toward the other and then away from it. Faces that are wound
    /// against each other tell which way that is, and otherwise the other's centre does.
    pub(super) fn hints(&self, crossings: &[Difference], side: Side) -> Hints {
        let [(a_center, _), (b_center, _)] = self.balls;
        let mut walls: SmallVec<[DVec3; MAX_WALLS]> = SmallVec::new();
        for pair in crossings {
            let of_a = side == Side::A;
            let [front, back] = [pair.faces[0], pair.faces[1] * -self.xform.matrix().determinant().signum()];
            let onward = match (front.dot(back) > FACING, of_a) {
                (true, _) => front + back,
                (false, true) => b_center - self.a.corners(pair.ids[0])[0],
                (false, false) => self.triangle_of_b(pair.ids[1], DVec3::ZERO)[0] - a_center,
            };
            let normal = if of_a { front } else { back };
            let normal = normal * normal.dot(onward).signum();
            match walls.iter().position(|wall| wall.dot(normal) > SAME_WALL * wall.length()) {
                Some(same) => walls[same] += normal,
                None if walls.len() < MAX_WALLS && normal != DVec3::ZERO => walls.push(normal),
                None => {}
            }
        }
        let mut hints: Hints = walls.iter().map(|wall| wall.normalize()).collect();
        if hints.len() > 1 {
            hints.insert_many(0, hints.iter().sum::<DVec3>().try_normalize());
        }
        hints.extend(walls.iter().map(|wall| -wall.normalize()));
        if walls.is_empty() {
            hints.extend((b_center - a_center).try_normalize());
        }
        hints
    }

    /// A way out, where no shallow one was found.
    pub(super) fn deep_way_out(&self, hints: &[DVec3], known: Option<DVec3>) -> DVec3 {
        let search = self.search();
        let start =
            known.map_or_else(|| search.beyond(hints, FIRST_DEEP * self.scale.size), |free| search.shorten(free));
        search.improve(start, hints.iter().copied().chain(Spiral::new(DEEP_DIRECTIONS, 1)), 1.0).shift
    }

    /// Moves a free shift from facet to facet, until it is square to the one that it rests on, or is in a corner.
    pub(super) fn settled(&self, mut shift: DVec3) -> DVec3 {
        let (mut has_slid, mut last) = (false, None);
        for _ in 0..MAX_FACETS {
            let Pair { normal, gap, ids, .. } = self.nearest_pair(shift, last);
            last = Some(ids);
            let square = normal * (normal.dot(shift) - gap + self.hair()).max(0.0);
            if square.distance(shift) <= SETTLED * self.hair() {
                break;
            } else if square != DVec3::ZERO && square.length() < shift.length() + self.hair() && self.is_free(square) {
                shift = square;
            } else if std::mem::replace(&mut has_slid, true) {
                break;
            } else {
                shift = self.search().shorten(shift).shift;
            }
        }
        shift
    }

    /// Where a free `shift` leaves a body behind a sheet: a way out at its front, if that is not far longer.
    pub(super) fn way_out_in_front(&self, nearest: &Pair, shift: DVec3) -> Option<DVec3> {
        let depth = nearest.normal.dot(shift) - nearest.gap;
        let front = (depth > 0.0).then(|| self.way_to_front(nearest, shift))??;
        let lengths = [self.hair(), FRONT_BIAS * depth];
        let free = (lengths[0] < lengths[1]).then(|| self.search().first_free_along(DVec3::ZERO, front, lengths))??;
        Some(self.search().shorten(free).shift).filter(|found| found.dot(front) > 0.0)
    }
}
