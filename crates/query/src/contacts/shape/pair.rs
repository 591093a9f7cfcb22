//! The contacts of two shapes.

use super::clip::{FLAT, Face};
use super::points::{CORNER_SLOPE, FACE_SLOPE};
use crate::contacts::manifold::{Contact, Manifold};
use crate::convex::{Axis, Convex, Core, Proximity};
use arrayvec::ArrayVec;
use glam::DVec3;
use obbtree_geom::{Error, closest_on_segment};

/// As a fraction of the smaller size: shorter lengths are noise.
const NOISE: f64 = 1e-7;
/// As a fraction of the coordinates: shapes that just touch have a depth of 0, give or take this.
const TOUCHING: f64 = 1e-14;

/// As a fraction of the smaller size: how far outside its shape a point may lie.
const OFF_SURFACE: f64 = 5e-4;

/// The one manifold of two shapes, if they are within `margin`.
pub(crate) fn manifold_of_shapes([a, b]: [Convex<'_>; 2], margin: f64) -> Result<Option<Manifold>, Error> {
    let Proximity { axis, points } = match (a.core, b.core) {
        (Core::Plane { .. }, Core::Plane { .. }) => {
            return Err(Error::Unsupported { why: "two planes have no contacts, as they have no end" });
        }
        (Core::Plane { .. }, _) => return Ok(manifold_of_shapes([b, a], margin)?.map(Manifold::swapped)),
        (_, Core::Plane { point, normal }) => {
            let lowest = a.core.central_support(-normal);
            let gap = normal.dot(lowest - point);
            Proximity { axis: Axis { normal: -normal, gap }, points: Some([lowest, lowest - normal * gap]) }
        }
        _ => a.core.proximity(&b.core),
    };
    let (normal, depth) = (axis.normal, a.radius + b.radius - axis.gap);
    let sizes = [a, b].map(|shape| shape.core.size() + shape.radius);
    let rounding = TOUCHING * (a.core.center().abs().element_sum() + sizes[0] + sizes[1]);
    if depth < -margin - rounding {
        return Ok(None);
    }
    let noise = rounding + NOISE * if sizes[1] > 0.0 { sizes[0].min(sizes[1]) } else { sizes[0] };
    let contact = |on_b: DVec3, depth: f64| {
        let point_b = on_b - normal * b.radius;
        Contact { point_a: point_b + normal * depth, point_b, depth, triangle_a: 0, triangle_b: 0 }
    };
    if let (Some([_, on_b]), true) = (points, matches!(a.core, Core::Point(_)) || matches!(b.core, Core::Point(_))) {
        return Ok(Some(Manifold::of_point(normal, contact(on_b, depth))));
    }
    let mut candidates = ArrayVec::<Contact, 24>::new();
    for_each_overlap_corner([&a.core, &b.core], normal, noise, |on_a, on_b| {
        let own_depth = a.radius + b.radius + normal.dot(on_a - on_b);
        // Lines that only nearly lie side by side may pass each other by.
        let is_opposite = (on_a - on_b).reject_from_normalized(normal).length() <= noise || {
            let point = contact(on_b, own_depth).point_a;
            a.signed_distance(point).distance <= OFF_SURFACE * sizes[0].min(sizes[1])
        };
        if (-margin - noise..=depth + noise).contains(&own_depth) && is_opposite {
            _ = candidates.try_push(contact(on_b, own_depth));
        }
    });
    if candidates.iter().all(|point| point.depth < depth - noise) {
        candidates.truncate(candidates.capacity() - 1);
        candidates
            .push(contact(points.map_or_else(|| a.core.deepest_point_of(&b.core, axis), |points| points[1]), depth));
    }
    Ok(match candidates[..] {
        [point] => Some(Manifold::of_point(normal, point)),
        _ => Manifold::spanning(normal, candidates.iter(), noise),
    })
}

/// The corners of the overlap of the sides that face each other, as points of A and of B.
fn for_each_overlap_corner([a, b]: [&Core<'_>; 2], normal: DVec3, noise: f64, mut visit: impl FnMut(DVec3, DVec3)) {
    let of_a = a.outline(normal, CORNER_SLOPE);
    if let Core::Plane { point, .. } = *b {
        return of_a.iter().for_each(|&corner| visit(corner, corner + normal * normal.dot(point - corner)));
    }
    let of_b = b.outline(-normal, CORNER_SLOPE);
    if let Some(face) = Face::new(&b.outline(-normal, FACE_SLOPE), normal, noise) {
        face.clip(&of_a, |on_b, on_a| visit(on_a, on_b));
    } else if let Some(face) = Face::new(&a.outline(normal, FACE_SLOPE), normal, noise) {
        face.clip(&of_b, visit);
    } else if let (&[p, q], &[r, s]) = (&of_a[..], &of_b[..])
        && (q - p).normalize_or_zero().dot((s - r).normalize_or_zero()).abs() > FLAT
    {
        // Two lines that lie side by side touch along the length that they share.
        for end in [p, q] {
            let on_b = closest_on_segment(end, r, s);
            visit(closest_on_segment(on_b, p, q), on_b);
        }
    }
}
