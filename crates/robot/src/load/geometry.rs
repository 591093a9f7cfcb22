//! A URDF's geometry, as bodies.

use super::joints::pose_of;
use super::meshes::Meshes;
use crate::body::Body;
use crate::error::malformed;
use crate::kinematics::Kinematics;
use crate::{Cause, Object};
use obbtree::glam::{DQuat, DVec3};
use obbtree::{Error, Shape};
use urdf_rs::Geometry;

/// The URDF holds only one of the two kinds of geometry by now.
pub(super) fn bodies(
    urdf: &urdf_rs::Robot,
    kinematics: &Kinematics,
    meshes: &mut Meshes<'_>,
) -> Result<Vec<Body>, Cause> {
    let mut bodies = Vec::new();
    for link in &kinematics.links {
        let bad = |error: Error| malformed(format!("in the link {:?}, {error}", link.name));
        let described = urdf.links.iter().filter(|own| own.name == *link.name);
        let pieces = described.flat_map(|own| {
            let visual = own.visual.iter().map(|piece| (&piece.origin, &piece.geometry));
            own.collision.iter().map(|piece| (&piece.origin, &piece.geometry)).chain(visual)
        });
        for (origin, geometry) in pieces {
            let end = |length: f64| obbtree::check::length(length, "length").map(|length| DVec3::Z * 0.5 * length);
            let primitive = |shape: Result<Shape, Error>| shape.map(|shape| Object::Shape(shape.into()));
            let object = match *geometry {
                Geometry::Box { size } => {
                    primitive(Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, 0.5 * DVec3::from(size.0)))
                }
                Geometry::Sphere { radius } => primitive(Shape::sphere(DVec3::ZERO, radius)),
                Geometry::Capsule { radius, length } => {
                    primitive(end(length).and_then(|end| Shape::capsule(-end, end, radius)))
                }
                Geometry::Cylinder { radius, length } => {
                    // A disc has a direction too.
                    primitive(
                        end(length)
                            .and_then(|end| Shape::cylinder(-end, end + DVec3::Z * f64::EPSILON * radius, radius)),
                    )
                }
                Geometry::Mesh { ref filename, scale } => {
                    meshes.scaled(filename, scale.map_or([1.0; 3], |scale| scale.0))?.map(Object::Mesh)
                }
            };
            let pose = link.offset * pose_of(origin, &link.name)?;
            bodies.push(Body::new(link.name.clone(), object.map_err(bad)?, Some(link.frame), pose).map_err(bad)?);
        }
    }
    Ok(bodies)
}
