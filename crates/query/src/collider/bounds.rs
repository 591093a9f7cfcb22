//! Axis-aligned boxes around bodies.

use super::body::Body;
use crate::convex::{Convex, Core};
use crate::mesh::Mesh;
use glam::DVec3;
use obbtree_sat::Aabb;

/// As a fraction of a body's size: covers a pose that has drifted, and the precision of cylinders and cones.
const SIZE_ROUNDING: f64 = 1e-7;
/// As a fraction of the coordinates: covers the rounding of relative poses.
const PLACE_ROUNDING: f64 = 1e-10;
/// Beyond any body, and small enough for its square to be finite.
const ENDLESS: f64 = 1e30;

impl Body<'_> {
    /// A box around it, with room for rounding.
    #[inline]
    pub fn bounds(&self) -> Aabb {
        match self {
            Body::Mesh(mesh) => of_mesh(mesh),
            Body::Shape(shape) => of_shape(shape),
        }
    }
}

#[inline]
fn padded(center: DVec3, half: DVec3, coordinates: DVec3) -> Aabb {
    let half = half + (SIZE_ROUNDING * half.element_sum() + PLACE_ROUNDING * coordinates.element_sum());
    Aabb { min: center - half, max: center + half }
}

fn of_mesh(&Mesh { tree, pose, radius, .. }: &Mesh<'_>) -> Aabb {
    let (root, matrix) = (tree.bounds(), pose.matrix());
    let ([x, y, z], half) = (root.axes().map(|axis| (matrix * axis).abs()), root.half_extents());
    let center = pose.transform_point(root.center());
    padded(center, x * half.x + y * half.y + z * half.z + radius, center.abs() + pose.translation().abs())
}

#[inline]
fn of_shape(shape: &Convex<'_>) -> Aabb {
    let origin = shape.core.center();
    let (center, half) = match shape.core {
        Core::Plane { .. } => (DVec3::ZERO, DVec3::splat(ENDLESS)),
        Core::Segment([from, to]) => (origin, 0.5 * (to - from).abs()),
        _ => {
            let [x, y, z] = DVec3::AXES.map(|axis| shape.core.span(axis, origin));
            let [low, high] = [0, 1].map(|end| DVec3::new(x[end], y[end], z[end]));
            (origin + low.midpoint(high), 0.5 * (high - low))
        }
    };
    padded(center, half + shape.radius, center.abs())
}
