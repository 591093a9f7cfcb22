//! The exact test of a ray without end against a triangle. Its direction is used as given, with no far end to round.

use crate::Triangle;
use crate::predicates::{orient2d, orient3d, seen_along, sign};
use glam::{DVec2, DVec3};

/// Of the product of three vectors' sizes: more than rounding can put into their determinant.
const DETERMINANT_ERROR: f64 = 1e-14;
/// Multiplying by this splits a number into halves whose products are exact.
const SPLITTER: f64 = 134_217_729.0;

/// Whether the points `origin + t direction`, from `t = 0` on, meet the closed triangle.
#[inline]
pub fn ray_meets_triangle(origin: DVec3, direction: DVec3, triangle: &Triangle) -> bool {
    let [p, q, r] = [triangle[0] - origin, triangle[1] - origin, triangle[2] - origin];
    let (size, pq) = (p.abs().max(q.abs()).max(r.abs()).max_element(), p.cross(q));
    let error = DETERMINANT_ERROR * size * size;
    let (sides, volume) =
        (DVec3::new(pq.dot(direction), q.cross(r).dot(direction), r.cross(p).dot(direction)), pq.dot(r));
    let is_sure = sides.abs().min_element() > error * direction.abs().max_element() + f64::MIN_POSITIVE
        && volume.abs() > error * size + f64::MIN_POSITIVE;
    if is_sure { (sides * volume.signum()).min_element() > 0.0 } else { meets_exactly(origin, direction, triangle) }
}

fn meets_exactly(origin: DVec3, direction: DVec3, &[a, b, c]: &Triangle) -> bool {
    let sides = [(a, b), (b, c), (c, a)].map(|(from, to)| turn(direction, [origin, from, to]));
    match (sides.contains(&1), sides.contains(&-1)) {
        (true, true) => false,
        (false, false) => (0..3).all(|axis| {
            let corners = [a, b, c].map(|corner| seen_along(axis, corner));
            !is_parted_in_plane(seen_along(axis, origin), seen_along(axis, direction), corners)
        }),
        (is_along_normal, _) => orient3d(a, b, c, origin) != if is_along_normal { 1 } else { -1 },
    }
}

/// A ray misses a triangle in its plane if its own line parts them, or an edge's, or a line along an axis.
fn is_parted_in_plane(origin: DVec2, direction: DVec2, [a, b, c]: [DVec2; 3]) -> bool {
    // The sign of `(to - from) x direction`.
    let across = |from: DVec2, to: DVec2| {
        let (x, y) = (direction.x, direction.y);
        sign_of_sum([[to.x, y, 1.0], [-from.x, y, 1.0], [-to.y, x, 1.0], [from.y, x, 1.0]].into_iter())
    };
    let is_past = origin.cmpgt(a.max(b).max(c)) & direction.cmpge(DVec2::ZERO)
        | origin.cmplt(a.min(b).min(c)) & direction.cmple(DVec2::ZERO);
    let inside = orient2d(a, b, c);
    let stays_outside = |(from, to): (DVec2, DVec2)| {
        let side = orient2d(from, to, origin);
        side != 0 && side != inside && across(from, to) != -side
    };
    is_past.any()
        || (across(origin, a) + across(origin, b) + across(origin, c)).abs() == 3
        || [(a, b), (b, c), (c, a)].into_iter().any(stays_outside)
}

/// The sign of `direction . (q - p) x (r - p)`, which is `direction . (p x q + q x r + r x p)`.
fn turn(direction: DVec3, [p, q, r]: Triangle) -> i8 {
    let (u, v) = (q - p, r - p);
    let size = direction.abs().max_element() * u.abs().max_element() * v.abs().max_element();
    let rough = direction.dot(u.cross(v));
    if rough.abs() > DETERMINANT_ERROR * size + f64::MIN_POSITIVE {
        return sign(rough);
    }
    sign_of_sum([(p, q), (q, r), (r, p)].into_iter().flat_map(|(u, v)| {
        [(0, 1, 2), (1, 2, 0), (2, 0, 1)]
            .into_iter()
            .flat_map(move |(i, j, k)| [[direction[i], u[j], v[k]], [-direction[i], u[k], v[j]]])
    }))
}

/// The exact sign of a sum of up to 18 products, which is held as numbers whose digits do not overlap.
fn sign_of_sum(products: impl Iterator<Item = [f64; 3]>) -> i8 {
    let (mut parts, mut count) = ([0.0; 73], 0);
    let terms =
        products.flat_map(|[x, y, z]| exact_product(x, y).into_iter().flat_map(move |part| exact_product(part, z)));
    for mut carry in terms.filter(|&term| term != 0.0) {
        for index in 0..std::mem::take(&mut count) {
            let (part, sum) = (parts[index], carry + parts[index]);
            let taken = sum - carry;
            parts[count] = (carry - (sum - taken)) + (part - taken);
            count += usize::from(parts[count] != 0.0);
            carry = sum;
        }
        parts[count] = carry;
        count += usize::from(carry != 0.0);
    }
    parts[..count].last().map_or(0, |&largest| sign(largest))
}

/// The rounded product, and what rounding lost.
fn exact_product(x: f64, y: f64) -> [f64; 2] {
    let halves = |value: f64| {
        let high = value * SPLITTER - (value * SPLITTER - value);
        (high, value - high)
    };
    let (product, (x_high, x_low), (y_high, y_low)) = (x * y, halves(x), halves(y));
    [product, x_low * y_low - (((product - x_high * y_high) - x_low * y_high) - x_high * y_low)]
}
