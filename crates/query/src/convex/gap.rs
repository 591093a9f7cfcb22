//! The distance between two convex bodies, and their penetration.

use super::axes::Axis;
use super::core::{Core, across};
use super::gjk::{self, Goal};
use super::{epa, triangles};
use glam::{DVec2, DVec3};
use obbtree_geom::{
    Triangle, Xform, area_normal, closest_of_segment_and_triangle, closest_of_segments, closest_on_segment,
    closest_on_triangle, segment_meets_triangle,
};
use obbtree_sat::Obb;

/// As a fraction of the coordinates: across a narrower gap, rounding spoils the direction between the nearest points.
const NARROW_GAP: f64 = 1e-10;

/// The signed distance of two bodies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Proximity {
    /// Its gap is their distance, or minus their penetration depth.
    pub axis: Axis,
    /// The nearest points of A and of B, if they are apart.
    pub points: Option<[DVec3; 2]>,
}

impl Core<'_> {
    /// The nearest points, for the pairs that have a closed form. Those have a point or a segment on one side.
    #[inline(always)]
    pub(crate) fn closest_points(&self, other: &Core<'_>) -> Option<[DVec3; 2]> {
        match (self, other) {
            (&Core::Point(point), &Core::Point(other)) => Some([point, other]),
            (Core::Segment(_), Core::Point(_)) | (Core::Triangle(_) | Core::Cuboid(_) | Core::Frustum { .. }, _) => {
                other.closest_points_of_thin(self).map(|[on_other, own]| [own, on_other])
            }
            _ => self.closest_points_of_thin(other),
        }
    }

    fn closest_points_of_thin(&self, other: &Core<'_>) -> Option<[DVec3; 2]> {
        match (self, other) {
            (&Core::Point(point), &Core::Frustum { ends, radii, axis }) => {
                Some([point, closest_in_frustum(point, ends, radii, axis)])
            }
            (&Core::Point(point), &Core::Segment([from, to])) => Some([point, closest_on_segment(point, from, to)]),
            (&Core::Point(point), Core::Triangle(corners)) => Some([point, closest_on_triangle(point, corners)]),
            (&Core::Point(point), Core::Cuboid(cuboid)) => Some([point, closest_in_cuboid(point, cuboid)]),
            (&Core::Segment([p, q]), &Core::Segment([r, s])) => Some(closest_of_segments(p, q - p, r, s - r)),
            (&Core::Segment(ends), Core::Triangle(corners)) => Some(closest_of_segment_and_triangle(ends, corners)),
            (&Core::Segment(ends), Core::Cuboid(cuboid)) => Some(closest_of_segment_and_cuboid(ends, cuboid)),
            _ => None,
        }
    }

    /// Whether the distance is at most `reach`.
    #[inline]
    pub(crate) fn is_within(&self, other: &Core<'_>, reach: f64) -> bool {
        match (self, other) {
            (Self::Point(own), Core::Point(other)) => own.distance(*other) <= reach,
            (Self::Cuboid(cuboid), Core::Triangle(corners)) if reach == 0.0 => cuboid.overlaps_triangle(corners),
            (Self::Cuboid(own), Core::Cuboid(other)) if reach == 0.0 => own.overlaps(other, &Xform::IDENTITY),
            (&Self::Segment([from, to]), Core::Triangle(corners)) if reach == 0.0 => {
                segment_meets_triangle(from, to, corners)
            }
            (Self::Frustum { .. } | Self::Hull { .. }, Core::Triangle(corners)) if self.surely_meets(corners) => true,
            _ => self.measure(other, Goal::Within(reach)).0 <= reach,
        }
    }

    /// Catches most overlaps of a cylinder or cone, for less than GJK costs.
    #[inline]
    fn surely_meets(&self, corners: &Triangle) -> bool {
        let Self::Frustum { ends, radii, axis } = *self else { return false };
        let holds = |point: DVec3| {
            let share = axis.dot(point - ends[0]) / axis.dot(ends[1] - ends[0]);
            let radius = radii[0] + (radii[1] - radii[0]) * share;
            (0.0..=1.0).contains(&share) && axis.cross(point - ends[0]).length_squared() <= radius * radius
        };
        holds(closest_of_segment_and_triangle(ends, corners)[1])
    }

    /// The distance, which is 0 where they overlap, and the nearest points of this body and of the other.
    #[inline]
    pub(crate) fn gap(&self, other: &Core<'_>) -> (f64, [DVec3; 2]) {
        match (self, other) {
            (Self::Cuboid(cuboid), Core::Triangle(corners)) => match self.measure(other, Goal::Distance) {
                (_, [_, point]) if cuboid.overlaps_triangle(corners) => (0.0, [point; 2]),
                (distance, points) => (distance.max(f64::MIN_POSITIVE), points),
            },
            (Self::Cuboid(_), Core::Cuboid(_)) => match self.measure(other, Goal::Distance) {
                (distance, points) if distance > self.narrow_gap(other) => (distance, points),
                (_, [_, point]) if self.is_within(other, 0.0) => (0.0, [point; 2]),
                (distance, points) => (distance.max(f64::MIN_POSITIVE), points),
            },
            _ => self.measure(other, Goal::Distance),
        }
    }

    /// The same, but for a gap over `limit`, of which only that is sure.
    pub(crate) fn gap_up_to(&self, other: &Core<'_>, limit: f64) -> (f64, [DVec3; 2]) {
        self.measure(other, Goal::UpTo(limit))
    }

    /// As [`Core::gap`], as well as the goal asks.
    #[inline(always)]
    fn measure(&self, other: &Core<'_>, goal: Goal) -> (f64, [DVec3; 2]) {
        let with_gap = |points: [DVec3; 2]| (points[0].distance(points[1]), points);
        match (self, other) {
            (&Self::Point(own), &Core::Point(other)) => with_gap([own, other]),
            (&Self::Point(own), Core::Cuboid(cuboid)) => with_gap([own, closest_in_cuboid(own, cuboid)]),
            _ => self.measure_any(other, goal),
        }
    }

    fn measure_any(&self, other: &Core<'_>, goal: Goal) -> (f64, [DVec3; 2]) {
        match (self, other) {
            (Self::Triangle(own), Core::Triangle(other)) => triangles::gap(own, other),
            (&Self::Plane { point, normal }, _) => gap_from_plane(point, normal, other),
            (_, &Core::Plane { point, normal }) => {
                let (distance, [on_plane, own]) = gap_from_plane(point, normal, self);
                (distance, [own, on_plane])
            }
            _ => match (self.closest_points(other), self, other) {
                // Only the exact test can tell a segment that pierces from one that passes close by.
                (Some([p, q]), &Self::Segment([from, to]), Core::Triangle(corners))
                    if goal == Goal::Distance && p.distance(q) <= self.narrow_gap(other) =>
                {
                    triangles::gap(&[from, to, to], corners)
                }
                (Some([p, q]), ..) => (p.distance(q), [p, q]),
                (None, ..) => gjk::gap(self, other, goal),
            },
        }
    }

    #[inline]
    pub(super) fn narrow_gap(&self, other: &Core<'_>) -> f64 {
        NARROW_GAP * (self.center().abs().element_sum() + self.size() + other.size())
    }

    /// The signed distance to another body. Neither may be a plane.
    #[inline]
    pub(crate) fn proximity(&self, other: &Core<'_>) -> Proximity {
        let points = match self.closest_points(other) {
            Some(points) => points,
            None if self.is_simple_polytope()
                && other.is_simple_polytope()
                && let axis @ Axis { gap: ..=0.0, .. } = self.best_axis(other) =>
            {
                return Proximity { axis, points: None };
            }
            None if matches!(other, Core::Triangle(corners) if self.surely_meets(corners)) => {
                return Proximity { axis: self.minimum_translation(other), points: None };
            }
            None => gjk::gap(self, other, Goal::Contact).1,
        };
        let gap = points[0].distance(points[1]);
        if gap <= self.narrow_gap(other) {
            return Proximity { axis: self.minimum_translation(other), points: None };
        }
        let mut normal = (points[1] - points[0]) / gap;
        if let Core::Triangle(corners) = other {
            normal = snapped(normal, area_normal(corners));
        }
        Proximity { axis: Axis { normal, gap }, points: Some(points) }
    }

    /// The axis of least overlap, for bodies that overlap or touch.
    pub(crate) fn minimum_translation(&self, other: &Core<'_>) -> Axis {
        let best = self.best_axis(other);
        if self.is_simple_polytope() && other.is_simple_polytope() {
            return best;
        }
        // Round the axis of a cone or cylinder all directions are alike, and there the polytope would never close in.
        let sides = [self.side_toward(other.center()), other.side_toward(self.center())].into_iter().flatten();
        let better = |best: Axis, side: Axis| if side.gap > best.gap + self.narrow_gap(other) { side } else { best };
        epa::improve(self, other, sides.map(|side| self.axis_along(other, side)).fold(best, better), 0.0).0
    }

    /// The unit normal of a cone's or cylinder's side, where that faces a point.
    fn side_toward(&self, point: DVec3) -> Option<DVec3> {
        let Self::Frustum { ends, radii, axis } = *self else { return None };
        let outward = across(axis, point - ends[0]).try_normalize().unwrap_or_else(|| axis.any_orthonormal_vector());
        (outward * axis.dot(ends[1] - ends[0]) + axis * (radii[0] - radii[1])).try_normalize()
    }

    /// The deepest point of the other body, for an axis along which they overlap.
    pub(crate) fn deepest_point_of(&self, other: &Core<'_>, axis: Axis) -> DVec3 {
        /// As a fraction of the smaller size: the gap at which the bodies are compared.
        const LIFT: f64 = 1e-6;
        let lift = axis.normal * (axis.gap.min(0.0) - LIFT * self.size().min(other.size()));
        self.translated(lift).measure(other, Goal::Contact).1[1]
    }
}

/// A face's unit normal, if `normal` is that or its opposite but for rounding. Otherwise `normal` itself.
#[inline]
fn snapped(normal: DVec3, face: DVec3) -> DVec3 {
    /// The square of a sine.
    const SAME: f64 = 1e-16;
    match normal.cross(face).length_squared() < SAME * face.length_squared() {
        true => face.normalize() * face.dot(normal).signum(),
        false => normal,
    }
}

#[inline]
fn closest_in_cuboid(point: DVec3, cuboid: &Obb) -> DVec3 {
    let (local, half) = (cuboid.to_local(point - cuboid.center()), cuboid.half_extents());
    if local.abs().cmple(half).all() { point } else { cuboid.point_at(local.max(-half).min(half)) }
}

/// In the plane through the axis and the point, the frustum is a trapezium.
#[inline]
fn closest_in_frustum(point: DVec3, ends: [DVec3; 2], radii: [f64; 2], axis: DVec3) -> DVec3 {
    let (length, height) = (axis.dot(ends[1] - ends[0]), axis.dot(point - ends[0]));
    let radial = axis.cross(point - ends[0]).cross(axis);
    let own = DVec2::new(radial.length(), height);
    let (foot, side) = (DVec2::new(radii[0], 0.0), DVec2::new(radii[1] - radii[0], length));
    let nearest = if height < 0.0 && own.x <= radii[0] || height > length && own.x <= radii[1] {
        DVec2::new(own.x, if height < 0.0 { 0.0 } else { length })
    } else if (0.0..=length).contains(&height) && side.perp_dot(own - foot) >= 0.0 && own.x <= radii[0].max(radii[1]) {
        return point;
    } else {
        foot + side * (side.dot(own - foot) / side.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    };
    ends[0] + axis * nearest.y + radial * (nearest.x / own.x.max(f64::MIN_POSITIVE))
}

/// Along the segment, the slope of the squared distance rises linearly between the planes of the box's faces. So
/// those are searched for the piece in which it passes 0.
#[inline]
fn closest_of_segment_and_cuboid([from, to]: [DVec3; 2], cuboid: &Obb) -> [DVec3; 2] {
    let (start, along, half) =
        (cuboid.to_local(from - cuboid.center()), cuboid.to_local(to - from), cuboid.half_extents());
    let outside = |share: f64| {
        let point = start + along * share;
        point - point.max(-half).min(half)
    };
    let sample = |share: f64| (share, outside(share).dot(along));
    let (mut low, mut high) = (sample(0.0), sample(1.0));
    let share = if low.1 >= 0.0 {
        0.0
    } else if high.1 <= 0.0 {
        1.0
    } else {
        for crossings in [(-half - start) / along, (half - start) / along] {
            for share in crossings.to_array() {
                if low.0 < share && share < high.0 {
                    let middle = sample(share);
                    *if middle.1 < 0.0 { &mut low } else { &mut high } = middle;
                }
            }
        }
        low.0 + (high.0 - low.0) * (low.1 / (low.1 - high.1))
    };
    let point = from + (to - from) * share;
    let offset = outside(share);
    // Where the segment enters the box, the point is within a rounding of a face.
    let is_inside = offset.abs().max_element() <= 4.0 * f64::EPSILON * (start.abs() + along.abs()).max_element();
    [point, if is_inside { point } else { closest_in_cuboid(point, cuboid) }]
}

/// The gap from the half-space behind a plane.
fn gap_from_plane(point: DVec3, normal: DVec3, other: &Core<'_>) -> (f64, [DVec3; 2]) {
    let height = |other: DVec3| normal.dot(other - point);
    let lowest = other.support(-normal);
    if let Core::Plane { normal: other_normal, .. } = *other {
        // Within the other half-space, this direction leads down, unless the two are back to back.
        let is_level = normal.cross(other_normal) == DVec3::ZERO;
        let slope = if is_level { other_normal } else { normal.reject_from_normalized(other_normal) };
        if slope.dot(normal) > 0.0 {
            return (0.0, [lowest - slope * (height(lowest).max(0.0) / slope.dot(normal)); 2]);
        }
    }
    let gap = height(lowest).max(0.0);
    (gap, [lowest - normal * gap, lowest])
}
