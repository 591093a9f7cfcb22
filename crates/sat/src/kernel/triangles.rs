//! Triangle against triangle: a filter that settles all but the near ties, which go to the exact test.

use super::{Corners, Real, V3};
use obbtree_geom::error_bounds::{UNDERFLOW, VOLUME_ROUNDINGS};

/// The normal of `own`, and the gap along it in units of its length.
#[inline(always)]
pub(super) fn normal_and_gap<T: Real>(own: &Corners<T>, other: &Corners<T>) -> (V3<T>, T) {
    let normal = (own[1] - own[0]).cross(own[2] - own[0]);
    let (own, other) = (normal.along(own), normal.along(other));
    (normal, (other.least() - own.greatest()).max(own.least() - other.greatest()))
}

#[inline(always)]
fn beyond_plane<T: Real>(own: &Corners<T>, other: &Corners<T>, slack: T) -> T {
    let (normal, gap) = normal_and_gap(own, other);
    (-slack).mul_add(normal.abs().sum(), gap)
}

/// Positive where the plane of one triangle has the other wholly on one side.
#[inline(always)]
pub fn planes_apart<T: Real>(a: &Corners<T>, b: &Corners<T>, slack: T) -> T {
    beyond_plane(a, b, slack).max(beyond_plane(b, a, slack)) - slack.constant(UNDERFLOW)
}

/// Positive where an edge has its ends on either side of a plane, and passes the other triangle's three edges on the
/// same side. `from` and `to` are the heights of its ends, and `sides` its signed volumes with those edges.
#[inline(always)]
fn pierces<T: Real>(from: T, to: T, sides: V3<T>) -> T {
    from.max(to).min(-from.min(to)).min(sides.least().max(-sides.greatest()))
}

/// A score and its error. The triangles surely cross where `score > error`, and are surely apart where
/// `score < -error`. The corners of one may be off by `slack / 3`.
///
/// Triangles meet if and only if an edge of one meets the other, and 15 determinants decide that. Each is six
/// times the volume of four corners. Moving one by `d` changes it by at most `d` times twice the area of the
/// other three, which is under `d size^2`, and the arithmetic adds [`VOLUME_ROUNDINGS`] of `size^3`.
#[inline(always)]
pub fn triangles_cross<T: Real>(a: &Corners<T>, b: &Corners<T>, slack: T) -> (T, T) {
    shared!(slack, {
        let (a1, a2) = (a[1] - a[0], a[2] - a[0]);
        let b = [b[0] - a[0], b[1] - a[0], b[2] - a[0]];
        // Plucker coordinates about a[0], through which two of A's edges pass.
        let edges = [b[1] - b[0], b[2] - b[1], b[0] - b[2]];
        let moments = [b[0].cross(edges[0]), b[1].cross(edges[1]), b[2].cross(edges[2])];
        let (a_normal, b_normal) = (a1.cross(a2), edges[0].cross(edges[1]));
        let (first, back) = (a1.along(&moments), a2.along(&moments));
        let b_heights = a_normal.along(&b).0;
        let rises = V3([b_heights[1] - b_heights[0], b_heights[2] - b_heights[1], b_heights[0] - b_heights[2]]);
        let second = back - first + rises;
        let base = -b_normal.dot(b[0]);
        let a_heights = [base, b_normal.dot_add(a1, base), b_normal.dot_add(a2, base)];

        let a_pierces = pierces(a_heights[0], a_heights[1], first)
            .max(pierces(a_heights[1], a_heights[2], second))
            .max(pierces(a_heights[2], a_heights[0], back));
        let b_pierces = pierces(b_heights[0], b_heights[1], V3([first.0[0], second.0[0], -back.0[0]]))
            .max(pierces(b_heights[1], b_heights[2], V3([first.0[1], second.0[1], -back.0[1]])))
            .max(pierces(b_heights[2], b_heights[0], V3([first.0[2], second.0[2], -back.0[2]])));

        let zero = V3([slack.constant(0.0); 3]);
        let (a_low, a_high) = (a1.min(a2).min(zero), a1.max(a2).max(zero));
        let (b_low, b_high) = (b[0].min(b[1]).min(b[2]), b[0].max(b[1]).max(b[2]));
        let size = a_high.max(b_high) - a_low.min(b_low) + V3([slack; 3]);
        let error = size.square().mul_add(
            size.sum().mul_add(slack.constant(VOLUME_ROUNDINGS * T::ROUNDING), slack),
            slack.constant(UNDERFLOW),
        );
        // Triangles in one plane have no volumes to tell by, so their bounds are compared too.
        let bounds_gap = (a_low - b_high).max(b_low - a_high).greatest();
        (slack.if_less(bounds_gap, -(error + error), a_pierces.max(b_pierces)), error)
    })
}
