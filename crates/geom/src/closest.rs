//! Closest points of segments and triangles, with or without area.

use crate::Triangle;
use glam::DVec3;

/// Of the coordinates: across a wider gap, rounding turns the direction by far less than [`CLEAR_SINE`].
const CLEAR_GAP: f64 = 1e-8;
/// An angle that rounding cannot feign.
const CLEAR_SINE: f64 = 1e-6;
/// A triangle with a sharper corner than this, as the square of a sine, loses four digits of its normal.
const MIN_SQUARED_SINE: f64 = 1e-8;
/// Pairs of edges to try, before all features are compared.
const MAX_TURNS: usize = 4;

/// `top / bottom` clamped to [0, 1], and 0 where `bottom` is 0.
#[inline]
fn unit_ratio(top: f64, bottom: f64) -> f64 {
    (top / (bottom + f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// The point of the segment from `a` to `b` that is nearest to `point`.
#[inline]
pub fn closest_on_segment(point: DVec3, a: DVec3, b: DVec3) -> DVec3 {
    a + (b - a) * unit_ratio((point - a).dot(b - a), (b - a).length_squared())
}

/// The nearest points of the segments `p + s u` and `q + t v`.
#[inline]
pub fn closest_of_segments(p: DVec3, u: DVec3, q: DVec3, v: DVec3) -> [DVec3; 2] {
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

/// The plane of a sliver is too uncertain to rule out its edges.
#[inline]
fn has_clear_plane(triangle @ &[a, b, c]: &Triangle) -> bool {
    area_normal(triangle).length_squared() > MIN_SQUARED_SINE * a.distance_squared(b) * a.distance_squared(c)
}

/// A corner, and whether it is the triangle's nearest point to `point`, since both of its edges lead away.
#[inline(always)]
pub fn nearest_corner(point: DVec3, &[a, b, c]: &Triangle) -> (usize, bool) {
    let (u, v, w, offset) = (b - a, c - b, a - c, [point - a, point - b, point - c]);
    let rise = |ahead: f64, behind: f64| if ahead > -behind { ahead } else { -behind };
    let [x, y, z] = [
        rise(offset[0].dot(u), offset[0].dot(w)),
        rise(offset[1].dot(v), offset[1].dot(u)),
        rise(offset[2].dot(w), offset[2].dot(v)),
    ];
    let (is_second, least) = (y < x, if y < x { y } else { x });
    (usize::from(is_second & (least <= z)) + 2 * usize::from(z < least), (least <= 0.0) | (z <= 0.0))
}

/// The point of the triangle that is nearest to `point`.
#[inline]
pub fn closest_on_triangle(point: DVec3, triangle: &Triangle) -> DVec3 {
    let [a, b, c] = *triangle;
    // From afar it is mostly a corner.
    if let (corner, true) = nearest_corner(point, triangle) {
        return triangle[corner];
    }
    let foot = foot_inside(point, triangle);
    if let Some(foot) = foot.filter(|_| has_clear_plane(triangle)) {
        return foot;
    }
    let nearer = |p: DVec3, q: DVec3| if p.distance_squared(point) <= q.distance_squared(point) { p } else { q };
    let on_rim = nearer(closest_on_segment(point, a, b), closest_on_segment(point, b, c));
    let on_rim = nearer(on_rim, closest_on_segment(point, c, a));
    foot.map_or(on_rim, |foot| nearer(foot, on_rim))
}

/// The nearest points of a segment and a triangle. Where it pierces the triangle, they differ only by rounding.
pub fn closest_of_segment_and_triangle([from, to]: [DVec3; 2], triangle: &Triangle) -> [DVec3; 2] {
    let (&[a, b, c], normal) = (triangle, area_normal(triangle));
    let (first, last) = (normal.dot(from - a), normal.dot(to - a));
    let nearest_to_plane = match first * last < 0.0 {
        true => from + (to - from) * (first / (first - last)),
        false if first.abs() <= last.abs() => from,
        false => to,
    };
    let over_face = foot_inside(nearest_to_plane, triangle).map(|foot| [nearest_to_plane, foot]);
    if has_clear_plane(triangle)
        && let Some(points) = over_face
    {
        return points;
    }
    let nearer =
        |x: [DVec3; 2], y: [DVec3; 2]| if x[0].distance_squared(x[1]) <= y[0].distance_squared(y[1]) { x } else { y };
    let to_edge = |p: DVec3, q: DVec3| closest_of_segments(from, to - from, p, q - p);
    let on_rim = nearer(nearer(to_edge(a, b), to_edge(b, c)), to_edge(c, a));
    over_face.map_or(on_rim, |points| nearer(points, on_rim))
}

/// The nearest points of two triangles that do not pierce each other.
pub fn closest_of_triangles(a: &Triangle, b: &Triangle) -> [DVec3; 2] {
    closest_by_descent(a, b).unwrap_or_else(|| closest_of_all_features(a, b))
}

/// Goes from the nearest corners from edge to edge, until both triangles are clearly behind their points.
#[inline]
fn closest_by_descent(a: &Triangle, b: &Triangle) -> Option<[DVec3; 2]> {
    let (mut nearest, mut least) = ((0, 0), f64::INFINITY);
    for (i, p) in a.iter().enumerate() {
        for (j, q) in b.iter().enumerate() {
            let square = p.distance_squared(*q);
            (nearest, least) = if square < least { ((i, j), square) } else { (nearest, least) };
        }
    }
    let (p, q) = (a[nearest.0], b[nearest.1]);
    // Each starts with its corner, and goes on with the edge that rises more toward the other.
    let led_by = |t: &Triangle, at: usize, toward: DVec3| {
        let (next, last) = (t[(at + 1) % 3], t[(at + 2) % 3]);
        let rises = [(next - t[at]).dot(toward), (last - t[at]).dot(toward)];
        (if rises[1] > rises[0] { [t[at], last, next] } else { [t[at], next, last] }, rises[0].max(rises[1]))
    };
    let ((mut of_a, a_rise), (mut of_b, b_rise)) = (led_by(a, nearest.0, q - p), led_by(b, nearest.1, p - q));
    if a_rise.max(b_rise) <= 0.0 {
        return Some([p, q]);
    }
    for turn in 0..MAX_TURNS {
        let (u, v) = (of_a[1] - of_a[0], of_b[1] - of_b[0]);
        let [p, q] = closest_of_segments(of_a[0], u, of_b[0], v);
        if p.distance_squared(q) <= CLEAR_GAP.powi(2) * (p.length_squared() + u.length_squared() + v.length_squared()) {
            return None;
        }
        let own = match [is_behind(&of_a, p, q - p), is_behind(&of_b, q, p - q)] {
            [true, true] => return Some([p, q]),
            [false, _] => (&mut of_a, p),
            [true, false] => (&mut of_b, q),
        };
        if turn == 0
            && let found @ Some(_) = corner_over_face(a, b).or_else(|| corner_over_face(b, a).map(|[q, p]| [p, q]))
        {
            return found;
        }
        let (&mut [from, to, third], point) = own;
        *own.0 = match point.distance_squared(from) <= point.distance_squared(to) {
            true => [third, from, to],
            false => [third, to, from],
        };
    }
    None
}

/// Whether the third corner lies clearly behind a point on the edge of the first two.
#[inline]
fn is_behind(&[from, to, third]: &Triangle, point: DVec3, toward: DVec3) -> bool {
    let (rise, squares) = ((third - point).dot(toward), third.distance_squared(point) * toward.length_squared());
    rise < 0.0 && rise * rise > CLEAR_SINE.powi(2) * squares || third == from || third == to
}

/// A foot on `face` and the corner above it, if that corner is clearly the nearest to the plane.
#[inline]
fn corner_over_face(face: &Triangle, other: &Triangle) -> Option<[DVec3; 2]> {
    let (normal, offsets) = (area_normal(face), other.map(|corner| corner - face[0]));
    let heights = DVec3::from_array(offsets.map(|offset| normal.dot(offset)));
    let heights = heights * heights.x.signum();
    let lowest = heights.min_position();
    let lead = heights[lowest].min(heights[(lowest + 1) % 3].min(heights[(lowest + 2) % 3]) - heights[lowest]);
    let edges = face[0].distance_squared(face[1]) * face[0].distance_squared(face[2]);
    let reach: f64 = offsets.iter().map(|offset| offset.length_squared()).sum();
    let is_clear = lead > 0.0 && lead * lead > CLEAR_SINE.powi(2) * edges * reach;
    is_clear.then(|| foot_inside(other[lowest], face))?.map(|foot| [foot, other[lowest]])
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
