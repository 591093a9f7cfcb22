//! The closed form of each 3D primitive.

use crate::sum::outer;
use crate::{Moments, MomentsError};
use glam::{DMat3, DVec3};
use std::f64::consts::PI;

/// What carries the mass. One set has one measure, so that lengths are never added to areas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// Each vertex counts 1.
    Vertices,
    /// Edges and curves count by length.
    Length,
    /// Faces and surfaces count by area.
    Area,
    /// Solids count by volume.
    Volume,
}

/// A shape in space. It can count by its own dimension, or by any faces, edges or vertices that it has.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Primitive {
    /// A point.
    Point(DVec3),
    /// A segment, by its ends.
    Segment([DVec3; 2]),
    /// A triangle, by its corners.
    Triangle([DVec3; 3]),
    /// A solid tetrahedron, by its corners.
    Tetrahedron([DVec3; 4]),
    /// The surface of a ball.
    Sphere { center: DVec3, radius: f64 },
    /// A solid ball.
    Ball { center: DVec3, radius: f64 },
    /// A solid box, whose `half_edges` lead from its centre to the centres of three faces.
    Cuboid { center: DVec3, half_edges: [DVec3; 3] },
    /// The six faces of a box.
    HollowCuboid { center: DVec3, half_edges: [DVec3; 3] },
}

impl Moments {
    /// The moments of a set of primitives, which has mass, or the reason that it has none.
    pub fn of(primitives: impl IntoIterator<Item = Primitive>, measure: Measure) -> Result<Self, MomentsError> {
        Self::weighted(primitives.into_iter().map(|primitive| (primitive, 1.0)), measure)
    }

    /// Like [`Moments::of`], with a density for each primitive.
    pub fn weighted(
        primitives: impl IntoIterator<Item = (Primitive, f64)>,
        measure: Measure,
    ) -> Result<Self, MomentsError> {
        checked_sum(primitives.into_iter().map(|(p, weight)| (p.moments(measure), weight)), measure)
    }
}

/// Sums weighted parts, of which `None` lacks the measure.
pub(crate) fn checked_sum(
    parts: impl Iterator<Item = (Option<Moments>, f64)>,
    measure: Measure,
) -> Result<Moments, MomentsError> {
    let mut total = None;
    for (index, (part, weight)) in parts.enumerate() {
        let part = part.ok_or(MomentsError::NoSuchMeasure { index, measure })? * weight;
        let sum = total.unwrap_or(Moments::ZERO) + part;
        if weight < 0.0 || part.mass() < 0.0 || !sum.is_finite() {
            return Err(MomentsError::BadNumber { index });
        }
        total = Some(sum);
    }
    let total = total.ok_or(MomentsError::Empty)?;
    total.centroid().map(|_| total)
}

impl Primitive {
    pub(crate) fn moments(self, measure: Measure) -> Option<Moments> {
        let round = |mass: f64, center: DVec3, variance: f64| Moments::new(mass, center, DMat3::IDENTITY * variance);
        match (self, measure) {
            (Self::Point(point), _) => simplex_parts(&[point], measure),
            (Self::Segment(ends), _) => simplex_parts(&ends, measure),
            (Self::Triangle(corners), _) => simplex_parts(&corners, measure),
            (Self::Tetrahedron(corners), _) => simplex_parts(&corners, measure),
            (Self::Sphere { center, radius: r } | Self::Ball { center, radius: r }, Measure::Area) => {
                Some(round(4.0 * PI * r * r.abs(), center, r * r / 3.0))
            }
            (Self::Ball { center, radius: r }, Measure::Volume) => {
                Some(round(4.0 / 3.0 * PI * r * r * r, center, r * r / 5.0))
            }
            (Self::Sphere { .. } | Self::Ball { .. }, _) | (Self::HollowCuboid { .. }, Measure::Volume) => None,
            (Self::Cuboid { center, half_edges } | Self::HollowCuboid { center, half_edges }, _) => {
                box_parts(center, &half_edges, measure)
            }
        }
    }
}

/// Each way to choose `count` of `items`: the chosen ones, and a bit for each of them.
fn choices(items: &[DVec3], count: u32) -> impl Iterator<Item = ([DVec3; 4], u32)> {
    (0..1_u32 << items.len()).filter(move |bits| bits.count_ones() == count).map(|bits| {
        let mut chosen = (0..items.len()).filter(|i| bits >> i & 1 == 1).map(|i| items[i]);
        (std::array::from_fn(|_| chosen.next().unwrap_or_default()), bits)
    })
}

/// The count, length, area or volume that edges span; `measure` says how many of them count.
fn span([u, v, w]: [DVec3; 3], measure: Measure) -> f64 {
    match measure {
        Measure::Vertices => 1.0,
        Measure::Length => u.length(),
        Measure::Area => u.cross(v).length(),
        Measure::Volume => u.cross(v).dot(w).abs(),
    }
}

/// The vertices, edges, faces or volume of a simplex.
fn simplex_parts(corners: &[DVec3], measure: Measure) -> Option<Moments> {
    let parts = choices(corners, measure as u32 + 1).map(|([a, b, c, d], _)| {
        let span = span([b - a, c - a, d - a], measure);
        match measure {
            Measure::Vertices => Moments::simplex(span, [a]),
            Measure::Length => Moments::simplex(span, [a, b]),
            Measure::Area => Moments::simplex(span / 2.0, [a, b, c]),
            Measure::Volume => Moments::simplex(span / 6.0, [a, b, c, d]),
        }
    });
    parts.reduce(std::ops::Add::add)
}

/// The vertices, edges, faces or volume of a box in two or three dimensions. A part is uniform along the
/// half-edges that span it (variance 1/3), and has a twin at each end of the others (variance 1).
pub(crate) fn box_parts(center: DVec3, half_edges: &[DVec3], measure: Measure) -> Option<Moments> {
    let parts = choices(half_edges, measure as u32).map(|([u, v, w, _], spanning)| {
        let variance = |i: usize| if spanning >> i & 1 == 1 { 1.0 / 3.0 } else { 1.0 };
        let covariance = half_edges.iter().enumerate().map(|(i, &edge)| outer(edge) * variance(i)).sum();
        Moments::new(span([u, v, w], measure) * f64::from(1 << half_edges.len()), center, covariance)
    });
    parts.reduce(std::ops::Add::add)
}
