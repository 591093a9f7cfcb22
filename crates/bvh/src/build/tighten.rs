//! Turns a box's axes, eight angles at a time, until it is tight.
//!
//! Nothing here is fused, so every SIMD level finds the same axes.

use fearless_simd::{Simd, SimdBase, SimdMask, f32x8};
use glam::{Mat3A, Vec3, Vec3A};
use obbtree_sat::kernel::Real;

/// A larger set is judged by an even sample of this size.
const MOST_POINTS: usize = 256;

/// Points in the frame of the box, a row for each axis.
pub(crate) struct Tightener([[f32; MOST_POINTS]; 3]);

impl Tightener {
    pub const NEW: Self = Self([[0.0; MOST_POINTS]; 3]);

    /// Improves principal axes for a set of points. Each round tries finer turns in each of the three planes.
    #[inline(always)]
    pub fn tighten<S: Simd>(&mut self, simd: S, mut axes: [Vec3A; 3], points: &[Vec3], rounds: u8) -> [Vec3A; 3] {
        // The stride is in 256ths of a point.
        let (count, stride) = (points.len().min(MOST_POINTS), (points.len() * 256).div_ceil(MOST_POINTS).max(256));
        let (rows, mut low, mut high) =
            (Mat3A::from_cols(axes[0], axes[1], axes[2]).transpose(), Vec3A::MAX, Vec3A::MIN);
        for index in 0..count {
            let along = rows * Vec3A::from(points[(index * stride / 256).min(points.len() - 1)]);
            (low, high) = (low.min(along), high.max(along));
            [self.0[0][index], self.0[1][index], self.0[2][index]] = along.to_array();
        }
        let (mut sides, pad) = ((high - low).to_array(), 0.3 * (high - low).max_element() + 1e-12);
        let mut step = 0.2;
        for _ in 0..rounds {
            for (i, j) in [(0, 1), (1, 2), (0, 2)] {
                // A long box swings wide when it turns, so its angles are smaller.
                let ratio = sides[i].min(sides[j]) / (sides[i].max(sides[j]) + 1e-20);
                let tangents = f32x8::load_array(simd, [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.5]) * (step * ratio);
                let cosines = tangents.constant(1.0) / Real::sqrt(tangents * tangents + 1.0);
                let (before, after) = self.0.split_at_mut(j);
                let (us, vs) = (&mut before[i], &mut after[0]);
                let [along_u, along_v] = widths(tangents, &us[..count], &vs[..count]);
                let (along_u, along_v) = (along_u * cosines, along_v * cosines);
                let cost = (along_u + pad) * (along_v + pad);
                let best = cost.simd_le(cost.reduce_min()).to_bitmask().trailing_zeros() as usize % 8;
                let (cos, sin) = (cosines[best], cosines[best] * tangents[best]);
                (axes[i], axes[j]) = (axes[i] * cos + axes[j] * sin, axes[j] * cos - axes[i] * sin);
                (sides[i], sides[j]) = (along_u[best], along_v[best]);
                for (us, vs) in us.chunks_exact_mut(8).zip(vs.chunks_exact_mut(8)).take(count.div_ceil(8)) {
                    let (u, v) = (f32x8::from_slice(simd, us), f32x8::from_slice(simd, vs));
                    (u * cos + v * sin).store_slice(us);
                    (v * cos - u * sin).store_slice(vs);
                }
            }
            step *= 0.25;
        }
        axes
    }
}

/// The widths along both axes after each turn, divided by its cosine.
#[inline(always)]
fn widths<S: Simd>(tangents: f32x8<S>, us: &[f32], vs: &[f32]) -> [f32x8<S>; 2] {
    let (mut low, mut high) = ([tangents.constant(1e30); 2], [tangents.constant(-1e30); 2]);
    for (&u, &v) in us.iter().zip(vs) {
        let (along_u, along_v) = (tangents * v + u, tangents * u - v);
        low = [Real::min(low[0], along_u), Real::min(low[1], along_v)];
        high = [Real::max(high[0], along_u), Real::max(high[1], along_v)];
    }
    [high[0] - low[0], high[1] - low[1]]
}
