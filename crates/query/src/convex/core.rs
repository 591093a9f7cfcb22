//! The convex bodies that shapes are made of.

use super::hull::{Hull, farthest};
use glam::DVec3;
use obbtree_bvh::local::LocalFrame;
use obbtree_geom::Triangle;
use obbtree_sat::Obb;

/// Below this cosine two directions are at right angles, but for rounding.
const PERPENDICULAR: f64 = 1e-14;

/// A solid shape without its rounding, or a plane. It is `pub` only so that a sealed trait may name it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Core<'h> {
    Point(DVec3),
    Segment([DVec3; 2]),
    Triangle(Triangle),
    Cuboid(Obb),
    /// The half-space behind it. The normal has unit length.
    Plane {
        point: DVec3,
        normal: DVec3,
    },
    /// The hull of two discs across a unit axis: a cylinder or a cone.
    Frustum {
        ends: [DVec3; 2],
        radii: [f64; 2],
        axis: DVec3,
    },
    Hull {
        hull: &'h Hull,
        /// A translation on top of the hull's own pose.
        offset: DVec3,
    },
}

impl Core<'_> {
    /// A box around it. Of a plane, it holds only the point.
    pub(crate) fn bounds(&self) -> Obb {
        let along = |[from, to]: [DVec3; 2], axis: DVec3, radius: f64| {
            let (u, v) = axis.any_orthonormal_pair();
            Obb::from_parts(from.midpoint(to), [u, v, axis], DVec3::new(radius, radius, 0.5 * from.distance(to)))
        };
        match *self {
            Self::Point(point) | Self::Plane { point, .. } => Obb::from_parts(point, DVec3::AXES, DVec3::ZERO),
            Self::Segment(ends) => along(ends, (ends[1] - ends[0]).normalize_or(DVec3::X), 0.0),
            Self::Triangle(corners) => Obb::around(DVec3::AXES, corners),
            Self::Cuboid(bounds) => bounds,
            Self::Hull { hull, offset } => translated(&hull.bounds, offset),
            Self::Frustum { ends, radii, axis } => along(ends, axis, radii[0].max(radii[1])),
        }
    }

    /// A ball around it. Of a half-space, it holds the point nearest to `target`.
    #[inline]
    pub(crate) fn ball(&self, target: DVec3) -> LocalFrame {
        let around = |center: DVec3, radius: f64| LocalFrame::of_ball(center, radius * 1.000_001);
        match *self {
            Self::Point(point) => LocalFrame::of_ball(point, 0.0),
            Self::Plane { point, normal } => {
                let height = normal.dot(target - point).max(0.0);
                LocalFrame::of_ball(target - normal * height, 1e-14 * target.distance(point))
            }
            Self::Segment([from, to]) => around(from.midpoint(to), 0.5 * from.distance(to)),
            Self::Cuboid(ref cuboid) => around(cuboid.center(), cuboid.half_extents().length()),
            _ => {
                let bounds = self.bounds();
                around(bounds.center(), bounds.half_extents().length())
            }
        }
    }

    /// For a plane, a box under it whose other faces are out of reach of a ball. Any other core stays.
    pub(crate) fn bounded(self, (center, radius): (DVec3, f64)) -> Self {
        let Self::Plane { point, normal } = self else { return self };
        let (height, (u, v)) = (normal.dot(center - point), normal.any_orthonormal_pair());
        let half = 3.0 * (radius + height.abs());
        Self::Cuboid(Obb::from_parts(center - normal * (height + half), [u, v, normal], DVec3::splat(half)))
    }

    /// Its farthest point along a direction. It must be [`Core::bounded`].
    #[inline(always)]
    pub(crate) fn support(&self, direction: DVec3) -> DVec3 {
        match self {
            Self::Point(point) | Self::Plane { point, .. } => *point,
            Self::Segment(ends) => farthest(ends, direction),
            Self::Triangle(corners) => farthest(corners, direction),
            Self::Hull { hull, offset } => hull.support(direction) + offset,
            Self::Cuboid(cuboid) => {
                let half = cuboid.half_extents();
                cuboid.point_at(DVec3::select(cuboid.to_local(direction).cmpgt(DVec3::ZERO), half, -half))
            }
            Self::Frustum { ends, radii, axis } => {
                let outward = across(*axis, direction);
                farthest(&[ends[0] + outward * radii[0], ends[1] + outward * radii[1]], direction)
            }
        }
    }

    /// As [`Core::support`] for a unit direction, but where a whole edge or face of a primitive is farthest, its
    /// middle.
    #[inline]
    pub(crate) fn central_support(&self, direction: DVec3) -> DVec3 {
        let sign = |cosine: f64| if cosine.abs() <= PERPENDICULAR { 0.0 } else { cosine.signum() };
        let of_edge = |[from, to]: [DVec3; 2]| match direction.dot(to - from) {
            rise if rise * rise <= PERPENDICULAR * PERPENDICULAR * from.distance_squared(to) => from.midpoint(to),
            rise if rise > 0.0 => to,
            _ => from,
        };
        match *self {
            Self::Segment(ends) => of_edge(ends),
            Self::Cuboid(cuboid) => cuboid.point_at(cuboid.to_local(direction).map(sign) * cuboid.half_extents()),
            Self::Frustum { ends, radii, axis } => {
                let is_cap = axis.cross(direction).length_squared() <= PERPENDICULAR * PERPENDICULAR;
                let outward = if is_cap { DVec3::ZERO } else { across(axis, direction) };
                of_edge([ends[0] + outward * radii[0], ends[1] + outward * radii[1]])
            }
            _ => self.support(direction),
        }
    }

    /// A point of the core: the middle of a primitive, and a triangle's first corner.
    #[inline(always)]
    pub(crate) fn center(&self) -> DVec3 {
        match self {
            Self::Point(point) | Self::Plane { point, .. } | Self::Triangle([point, ..]) => *point,
            Self::Segment([from, to]) | Self::Frustum { ends: [from, to], .. } => from.midpoint(*to),
            Self::Cuboid(cuboid) => cuboid.center(),
            Self::Hull { hull, offset } => hull.center + offset,
        }
    }

    /// No point is farther from the [centre](Core::center). It takes no square root, and so may be a few times too
    /// large.
    #[inline(always)]
    pub(crate) fn size(&self) -> f64 {
        let length = |vector: DVec3| vector.abs().element_sum();
        match *self {
            Self::Point(_) | Self::Plane { .. } => 0.0,
            Self::Segment([from, to]) => 0.5 * length(to - from),
            Self::Triangle([p, q, r]) => length(q - p).max(length(r - p)),
            Self::Cuboid(cuboid) => cuboid.half_extents().element_sum(),
            Self::Frustum { ends: [from, to], radii, .. } => 0.5 * length(to - from) + radii[0].max(radii[1]),
            Self::Hull { hull, .. } => 2.0 * hull.bounds.half_extents().element_sum(),
        }
    }

    /// The least and greatest of `direction . (point - origin)`. It must be [`Core::bounded`].
    #[inline(always)]
    pub(crate) fn span(&self, direction: DVec3, origin: DVec3) -> [f64; 2] {
        let height = |point: DVec3| direction.dot(point - origin);
        let around = |center: DVec3, reach: f64| [height(center) - reach, height(center) + reach];
        let union = |[a, b]: [f64; 2], [c, d]: [f64; 2]| [if c < a { c } else { a }, if d > b { d } else { b }];
        match self {
            Self::Point(point) | Self::Plane { point, .. } => [height(*point); 2],
            Self::Segment([from, to]) => union([height(*from); 2], [height(*to); 2]),
            Self::Triangle([p, q, r]) => union(union([height(*p); 2], [height(*q); 2]), [height(*r); 2]),
            Self::Cuboid(cuboid) => {
                around(cuboid.center(), cuboid.to_local(direction).abs().dot(cuboid.half_extents()))
            }
            Self::Frustum { ends, radii, axis } => {
                let sine = axis.cross(direction).length();
                union(around(ends[0], radii[0] * sine), around(ends[1], radii[1] * sine))
            }
            Self::Hull { .. } => [height(self.support(-direction)), height(self.support(direction))],
        }
    }

    #[inline]
    pub(crate) fn translated(&self, by: DVec3) -> Self {
        match *self {
            Self::Point(point) => Self::Point(point + by),
            Self::Segment([from, to]) => Self::Segment([from + by, to + by]),
            Self::Triangle([p, q, r]) => Self::Triangle([p + by, q + by, r + by]),
            Self::Cuboid(cuboid) => Self::Cuboid(translated(&cuboid, by)),
            Self::Plane { point, normal } => Self::Plane { point: point + by, normal },
            Self::Frustum { ends: [from, to], radii, axis } => {
                Self::Frustum { ends: [from + by, to + by], radii, axis }
            }
            Self::Hull { hull, offset } => Self::Hull { hull, offset: offset + by },
        }
    }

    /// The core is the hull of some discs. Each is a centre, and an axis as long as its radius: zero for a corner.
    #[inline]
    pub(crate) fn for_each_disc(&self, mut visit: impl FnMut(DVec3, DVec3)) {
        let corners: &[DVec3] = match self {
            Self::Point(point) | Self::Plane { point, .. } => std::slice::from_ref(point),
            Self::Segment(ends) => ends,
            Self::Triangle(corners) => corners,
            Self::Hull { hull, offset } => {
                let place = |point: &DVec3| hull.pose.transform_point(*point) + offset;
                return hull.corners.points.iter().for_each(|point| visit(place(point), DVec3::ZERO));
            }
            Self::Cuboid(cuboid) => &std::array::from_fn::<_, 8, _>(|corner| cuboid.corner(corner)),
            Self::Frustum { ends, radii, axis } => return (0..2).for_each(|end| visit(ends[end], axis * radii[end])),
        };
        corners.iter().for_each(|&corner| visit(corner, DVec3::ZERO));
    }
}

/// A shape of any form: all points within `radius` of the core.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Convex<'h> {
    pub core: Core<'h>,
    pub radius: f64,
}

#[doc(hidden)]
impl Convex<'_> {
    pub fn point(point: DVec3, radius: f64) -> Self {
        Self { core: Core::Point(point), radius }
    }

    #[inline]
    pub fn grown(&self, by: f64) -> Self {
        Self { core: self.core, radius: self.radius + by }
    }

    #[inline]
    pub fn translated(&self, by: DVec3) -> Self {
        Self { core: self.core.translated(by), radius: self.radius }
    }
}

#[inline]
fn translated(cuboid: &Obb, by: DVec3) -> Obb {
    Obb::from_parts(cuboid.center() + by, cuboid.axes(), cuboid.half_extents())
}

/// The unit vector at right angles to `axis` that is nearest to `direction`; zero along the axis.
#[inline]
pub(super) fn across(axis: DVec3, direction: DVec3) -> DVec3 {
    axis.cross(direction).cross(axis).normalize_or_zero()
}
