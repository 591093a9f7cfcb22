//! A shape without its radius, against one triangle.

use crate::distance::gap;
use glam::DVec3;
use obbtree_bvh::local::LocalFrame;
use obbtree_geom::{Triangle, Xform, closest_on_triangle};
use obbtree_sat::Obb;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Core {
    Point(DVec3),
    Segment([DVec3; 2]),
    Cuboid(Obb),
    /// The normal has unit length.
    Plane {
        point: DVec3,
        normal: DVec3,
    },
}

/// A box's corners are numbered by bits: 1 for +x, 2 for +y and 4 for +z. These wind outward.
#[rustfmt::skip]
const CUBOID: [[usize; 3]; 12] = [
    [0, 4, 6], [0, 6, 2], [1, 3, 7], [1, 7, 5], [0, 1, 5], [0, 5, 4],
    [2, 6, 7], [2, 7, 3], [0, 2, 3], [0, 3, 1], [4, 5, 7], [4, 7, 6],
];

impl Core {
    /// A ball around it. Of a plane, it holds the point nearest to `target`.
    #[inline]
    pub fn ball(&self, target: DVec3) -> LocalFrame {
        match *self {
            Self::Point(point) => LocalFrame::of_ball(point, 0.0),
            Self::Segment([from, to]) => LocalFrame::of_ball(from.midpoint(to), from.distance(to) * 0.500_001),
            Self::Cuboid(cuboid) => LocalFrame::of_ball(cuboid.center(), cuboid.half_extents().length() * 1.000_001),
            Self::Plane { point, normal } => {
                LocalFrame::of_ball(target - normal * normal.dot(target - point), 1e-14 * target.distance(point))
            }
        }
    }

    /// Under a rigid pose.
    pub fn moved(&self, pose: &Xform) -> Self {
        match *self {
            Self::Point(point) => Self::Point(pose.transform_point(point)),
            Self::Segment(ends) => Self::Segment(ends.map(|end| pose.transform_point(end))),
            Self::Cuboid(cuboid) => Self::Cuboid(cuboid.around_moved(pose)),
            Self::Plane { point, normal } => {
                Self::Plane { point: pose.transform_point(point), normal: pose.matrix() * normal }
            }
        }
    }

    /// How many triangles [`Core::triangle`] has.
    pub fn triangle_count(&self) -> u32 {
        if matches!(self, Self::Cuboid(_)) { 12 } else { 1 }
    }

    /// A piece of the surface. A point or segment is a triangle without area, and a plane has only its point.
    pub fn triangle(&self, index: u32) -> Triangle {
        match *self {
            Self::Point(point) | Self::Plane { point, .. } => [point; 3],
            Self::Segment([from, to]) => [from, to, to],
            Self::Cuboid(cuboid) => CUBOID[index as usize].map(|corner| cuboid.corner(corner)),
        }
    }

    #[inline]
    pub fn is_within(&self, triangle: &Triangle, radius: f64) -> bool {
        match self {
            Self::Cuboid(cuboid) => cuboid.overlaps_triangle(triangle),
            _ => self.gap(triangle).0 <= radius,
        }
    }

    /// The distance to a triangle, and the nearest points of the core and of the triangle.
    #[inline]
    pub fn gap(&self, triangle: &Triangle) -> (f64, [DVec3; 2]) {
        match *self {
            Self::Point(point) => {
                let nearest = closest_on_triangle(point, triangle);
                (point.distance(nearest), [point, nearest])
            }
            Self::Segment(_) => gap(&self.triangle(0), triangle),
            Self::Cuboid(cuboid) => self.cuboid_gap(&cuboid, triangle),
            Self::Plane { point, normal } => plane_gap(point, normal, triangle),
        }
    }

    fn cuboid_gap(&self, cuboid: &Obb, triangle: &Triangle) -> (f64, [DVec3; 2]) {
        let faces = (0..12).map(|index| gap(&self.triangle(index), triangle));
        let (distance, points) = faces.min_by(|x, y| x.0.total_cmp(&y.0)).unwrap_or_default();
        match cuboid.overlaps_triangle(triangle) {
            true => (0.0, [points[1]; 2]),
            false => (distance.max(f64::MIN_POSITIVE), points),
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
