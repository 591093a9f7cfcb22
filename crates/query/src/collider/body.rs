//! Overlaps and distances between any two kinds of body.

use super::metric::Metric;
use crate::convex::Convex;
use crate::mesh::Mesh;
use crate::{Distance, Form, Shape};
use glam::DVec3;

/// As a fraction of the coordinates: so near to touching, a distance asks the test of overlap, so that the two agree.
pub(super) const CLOSE: f64 = 1e-9;

/// A collider in the frame of a query. Its methods take arguments that have been checked.
#[derive(Clone, Copy)]
pub enum Body<'b> {
    /// A surface, a solid or a cloud.
    Mesh(Mesh<'b>),
    /// A convex shape or a half-space.
    Shape(Convex<'b>),
}

impl<'b, F: Form> From<&'b Shape<F>> for Body<'b> {
    #[inline]
    fn from(shape: &'b Shape<F>) -> Self {
        Self::Shape(shape.convex())
    }
}

impl Body<'_> {
    /// Whether the gap between the two is at most `margin`.
    #[inline]
    pub fn is_within(&self, other: &Body<'_>, margin: f64) -> bool {
        match (self, other) {
            (Body::Shape(a), Body::Shape(b)) => a.grown(margin).meets(b),
            (Body::Shape(shape), Body::Mesh(mesh)) | (Body::Mesh(mesh), Body::Shape(shape)) => {
                shape.grown(margin + mesh.radius).collide(mesh.tree, mesh.pose) || mesh.contains(shape.core.center())
            }
            (Body::Mesh(a), Body::Mesh(b)) => match margin + a.radius + b.radius {
                0.0 => a.collide(b),
                reach => Metric::new(a, b).is_within(reach) || a.nested_point(b).is_some(),
            },
        }
    }

    /// Whether a point is inside it, or within its radius.
    #[inline]
    pub fn contains(&self, point: DVec3) -> bool {
        match self {
            Body::Mesh(mesh) if mesh.radius == 0.0 => mesh.contains(point),
            _ => Body::Shape(Convex::point(point, 0.0)).is_within(self, 0.0),
        }
    }

    /// The gap if it is at most `limit`, and otherwise some larger one. It is 0 just where they collide.
    pub fn distance(&self, other: &Body<'_>, limit: f64) -> Distance {
        if let Some(found) = self.distance_by_hulls(other, limit) {
            return found;
        }
        let found = self.rounded_distance(other, limit);
        let coordinates = found.point_a.abs().element_sum() + self.extent() + other.extent();
        let collides = found.distance <= CLOSE * coordinates && self.is_within(other, 0.0);
        Distance { distance: if collides { 0.0 } else { found.distance.max(f64::MIN_POSITIVE) }, ..found }
    }

    fn rounded_distance(&self, other: &Body<'_>, limit: f64) -> Distance {
        match (self, other) {
            (Body::Shape(a), Body::Shape(b)) => a.distance_to(b),
            (Body::Mesh(_), Body::Shape(_)) => other.rounded_distance(self, limit).swapped(),
            (Body::Shape(shape), Body::Mesh(mesh)) => {
                let center = shape.core.center();
                let found = if mesh.contains(center) {
                    Distance::new(0.0, [center; 2], 0, mesh.nearest(center).triangle_b)
                } else {
                    shape.distance_up_to(mesh.tree, mesh.pose, limit + mesh.radius)
                };
                mesh.as_b_of(found)
            }
            (Body::Mesh(a), Body::Mesh(b)) => {
                let found = match a.nested_point(b) {
                    Some(point) => {
                        Distance::new(0.0, [point; 2], a.nearest(point).triangle_b, b.nearest(point).triangle_b)
                    }
                    None => Metric::new(a, b).distance(limit + a.radius + b.radius),
                };
                b.as_b_of(a.as_b_of(found.swapped()).swapped())
            }
        }
    }

    /// The gap from a point to its surface, which is negative inside. The nearest point is `point_b`.
    pub fn distance_from_point(&self, point: DVec3) -> Distance {
        match self {
            Body::Shape(shape) => shape.signed_distance(point),
            Body::Mesh(mesh) => {
                let found = mesh.signed_distance(point);
                let outward = (point - found.point_b).normalize_or_zero() * found.distance.signum();
                let points = [point, found.point_b + outward * mesh.radius];
                Distance::new(found.distance - mesh.radius, points, 0, mesh.name(found.triangle_b))
            }
        }
    }

    /// About its largest coordinate.
    pub(super) fn extent(&self) -> f64 {
        match self {
            Body::Mesh(mesh) => mesh.pose.translation().abs().element_sum() + mesh.ball().1 + mesh.radius,
            Body::Shape(shape) => shape.core.size() + shape.radius,
        }
    }
}

impl Mesh<'_> {
    /// From a distance to this mesh's tree, that to the body: with its radius, and its name for the triangle.
    fn as_b_of(&self, found: Distance) -> Distance {
        let found = Distance { triangle_b: self.name(found.triangle_b), ..found };
        if self.radius > 0.0 { found.swapped().less_radius(self.radius).swapped() } else { found }
    }
}
