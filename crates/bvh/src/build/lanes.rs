//! Eight vectors as one vector of lanes, and back.

use crate::node::transposed;
use fearless_simd::{Simd, SimdBase, f32x4, f32x8};
use glam::Vec3A;
use obbtree_sat::kernel::{Real, V3};

#[inline(always)]
pub(crate) fn to_lanes<S: Simd>(simd: S, vectors: [Vec3A; 8]) -> V3<f32x8<S>> {
    let [a, b, c, d, e, f, g, h] = vectors;
    let [[x, y, z], [u, v, w]] = [transposed([a, b, c, d]), transposed([e, f, g, h])];
    V3([joined(simd, x, u), joined(simd, y, v), joined(simd, z, w)])
}

#[inline(always)]
pub(crate) fn joined<S: Simd>(simd: S, low: [f32; 4], high: [f32; 4]) -> f32x8<S> {
    simd.combine_f32x4(f32x4::load_array(simd, low), f32x4::load_array(simd, high))
}

#[inline(always)]
pub(crate) fn of_lane<S: Simd>(V3([x, y, z]): &V3<f32x8<S>>, lane: usize) -> Vec3A {
    Vec3A::new(x[lane], y[lane], z[lane])
}

/// Rotates `u` toward `v`, and `v` away from `u`.
#[inline(always)]
pub(crate) fn turned<T: Real>(u: V3<T>, v: V3<T>, cos: T, sin: T) -> (V3<T>, V3<T>) {
    (u * cos + v * sin, v * cos - u * sin)
}
