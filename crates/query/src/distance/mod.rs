//! The gap between two surfaces.

mod convex;
mod precise;

use crate::convex::triangles::{gap, open_gap};
use crate::traversal::pair::near::{Goal, NearPair, for_each_near};
use crate::traversal::pair::overlap::pair_meets;
use crate::traversal::pair::swept::for_each_swept;
use crate::traversal::space::flow::Flow;
use crate::traversal::space::placement::Placement;
use crate::{TrianglePair, collide};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, check};
use std::ops::ControlFlow;

/// In units of the two radii: from this distance on, `f32` cannot tell which parts are nearest.
const FAR: f64 = 12.0;
/// How many tied pairs are compared before the rest are skipped: for bodies far apart, and at least for near ones.
const FAR_TIES: usize = 64;
const NEAR_TIES: usize = 256;
const TRIANGLES_PER_TIE: usize = 16;

/// The gap between A and B, and where it is. Where they collide, the points are one of those that they share.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distance {
    /// Exactly 0 if they collide, and positive if they do not.
    pub distance: f64,
    /// The nearest point of A.
    pub point_a: DVec3,
    /// The nearest point of B, in A's frame.
    pub point_b: DVec3,
    /// The triangle that holds `point_a`; 0 if A is a point or a shape.
    pub triangle_a: u32,
    /// The triangle that holds `point_b`.
    pub triangle_b: u32,
}

impl Distance {
    #[doc(hidden)]
    pub const UNKNOWN: Self = Self::new(f64::INFINITY, [DVec3::ZERO; 2], u32::MAX, u32::MAX);

    #[doc(hidden)]
    pub const fn new(distance: f64, [point_a, point_b]: [DVec3; 2], triangle_a: u32, triangle_b: u32) -> Self {
        Self { distance, point_a, point_b, triangle_a, triangle_b }
    }

    pub(crate) fn of_pair(a: &ObbTree, b: &ObbTree, xform: &Xform, triangle_a: u32, triangle_b: u32) -> Self {
        Self::of_near_pair(a, b, xform, NearPair { a: triangle_a, b: triangle_b, may_meet: true })
    }

    pub(crate) fn of_near_pair(a: &ObbTree, b: &ObbTree, xform: &Xform, pair: NearPair) -> Self {
        let (of_a, of_b) = (&a.corners(pair.a), &xform.transform_triangle(b.corners(pair.b)));
        let (distance, points) = if pair.may_meet { gap(of_a, of_b) } else { open_gap(of_a, of_b) };
        Self::new(distance, points, pair.a, pair.b)
    }

    /// With A and B exchanged.
    #[doc(hidden)]
    pub fn swapped(self) -> Self {
        Self::new(self.distance, [self.point_b, self.point_a], self.triangle_b, self.triangle_a)
    }

    /// From the distance of a core, which is A, that of all points within `radius` of it.
    #[inline]
    pub(crate) fn less_radius(self, radius: f64) -> Self {
        if self.distance <= radius {
            return Self { distance: 0.0, point_a: self.point_b, ..self };
        }
        Self {
            distance: self.distance - radius,
            point_a: self.point_a.lerp(self.point_b, radius / self.distance),
            ..self
        }
    }

    /// Keeps the nearer. The lower indices win a tie, so the order of visits does not matter.
    #[doc(hidden)]
    pub fn offer(&mut self, other: Self) {
        if (other.distance, other.triangle_a, other.triangle_b) < (self.distance, self.triangle_a, self.triangle_b) {
            *self = other;
        }
    }
}

/// Options of [`distance_with`]. Start from the default, and change fields. Each one saves work.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DistanceOptions {
    /// Gives `None` where the gap is wider than this.
    pub limit: Option<f64>,
    /// The answer may be too large by this share of the true distance.
    pub relative_error: f64,
    /// The answer may be too large by this length, on top of the relative error.
    pub absolute_error: f64,
}

obbtree_geom::builders!(DistanceOptions {
    with_limit => limit: f64,
    with_relative_error => relative_error: f64,
    with_absolute_error => absolute_error: f64,
});

/// The least distance between the surfaces of A and B, with the nearest points and their triangles.
///
/// ```
/// # use obbtree::{ObbTree, Xform, distance};
/// # let a = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// # let b = a.clone();
/// let gap = distance(&a, &b, &Xform::from_translation([3.0, 0.0, 0.0])?);
/// assert_eq!((gap.distance, gap.point_a.x, gap.point_b.x), (2.0, 1.0, 3.0));
/// # Ok::<(), obbtree::Error>(())
/// ```
#[must_use]
pub fn distance(a: &ObbTree, b: &ObbTree, xform: &Xform) -> Distance {
    least_gap(a, b, xform, DistanceOptions::default(), || Distance::UNKNOWN)
}

/// [`distance`] up to a limit, or within an error. It is still 0 exactly where the meshes collide. Which of the
/// answers within an allowed error it gives may differ between machines.
///
/// # Errors
/// An option that is negative or not finite.
pub fn distance_with(
    a: &ObbTree,
    b: &ObbTree,
    xform: &Xform,
    options: DistanceOptions,
) -> Result<Option<Distance>, Error> {
    let limit = options.limit.map_or(Ok(f64::MAX), |limit| check::length(limit, "distance limit"))?;
    check::length(options.relative_error, "relative error")?;
    check::length(options.absolute_error, "absolute error")?;
    Ok(Some(least_gap(a, b, xform, options, || Distance::UNKNOWN)).filter(|found| found.distance <= limit))
}

/// By the hulls of convex meshes, and otherwise by a search that starts from a known pair.
#[inline]
pub(crate) fn least_gap(
    a: &ObbTree,
    b: &ObbTree,
    xform: &Xform,
    options: DistanceOptions,
    known: impl FnOnce() -> Distance,
) -> Distance {
    convex::gap(a, b, xform).unwrap_or_else(|| improve(a, b, xform, options, known()))
}

/// Searches for a nearer pair than `best`.
pub(crate) fn improve(
    a: &ObbTree,
    b: &ObbTree,
    xform: &Xform,
    options: DistanceOptions,
    mut best: Distance,
) -> Distance {
    let (limit, placement) =
        (options.limit.unwrap_or(f64::INFINITY), Placement::new(a.view().frame, b.view().frame, xform));
    // Pairs within this of each other tie, as far as the rounding of `f64` can tell.
    let rounding = 4.0 * placement.error_bound;
    if placement.remoteness() > FAR {
        return nearest_in_f64([a, b], xform, limit, Ties { width: rounding, most: FAR_TIES, is_far: true });
    }
    let (most_visits, mut visits) = (NEAR_TIES + (a.triangle_count() + b.triangle_count()) / TRIANGLES_PER_TIE, 0);
    if best.distance > 0.0 {
        let allows_error = options.relative_error > 0.0 || options.absolute_error > 0.0;
        let known = best.distance.is_finite().then(|| best.point_b - best.point_a);
        let goal = if allows_error { Goal::NearEnough } else { Goal::Nearest(known) };
        for_each_near([a, b], xform, limit.min(best.distance), goal, &mut |pair| {
            best.offer(Distance::of_near_pair(a, b, xform, pair));
            visits += 1;
            match best.distance {
                0.0 => ControlFlow::Break(()),
                _ if visits > most_visits => ControlFlow::Break(()),
                found if found > limit => ControlFlow::Continue(found),
                found => ControlFlow::Continue((found - options.absolute_error) / (1.0 + options.relative_error)),
            }
        });
    }
    if visits > most_visits && best.distance > 0.0 && !collide(a, b, xform) {
        return nearest_in_f64([a, b], xform, limit, Ties { width: rounding, most: most_visits, is_far: false });
    }
    if visits > most_visits || best.distance == 0.0 {
        // Which pair met first depends on the machine and on where the search began. A sweep's order does not.
        let mut witness = None;
        for_each_swept([a, b], xform, &Flow::default(), &mut |i, j, _| {
            witness = witness.or_else(|| pair_meets(a, b, xform, i, j).then_some((i, j)));
            if witness.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(1.0) }
        });
        return witness.map_or(best, |(i, j)| Distance::of_pair(a, b, xform, i, j));
    }
    best
}

/// Up to `most` pairs within `width` of the nearest are compared, and the rest are passed over.
struct Ties {
    width: f64,
    most: usize,
    is_far: bool,
}

fn nearest_in_f64([a, b]: [&ObbTree; 2], xform: &Xform, limit: f64, ties: Ties) -> Distance {
    let (mut best, mut tied) = (Distance::UNKNOWN, 0);
    precise::search([a, b], xform, limit + ties.width, ties.is_far, &mut |i, j| {
        let (before, pair) = (best.distance, Distance::of_pair(a, b, xform, i, j));
        best.offer(pair);
        let is_new = pair.distance < before - ties.width;
        tied = if is_new { 1 } else { tied + usize::from(pair.distance <= best.distance + ties.width) };
        let reach = best.distance.min(limit)
            + if tied > ties.most && best.distance <= limit { -ties.width } else { ties.width };
        (reach, (pair.point_b - pair.point_a).try_normalize().filter(|_| is_new))
    });
    best
}

/// Whether the surfaces come within `margin` of each other. It stops at the first pair that does.
///
/// It compares the margin with [`distance`], which is rounded to `f64`. So it is exact only for a margin of 0.
///
/// # Errors
/// A margin that is negative or not finite.
///
/// ```
/// # use obbtree::{ObbTree, Xform, within};
/// # let a = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// # let b = a.clone();
/// let above = Xform::from_translation([0.0, 0.0, 0.05])?;
/// assert!(within(&a, &b, &above, 0.1)? && !within(&a, &b, &above, 0.01)?);
/// # Ok::<(), obbtree::Error>(())
/// ```
pub fn within(a: &ObbTree, b: &ObbTree, xform: &Xform, margin: f64) -> Result<bool, Error> {
    let mut is_within = false;
    for_each_within(a, b, xform, margin, Goal::Any, &mut |_| {
        is_within = true;
        ControlFlow::Break(())
    })?;
    Ok(is_within)
}

/// Appends every pair of triangles that come within `margin` of each other, in no particular order.
///
/// # Errors
/// A margin that is negative or not finite.
pub fn within_all(
    a: &ObbTree,
    b: &ObbTree,
    xform: &Xform,
    margin: f64,
    pairs: &mut Vec<TrianglePair>,
) -> Result<(), Error> {
    for_each_within(a, b, xform, margin, Goal::All, &mut |pair| {
        pairs.push(pair);
        ControlFlow::Continue(())
    })
}

fn for_each_within(
    a: &ObbTree,
    b: &ObbTree,
    xform: &Xform,
    margin: f64,
    goal: Goal,
    visit: &mut dyn FnMut(TrianglePair) -> ControlFlow<()>,
) -> Result<(), Error> {
    for_each_near([a, b], xform, check::length(margin, "margin")?, goal, &mut |pair| {
        if Distance::of_near_pair(a, b, xform, pair).distance <= margin {
            visit(TrianglePair { a: pair.a, b: pair.b })?;
        }
        ControlFlow::Continue(margin)
    });
    Ok(())
}
