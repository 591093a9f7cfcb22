//! The kinds of shape, and their constructors.

use super::form::{AnyForm, Form, Primitive};
use crate::convex::{Convex, Core, Hull};
use glam::DVec3;
use obbtree_geom::error_bounds::MAX_DRIFT;
use obbtree_geom::{Error, Rotation, Xform, check};
use obbtree_sat::Obb;

/// A solid sphere, capsule, box, cylinder, cone or convex hull, or a plane.
/// In its queries it is A, and B is a mesh at the pose `xform`, or another shape in the same frame.
///
/// Answers are right to the rounding of `f64`, and touching counts. Beside a cylinder or cone a distance may be
/// too large by about 1e-9 of its size.
///
/// ```
/// # use obbtree::{ObbTree, Shape, Xform};
/// # let mesh = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// let ball = Shape::sphere([0.25, 0.25, 2.0], 0.5)?;
/// assert!(!ball.collide(&mesh, &Xform::IDENTITY));
/// assert_eq!(ball.distance(&mesh, &Xform::IDENTITY).distance, 1.5);
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape<F = Primitive> {
    form: F,
    /// The shape is all points within this distance of its form.
    radius: f64,
}

/// A shape of any kind, hulls included, for a list or a component. Every shape converts to it with `into`.
pub type AnyShape = Shape<AnyForm>;

/// The core of a [`Shape`]. The shape is all points within [`Shape::radius`] of it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the arguments of each constructor")]
pub enum ShapeKind<'s> {
    Sphere {
        center: DVec3,
    },
    Capsule {
        ends: [DVec3; 2],
    },
    Cuboid(Obb),
    Plane {
        point: DVec3,
        normal: DVec3,
    },
    Cylinder {
        ends: [DVec3; 2],
        radius: f64,
    },
    Cone {
        base: DVec3,
        apex: DVec3,
        radius: f64,
    },
    /// The hull of `points`, which `pose` carries into the shape's frame.
    Hull {
        points: &'s [DVec3],
        pose: Xform,
    },
}

impl Shape {
    #[inline]
    fn of(core: Core<'static>) -> Self {
        Self { form: Primitive(core), radius: 0.0 }
    }

    /// All points within `radius` of `center`.
    #[inline]
    pub fn sphere(center: impl Into<DVec3>, radius: f64) -> Result<Self, Error> {
        Self::of(Core::Point(check::point(center.into(), "center")?)).rounded(radius)
    }

    /// All points within `radius` of the segment between two ends.
    #[inline]
    pub fn capsule(from: impl Into<DVec3>, to: impl Into<DVec3>, radius: f64) -> Result<Self, Error> {
        let ends = [check::point(from.into(), "capsule's end")?, check::point(to.into(), "capsule's end")?];
        Self::of(Core::Segment(ends)).rounded(radius)
    }

    /// A box that is turned about its centre.
    #[inline]
    pub fn cuboid(
        center: impl Into<DVec3>,
        rotation: impl Rotation,
        half_extents: impl Into<DVec3>,
    ) -> Result<Self, Error> {
        Ok(Obb::new(center, rotation, half_extents)?.into())
    }

    /// The half-space behind the plane through a point. `normal` points out of it.
    pub fn plane(point: impl Into<DVec3>, normal: impl Into<DVec3>) -> Result<Self, Error> {
        let (point, normal) =
            (check::point(point.into(), "plane's point")?, check::direction(normal.into(), "plane's normal")?);
        Ok(Self::of(Core::Plane { point, normal }))
    }

    /// The cylinder between the centres of its two caps, which must differ.
    #[inline]
    pub fn cylinder(from: impl Into<DVec3>, to: impl Into<DVec3>, radius: f64) -> Result<Self, Error> {
        Self::frustum([from.into(), to.into()], [check::length(radius, "radius")?; 2])
    }

    /// The cone from the centre of its base, of `radius`, to its apex.
    pub fn cone(base: impl Into<DVec3>, apex: impl Into<DVec3>, radius: f64) -> Result<Self, Error> {
        Self::frustum([base.into(), apex.into()], [check::length(radius, "radius")?, 0.0])
    }

    #[inline]
    fn frustum([from, to]: [DVec3; 2], radii: [f64; 2]) -> Result<Self, Error> {
        let ends = [check::point(from, "end of the axis")?, check::point(to, "end of the axis")?];
        Ok(Self::of(Core::Frustum { ends, radii, axis: check::direction(to - from, "length of the axis")? }))
    }
}

impl Shape<Hull> {
    /// The convex hull of some points. A query's cost grows with the number of its corners.
    ///
    /// # Errors
    /// No points, or one that is not finite.
    pub fn convex_hull<P: Copy + Into<DVec3>>(points: &[P]) -> Result<Self, Error> {
        let points = points.iter().map(|&point| check::point(point.into(), "hull's point"));
        Ok(Self { form: Hull::new(points.collect::<Result<_, _>>()?)?, radius: 0.0 })
    }
}

impl<F: Form> Shape<F> {
    /// All points within `radius` of this shape: it grows, and its edges are rounded.
    ///
    /// # Errors
    /// A radius that is negative or not finite.
    #[inline]
    pub fn rounded(self, radius: f64) -> Result<Self, Error> {
        Ok(Self { radius: self.radius + check::length(radius, "radius")?, ..self })
    }

    /// The shape at a pose, which may also mirror it or scale it evenly. A hull shares its points with the result.
    ///
    /// # Errors
    /// A pose that stretches or shears by more than about 0.3%, or that takes the shape out of range.
    pub fn transformed(&self, xform: &Xform) -> Result<Self, Error> {
        let (scale, drift) = xform.scale_and_drift();
        if drift > MAX_DRIFT {
            return Err(Error::Unsupported { why: "a shape cannot be stretched or sheared" });
        }
        let moved = Self { form: self.form.transformed(xform)?, radius: self.radius * scale };
        let core = moved.form.core();
        check::point(core.center(), "place of the shape")?;
        check::length(0.1 * core.size().max(moved.radius), "size of the shape")?;
        Ok(moved)
    }

    pub(crate) fn to_any(&self) -> AnyShape {
        Shape { form: self.form.to_any(), radius: self.radius }
    }

    /// What the shape is, without its [`radius`](Shape::radius).
    pub fn kind(&self) -> ShapeKind<'_> {
        match self.form.core() {
            Core::Point(center) => ShapeKind::Sphere { center },
            Core::Segment(ends) => ShapeKind::Capsule { ends },
            Core::Cuboid(cuboid) => ShapeKind::Cuboid(cuboid),
            Core::Plane { point, normal } => ShapeKind::Plane { point, normal },
            Core::Frustum { ends, radii: [radius, top], .. } if top == radius => ShapeKind::Cylinder { ends, radius },
            Core::Frustum { ends: [base, apex], radii: [radius, _], .. } => ShapeKind::Cone { base, apex, radius },
            Core::Hull { hull, .. } => ShapeKind::Hull { points: &hull.corners.points, pose: hull.pose },
            Core::Triangle(_) => unreachable!("only meshes have triangles"),
        }
    }

    /// The radius of a sphere or capsule, and of any shape what [`Shape::rounded`] has added.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    #[inline]
    #[doc(hidden)]
    pub fn convex(&self) -> Convex<'_> {
        Convex { core: self.form.core(), radius: self.radius }
    }
}

impl Convex<'_> {
    /// A shape that owns what this borrows. It must have come from a shape.
    pub(crate) fn to_shape(self) -> AnyShape {
        let core = match self.core {
            Core::Hull { hull, .. } => return Shape { form: AnyForm::Hull(hull.clone()), radius: self.radius },
            Core::Point(point) => Core::Point(point),
            Core::Segment(ends) => Core::Segment(ends),
            Core::Triangle(corners) => Core::Triangle(corners),
            Core::Cuboid(cuboid) => Core::Cuboid(cuboid),
            Core::Plane { point, normal } => Core::Plane { point, normal },
            Core::Frustum { ends, radii, axis } => Core::Frustum { ends, radii, axis },
        };
        Shape { form: AnyForm::Primitive(Primitive(core)), radius: self.radius }
    }
}

impl From<Shape> for AnyShape {
    fn from(shape: Shape) -> Self {
        shape.to_any()
    }
}

impl From<Shape<Hull>> for AnyShape {
    fn from(shape: Shape<Hull>) -> Self {
        shape.to_any()
    }
}

impl From<Obb> for Shape {
    #[inline]
    fn from(cuboid: Obb) -> Self {
        Self::of(Core::Cuboid(cuboid))
    }
}
