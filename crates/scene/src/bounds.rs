//! Small operations on axis-aligned boxes.

use glam::DVec3;
use obbtree_sat::Aabb;

#[inline]
pub(crate) fn grown(bounds: &Aabb, by: f64) -> Aabb {
    Aabb { min: bounds.min - by, max: bounds.max + by }
}

#[inline]
pub(crate) fn of_point(point: DVec3) -> Aabb {
    Aabb { min: point, max: point }
}

/// The shortest move along an axis that parts two boxes. It is negative if they are apart.
pub(crate) fn overlap(a: &Aabb, b: &Aabb) -> f64 {
    (a.max - b.min).min(b.max - a.min).min_element()
}
