//! Turns a box's axes, eight angles at a time, until it is tight.

use fearless_simd::{Simd, SimdBase, SimdMask, f32x8};
use glam::{Vec3, Vec3A};
use obbtree_sat::kernel::{Real, V3};

/// Improves principal axes for a set of points. Nothing here is fused, so every SIMD level finds the same axes.
#[inline(always)]
pub(crate) fn tighten<S: Simd>(simd: S, mut axes: [Vec3A; 3], points: &[Vec3]) -> [Vec3A; 3] {
    let (mut low, mut high) = (Vec3A::MAX, Vec3A::MIN);
    let rows = glam::Mat3A::from_cols(axes[0], axes[1], axes[2]).transpose();
    for &point in points {
        let along = rows * Vec3A::from(point);
        (low, high) = (low.min(along), high.max(along));
    }
    let mut sides = (high - low).to_array();
    let pad = 0.3 * (high - low).max_element() + 1e-12;
    let mut step = 0.2;
    for _ in 0..crate::knob(13, 3.0) as usize {
        for (i, j) in [(0, 1), (1, 2), (0, 2)] {
            // A long box swings wide when it turns, so its angles are smaller.
            let ratio = sides[i].min(sides[j]) / (sides[i].max(sides[j]) + 1e-20);
            let tangent = f32x8::load_array(simd, [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.5]) * (step * ratio);
            let cos = tangent.constant(1.0) / Real::sqrt(tangent * tangent + 1.0);
            let sin = tangent * cos;
            let (u, v) = (V3::<f32x8<S>>::splat(simd, axes[i].to_array()), V3::splat(simd, axes[j].to_array()));
            let (u, v) = (u * cos + v * sin, v * cos - u * sin);
            let [along_u, along_v] = widths(simd, [u, v], points);
            let cost = (along_u + pad) * (along_v + pad);
            let best = cost.simd_le(cost.reduce_min()).to_bitmask().trailing_zeros() as usize % 8;
            axes[i] = Vec3A::new(u.0[0][best], u.0[1][best], u.0[2][best]);
            axes[j] = Vec3A::new(v.0[0][best], v.0[1][best], v.0[2][best]);
            (sides[i], sides[j]) = (along_u[best], along_v[best]);
        }
        step *= 0.35;
    }
    axes
}

#[inline(always)]
fn widths<S: Simd>(simd: S, [u, v]: [V3<f32x8<S>>; 2], points: &[Vec3]) -> [f32x8<S>; 2] {
    let (mut low, mut high) = ([f32x8::splat(simd, f32::MAX); 2], [f32x8::splat(simd, f32::MIN); 2]);
    for point in points {
        let along_u = u.0[0] * point.x + u.0[1] * point.y + u.0[2] * point.z;
        let along_v = v.0[0] * point.x + v.0[1] * point.y + v.0[2] * point.z;
        low = [Real::min(low[0], along_u), Real::min(low[1], along_v)];
        high = [Real::max(high[0], along_u), Real::max(high[1], along_v)];
    }
    [high[0] - low[0], high[1] - low[1]]
}
