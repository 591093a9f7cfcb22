//! Vectors whose coordinates are lanes.

use super::{Lanes, Real};
use glam::DVec3;
use std::ops::{Add, Mul, Neg, Sub};

macro_rules! once {
    ($number:expr, $work:expr) => {
        $number.once(
            #[inline(always)]
            move || $work,
        )
    };
}

/// x, y and z.
#[derive(Clone, Copy, Debug)]
pub struct V3<T>(pub [T; 3]);

/// A triangle in each lane.
pub type Corners<T> = [V3<T>; 3];

impl<T: Real> V3<T> {
    #[inline(always)]
    pub fn dot(self, other: Self) -> T {
        once!(self.0[0], self.0[2].mul_add(other.0[2], self.0[1].mul_add(other.0[1], self.0[0] * other.0[0])))
    }

    /// `self . other + term`.
    #[inline(always)]
    pub fn dot_add(self, other: Self, term: T) -> T {
        once!(
            self.0[0],
            self.0[2].mul_add(other.0[2], self.0[1].mul_add(other.0[1], self.0[0].mul_add(other.0[0], term)))
        )
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        once!(self.0[0], {
            let ([x, y, z], [u, v, w]) = (self.0, other.0);
            Self([y.mul_add(w, -(z * v)), z.mul_add(u, -(x * w)), x.mul_add(v, -(y * u))])
        })
    }

    /// `self x other + term`.
    #[inline(always)]
    pub fn cross_add(self, other: Self, term: Self) -> Self {
        once!(self.0[0], {
            let ([x, y, z], [u, v, w], [a, b, c]) = (self.0, other.0, term.0);
            Self([y.mul_add(w, (-z).mul_add(v, a)), z.mul_add(u, (-x).mul_add(w, b)), x.mul_add(v, (-y).mul_add(u, c))])
        })
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub fn mul_add(self, factor: T, term: Self) -> Self {
        once!(self.0[0], {
            let ([x, y, z], [u, v, w]) = (self.0, term.0);
            Self([x.mul_add(factor, u), y.mul_add(factor, v), z.mul_add(factor, w)])
        })
    }

    /// The coordinates along three axes.
    #[inline(always)]
    pub fn along(self, axes: &[Self; 3]) -> Self {
        once!(self.0[0], Self([self.dot(axes[0]), self.dot(axes[1]), self.dot(axes[2])]))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        once!(self.0[0], Self([self.0[0].abs(), self.0[1].abs(), self.0[2].abs()]))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        once!(self.0[0], Self([self.0[0].min(other.0[0]), self.0[1].min(other.0[1]), self.0[2].min(other.0[2])]))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        once!(self.0[0], Self([self.0[0].max(other.0[0]), self.0[1].max(other.0[1]), self.0[2].max(other.0[2])]))
    }

    #[inline(always)]
    pub fn least(self) -> T {
        once!(self.0[0], self.0[0].min(self.0[1]).min(self.0[2]))
    }

    #[inline(always)]
    pub fn greatest(self) -> T {
        once!(self.0[0], self.0[0].max(self.0[1]).max(self.0[2]))
    }

    #[inline(always)]
    pub fn sum(self) -> T {
        once!(self.0[0], self.0[0] + self.0[1] + self.0[2])
    }

    #[inline(always)]
    pub fn square(self) -> T {
        self.dot(self)
    }

    /// One over the length, and never more.
    #[inline(always)]
    pub fn inverse_length(self) -> T {
        once!(self.0[0], self.0[0].constant(1.0) / self.dot_add(self, self.0[0].constant(T::TINY)).sqrt())
    }

    #[inline(always)]
    pub fn positive_part(self) -> Self {
        once!(self.0[0], Self([self.0[0].positive_part(), self.0[1].positive_part(), self.0[2].positive_part()]))
    }

    /// `if a < b { then } else { otherwise }`.
    #[inline(always)]
    pub fn if_less(a: T, b: T, then: Self, otherwise: Self) -> Self {
        once!(a, {
            let ([x, y, z], [u, v, w]) = (then.0, otherwise.0);
            Self([a.if_less(b, x, u), a.if_less(b, y, v), a.if_less(b, z, w)])
        })
    }
}

impl<L: Lanes> V3<L> {
    #[inline(always)]
    pub fn splat(simd: L::Simd, [x, y, z]: [L::Scalar; 3]) -> Self {
        Self([L::broadcast(simd, x), L::broadcast(simd, y), L::broadcast(simd, z)])
    }

    #[inline(always)]
    pub fn rounded(simd: L::Simd, vector: DVec3) -> Self {
        Self::splat(simd, [L::round(vector.x), L::round(vector.y), L::round(vector.z)])
    }
}

impl From<DVec3> for V3<f64> {
    #[inline(always)]
    fn from(vector: DVec3) -> Self {
        Self(vector.to_array())
    }
}

impl From<V3<f64>> for DVec3 {
    #[inline(always)]
    fn from(vector: V3<f64>) -> Self {
        Self::from_array(vector.0)
    }
}

impl<T: Real> Add for V3<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        once!(self.0[0], Self([self.0[0] + other.0[0], self.0[1] + other.0[1], self.0[2] + other.0[2]]))
    }
}

impl<T: Real> Sub for V3<T> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        once!(self.0[0], Self([self.0[0] - other.0[0], self.0[1] - other.0[1], self.0[2] - other.0[2]]))
    }
}

impl<T: Real> Mul<T> for V3<T> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: T) -> Self {
        once!(self.0[0], Self([self.0[0] * factor, self.0[1] * factor, self.0[2] * factor]))
    }
}

impl<T: Real> Neg for V3<T> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        once!(self.0[0], Self([-self.0[0], -self.0[1], -self.0[2]]))
    }
}
