//! Exact signs of determinants.

use crate::Triangle;
use crate::error_bounds::ORIENTATION_ERROR;
use glam::{DVec2, DVec3};
use robust::{Coord, Coord3D};

/// -1, 0 or 1.
#[inline]
pub fn sign(value: f64) -> i8 {
    i8::from(value > 0.0) - i8::from(value < 0.0)
}

/// The sign of `(b - a) x (c - a) . (d - a)`: positive where `d` is in front of the triangle `a b c`.
pub fn orient3d(a: DVec3, b: DVec3, c: DVec3, d: DVec3) -> i8 {
    // Flush faces mostly lie across an axis. To prove such a zero by expansions takes thirty times as long.
    if (a.cmpeq(b) & a.cmpeq(c) & a.cmpeq(d)).any() {
        return 0;
    }
    let coord = |p: DVec3| Coord3D { x: p.x, y: p.y, z: p.z };
    -sign(robust::orient3d(coord(a), coord(b), coord(c), coord(d)))
}

/// Positive where `a b c` turns counter-clockwise.
pub fn orient2d(a: DVec2, b: DVec2, c: DVec2) -> i8 {
    let coord = |p: DVec2| Coord { x: p.x, y: p.y };
    sign(robust::orient2d(coord(a), coord(b), coord(c)))
}

/// The point as seen along a coordinate axis.
#[inline]
pub fn seen_along(axis: usize, point: DVec3) -> DVec2 {
    DVec2::new(point[(axis + 1) % 3], point[(axis + 2) % 3])
}

/// Whether the corners lie on one line.
pub fn has_no_area(triangle: &Triangle) -> bool {
    (0..3).all(|axis| {
        let [a, b, c] = triangle.map(|corner| seen_along(axis, corner));
        orient2d(a, b, c) == 0
    })
}

/// [`orient3d`] for points in one box, behind a single error bound.
#[derive(Clone, Copy)]
pub(crate) struct Filter {
    bound: f64,
}

impl Filter {
    #[inline]
    pub fn around(a: &Triangle, b: &Triangle) -> Self {
        let high = a[0].max(a[1]).max(a[2]).max(b[0].max(b[1]).max(b[2]));
        let low = a[0].min(a[1]).min(a[2]).min(b[0].min(b[1]).min(b[2]));
        Self { bound: (high - low).element_product() * ORIENTATION_ERROR + f64::MIN_POSITIVE }
    }

    #[inline]
    pub fn orient(self, a: DVec3, b: DVec3, c: DVec3, d: DVec3) -> i8 {
        let value = (b - a).cross(c - a).dot(d - a);
        if value.abs() > self.bound { sign(value) } else { orient3d(a, b, c, d) }
    }

    /// The side of `plane` on which each of `points` lies.
    #[inline]
    pub fn sides(self, &[a, b, c]: &Triangle, points: &Triangle) -> [i8; 3] {
        let normal = (b - a).cross(c - a);
        let heights = DVec3::new(normal.dot(points[0] - a), normal.dot(points[1] - a), normal.dot(points[2] - a));
        if heights.abs().min_element() > self.bound {
            [sign(heights.x), sign(heights.y), sign(heights.z)]
        } else {
            points.map(|point| orient3d(a, b, c, point))
        }
    }
}
