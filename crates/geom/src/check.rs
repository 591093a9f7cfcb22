//! The input checks that every constructor shares.

use crate::{Error, MAX_COORDINATE, MAX_TRIANGLES};
use glam::{DVec3, Vec3};

/// Copies vertices, and refuses the first that is out of range.
pub fn vertices<V: Copy + Into<Vec3>>(vertices: &[V]) -> Result<Vec<Vec3>, Error> {
    let vertices: Vec<Vec3> = vertices.iter().map(|&vertex| vertex.into()).collect();
    let in_range = |v: &Vec3| v.abs().cmple(Vec3::splat(MAX_COORDINATE as f32)).all();
    match vertices.iter().position(|vertex| !in_range(vertex)) {
        None => Ok(vertices),
        Some(vertex) if vertices[vertex].is_finite() => Err(Error::VertexTooLarge { vertex }),
        Some(vertex) => Err(Error::VertexNotFinite { vertex }),
    }
}

/// Refuses no triangles, too many, and the first index that is out of range.
pub fn triangles(triangles: &[[u32; 3]], vertex_count: usize) -> Result<(), Error> {
    match triangles.len() {
        0 => return Err(Error::NoTriangles),
        count if count > MAX_TRIANGLES => return Err(Error::TooManyTriangles { count }),
        _ => {}
    }
    let indices = triangles.as_flattened();
    if (indices.iter().fold(0, |most, &index| index.max(most)) as usize) < vertex_count {
        return Ok(());
    }
    let at = indices.iter().position(|&index| index as usize >= vertex_count).unwrap_or(0);
    Err(Error::IndexOutOfRange { triangle: at / 3, index: indices[at], vertex_count })
}

/// Refuses a point that is out of range.
#[inline]
pub fn point(point: DVec3, what: &'static str) -> Result<DVec3, Error> {
    if point.abs().cmple(DVec3::splat(MAX_COORDINATE)).all() { Ok(point) } else { Err(Error::BadArgument { what }) }
}

/// Refuses a length that is negative or out of range.
#[inline]
pub fn length(length: f64, what: &'static str) -> Result<f64, Error> {
    if (0.0..=MAX_COORDINATE).contains(&length) { Ok(length) } else { Err(Error::BadArgument { what }) }
}

/// Normalizes a direction, and refuses one that is zero or not finite.
pub fn direction(direction: DVec3, what: &'static str) -> Result<DVec3, Error> {
    direction.try_normalize().ok_or(Error::BadArgument { what })
}

/// Refuses a list of the wrong length.
pub fn count(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::WrongCount { what, expected, found }) }
}
