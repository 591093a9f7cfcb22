//! MuJoCo's geoms as our shapes.

use obbtree::glam::{DQuat, DVec3};
use obbtree::{AnyShape, Error, Shape, Xform};
use std::f64::consts::{PI, TAU};
use std::sync::LazyLock;

/// An ellipsoid is the hull of a sphere's points on so many rings, which is within 0.5% of its longest radius.
const RINGS: u32 = 24;

/// A geom's type, with the mesh that it shows if it is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "they are MuJoCo's")]
pub enum GeomKind {
    Sphere,
    Capsule,
    Ellipsoid,
    Cylinder,
    Box,
    Mesh(usize),
}

/// A geom as it is now. Its size and mesh may change between steps.
#[derive(Clone, Copy, Debug)]
pub struct Geom {
    /// Its index in the model.
    pub id: usize,
    /// Its type.
    pub kind: GeomKind,
    /// MuJoCo's `geom_size`.
    pub size: DVec3,
    /// Where it is in the world.
    pub pose: Xform,
}

static UNIT_BALL: LazyLock<Vec<DVec3>> = LazyLock::new(|| {
    let ring = |ring: u32| {
        let (radius, height) = libm::sincos(PI * f64::from(ring) / f64::from(RINGS));
        let count = 4 * (0.5 * f64::from(RINGS) * radius).ceil().max(1.0) as u32;
        (0..count).map(move |at| {
            let (sin, cos) = libm::sincos(TAU * f64::from(at) / f64::from(count));
            DVec3::new(cos * radius, sin * radius, height)
        })
    };
    (0..=RINGS).flat_map(ring).collect()
});

impl Geom {
    /// A primitive in its own frame.
    pub(crate) fn primitive(&self) -> Result<AnyShape, Error> {
        let (size, end) = (self.size, DVec3::Z * self.size.y);
        Ok(match self.kind {
            GeomKind::Sphere => Shape::sphere(DVec3::ZERO, size.x)?.into(),
            GeomKind::Capsule => Shape::capsule(-end, end, size.x)?.into(),
            GeomKind::Cylinder => Shape::cylinder(-end, end, size.x)?.into(),
            GeomKind::Box => Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, size)?.into(),
            GeomKind::Ellipsoid => {
                Shape::convex_hull(&UNIT_BALL.iter().map(|point| point * size).collect::<Vec<_>>())?.into()
            }
            GeomKind::Mesh(_) => return Err(Error::Unsupported { why: "a mesh is no primitive" }),
        })
    }
}
