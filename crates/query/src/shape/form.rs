//! What a shape holds: a few numbers, or the corners of a hull.

use crate::convex::{Core, Hull};
use glam::DVec3;
use obbtree_geom::{Error, Xform};
use obbtree_sat::Obb;

/// What a [`Shape`](crate::Shape) can be made of. Write `Shape<impl Form>` to take any shape.
pub trait Form: Sealed {}

pub trait Sealed {
    fn core(&self) -> Core<'_>;

    /// `xform` must be a similarity, to within rounding.
    fn transformed(&self, xform: &Xform) -> Result<Self, Error>
    where
        Self: Sized;

    fn to_any(&self) -> AnyForm;
}

/// The form of every shape but a hull. It is `Copy`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Primitive(pub(super) Core<'static>);

/// The form of an [`AnyShape`](crate::AnyShape).
#[derive(Clone, Debug, PartialEq)]
pub enum AnyForm {
    Primitive(Primitive),
    Hull(Hull),
}

impl Form for Primitive {}
impl Form for Hull {}
impl Form for AnyForm {}

impl Sealed for Primitive {
    #[inline]
    fn core(&self) -> Core<'_> {
        self.0
    }

    fn transformed(&self, xform: &Xform) -> Result<Self, Error> {
        let (scale, place) = (xform.scale_and_drift().0, |point: DVec3| xform.transform_point(point));
        let direction = |unit: DVec3| xform.transform_vector(unit).normalize();
        Ok(Self(match self.0 {
            Core::Point(point) => Core::Point(place(point)),
            Core::Segment(ends) => Core::Segment(ends.map(place)),
            Core::Plane { point, normal } => Core::Plane { point: place(point), normal: direction(normal) },
            Core::Frustum { ends, radii, axis } => Core::Frustum {
                ends: ends.map(place),
                radii: radii.map(|radius| radius * scale),
                axis: direction(axis),
            },
            Core::Cuboid(cuboid) => {
                let [x, y, _] = cuboid.axes().map(direction);
                let z = x.cross(y).normalize();
                Core::Cuboid(Obb::from_parts(place(cuboid.center()), [x, z.cross(x), z], cuboid.half_extents() * scale))
            }
            Core::Triangle(_) | Core::Hull { .. } => unreachable!("no constructor makes this primitive"),
        }))
    }

    fn to_any(&self) -> AnyForm {
        AnyForm::Primitive(*self)
    }
}

impl Sealed for Hull {
    #[inline]
    fn core(&self) -> Core<'_> {
        Core::Hull { hull: self, offset: DVec3::ZERO }
    }

    fn transformed(&self, xform: &Xform) -> Result<Self, Error> {
        self.transformed(xform)
    }

    fn to_any(&self) -> AnyForm {
        AnyForm::Hull(self.clone())
    }
}

impl Sealed for AnyForm {
    #[inline]
    fn core(&self) -> Core<'_> {
        match self {
            Self::Primitive(form) => form.core(),
            Self::Hull(form) => form.core(),
        }
    }

    fn transformed(&self, xform: &Xform) -> Result<Self, Error> {
        match self {
            Self::Primitive(form) => form.transformed(xform).map(Self::Primitive),
            Self::Hull(form) => form.transformed(xform).map(Self::Hull),
        }
    }

    fn to_any(&self) -> AnyForm {
        self.clone()
    }
}
