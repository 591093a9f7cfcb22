//! Bounding spheres.

use super::checked;
use glam::{DVec3, Vec3};
use obbtree_geom::Error;
use obbtree_sat::Sphere;
use smallvec::SmallVec;

fn farthest(points: &[DVec3], from: DVec3) -> DVec3 {
    let farther = |top: (f64, DVec3), &point: &DVec3| match point.distance_squared(from) {
        square if square > top.0 => (square, point),
        _ => top,
    };
    points.iter().fold((0.0, from), farther).1
}

fn about(center: DVec3, points: &[DVec3]) -> Sphere {
    Sphere { center, radius: farthest(points, center).distance(center) }
}

/// The sphere around the points' axis-aligned box, whose diagonal is its diameter.
pub fn diagonal_sphere<V: Copy + Into<Vec3>>(points: &[V]) -> Result<Sphere, Error> {
    let bounds = super::aabb(points)?;
    let center = bounds.center();
    Ok(Sphere { center, radius: (bounds.max - center).max(center - bounds.min).length() })
}

/// Ritter's sphere: it starts on two distant points, and grows to take in each that lies outside.
pub fn ritter_sphere<V: Copy + Into<Vec3>>(points: &[V]) -> Result<Sphere, Error> {
    let points = checked(points)?;
    let from = farthest(&points, points[0]);
    let to = farthest(&points, from);
    let (mut center, mut radius) = (from.midpoint(to), 0.5 * from.distance(to));
    for &point in &points {
        if point.distance_squared(center) > radius * radius {
            let distance = point.distance(center);
            (center, radius) = (center.lerp(point, 0.5 * (1.0 - radius / distance)), 0.5 * (radius + distance));
        }
    }
    Ok(about(center, &points))
}

/// The smallest sphere, by Welzl's method.
pub fn smallest_sphere<V: Copy + Into<Vec3>>(points: &[V]) -> Result<Sphere, Error> {
    Ok(smallest_around(&checked(points)?))
}

type Support = SmallVec<[DVec3; 4]>;

/// Each round solves for the points that hold the sphere and the one farthest outside it (Gartner's pivoting),
/// so no recursion is deep and no order is slow. There must be a point.
pub(crate) fn smallest_around(points: &[DVec3]) -> Sphere {
    let (mut sphere, mut support) = (Sphere { center: points[0], radius: 0.0 }, Support::from_slice(&points[..1]));
    for _ in 0..256 {
        let pivot = farthest(points, sphere.center);
        if !is_outside(&sphere, pivot) {
            break;
        }
        let Some(grown) = welzl(&support, Support::from_slice(&[pivot])) else { break };
        (sphere, support) = grown;
    }
    about(sphere.center, points)
}

fn is_outside(sphere: &Sphere, point: DVec3) -> bool {
    point.distance(sphere.center) > sphere.radius * (1.0 + 1e-10) + 1e-15 * point.abs().max_element()
}

/// The smallest sphere around `points` that has `rim` on its surface, and the points that hold it.
fn welzl(points: &[DVec3], rim: Support) -> Option<(Sphere, Support)> {
    let mut best = (through(&rim)?, rim.clone());
    for (index, &point) in points.iter().enumerate() {
        if rim.len() < 4 && is_outside(&best.0, point) {
            best = welzl(&points[..index], rim.iter().copied().chain([point]).collect()).unwrap_or(best);
        }
    }
    Some(best)
}

/// The smallest sphere through one to four points, unless they lie too flat.
fn through(rim: &[DVec3]) -> Option<Sphere> {
    let edge = |index: usize| rim.get(index).map_or(DVec3::ZERO, |point| point - rim[0]);
    let [u, v, w] = [edge(1), edge(2), edge(3)];
    let (normal, [uu, vv, ww]) = (u.cross(v), [u, v, w].map(DVec3::length_squared));
    let offset = match rim.len() {
        3 => (v * uu - u * vv).cross(normal) / (2.0 * normal.length_squared()),
        4 => (v.cross(w) * uu + w.cross(u) * vv + normal * ww) / (2.0 * normal.dot(w)),
        _ => u * 0.5,
    };
    offset.is_finite().then(|| Sphere { center: rim[0] + offset, radius: offset.length() })
}
