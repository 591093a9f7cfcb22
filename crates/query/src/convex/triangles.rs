//! The distance between two triangles.

use glam::DVec3;
use obbtree_geom::{Triangle, closest_of_triangles, shared_segment, triangles_meet};

/// The distance between two triangles, which is 0 exactly if they meet, and their nearest points.
pub(crate) fn gap(a: &Triangle, b: &Triangle) -> (f64, [DVec3; 2]) {
    if triangles_meet(a, b) {
        return (0.0, [shared_segment(a, b)[0]; 2]);
    }
    open_gap(a, b)
}

/// The same for triangles that do not meet.
pub(crate) fn open_gap(a: &Triangle, b: &Triangle) -> (f64, [DVec3; 2]) {
    let points = closest_of_triangles(a, b);
    (points[0].distance(points[1]).max(f64::MIN_POSITIVE), points)
}
