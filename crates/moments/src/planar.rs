//! Primitives in the plane, measured as shapes in z = 0.

use crate::least_squares::quality;
use crate::primitive::{box_parts, checked_sum};
use crate::{LineFit, Measure, Moments, MomentsError, Primitive};
use glam::{DMat2, DMat3, DVec2, DVec3};
use obbtree_geom::trig;
use std::f64::consts::PI;

/// A shape in the plane. It can count by its own dimension, or by any edges or vertices that it has.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Primitive2 {
    /// A point.
    Point(DVec2),
    /// A segment, by its ends.
    Segment([DVec2; 2]),
    /// A triangle, by its corners.
    Triangle([DVec2; 3]),
    /// A filled rectangle, whose `half_edges` lead from its centre to the middles of two sides.
    Rectangle { center: DVec2, half_edges: [DVec2; 2] },
    /// The rim of a disk.
    Circle { center: DVec2, radius: f64 },
    /// A filled disk.
    Disk { center: DVec2, radius: f64 },
}

impl Primitive2 {
    fn moments(self, measure: Measure) -> Option<Moments> {
        let lift = |point: DVec2| point.extend(0.0);
        let round = |mass: f64, center: DVec2, variance: f64| {
            Some(Moments::new(mass, lift(center), DMat3::from_diagonal(DVec3::new(variance, variance, 0.0))))
        };
        match (self, measure) {
            (Self::Point(point), _) => Primitive::Point(lift(point)).moments(measure),
            (Self::Segment(ends), _) => Primitive::Segment(ends.map(lift)).moments(measure),
            (Self::Triangle(corners), _) => Primitive::Triangle(corners.map(lift)).moments(measure),
            (Self::Rectangle { center, half_edges }, _) => box_parts(lift(center), &half_edges.map(lift), measure),
            (Self::Circle { center, radius: r } | Self::Disk { center, radius: r }, Measure::Length) => {
                round(2.0 * PI * r, center, r * r / 2.0)
            }
            (Self::Disk { center, radius: r }, Measure::Area) => round(PI * r * r.abs(), center, r * r / 4.0),
            (Self::Circle { .. } | Self::Disk { .. }, _) => None,
        }
    }
}

/// Mass, centroid and covariance of a set in the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moments2 {
    /// The weighted count, length or area; always positive.
    pub mass: f64,
    /// The centre of mass.
    pub centroid: DVec2,
    /// The covariance about the centroid.
    pub covariance: DMat2,
}

impl Moments2 {
    /// The moments of a set of primitives, which has mass, or the reason that it has none.
    pub fn of(primitives: impl IntoIterator<Item = Primitive2>, measure: Measure) -> Result<Self, MomentsError> {
        Self::weighted(primitives.into_iter().map(|primitive| (primitive, 1.0)), measure)
    }

    /// Like [`Moments2::of`], with a density for each primitive.
    pub fn weighted(
        primitives: impl IntoIterator<Item = (Primitive2, f64)>,
        measure: Measure,
    ) -> Result<Self, MomentsError> {
        let sum = checked_sum(primitives.into_iter().map(|(p, weight)| (p.moments(measure), weight)), measure)?;
        let (centroid, covariance) = (sum.centroid()?.truncate(), DMat2::from_mat3(sum.covariance()?));
        Ok(Self { mass: sum.mass(), centroid, covariance })
    }

    /// The principal axes, each with the variance along it, largest first.
    pub fn principal_axes(&self) -> [(DVec2, f64); 2] {
        let [xx, xy, _, yy] = self.covariance.to_cols_array();
        let (mean, swing) = (0.5 * (xx + yy), trig::hypot(0.5 * (xx - yy), xy));
        let major = trig::heading(0.5 * trig::atan2(2.0 * xy, xx - yy));
        [(major, mean + swing), (major.perp(), mean - swing)]
    }

    /// The line of least squared distance.
    pub fn fit_line(&self) -> LineFit<DVec2> {
        let [(direction, along), (_, across)] = self.principal_axes();
        LineFit { point: self.centroid, direction, quality: quality(along, across) }
    }
}
