//! The exact triangle-triangle test.

use crate::Triangle;
use crate::predicates::{Filter, orient2d, orient3d, seen_along};
use glam::{DVec2, DVec3};

/// Whether two closed triangles share a point, exactly. A triangle without area is its segment or point.
#[inline]
pub fn triangles_meet(a: &Triangle, b: &Triangle) -> bool {
    let filter = Filter::around(a, b);
    let (a_sides, b_sides) = (filter.sides(b, a), filter.sides(a, b));
    let all_on_one_side = |[p, q, r]: [i8; 3]| (p + q + r).abs() == 3;
    if all_on_one_side(a_sides) | all_on_one_side(b_sides) {
        return false;
    }
    match (a_sides == [0; 3], b_sides == [0; 3]) {
        (false, false) => intervals_overlap(filter, a, a_sides, b, b_sides),
        (false, true) => needle_pierces(a, a_sides, b),
        (true, false) => needle_pierces(b, b_sides, a),
        (true, true) => flat_pair_meets(a, b),
    }
}

/// Whether the closed segment from `p` to `q` meets the closed triangle, exactly.
pub fn segment_meets_triangle(p: DVec3, q: DVec3, triangle: &Triangle) -> bool {
    let segment = [p, q, q];
    let filter = Filter::around(&segment, triangle);
    match filter.sides(triangle, &segment) {
        [0, 0, _] => flat_pair_meets(&segment, triangle),
        [from, to, _] => from != to && line_pierces(filter, p, q, triangle),
    }
}

/// The corner whose two edges both reach the plane, and whether that corner is the one behind.
#[inline]
pub(crate) fn apex([p, q, r]: [i8; 3]) -> (usize, bool) {
    /// By the base-3 digits of the three sides: twice the corner, plus 1 if it is behind.
    const APEX: [u8; 27] = {
        let mut table = [0; 27];
        let mut case = 0;
        while case < 27 * 6 {
            let (code, corner, flip) = (case / 6, case % 6 / 2, 1 - (case % 2) as i8 * 2);
            let sides = [(code / 9) as i8 - 1, (code / 3 % 3) as i8 - 1, (code % 3) as i8 - 1];
            let (own, next, last) =
                (flip * sides[corner], flip * sides[(corner + 1) % 3], flip * sides[(corner + 2) % 3]);
            if own >= 0 && next <= 0 && last <= 0 && own > next && own > last {
                table[code] = (case % 6) as u8;
            }
            case += 1;
        }
        table
    };
    let entry = APEX[(9 * p + 3 * q + r + 13) as usize];
    (usize::from(entry / 2), entry % 2 == 1)
}

/// Each triangle cuts an interval from the line where the planes cross. With each apex in front of the other
/// triangle, one determinant orders each pair of ends (Guigue and Devillers).
#[inline]
fn intervals_overlap(filter: Filter, a: &Triangle, a_sides: [i8; 3], b: &Triangle, b_sides: [i8; 3]) -> bool {
    let ((a_apex, a_behind), (b_apex, b_behind)) = (apex(a_sides), apex(b_sides));
    let from_apex = |t: &Triangle, apex: usize, reversed: bool| {
        let step = 1 + usize::from(reversed);
        (t[apex], t[(apex + step) % 3], t[(apex + 3 - step) % 3])
    };
    let ((a0, a1, a2), (b0, b1, b2)) = (from_apex(a, a_apex, b_behind), from_apex(b, b_apex, a_behind));
    (filter.orient(a0, a1, b0, b1) <= 0) & (filter.orient(a0, a2, b2, b0) <= 0)
}

/// `needle` has no area, and crosses the plane of `triangle` in one point.
fn needle_pierces(needle: &Triangle, sides: [i8; 3], triangle: &Triangle) -> bool {
    let (corner, _) = apex(sides);
    line_pierces(Filter::around(needle, triangle), needle[corner], needle[(corner + 1) % 3], triangle)
}

/// Whether a line that is not in the triangle's plane passes through the triangle.
#[inline]
fn line_pierces(filter: Filter, p: DVec3, q: DVec3, &[a, b, c]: &Triangle) -> bool {
    let (ab, bc, ca) = (filter.orient(p, q, a, b), filter.orient(p, q, b, c), filter.orient(p, q, c, a));
    ab.min(bc).min(ca) >= 0 || ab.max(bc).max(ca) <= 0
}

/// The two lie in one plane, or neither has area. Coplanar sets meet if they do in a view that is one-to-one. That is any
/// in which `b` has area, and else one of those along the three coordinate axes.
fn flat_pair_meets(a: &Triangle, b: &Triangle) -> bool {
    let meets_in_view = |axis: usize| {
        let [a, b] = [a, b].map(|triangle| triangle.map(|corner| seen_along(axis, corner)));
        !(separates(&a, &b) || separates(&b, &a))
    };
    let steepest = crate::area_normal(b).abs().max_position();
    let [p, q, r] = b.map(|corner| seen_along(steepest, corner));
    if orient2d(p, q, r) != 0 {
        return meets_in_view(steepest);
    }
    let edges_are_coplanar = |(i, j): (usize, usize)| orient3d(a[i], a[i + 1], b[j], b[j + 1]) == 0;
    (0..3).all(meets_in_view) && [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().all(edges_are_coplanar)
}

/// Whether `other` lies strictly outside an edge of `own`, or strictly above it in x or y.
fn separates(own: &[DVec2; 3], other: &[DVec2; 3]) -> bool {
    if own[0].max(own[1]).max(own[2]).cmplt(other[0].min(other[1]).min(other[2])).any() {
        return true;
    }
    let inside = orient2d(own[0], own[1], own[2]);
    (0..3).any(|i| {
        let side = |point: DVec2| orient2d(own[i], own[(i + 1) % 3], point);
        let first = side(other[0]);
        first != 0 && first != inside && side(other[1]) == first && side(other[2]) == first
    })
}
