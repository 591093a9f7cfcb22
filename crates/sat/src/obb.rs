use crate::kernel::{self, Boxes, V3};
use glam::{DMat3, DVec3};
use obbtree_geom::{Error, Rotation, Triangle, Xform, check};

/// An oriented box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Obb {
    center: DVec3,
    axes: [DVec3; 3],
    half_extents: DVec3,
}

impl Obb {
    /// A box that is turned about its centre.
    #[inline]
    pub fn new(
        center: impl Into<DVec3>,
        rotation: impl Rotation,
        half_extents: impl Into<DVec3>,
    ) -> Result<Self, Error> {
        let (rotation, half) = (DMat3::from_quat(check::rotation(rotation.into_dquat())?), half_extents.into());
        half.to_array().into_iter().try_for_each(|half| check::length(half, "half-extent").map(drop))?;
        Ok(Self::from_parts(
            check::point(center.into(), "center")?,
            [rotation.x_axis, rotation.y_axis, rotation.z_axis],
            half,
        ))
    }

    #[doc(hidden)]
    #[inline]
    pub fn from_parts(center: DVec3, axes: [DVec3; 3], half_extents: DVec3) -> Self {
        Self { center, axes, half_extents }
    }

    /// The box around some points, along right-handed orthonormal axes, with room for rounding.
    #[doc(hidden)]
    pub fn around(axes: [DVec3; 3], points: impl IntoIterator<Item = DVec3>) -> Self {
        let (rotation, mut points) = (DMat3::from_cols(axes[0], axes[1], axes[2]), points.into_iter().peekable());
        let (origin, back) = (points.peek().copied().unwrap_or_default(), rotation.transpose());
        let bounds = crate::Aabb::around(points.map(|point| back * (point - origin)));
        let pad = 4e-15 * bounds.half_extents().element_sum() + 4e-16 * origin.abs().element_sum();
        Self { center: origin + rotation * bounds.center(), axes, half_extents: bounds.half_extents() + pad }
    }

    /// The middle.
    #[inline]
    pub fn center(&self) -> DVec3 {
        self.center
    }

    /// A right-handed orthonormal frame.
    #[inline]
    pub fn axes(&self) -> [DVec3; 3] {
        self.axes
    }

    /// Half the side along each axis.
    #[inline]
    pub fn half_extents(&self) -> DVec3 {
        self.half_extents
    }

    /// The volume.
    pub fn volume(&self) -> f64 {
        8.0 * self.half_extents.element_product()
    }

    /// One of the eight corners. Bits 0, 1 and 2 of `index` choose the positive side of each axis.
    pub fn corner(&self, index: usize) -> DVec3 {
        let step =
            |axis: usize| self.axes[axis] * self.half_extents[axis] * if index >> axis & 1 == 1 { 1.0 } else { -1.0 };
        self.center + (step(0) + step(1) + step(2))
    }

    /// The coordinates of a vector along the axes.
    #[doc(hidden)]
    #[inline]
    pub fn to_local(&self, vector: DVec3) -> DVec3 {
        DVec3::new(self.axes[0].dot(vector), self.axes[1].dot(vector), self.axes[2].dot(vector))
    }

    /// The point at these coordinates along the axes from the centre.
    #[doc(hidden)]
    #[inline]
    pub fn point_at(&self, local: DVec3) -> DVec3 {
        self.center + (self.axes[0] * local.x + self.axes[1] * local.y + self.axes[2] * local.z)
    }

    /// Whether the point is on or inside it.
    pub fn contains(&self, point: DVec3) -> bool {
        (0..3).all(|axis| self.axes[axis].dot(point - self.center).abs() <= self.half_extents[axis])
    }

    /// Whether it shares a point with `other`, which `xform` carries into its frame, by all 15 axes.
    pub fn overlaps(&self, other: &Self, xform: &Xform) -> bool {
        let (edges, offset) =
            (other.axes.map(|axis| xform.matrix() * axis), xform.transform_point(other.center) - self.center);
        let size = self.half_extents.element_sum() + other.half_extents.element_sum() * xform.max_scale();
        let slack = 1e-14 * (size + self.center.length() + offset.length() + xform.translation().length());
        let seen = |vector: DVec3| self.to_local(vector);
        let edges = DMat3::from_cols(seen(edges[0]), seen(edges[1]), seen(edges[2]));
        crate::posed::meets_parallelepiped(self.half_extents + slack, seen(offset), edges, other.half_extents)
    }

    #[doc(hidden)]
    pub fn overlaps_triangle(&self, triangle: &Triangle) -> bool {
        // A power of two brings both to a size near 1, and changes no digit.
        let corners = triangle.map(|corner| corner - self.center);
        let size = corners.iter().fold(self.half_extents, |size, corner| size.max(corner.abs())).max_element();
        let scale = 1.0 / obbtree_geom::power_of_two_below(size.max(1e-100));
        let boxes = Boxes {
            axes: self.axes.map(V3::from),
            center: DVec3::ZERO.into(),
            half: (self.half_extents * scale).into(),
        };
        kernel::triangle_box_apart::<f64, 3>(&corners.map(|corner| (corner * scale).into()), &boxes, 0.0) <= 0.0
    }

    /// The box after a pose. After a stretch it is one around what the box has become.
    #[doc(hidden)]
    pub fn around_moved(&self, pose: &Xform) -> Self {
        let scale = pose.max_scale();
        let edges = self.axes.map(|axis| (pose.matrix() * axis / scale).into());
        let (center, half) = (pose.transform_point(self.center), self.half_extents * scale);
        let around = Boxes { axes: edges, center: center.into(), half: half.into() }.around_parallelepiped();
        Self { center, axes: around.axes.map(DVec3::from), half_extents: around.half.into() }
    }
}
