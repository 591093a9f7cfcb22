//! A URDF's geometry, as bodies.

use super::meshes::Meshes;
use super::urdf::{Piece, Urdf, within};
use crate::Cause;
use crate::body::Body;
use crate::error::malformed;
use crate::kinematics::Kinematics;
use std::collections::BTreeMap;

pub(super) fn bodies(urdf: &Urdf, kinematics: &Kinematics, meshes: &mut Meshes<'_>) -> Result<Vec<Body>, Cause> {
    let described: BTreeMap<&str, _> = urdf.links.iter().map(|link| (&*link.name, &link.pieces)).collect();
    let mut bodies = Vec::new();
    for link in &kinematics.links {
        for (piece, origin) in described[&*link.name] {
            let collider = match piece {
                Piece::Shape(shape) => Ok((*shape).into()),
                Piece::Mesh { name, scale } => meshes.collider(name, *scale, &link.name),
            };
            let body = |collider| Body::new(link.name.clone(), collider, Some(link.frame), link.offset * *origin);
            bodies.push(collider.and_then(|own| body(own).map_err(malformed)).map_err(within("link", &link.name))?);
        }
    }
    Ok(bodies)
}
