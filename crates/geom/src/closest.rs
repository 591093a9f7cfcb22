//! Closest points of segments and triangles, with or without area.

use crate::Triangle;
use glam::DVec3;

/// `top / bottom` clamped to [0, 1], and 0 where `bottom` is 0.
#[inline]
fn unit_ratio(top: f64, bottom: f64) -> f64 {
    (top / (bottom + f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// The point of the segment from `a` to `b` that is nearest to `point`.
#[inline]
fn closest_on_segment(point: DVec3, a: DVec3, b: DVec3) -> DVec3 {
    a + (b - a) * unit_ratio((point - a).dot(b - a), (b - a).length_squared())
}

/// The nearest points of the segments `p + s u` and `q + t v`.
#[inline]
fn closest_of_segments(p: DVec3, u: DVec3, q: DVec3, v: DVec3) -> [DVec3; 2] {
    let (offset, normal) = (q - p, u.cross(v));
    // Cross products keep their precision on nearly parallel segments, where `uu vv - uv^2` cancels.
    let s = unit_ratio(offset.cross(v).dot(normal), normal.length_squared());
    let t = unit_ratio((u * s - offset).dot(v), v.length_squared());
    let s = unit_ratio((v * t + offset).dot(u), u.length_squared());
    [p + u * s, q + v * t]
}

/// The weights of the corners at the foot of `point` on the triangle's plane; NaN without area.
#[inline]
pub fn barycentrics(point: DVec3, &[a, b, c]: &Triangle) -> DVec3 {
    let (normal, offset) = ((b - a).cross(c - a), point - a);
    let scale = 1.0 / normal.length_squared();
    let (v, w) = (offset.cross(c - a).dot(normal) * scale, (b - a).cross(offset).dot(normal) * scale);
    DVec3::new(1.0 - v - w, v, w)
}

/// The foot of `point`, where that is inside. It is built from the corners, so that it lies on the triangle
/// however badly a sliver's normal is rounded.
#[inline]
fn foot_inside(point: DVec3, triangle: &Triangle) -> Option<DVec3> {
    let ([a, b, c], weights) = (*triangle, barycentrics(point, triangle));
    weights.cmpge(DVec3::ZERO).all().then(|| a + (b - a) * weights.y + (c - a) * weights.z)
}

/// The point of the triangle that is nearest to `point`.
#[inline]
pub fn closest_on_triangle(point: DVec3, triangle: &Triangle) -> DVec3 {
    let [a, b, c] = *triangle;
    let nearer = |p: DVec3, q: DVec3| if p.distance_squared(point) <= q.distance_squared(point) { p } else { q };
    let on_rim = nearer(closest_on_segment(point, a, b), closest_on_segment(point, b, c));
    let on_rim = nearer(on_rim, closest_on_segment(point, c, a));
    foot_inside(point, triangle).map_or(on_rim, |foot| nearer(foot, on_rim))
}

/// The nearest points of two triangles that do not pierce each other.
pub fn closest_of_triangles(a: &Triangle, b: &Triangle) -> [DVec3; 2] {
    near_the_nearest_corners(a, b).unwrap_or_else(|| closest_of_all_features(a, b))
}

/// Across a wide gap the answer is mostly two corners, or lies on the edges that leave them.
#[inline]
fn near_the_nearest_corners(a: &Triangle, b: &Triangle) -> Option<[DVec3; 2]> {
    let (mut nearest, mut least) = ((0, 0), f64::INFINITY);
    for (i, p) in a.iter().enumerate() {
        for (j, q) in b.iter().enumerate() {
            let square = p.distance_squared(*q);
            (nearest, least) = if square < least { ((i, j), square) } else { (nearest, least) };
        }
    }
    let edges = |t: &Triangle, at: usize| [t[(at + 1) % 3] - t[at], t[(at + 2) % 3] - t[at]];
    let (p, q, us, vs) = (a[nearest.0], b[nearest.1], edges(a, nearest.0), edges(b, nearest.1));
    let (a_rises, b_rises) = (us.map(|u| u.dot(q - p)), vs.map(|v| v.dot(p - q)));
    if a_rises[0].max(a_rises[1]).max(b_rises[0]).max(b_rises[1]) <= 0.0 {
        return Some([p, q]);
    }
    // The points are the nearest if both triangles lie behind them, but for the rounding of that test.
    let (u, v) = (us[usize::from(a_rises[1] > a_rises[0])], vs[usize::from(b_rises[1] > b_rises[0])]);
    let [p, q] = closest_of_segments(p, u, q, v);
    let rise = |t: &Triangle, point: DVec3, toward: DVec3| {
        (t[0] - point).dot(toward).max((t[1] - point).dot(toward)).max((t[2] - point).dot(toward))
    };
    let square = p.distance_squared(q);
    (square > 0.0 && rise(a, p, q - p).max(rise(b, q, p - q)) <= 2.0 * f64::EPSILON * square).then_some([p, q])
}

fn closest_of_all_features(a: &Triangle, b: &Triangle) -> [DVec3; 2] {
    let (mut best, mut least) = ([a[0], b[0]], f64::INFINITY);
    let mut offer = |pair: [DVec3; 2]| {
        let square = pair[0].distance_squared(pair[1]);
        if square < least {
            (best, least) = (pair, square);
        }
    };
    let edges = |t: &Triangle| [t[1] - t[0], t[2] - t[1], t[0] - t[2]];
    let (a_edges, b_edges) = (edges(a), edges(b));
    for i in 0..3 {
        for j in 0..3 {
            offer(closest_of_segments(a[i], a_edges[i], b[j], b_edges[j]));
        }
        if let Some(foot) = foot_inside(a[i], b) {
            offer([a[i], foot]);
        }
        if let Some(foot) = foot_inside(b[i], a) {
            offer([foot, b[i]]);
        }
    }
    best
}

/// How far `b` lies beyond `a` along `direction`, in units of its length. If positive, it bounds their distance
/// from below.
#[inline]
pub fn gap_along(direction: DVec3, a: &Triangle, b: &Triangle) -> f64 {
    let height = |point: DVec3| direction.dot(point - a[0]);
    height(b[0]).min(height(b[1])).min(height(b[2])) - height(a[1]).max(height(a[2])).max(0.0)
}

/// The normal by the right-hand rule, twice as long as the area.
#[inline]
pub fn area_normal(&[a, b, c]: &Triangle) -> DVec3 {
    (b - a).cross(c - a)
}
