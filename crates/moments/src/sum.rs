//! Moments that add.

use crate::{Eigen, MomentsError};
use glam::{DMat3, DVec3};
use std::ops::{Add, Mul};

/// Mass, centroid and spread of a set. Join sets with `+`, and weight one with `*`.
///
/// The spread is kept about the centroid, so nothing cancels far from the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moments {
    mass: f64,
    centroid: DVec3,
    /// The integral of `(p - centroid)(p - centroid)^T` over the mass.
    scatter: DMat3,
}

/// `v v^T`.
#[inline]
pub(crate) fn outer(v: DVec3) -> DMat3 {
    DMat3::from_cols(v * v.x, v * v.y, v * v.z)
}

impl Moments {
    /// The moments of nothing: adding them changes no sum.
    pub const ZERO: Self = Self { mass: 0.0, centroid: DVec3::ZERO, scatter: DMat3::ZERO };

    #[inline]
    pub(crate) fn new(mass: f64, centroid: DVec3, covariance: DMat3) -> Self {
        Self { mass, centroid, scatter: covariance * mass }
    }

    /// A uniform simplex of `N` corners has covariance `sum(d d^T) / (N (N + 1))`, with `d` from the centroid.
    #[inline]
    pub(crate) fn simplex<const N: usize>(mass: f64, corners: [DVec3; N]) -> Self {
        let offsets = corners.map(|corner| corner - corners[0]);
        let mean = offsets.iter().sum::<DVec3>() / N as f64;
        let spread = offsets.iter().map(|&offset| outer(offset - mean)).sum::<DMat3>();
        Self::new(mass, corners[0] + mean, spread * (1.0 / (N * (N + 1)) as f64))
    }

    /// Triangles by area, unchecked and summed about the first corner, which is quicker.
    #[doc(hidden)]
    #[inline]
    pub fn of_nearby_triangles(triangles: impl IntoIterator<Item = [DVec3; 3]>) -> Self {
        let (mut origin, mut mass, mut first, mut second) = (None, 0.0, DVec3::ZERO, DMat3::ZERO);
        for [a, b, c] in triangles {
            let origin = *origin.get_or_insert(a);
            let (a, b, c) = (a - origin, b - origin, c - origin);
            let (area, sum) = (0.5 * (b - a).cross(c - a).length(), a + b + c);
            mass += area;
            first += sum * area;
            second += (outer(sum) + outer(a) + outer(b) + outer(c)) * area;
        }
        let Some(origin) = origin.filter(|_| mass > 0.0) else { return Self::ZERO };
        let mean = first / (3.0 * mass);
        Self { mass, centroid: origin + mean, scatter: second * (1.0 / 12.0) - outer(mean) * mass }
    }

    /// The same for points of equal mass.
    #[doc(hidden)]
    pub fn of_nearby_points(points: &[DVec3]) -> Self {
        let Some(&origin) = points.first() else { return Self::ZERO };
        let (mut first, mut second) = (DVec3::ZERO, DMat3::ZERO);
        for point in points {
            first += point - origin;
            second += outer(point - origin);
        }
        let mass = points.len() as f64;
        Self { mass, centroid: origin + first / mass, scatter: second - outer(first) * (1.0 / mass) }
    }

    /// The weighted count, length, area or volume.
    #[inline]
    pub fn mass(&self) -> f64 {
        self.mass
    }

    /// The centre of mass.
    pub fn centroid(&self) -> Result<DVec3, MomentsError> {
        if self.mass > 0.0 { Ok(self.centroid) } else { Err(MomentsError::Massless) }
    }

    /// The covariance about the centroid.
    pub fn covariance(&self) -> Result<DMat3, MomentsError> {
        self.centroid().map(|_| self.scatter * (1.0 / self.mass))
    }

    /// The principal axes, with the variance along each, largest first.
    #[inline]
    pub fn principal_axes(&self) -> Result<Eigen, MomentsError> {
        self.covariance().map(Eigen::of_symmetric)
    }

    /// The inertia tensor about the centroid.
    pub fn inertia(&self) -> DMat3 {
        let d = self.scatter.diagonal();
        let off_diagonal = self.scatter - DMat3::from_diagonal(d);
        DMat3::from_diagonal(DVec3::new(d.y + d.z, d.x + d.z, d.x + d.y)) - off_diagonal
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.mass.is_finite() && self.centroid.is_finite() && self.scatter.is_finite()
    }
}

impl Add for Moments {
    type Output = Self;

    /// The parallel-axis rule.
    #[inline]
    fn add(self, other: Self) -> Self {
        if self.mass == 0.0 {
            return other;
        }
        let mass = self.mass + other.mass;
        let (share, offset) = (other.mass / mass, other.centroid - self.centroid);
        let scatter = self.scatter + other.scatter + outer(offset) * (self.mass * share);
        Self { mass, centroid: self.centroid + offset * share, scatter }
    }
}

impl Mul<f64> for Moments {
    type Output = Self;

    fn mul(self, weight: f64) -> Self {
        Self { mass: self.mass * weight, centroid: self.centroid, scatter: self.scatter * weight }
    }
}

impl std::iter::Sum for Moments {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::ZERO, Add::add)
    }
}
