//! The input checks that every constructor shares.

use crate::{Error, MAX_COORDINATE, MAX_TRIANGLES};
use glam::{DQuat, DVec3, DVec4, Vec3};

/// Entries nearer to zero than the least `f32` become zero, so that the exact predicates never underflow.
const LEAST_ENTRY: f64 = 1e-45;

#[inline]
pub(crate) fn flushed(vector: DVec3) -> DVec3 {
    // Poses have zeros in places that no branch can predict.
    vector.map(|entry| f64::from_bits(entry.to_bits() & u64::from(entry.abs() < LEAST_ENTRY).wrapping_sub(1)))
}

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

/// As [`vertices`]. It also gives the positions themselves, unless `f32` holds them all exactly.
pub fn precise_vertices<V: Copy + Into<DVec3>>(vertices: &[V]) -> Result<(Vec<Vec3>, Vec<DVec3>), Error> {
    // Coordinates under the least `f32` become zero, so that the exact predicates never underflow.
    let precise: Vec<DVec3> = vertices.iter().map(|&vertex| flushed(vertex.into())).collect();
    if let Some(vertex) = precise.iter().position(|&vertex| point(vertex, "vertex").is_err()) {
        let is_finite = precise[vertex].is_finite();
        return Err(if is_finite { Error::VertexTooLarge { vertex } } else { Error::VertexNotFinite { vertex } });
    }
    let rounded: Vec<Vec3> = precise.iter().map(|vertex| vertex.as_vec3()).collect();
    let fits = rounded.iter().zip(&precise).all(|(rounded, &precise)| rounded.as_dvec3() == precise);
    Ok((rounded, if fits { Vec::new() } else { precise }))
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
#[inline]
pub fn direction(direction: DVec3, what: &'static str) -> Result<DVec3, Error> {
    direction.try_normalize().ok_or(Error::BadArgument { what })
}

/// Normalizes a quaternion, and refuses one that is zero or not finite.
#[inline]
pub fn rotation(rotation: DQuat) -> Result<DQuat, Error> {
    match DVec4::from(rotation).try_normalize() {
        Some(unit) => Ok(DQuat::from_vec4(unit)),
        None if rotation.is_finite() => Err(Error::SingularPose),
        None => Err(Error::PoseNotFinite),
    }
}

/// Refuses a list of the wrong length.
pub fn count(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::WrongCount { what, expected, found }) }
}

/// Triangles from a flat list of indices, which languages without integer types hand over as floats.
pub fn triangles_of(indices: &[f64]) -> Result<Vec<[u32; 3]>, Error> {
    let (triangles, rest) = indices.as_chunks::<3>();
    let is_index = |&index: &f64| f64::from(index as u32) == index;
    match (rest.is_empty(), indices.iter().all(is_index)) {
        (false, _) => Err(Error::WrongCount { what: "indices", expected: 3 * triangles.len(), found: indices.len() }),
        (_, false) => Err(Error::BadArgument { what: "index of a vertex, which must be a whole number from 0," }),
        _ => Ok(triangles.iter().map(|triangle| triangle.map(|index| index as u32)).collect()),
    }
}
