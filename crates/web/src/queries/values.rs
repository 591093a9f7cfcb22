//! Between JavaScript's values and the library's.

use js_sys::{Array, Object, Reflect};
use obbtree::glam::{DMat4, DVec3};
use obbtree::{Contact, Distance, Error, Impact, Manifold, RayHit, Xform, check};
use wasm_bindgen::prelude::*;

pub type Matrix = Option<Vec<f64>>;
pub type Answer<T = JsValue> = Result<T, JsError>;

fn exactly<const N: usize>(numbers: &[f64], what: &'static str) -> Result<[f64; N], Error> {
    check::count(what, N, numbers.len())?;
    Ok(std::array::from_fn(|index| numbers[index]))
}

pub fn pose(matrix: Matrix) -> Result<Xform, Error> {
    matrix.map_or(Ok(Xform::IDENTITY), |matrix| {
        DMat4::from_cols_array(&exactly(&matrix, "numbers in a matrix")?).try_into()
    })
}

pub fn point(numbers: &[f64]) -> Result<DVec3, Error> {
    exactly(numbers, "coordinates").map(DVec3::from)
}

pub fn points(numbers: &[f64]) -> Result<&[[f64; 3]], Error> {
    let points = numbers.as_chunks::<3>().0;
    check::count("coordinates", 3 * points.len(), numbers.len()).map(|()| points)
}

pub fn object<const N: usize>(fields: [(&'static str, JsValue); N]) -> JsValue {
    extended(Object::new().into(), &fields)
}

pub fn extended(object: JsValue, fields: &[(&'static str, JsValue)]) -> JsValue {
    // Setting a field of a plain object cannot fail.
    fields.iter().for_each(|(name, value)| _ = Reflect::set(&object, &(*name).into(), value));
    object
}

/// An answer as plain data.
pub trait ToJs {
    fn to_js(&self) -> JsValue;
}

impl ToJs for DVec3 {
    fn to_js(&self) -> JsValue {
        Array::of3(&self.x.into(), &self.y.into(), &self.z.into()).into()
    }
}

impl<T: ToJs> ToJs for Option<T> {
    fn to_js(&self) -> JsValue {
        self.as_ref().map_or(JsValue::NULL, T::to_js)
    }
}

impl<T: ToJs> ToJs for [T] {
    fn to_js(&self) -> JsValue {
        self.iter().map(T::to_js).collect::<Array>().into()
    }
}

/// An answer with its body.
impl<T: ToJs> ToJs for (u64, T) {
    fn to_js(&self) -> JsValue {
        extended(self.1.to_js(), &[("body", (self.0 as f64).into())])
    }
}

/// A length, with a point and a triangle on each body.
pub fn witnessed((name, length): (&'static str, f64), points: [DVec3; 2], triangles: [u32; 2]) -> JsValue {
    object([
        (name, length.into()),
        ("pointA", points[0].to_js()),
        ("pointB", points[1].to_js()),
        ("triangleA", triangles[0].into()),
        ("triangleB", triangles[1].into()),
    ])
}

impl ToJs for Distance {
    fn to_js(&self) -> JsValue {
        witnessed(("distance", self.distance), [self.point_a, self.point_b], [self.triangle_a, self.triangle_b])
    }
}

impl ToJs for Contact {
    fn to_js(&self) -> JsValue {
        witnessed(("depth", self.depth), [self.point_a, self.point_b], [self.triangle_a, self.triangle_b])
    }
}

impl ToJs for Manifold {
    fn to_js(&self) -> JsValue {
        object([
            ("normal", self.normal().to_js()),
            ("points", self.points().to_js()),
            ("isLocal", self.is_local().into()),
            ("isCapped", self.is_capped().into()),
        ])
    }
}

impl ToJs for RayHit {
    fn to_js(&self) -> JsValue {
        object([
            ("t", self.t.into()),
            ("triangle", self.triangle.into()),
            ("point", self.point.to_js()),
            ("normal", self.normal.to_js()),
            ("barycentrics", self.barycentrics.to_js()),
        ])
    }
}

impl ToJs for Impact {
    fn to_js(&self) -> JsValue {
        object([
            ("time", self.time.into()),
            ("point", self.point.to_js()),
            ("normal", self.normal.to_js()),
            ("faceNormal", self.face_normal.to_js()),
            ("triangleA", self.triangle_a.into()),
            ("triangleB", self.triangle_b.into()),
            ("startedInOverlap", self.started_in_overlap.into()),
            ("ranOut", self.ran_out.into()),
        ])
    }
}
