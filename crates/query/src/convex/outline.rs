//! The side of a convex body that faces a direction, as a polygon.

use super::core::{Core, across};
use arrayvec::ArrayVec;
use glam::DVec3;
use std::f64::consts::FRAC_1_SQRT_2 as DIAGONAL;

/// Corners in order.
pub(crate) type Polygon = ArrayVec<DVec3, 8>;

#[rustfmt::skip]
const COMPASS: [[f64; 2]; 8] = [
    [1.0, 0.0], [DIAGONAL, DIAGONAL], [0.0, 1.0], [-DIAGONAL, DIAGONAL],
    [-1.0, 0.0], [-DIAGONAL, -DIAGONAL], [0.0, -1.0], [DIAGONAL, -DIAGONAL],
];
/// A frustum shows its cap to a direction within about 25 degrees of its axis.
const CAP_COSINE: f64 = 0.9;

impl Core<'_> {
    /// The corners that would touch a plane across `normal`, if that were tilted by up to `slope`. Of a box, they
    /// are those of its nearest face.
    pub(crate) fn outline(&self, normal: DVec3, slope: f64) -> Polygon {
        let around = |(u, v): (DVec3, DVec3)| COMPASS.iter().map(move |[x, y]| u * x + v * y);
        match *self {
            Self::Point(point) => Polygon::from_iter([point]),
            Self::Segment(ends) => Polygon::from_iter(ends),
            Self::Triangle(corners) => Polygon::from_iter(corners),
            Self::Cuboid(cuboid) => {
                let (local, half) = (cuboid.to_local(normal), cuboid.half_extents());
                let face = local.abs().max_position();
                let [w, u, v] = [0, 1, 2].map(|step| DVec3::AXES[(face + step) % 3] * half);
                let w = w * local[face].signum();
                [w + u + v, w - u + v, w - u - v, w + u - v].map(|corner| cuboid.point_at(corner)).into_iter().collect()
            }
            Self::Frustum { ends, radii, axis } => {
                let (outward, end) = (across(axis, normal), usize::from(axis.dot(normal) > 0.0));
                if axis.dot(normal).abs() < CAP_COSINE || radii[end] == 0.0 {
                    // Only the line that touches, so that a cylinder rolls freely.
                    return (0..2).map(|end| ends[end] + outward * radii[end]).collect();
                }
                around(axis.any_orthonormal_pair()).map(|spoke| ends[end] + spoke * radii[end]).collect()
            }
            _ => {
                let mut outline = Polygon::new();
                for corner in around(normal.any_orthonormal_pair()).map(|spoke| self.support(normal + spoke * slope)) {
                    outline.extend((!outline.contains(&corner)).then_some(corner));
                }
                outline
            }
        }
    }
}
