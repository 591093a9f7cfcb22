//! The convex bodies that shapes are made of.

use glam::DVec3;
use obbtree_bvh::local::LocalFrame;
use obbtree_geom::Triangle;
use obbtree_sat::Obb;

/// A solid shape without its rounding, or a plane. It is `pub` only so that a sealed trait may name it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Core<'h> {
    Point(DVec3),
    Segment([DVec3; 2]),
    Triangle(Triangle),
    Cuboid(Obb),
    /// The normal has unit length.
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
        points: &'h [DVec3],
        bounds: &'h Obb,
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
            Self::Cuboid(bounds) | Self::Hull { bounds: &bounds, .. } => bounds,
            Self::Frustum { ends, radii, axis } => along(ends, axis, radii[0].max(radii[1])),
        }
    }

    /// A ball around it. Of a plane, it holds the point nearest to `target`.
    #[inline]
    pub(crate) fn ball(&self, target: DVec3) -> LocalFrame {
        match *self {
            Self::Point(point) => LocalFrame::of_ball(point, 0.0),
            Self::Plane { point, normal } => {
                LocalFrame::of_ball(target - normal * normal.dot(target - point), 1e-14 * target.distance(point))
            }
            _ => {
                let bounds = self.bounds();
                LocalFrame::of_ball(bounds.center(), bounds.half_extents().length() * 1.000_001)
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
    #[inline]
    pub(crate) fn support(&self, direction: DVec3) -> DVec3 {
        match self {
            Self::Point(point) | Self::Plane { point, .. } => *point,
            Self::Segment(ends) => farthest(ends, direction),
            Self::Triangle(corners) => farthest(corners, direction),
            Self::Hull { points, .. } => farthest(points, direction),
            Self::Cuboid(cuboid) => {
                cuboid.corner((0..3).map(|axis| usize::from(cuboid.axes()[axis].dot(direction) > 0.0) << axis).sum())
            }
            Self::Frustum { ends, radii, axis } => {
                let outward = across(*axis, direction);
                farthest(&[ends[0] + outward * radii[0], ends[1] + outward * radii[1]], direction)
            }
        }
    }

    /// The core is the hull of some discs. Each is a centre, and an axis as long as its radius: zero for a corner.
    #[inline]
    pub(crate) fn for_each_disc(&self, mut visit: impl FnMut(DVec3, DVec3)) {
        let corners: &[DVec3] = match self {
            Self::Point(point) | Self::Plane { point, .. } => std::slice::from_ref(point),
            Self::Segment(ends) => ends,
            Self::Triangle(corners) => corners,
            Self::Hull { points, .. } => points,
            Self::Cuboid(cuboid) => &std::array::from_fn::<_, 8, _>(|corner| cuboid.corner(corner)),
            Self::Frustum { ends, radii, axis } => return (0..2).for_each(|end| visit(ends[end], axis * radii[end])),
        };
        corners.iter().for_each(|&corner| visit(corner, DVec3::ZERO));
    }
}

/// The unit vector at right angles to `axis` that is nearest to `direction`; zero along the axis.
#[inline]
pub(super) fn across(axis: DVec3, direction: DVec3) -> DVec3 {
    axis.cross(direction).cross(axis).normalize_or_zero()
}

#[inline]
pub(super) fn farthest(points: &[DVec3], direction: DVec3) -> DVec3 {
    let (mut best, mut most) = (points[0], 0.0);
    for &point in &points[1..] {
        let height = direction.dot(point - points[0]);
        if height > most {
            (best, most) = (point, height);
        }
    }
    best
}
