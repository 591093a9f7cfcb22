//! The box along given axes around a run of leaves.

use crate::node::{LaneBox, Leaf};
use fearless_simd::{Simd, SimdBase, f32x8};
use glam::Vec3A;
use obbtree_geom::error_bounds::{ABSOLUTE_PAD, RELATIVE_PAD};
use obbtree_sat::kernel::{Corners, V3};

/// A right-handed frame from two axes that are nearly orthonormal.
#[inline(always)]
pub(crate) fn orthonormal(x: Vec3A, y: Vec3A) -> [Vec3A; 3] {
    let (x, y) = (x.as_dvec3(), y.as_dvec3());
    // One Newton step for each length, since both are within 1e-5 of 1.
    let x = x * (1.5 - 0.5 * x.length_squared());
    let y = y - x * x.dot(y);
    let y = y * (1.5 - 0.5 * y.length_squared());
    [x.as_vec3().into(), y.as_vec3().into(), x.cross(y).as_vec3().into()]
}

/// The box that holds the exact triangles of `leaves`.
#[inline(always)]
pub(crate) fn enclose<S: Simd>(simd: S, axes: [Vec3A; 3], leaves: &[Leaf]) -> LaneBox {
    let mut low = V3::<f32x8<S>>::splat(simd, [f32::MAX; 3]);
    let mut high = -low;
    // One axis at a time fits the registers, and a few leaves at a time the cache.
    for leaves in leaves.chunks(32) {
        for (index, axis) in axes.iter().enumerate() {
            let (axis, mut least, mut most) = (V3::splat(simd, axis.to_array()), low.0[index], high.0[index]);
            for leaf in leaves {
                let [p, q, r]: Corners<f32x8<S>> = leaf.triangles(simd);
                let along = V3([unfused_dot(p, axis), unfused_dot(q, axis), unfused_dot(r, axis)]);
                (least, most) = (least.min(along.least()), most.max(along.greatest()));
            }
            (low.0[index], high.0[index]) = (least, most);
        }
    }
    let low = Vec3A::new(low.0[0].reduce_min(), low.0[1].reduce_min(), low.0[2].reduce_min());
    let high = Vec3A::new(high.0[0].reduce_max(), high.0[1].reduce_max(), high.0[2].reduce_max());
    padded(axes, low, high)
}

/// The box from `low` to `high` along the axes, with room for rounding.
#[inline(always)]
pub fn padded(axes: [Vec3A; 3], low: Vec3A, high: Vec3A) -> LaneBox {
    let (middle, half) = ((low + high) * 0.5, (high - low) * 0.5);
    let center = axes[0] * middle.x + axes[1] * middle.y + axes[2] * middle.z;
    LaneBox { axes, center, half: half + (half.element_sum() * RELATIVE_PAD as f32 + ABSOLUTE_PAD as f32) }
}

/// Gives the same bits at every SIMD level.
#[inline(always)]
pub(crate) fn unfused_dot<S: Simd>(a: V3<f32x8<S>>, b: V3<f32x8<S>>) -> f32x8<S> {
    a.0[0] * b.0[0] + a.0[1] * b.0[1] + a.0[2] * b.0[2]
}
