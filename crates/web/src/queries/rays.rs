//! Rays.

use super::tree::ObbTree;
use super::values::{Answer, Matrix, ToJs, object, point, points, pose};
use obbtree::glam::DVec3;
use obbtree::{Error, Ray, RayHit, check};
use wasm_bindgen::prelude::*;

pub fn ray(origin: &[f64], direction: &[f64], max_t: f64) -> Result<Ray, Error> {
    Ray::new(point(origin)?, point(direction)?)?.up_to(max_t)
}

/// A single origin goes with every direction.
pub fn rays(origins: &[f64], directions: &[f64], max_t: f64) -> Result<Vec<Ray>, Error> {
    let (origins, directions) = (points(origins)?, points(directions)?);
    if origins.len() != 1 {
        check::count("origins", directions.len(), origins.len())?;
    }
    origins
        .iter()
        .cycle()
        .zip(directions)
        .map(|(&origin, &direction)| Ray::new(origin, direction)?.up_to(max_t))
        .collect()
}

/// An array for each field, with NaN or -1 for a miss.
pub fn columns(hits: &[Option<RayHit>]) -> JsValue {
    let vectors = |field: fn(RayHit) -> DVec3| -> Vec<f64> {
        hits.iter().flat_map(|hit| hit.map_or(DVec3::NAN, field).to_array()).collect()
    };
    let times: Vec<f64> = hits.iter().map(|hit| hit.map_or(f64::NAN, |hit| hit.t)).collect();
    let triangles: Vec<i32> = hits.iter().map(|hit| hit.map_or(-1, |hit| hit.triangle.cast_signed())).collect();
    object([
        ("t", times.into()),
        ("triangle", triangles.into()),
        ("point", vectors(|hit| hit.point).into()),
        ("normal", vectors(|hit| hit.normal).into()),
    ])
}

#[wasm_bindgen]
pub fn cast_ray(origin: &[f64], direction: &[f64], mesh: &ObbTree, matrix: Matrix) -> Answer {
    Ok(ray(origin, direction, f64::INFINITY)?.cast(&mesh.0, &pose(matrix)?).to_js())
}

#[wasm_bindgen]
pub fn cast_rays(origins: &[f64], directions: &[f64], mesh: &ObbTree, matrix: Matrix) -> Answer {
    Ok(columns(&obbtree::cast_batch(&rays(origins, directions, f64::INFINITY)?, &mesh.0, &pose(matrix)?)))
}
