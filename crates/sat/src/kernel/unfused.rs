//! Lanes that give the same bits on every machine.

use super::{Lanes, Real};
use fearless_simd::{Simd, f32x8};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Eight `f32` that round after every operation. They are for the traversals whose order shows in an answer.
#[derive(Clone, Copy)]
pub struct Unfused<S: Simd>(f32x8<S>);

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Unfused<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Neg for Unfused<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

macro_rules! forwarded {
    ($($method:ident($($argument:ident),*)),*) => {$(
        #[inline(always)]
        fn $method(self, $($argument: Self),*) -> Self {
            Self(Real::$method(self.0, $($argument.0),*))
        }
    )*};
}

impl<S: Simd> Real for Unfused<S> {
    const TINY: f64 = <f32x8<S> as Real>::TINY;
    const ROUNDING: f64 = <f32x8<S> as Real>::ROUNDING;

    forwarded!(abs(), sqrt(), min(other), max(other), if_less(other, then, otherwise));

    #[inline(always)]
    fn once<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.once(work)
    }
    #[inline(always)]
    fn shared<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.shared(work)
    }
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self(self.0.constant(value))
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }
}

impl<S: Simd> Lanes for Unfused<S> {
    type Simd = S;
    type Scalar = f32;
    const IS_F64: bool = false;

    #[inline(always)]
    fn round(value: f64) -> f32 {
        value as f32
    }
    #[inline(always)]
    fn broadcast(simd: S, value: f32) -> Self {
        Self(Lanes::broadcast(simd, value))
    }
    #[inline(always)]
    fn load(simd: S, values: &[f32; 8]) -> Self {
        Self(Lanes::load(simd, values))
    }
    #[inline(always)]
    fn widen(lanes: f32x8<S>) -> Self {
        Self(lanes)
    }
    #[inline(always)]
    fn narrow(self) -> f32x8<S> {
        self.0
    }
    #[inline(always)]
    fn at_most(self, other: Self) -> u32 {
        self.0.at_most(other.0)
    }
}
