//! The principal axes of eight covariances at once, by Jacobi rotations.

use super::lanes::{of_lane, to_lanes, turned};
use super::spread::Spread;
use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};
use glam::Vec3A;
use obbtree_sat::kernel::{Real, V3};

/// A run of triangles as an ellipsoid.
#[derive(Clone, Copy)]
pub(crate) struct Principal {
    /// Longest first.
    pub axes: [Vec3A; 3],
    /// The standard deviation along each.
    pub deviations: Vec3A,
    /// As [`EightSums::sizes`](super::spread::EightSums::sizes).
    pub size: f32,
}

/// Eight of [`Principal`].
pub(crate) struct Principals<S: Simd> {
    axes: [V3<f32x8<S>>; 3],
    deviations: V3<f32x8<S>>,
    sizes: f32x8<S>,
}

impl<S: Simd> Principals<S> {
    #[inline(always)]
    pub fn of(simd: S, spreads: &[Spread; 8]) -> Self {
        let diagonal = to_lanes(simd, std::array::from_fn(|lane| spreads[lane].diagonal)).positive_part();
        let (trace, zero, one) = (diagonal.sum() + 1e-20, f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
        let mut values = (diagonal * (one / trace)).0;
        // Entry `i` couples axis `i` with the next. Rounding can leave it beyond the bounds of a true covariance.
        let skew = to_lanes(simd, std::array::from_fn(|lane| spreads[lane].skew)) * (one / trace);
        let mut skew = skew.min(V3([one; 3])).max(V3([-one; 3])).0;
        let mut axes = [V3([one, zero, zero]), V3([zero, one, zero]), V3([zero, zero, one])];
        for _ in 0..7 {
            let (gap, coupling) = ((values[0] - values[1]) * 0.5, skew[0]);
            let tangent = coupling / (gap + (Real::sqrt(gap * gap + coupling * coupling) + 1e-9).copysign(gap));
            let cos = one / Real::sqrt(tangent * tangent + 1.0);
            let (sin, shift) = (cos * tangent, coupling * tangent);
            let (u, v) = turned(axes[0], axes[1], cos, sin);
            // The axes move round by one, so each rotation is in the next plane. An exact zero leads to subnormals.
            skew = [skew[1] * cos - skew[2] * sin, skew[2] * cos + skew[1] * sin, one * 1e-12];
            (values, axes) = ([values[1] - shift, values[2], values[0] + shift], [v, axes[2], u]);
        }
        for (i, j) in [(0, 1), (1, 2), (0, 1)] {
            let (a, b) = (values[i], values[j]);
            (axes[i], axes[j]) = (V3::if_less(a, b, axes[j], axes[i]), V3::if_less(a, b, axes[i], axes[j]));
            (values[i], values[j]) = (Real::max(a, b), Real::min(a, b));
        }
        let [x, y, z] = V3(values).positive_part().0;
        let sizes = (Real::sqrt(x * y + z * (x + y)) + 0.2 + Real::sqrt(x * y * z) * 4.0) * trace;
        Self { axes, deviations: V3([Real::sqrt(x * trace), Real::sqrt(y * trace), Real::sqrt(z * trace)]), sizes }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Principal {
        let [x, y, z] = &self.axes;
        let axes = [of_lane(x, lane), of_lane(y, lane), of_lane(z, lane)];
        Principal { axes, deviations: of_lane(&self.deviations, lane), size: self.sizes[lane] }
    }
}
