//! The ray along +x by which insides are told, and the triangles that it crosses.
//!
//! The ray is moved by (0, e, e^2) for a vanishing e, so it meets no edge, and a closed surface has no pinholes.

use crate::traversal::single::line::Line;
use glam::{DVec2, DVec3};
use obbtree_bvh::ObbTree;
use obbtree_geom::predicates::{orient2d, orient3d, seen_along, sign};
use obbtree_geom::{Triangle, Xform, area_normal};
use std::ops::ControlFlow;

/// Visits each triangle that comes within `widening` of the ray from `point`, up to its `length`, and some others.
pub(super) fn for_each_near_ray(
    point: DVec3,
    length: f64,
    mesh: &ObbTree,
    xform: &Xform,
    widening: f64,
    mut visit: impl FnMut(u32) -> ControlFlow<()>,
) {
    let line = Line { widening, max_t: length, ..Line::endless(point, DVec3::X) };
    line.for_each_crossed(mesh, xform, &mut |crossed| visit(crossed.triangle).map_continue(|()| f64::INFINITY));
}

/// 1 if the whole line through `point` crosses the triangle from its back to its front, -1 the other way, else 0.
pub(super) fn line_crossing(point: DVec3, corners: &Triangle) -> i8 {
    let ([a, b, c], seen) = (corners.map(|corner| seen_along(0, corner)), seen_along(0, point));
    if (seen.cmplt(a.min(b).min(c)) | seen.cmpgt(a.max(b).max(c))).any() {
        return 0;
    }
    let side = |from: DVec2, to: DVec2| match orient2d(from, to, seen) {
        0 if from.y != to.y => sign(from.y - to.y),
        0 => sign(to.x - from.x),
        side => side,
    };
    let facing = side(a, b);
    if facing == side(b, c) && facing == side(c, a) { facing } else { 0 }
}

/// 1 if `point` is in front of the triangle, -1 behind it, and 0 in its plane.
pub(super) fn side_of(point: DVec3, &[a, b, c]: &Triangle) -> i8 {
    orient3d(a, b, c, point)
}

/// As [`line_crossing`] for the ray ahead of a point on that `side` of the triangle.
pub(super) fn ray_crossing(point: DVec3, corners: &Triangle, side: i8) -> i8 {
    let facing = line_crossing(point, corners);
    if facing * side < 0 { facing } else { 0 }
}

/// The x at which the line crosses the triangle, given that it does.
pub(super) fn crossing_x(point: DVec3, corners: &Triangle) -> f64 {
    let (normal, [a, b, c]) = (area_normal(corners), corners.map(|corner| corner.x));
    (point.x + normal.dot(corners[0] - point) / normal.x).max(a.min(b).min(c)).min(a.max(b).max(c))
}
