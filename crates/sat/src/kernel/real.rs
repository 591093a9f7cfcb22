//! The number types that kernels run on.

use fearless_simd::{Select, Simd, SimdBase, SimdFloat, SimdMask, f32x8, f64x8};
use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// One number, or several that are treated alike. No operand is ever NaN.
pub trait Real:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    /// A divisor this small is safe, and is lost in any that matters.
    const TINY: f64;
    /// The relative error of one operation.
    const ROUNDING: f64;
    /// Runs `work` as a function of its own, at this number's SIMD level. A short one is inlined all the same, but
    /// after it has been optimized once, which makes kernels compile several times as fast.
    fn once<R>(self, work: impl FnOnce() -> R) -> R;
    /// Runs a whole kernel. Where its operands cannot stay in registers anyway, all callers share one copy of it.
    fn shared<R>(self, work: impl FnOnce() -> R) -> R;
    /// `value` in every lane.
    fn constant(self, value: f64) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// `self * factor + term`, fused where that is fast.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// `if self < other { then } else { otherwise }`.
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self;

    #[inline(always)]
    fn positive_part(self) -> Self {
        self.max(self.constant(0.0))
    }

    /// `self / bottom` clamped to [0, 1], for a `bottom` that is not negative.
    #[inline(always)]
    fn unit_ratio(self, bottom: Self) -> Self {
        self.positive_part().min(bottom) / (bottom + self.constant(Self::TINY))
    }
}

/// Eight lanes: `f32` on the fast path, and `f64` on the general one.
pub trait Lanes: Real {
    type Simd: Simd;
    type Scalar: Copy + Debug + Into<f64>;
    const IS_F64: bool;
    /// Whether `mul_add` may round once, so that results differ between machines.
    const MAY_FUSE: bool = false;
    fn round(value: f64) -> Self::Scalar;
    fn broadcast(simd: Self::Simd, value: Self::Scalar) -> Self;
    fn load(simd: Self::Simd, values: &[Self::Scalar; 8]) -> Self;
    fn widen(lanes: f32x8<Self::Simd>) -> Self;
    fn narrow(self) -> f32x8<Self::Simd>;
    /// A bit for each lane where `self <= other`.
    fn at_most(self, other: Self) -> u32;
}

impl Real for f64 {
    const TINY: f64 = 1e-300;
    const ROUNDING: f64 = f64::EPSILON / 2.0;

    #[inline(always)]
    fn once<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
    #[inline(always)]
    fn shared<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }
    #[inline(always)]
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        if self < other { then } else { otherwise }
    }
}

macro_rules! lanes {
    ($inline:meta, $once:meta, $vector:ident, $scalar:ty, $tiny:expr, |$narrow:ident| $widened:expr, |$own:ident| $narrowed:expr) => {
        impl<S: Simd> Real for $vector<S> {
            const TINY: f64 = $tiny;
            const ROUNDING: f64 = <$scalar>::EPSILON as f64 / 2.0;

            #[$once]
            fn once<R>(self, work: impl FnOnce() -> R) -> R {
                self.simd.vectorize(work)
            }
            #[inline(always)]
            fn shared<R>(self, work: impl FnOnce() -> R) -> R {
                if const {
                    Self::IS_F64
                        || cfg!(any(target_feature = "sse2", target_arch = "wasm32")) && size_of::<S::f32s>() < 32
                } {
                    out_of_line(self.simd, work)
                } else {
                    work()
                }
            }
            #[$inline]
            fn constant(self, value: f64) -> Self {
                SimdBase::splat(self.simd, value as $scalar)
            }
            #[$inline]
            fn abs(self) -> Self {
                SimdBase::abs(self)
            }
            #[$inline]
            fn sqrt(self) -> Self {
                SimdFloat::sqrt(self)
            }
            #[$inline]
            fn min(self, other: Self) -> Self {
                SimdBase::min(self, other)
            }
            #[$inline]
            fn max(self, other: Self) -> Self {
                SimdBase::max(self, other)
            }
            #[$inline]
            fn mul_add(self, factor: Self, term: Self) -> Self {
                if const { Self::MAY_FUSE } { SimdFloat::mul_add(self, factor, term) } else { self * factor + term }
            }
            #[$inline]
            fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
                self.simd_lt(other).select(then, otherwise)
            }
        }

        impl<S: Simd> Lanes for $vector<S> {
            type Simd = S;
            type Scalar = $scalar;
            const IS_F64: bool = size_of::<$scalar>() == 8;
            const MAY_FUSE: bool = !Self::IS_F64;

            #[$inline]
            fn round(value: f64) -> $scalar {
                value as $scalar
            }
            #[$inline]
            fn broadcast(simd: S, value: $scalar) -> Self {
                SimdBase::splat(simd, value)
            }
            #[$inline]
            fn load(simd: S, values: &[$scalar; 8]) -> Self {
                SimdBase::load_array_ref(simd, values)
            }
            #[$inline]
            fn widen($narrow: f32x8<S>) -> Self {
                $widened
            }
            #[$inline]
            fn narrow(self) -> f32x8<S> {
                let $own = self;
                $narrowed
            }
            #[$inline]
            fn at_most(self, other: Self) -> u32 {
                self.simd_le(other).to_bitmask() as u32
            }
        }
    };
}

lanes!(inline(always), inline(always), f32x8, f32, 1e-36, |lanes| lanes, |lanes| lanes);
// These run at the baseline level, so inlining need not be forced. That keeps unoptimized stack frames small.
// Each fills four registers and spills anyway, so all traversals share one copy of each step on vectors.
lanes!(inline, inline(never), f64x8, f64, 1e-300, |lanes| widen(lanes), |lanes| narrow(lanes));

#[inline(never)]
fn out_of_line<R>(simd: impl Simd, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

#[inline]
fn widen<S: Simd>(lanes: f32x8<S>) -> f64x8<S> {
    let (low, high) = lanes.simd.widen_f32x8(lanes);
    lanes.simd.combine_f64x4(low, high)
}

#[inline]
fn narrow<S: Simd>(lanes: f64x8<S>) -> f32x8<S> {
    let (low, high) = lanes.simd.split_f64x8(lanes);
    lanes.simd.narrow_f64x4(low, high)
}
