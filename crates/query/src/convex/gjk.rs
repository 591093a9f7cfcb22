//! The distance between two convex bodies, by the method of Gilbert, Johnson and Keerthi.

use super::core::Core;
use super::simplex::{Growth, Simplex, Vertex};
use glam::DVec3;
use obbtree_geom::{area_normal, barycentrics};

/// A polytope needs under ten steps. A curved one gains about half a digit with each.
const MAX_STEPS: usize = 64;
/// As a fraction of the lengths involved: a gap under this is rounding, and so is a gain.
const ROUNDING: f64 = 1e-14;
const STALLED: f64 = 1e-10;
const SURELY_APART: f64 = 100.0 * ROUNDING;
/// The same for a gain, where a distance is for a contact. It leaves a normal right to about 1e-4.
const CONTACT_PRECISION: f64 = 1e-8;

/// How well a distance must be known.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// As well as rounding allows.
    Distance,
    /// Well enough for a contact, which saves half the steps on a curved body.
    Contact,
    /// Only on which side of this it is.
    Within(f64),
    /// As well as rounding allows, unless it is over this.
    UpTo(f64),
}

/// The distance, and the nearest points of A and of B.
pub(super) fn gap(a: &Core<'_>, b: &Core<'_>, goal: Goal) -> (f64, [DVec3; 2]) {
    let first = match b {
        Core::Triangle(triangle) => {
            let normal = area_normal(triangle).normalize_or(DVec3::Z);
            let toward = if normal.dot(triangle[0] - a.center()) < 0.0 { -normal } else { normal };
            let first = Vertex::least_along(a, b, toward);
            // Over the face the answer is exact at once, however curved A is.
            let height = toward.dot(triangle[0] - first.from);
            if height > 0.0 && barycentrics(first.from, triangle).cmpge(DVec3::ZERO).all() {
                return (height, [first.from, first.from + toward * height]);
            }
            first
        }
        _ => Vertex::least_along(a, b, b.center() - a.center()),
    };
    let (mut simplex, mut size) = (Simplex::new(first), first.offset.length());
    let precision = if goal == Goal::Contact { CONTACT_PRECISION } else { ROUNDING };
    for _ in 0..MAX_STEPS {
        let (length, new) = (simplex.offset.length(), Vertex::least_along(a, b, simplex.offset));
        size = size.max(new.offset.length());
        let lack = (simplex.offset - new.offset).dot(simplex.offset);
        if length <= ROUNDING * size || lack <= precision * size * length {
            break;
        }
        // A gap that may be rounding is followed to the end, as for a distance, so that the two agree.
        let is_beyond = |reach: f64| new.offset.dot(simplex.offset) > (reach + SURELY_APART * size) * length;
        if matches!(goal, Goal::Within(reach) if length < reach || is_beyond(reach))
            || matches!(goal, Goal::UpTo(limit) if is_beyond(limit))
        {
            break;
        }
        match simplex.add(new) {
            Growth::Nearer => {}
            // What it has is then no lower bound.
            Growth::Stalled if matches!(goal, Goal::UpTo(_)) && lack > STALLED * size * length => {
                return (0.0, [new.from; 2]);
            }
            Growth::Stalled => break,
            Growth::Encloses(point) => return (0.0, [point; 2]),
        }
    }
    let Vertex { from, offset } = simplex.nearest();
    if offset.length() <= ROUNDING * size { (0.0, [from; 2]) } else { (offset.length(), [from, from + offset]) }
}

/// Where [`cast`] stopped.
pub(super) struct Reached {
    pub time: f64,
    /// From A to B. There is none if they were within reach at once.
    pub normal: Option<DVec3>,
    /// On B.
    pub point: DVec3,
}

/// The first time between two at which A, moving by `shift`, is within `reach` of B, give or take `precision`. It
/// advances whenever a step of GJK finds a separating plane, so it is never late.
pub(super) fn cast(
    [a, b]: [&Core<'_>; 2],
    shift: DVec3,
    [reach, precision]: [f64; 2],
    [mut time, until]: [f64; 2],
) -> Option<Reached> {
    let vertex = |direction: DVec3, time: f64| {
        let Vertex { from, offset } = Vertex::least_along(a, b, direction);
        Vertex { from, offset: offset - shift * time }
    };
    let mut simplex = Simplex::new(vertex(b.center() - a.center() - shift * time, time));
    let mut normal = None;
    for _ in 0..2 * MAX_STEPS {
        let length = simplex.offset.length();
        if length <= reach + precision {
            break;
        }
        let direction = simplex.offset / length;
        let mut new = vertex(direction, time);
        let (gap, speed) = (direction.dot(new.offset) - reach, direction.dot(shift));
        if gap > 0.5 * precision {
            if speed <= 0.0 || gap > speed * (until - time) {
                return None;
            }
            let moved = shift * -(gap / speed);
            (time, normal) = (time + gap / speed, Some(direction));
            simplex.translate(moved);
            new.offset += moved;
        }
        match simplex.add(new) {
            Growth::Nearer => {}
            Growth::Stalled => break,
            Growth::Encloses(point) => return Some(Reached { time, normal, point: point + shift * time }),
        }
    }
    let Vertex { from, offset } = simplex.nearest();
    // With a gap left between the cores, the last direction is the best.
    let normal = normal.map(|last| if reach > 1e6 * precision { simplex.offset.normalize_or(last) } else { last });
    Some(Reached { time, normal, point: from + offset + shift * time })
}
