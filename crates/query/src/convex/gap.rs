//! The distance from a convex body to a triangle.

use super::core::Core;
use super::gjk;
use super::triangles::gap;
use glam::DVec3;
use obbtree_geom::{Triangle, closest_on_triangle};

impl Core<'_> {
    #[inline]
    pub(crate) fn is_within(&self, triangle: &Triangle, radius: f64) -> bool {
        match self {
            Self::Cuboid(cuboid) if radius == 0.0 => cuboid.overlaps_triangle(triangle),
            _ => self.gap(triangle).0 <= radius,
        }
    }

    /// The distance to a triangle, and the nearest points of the core and of the triangle.
    #[inline]
    pub(crate) fn gap(&self, triangle: &Triangle) -> (f64, [DVec3; 2]) {
        match *self {
            Self::Point(point) => {
                let nearest = closest_on_triangle(point, triangle);
                (point.distance(nearest), [point, nearest])
            }
            Self::Segment([from, to]) => gap(&[from, to, to], triangle),
            Self::Triangle(corners) => gap(&corners, triangle),
            Self::Plane { point, normal } => plane_gap(point, normal, triangle),
            Self::Cuboid(cuboid) => match gjk::gap(self, triangle) {
                (_, [_, point]) if cuboid.overlaps_triangle(triangle) => (0.0, [point; 2]),
                (distance, points) => (distance.max(f64::MIN_POSITIVE), points),
            },
            Self::Frustum { .. } | Self::Hull { .. } => gjk::gap(self, triangle),
        }
    }
}

fn plane_gap(point: DVec3, normal: DVec3, triangle: &Triangle) -> (f64, [DVec3; 2]) {
    let heights = DVec3::from_array(triangle.map(|corner| normal.dot(corner - point)));
    let (low, high) = (heights.min_position(), heights.max_position());
    if heights[low] < 0.0 && heights[high] > 0.0 {
        return (0.0, [triangle[low].lerp(triangle[high], heights[low] / (heights[low] - heights[high])); 2]);
    }
    let nearest = heights.abs().min_position();
    (heights[nearest].abs(), [triangle[nearest] - normal * heights[nearest], triangle[nearest]])
}
