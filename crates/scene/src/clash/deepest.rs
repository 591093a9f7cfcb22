//! The search for the point of an overlap that is deepest inside either part.

use super::overlap::Overlap;
use glam::DVec3;
use obbtree_query::internal::{HalfSpace, HalfSpaces, Mesh};

/// So many ascents start from points that are far apart, and each takes at most so many steps.
const MAX_ASCENTS: usize = 10;
const MAX_STEPS: usize = 40;
/// An ascent ends when it aims to gain less than this share of the depth.
const MIN_GAIN: f64 = 0.01;
/// The factors of that aim, after a step that gains and after one that does not.
const GROWTH: f64 = 4.0;
const SHRINKING: f64 = 0.4;
/// A step keeps clear of so many of the faces that the last steps found nearest. Four can fence a point in.
const REMEMBERED_FACES: usize = 4;
/// As a fraction of the tolerance: nearer to the surface, the way to the nearest point is only rounding.
const ON_SURFACE: f64 = 1e-3;

/// The deepest point that is found from some points of the overlap, if it is deeper than `tolerance`.
pub(super) fn deepest_point([a, b]: [Mesh<'_>; 2], starts: Vec<DVec3>, tolerance: f64) -> Option<Overlap> {
    // Each start is kept with its distance from the places that were tried, and the farthest goes next.
    let mut starts: Vec<(DVec3, f64)> = starts.into_iter().map(|point| (point, f64::MAX)).collect();
    let mut best = None::<Overlap>;
    for _ in 0..MAX_ASCENTS {
        let Some(&(start, 0.0..)) = starts.iter().max_by(|x, y| x.1.total_cmp(&y.1)) else { break };
        for [host, guest] in [[a, b], [b, a]] {
            let found = ascend(&host, &guest, start, tolerance);
            best = found.filter(|found| found.depth > best.map_or(tolerance, |best| best.depth)).or(best);
        }
        for (point, distance) in &mut starts {
            *distance = distance.min(point.distance(start) - best.map_or(0.5 * tolerance, |best| best.depth));
        }
    }
    best
}

/// A point of the guest, and the plane of the host's surface that is nearest to it.
#[derive(Clone, Copy)]
struct Probe {
    point: DVec3,
    depth: f64,
    inward: DVec3,
}

impl Probe {
    fn near(target: DVec3, host: &Mesh<'_>, guest: &Mesh<'_>, tolerance: f64) -> Self {
        let point = if guest.contains(target) { target } else { guest.nearest(target).point_b };
        let nearest = host.signed_distance(point);
        let inward = match nearest.distance.abs() > ON_SURFACE * tolerance {
            true => (nearest.point_b - point) / nearest.distance,
            false => -host.outward(nearest.triangle_b),
        };
        Self { point, depth: -nearest.distance, inward }
    }

    /// The shifts of a point that take it to a depth behind this plane.
    fn constraint(&self, from: DVec3, depth: f64) -> HalfSpace {
        HalfSpace { normal: self.inward, depth: depth - self.depth - self.inward.dot(from - self.point) }
    }
}

/// Moves a point within the guest to where it is deepest in the host, if that has an inside.
fn ascend(host: &Mesh<'_>, guest: &Mesh<'_>, start: DVec3, tolerance: f64) -> Option<Overlap> {
    let mut best = host.has_inside().then(|| Probe::near(start, host, guest, tolerance))?;
    let (mut faces, mut aim) = ([best; REMEMBERED_FACES], GROWTH * tolerance.max(best.depth));
    let longest = host.ball().1.min(guest.ball().1);
    for step in 0..MAX_STEPS {
        let constraints = faces.iter().chain([&best]).map(|face| face.constraint(best.point, best.depth + aim));
        let next = HalfSpaces::solve(constraints, 0.0)
            .map(|shift| Probe::near(best.point + shift.clamp_length_max(longest), host, guest, tolerance));
        next.inspect(|&next| faces[step % REMEMBERED_FACES] = next);
        let least_gain = MIN_GAIN * best.depth.max(tolerance);
        match next.filter(|next| next.depth > best.depth + MIN_GAIN * least_gain) {
            Some(next) => (best, aim) = (next, (GROWTH * aim).min(longest)),
            None if aim > least_gain => aim *= SHRINKING,
            None => break,
        }
    }
    Some(Overlap { depth: best.depth, point: best.point })
}
