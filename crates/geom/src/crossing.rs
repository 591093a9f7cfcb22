//! Where two triangles meet. Which features cross is decided exactly; the points are rounded.

use crate::meet::apex;
use crate::predicates::Filter;
use crate::{Triangle, area_normal, closest_of_triangles, segment_meets_triangle, triangles_meet};
use glam::DVec3;

/// The ends of what two triangles share, given that they meet.
///
/// Where their planes cross, the segment runs along `normal(a) x normal(b)`, and an end has the same bits as in
/// the neighbouring pair that shares it. For triangles in one plane it is the longest chord of the overlap.
pub fn shared_segment(a: &Triangle, b: &Triangle) -> [DVec3; 2] {
    let filter = Filter::around(a, b);
    let (a_sides, b_sides) = (filter.sides(b, a), filter.sides(a, b));
    if a_sides == [0; 3] || b_sides == [0; 3] {
        return longest_shared_chord(a, b);
    }
    // Each triangle's two crossing edges, from the front to the back of the other, in the order in which they
    // meet the line.
    let crossing_edges = |t: &Triangle, sides: [i8; 3], reversed: bool| {
        let (corner, behind) = apex(sides);
        let edge = |step: usize| {
            let far = t[(corner + step) % 3];
            if behind { [far, t[corner]] } else { [t[corner], far] }
        };
        if behind == reversed { [edge(2), edge(1)] } else { [edge(1), edge(2)] }
    };
    let (a_edges, b_edges) = (crossing_edges(a, a_sides, false), crossing_edges(b, b_sides, true));
    [0, 1].map(|end| {
        let ([p, q], [r, s]) = (a_edges[end], b_edges[end]);
        let a_comes_later = filter.orient(p, q, r, s) < 0;
        if a_comes_later == (end == 0) { plane_crossing(p, q, b) } else { plane_crossing(r, s, a) }
    })
}

/// Where a segment that reaches the triangle's plane does so.
fn plane_crossing(p: DVec3, q: DVec3, triangle: &Triangle) -> DVec3 {
    let normal = area_normal(triangle);
    let (from, to) = (normal.dot(p - triangle[0]).abs(), normal.dot(q - triangle[0]).abs());
    let point = p + (q - p) * (from / (from + to + f64::MIN_POSITIVE));
    // Within rounding of the plane the heights say nothing, so find where the segment passes over the triangle.
    let size = |v: DVec3| v.abs().max_element();
    let edges = size(triangle[1] - triangle[0]) * size(triangle[2] - triangle[0]);
    let is_grazing = from + to <= 1e-9 * edges * (size(p - triangle[0]) + size(q - p));
    if is_grazing && !(0.0..=1.0).contains(&crate::barycentrics(point, triangle).min_element()) {
        return closest_of_triangles(&[p, q, q], triangle)[0];
    }
    point
}

/// The first point of the segment from `p` to `q` that is on the triangle, given that they meet.
pub fn first_shared_point(p: DVec3, q: DVec3, triangle: &Triangle) -> DVec3 {
    let segment = [p, q, q];
    match Filter::around(&segment, triangle).sides(triangle, &segment) {
        [0, 0, _] => {
            let nearer = |x: &DVec3, y: &DVec3| x.distance_squared(p).total_cmp(&y.distance_squared(p));
            shared_corners(&segment, triangle).min_by(nearer).unwrap_or(p)
        }
        [0, _, _] => p,
        [_, 0, _] => q,
        _ => plane_crossing(p, q, triangle),
    }
}

/// The corners of the overlap of two triangles in one plane: corners of one in the other, and crossings of edges.
fn shared_corners<'t>(a: &'t Triangle, b: &'t Triangle) -> impl Iterator<Item = DVec3> + Clone + 't {
    let inside = |own: &'t Triangle, other: &'t Triangle| {
        own.iter().copied().filter(move |&corner| segment_meets_triangle(corner, corner, other))
    };
    let edge = |t: &Triangle, i: usize| [t[i], t[(i + 1) % 3], t[(i + 1) % 3]];
    let crossings = (0..9).filter_map(move |pair| {
        let (a_edge, b_edge) = (edge(a, pair / 3), edge(b, pair % 3));
        triangles_meet(&a_edge, &b_edge).then(|| closest_of_triangles(&a_edge, &b_edge)[0])
    });
    inside(a, b).chain(inside(b, a)).chain(crossings)
}

fn longest_shared_chord(a: &Triangle, b: &Triangle) -> [DVec3; 2] {
    let (mut points, mut count) = ([DVec3::ZERO; 15], 0);
    for point in shared_corners(a, b) {
        points[count] = point;
        count += 1;
    }
    if count == 0 {
        // A triangle without area passes through the inside of the other.
        let piercing = |needle: &Triangle, other: &Triangle| {
            let mut edges = (0..3).map(|i| (needle[i], needle[(i + 1) % 3]));
            edges.find(|&(p, q)| segment_meets_triangle(p, q, other)).map(|(p, q)| plane_crossing(p, q, other))
        };
        return [piercing(a, b).or_else(|| piercing(b, a)).unwrap_or(a[0]); 2];
    }
    let chords = (0..count).flat_map(|i| (i..count).map(move |j| [points[i], points[j]]));
    let square = |[p, q]: &[DVec3; 2]| p.distance_squared(*q);
    chords.max_by(|x, y| square(x).total_cmp(&square(y))).unwrap_or([a[0]; 2])
}
