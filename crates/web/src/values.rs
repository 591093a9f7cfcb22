//! Between JavaScript's values and the library's.

use js_sys::{Array, Object, Reflect};
use obbtree::glam::{DMat4, DVec3};
use obbtree::{Xform, check};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** x, y and z. */
export type Point = [number, number, number];
/** A gap, its nearest points in A's frame, and their triangles. */
export interface Distance { distance: number; pointA: Point; pointB: Point; triangleA: number; triangleB: number }
/** B must move by `depth` along the normal to clear this point. It is negative across a gap. */
export interface Contact { depth: number; pointA: Point; pointB: Point; triangleA: number; triangleB: number }
/** A normal from A to B and up to four points. It is local if B is wedged, so that no short move frees it. */
export interface Manifold { normal: Point; points: Contact[]; isLocal: boolean }
/** Moving B by `direction * depth` frees it. */
export interface Penetration extends Contact { direction: Point }
/** The hit is at `origin + t * direction`. */
export interface RayHit { t: number; point: Point; normal: Point; triangle: number; barycentrics: Point }
"#;

fn exactly<const N: usize>(numbers: &[f64], what: &'static str) -> Result<[f64; N], JsError> {
    check::count(what, N, numbers.len())?;
    Ok(std::array::from_fn(|index| numbers[index]))
}

/// From the 16 numbers of a matrix by columns, or from nothing for the identity.
pub fn pose(matrix: Option<Vec<f64>>) -> Result<Xform, JsError> {
    matrix.map_or(Ok(Xform::IDENTITY), |matrix| {
        Ok(DMat4::from_cols_array(&exactly(&matrix, "numbers in a matrix")?).try_into()?)
    })
}

pub fn point(numbers: &[f64]) -> Result<DVec3, JsError> {
    exactly(numbers, "coordinates").map(DVec3::from)
}

pub fn array(point: DVec3) -> JsValue {
    Array::of3(&point.x.into(), &point.y.into(), &point.z.into()).into()
}

pub fn object(fields: impl IntoIterator<Item = (&'static str, JsValue)>) -> JsValue {
    let object = Object::new();
    // Setting a field of a plain object cannot fail.
    fields.into_iter().for_each(|(name, value)| _ = Reflect::set(&object, &name.into(), &value));
    object.into()
}

/// The fields of a point on each body.
pub fn witnesses(points: [DVec3; 2], triangles: [u32; 2]) -> [(&'static str, JsValue); 4] {
    [
        ("pointA", array(points[0])),
        ("pointB", array(points[1])),
        ("triangleA", triangles[0].into()),
        ("triangleB", triangles[1].into()),
    ]
}
