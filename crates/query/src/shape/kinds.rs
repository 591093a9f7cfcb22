//! The kinds of shape, and their constructors.

use super::form::{Form, Hull, Primitive};
use super::rounded::Convex;
use crate::convex::Core;
use glam::DVec3;
use obbtree_geom::{Error, Rotation, Xform, check};
use obbtree_sat::Obb;

/// A solid sphere, capsule, box, cylinder, cone or convex hull, or a plane.
/// In its queries it is A, and B is a mesh at the pose `xform`.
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
    fn of(core: Core<'static>) -> Self {
        Self { form: Primitive(core), radius: 0.0 }
    }

    /// All points within `radius` of `center`.
    pub fn sphere(center: impl Into<DVec3>, radius: f64) -> Result<Self, Error> {
        Self::of(Core::Point(check::point(center.into(), "center")?)).rounded(radius)
    }

    /// All points within `radius` of the segment between two ends.
    pub fn capsule(from: impl Into<DVec3>, to: impl Into<DVec3>, radius: f64) -> Result<Self, Error> {
        let ends = [check::point(from.into(), "capsule's end")?, check::point(to.into(), "capsule's end")?];
        Self::of(Core::Segment(ends)).rounded(radius)
    }

    /// A box that is turned about its centre.
    pub fn cuboid(
        center: impl Into<DVec3>,
        rotation: impl Rotation,
        half_extents: impl Into<DVec3>,
    ) -> Result<Self, Error> {
        Ok(Obb::new(center, rotation, half_extents)?.into())
    }

    /// The plane through a point. It is a surface, whose front is the side that `normal` points to.
    pub fn plane(point: impl Into<DVec3>, normal: impl Into<DVec3>) -> Result<Self, Error> {
        let (point, normal) =
            (check::point(point.into(), "plane's point")?, check::direction(normal.into(), "plane's normal")?);
        Ok(Self::of(Core::Plane { point, normal }))
    }

    /// The cylinder between the centres of its two caps, which must differ.
    pub fn cylinder(from: impl Into<DVec3>, to: impl Into<DVec3>, radius: f64) -> Result<Self, Error> {
        Self::frustum([from.into(), to.into()], [check::length(radius, "radius")?; 2])
    }

    /// The cone from the centre of its base, of `radius`, to its apex.
    pub fn cone(base: impl Into<DVec3>, apex: impl Into<DVec3>, radius: f64) -> Result<Self, Error> {
        Self::frustum([base.into(), apex.into()], [check::length(radius, "radius")?, 0.0])
    }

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
    pub fn rounded(self, radius: f64) -> Result<Self, Error> {
        Ok(Self { radius: self.radius + check::length(radius, "radius")?, ..self })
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
            Core::Hull { points, .. } => ShapeKind::Hull { points, pose: Xform::IDENTITY },
            Core::Triangle(_) => unreachable!("only meshes have triangles"),
        }
    }

    /// The radius of a sphere or capsule, and of any shape what [`Shape::rounded`] has added.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    pub(crate) fn convex(&self) -> Convex<'_> {
        Convex { core: self.form.core(), radius: self.radius }
    }
}

impl From<Obb> for Shape {
    fn from(cuboid: Obb) -> Self {
        Self::of(Core::Cuboid(cuboid))
    }
}
