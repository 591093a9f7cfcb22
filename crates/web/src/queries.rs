//! The queries. `matrix` carries B into A's frame, by columns as in three.js.

use crate::tree::ObbTree;
use crate::values::{array, object, point, pose, witnesses};
use js_sys::Array;
use obbtree::{Contact, Manifold, Manifolds, Ray, RayHit};
use wasm_bindgen::prelude::*;

/// Whether the surfaces share a point, exactly. `matrix` has the 16 `elements` of B's pose in A's frame.
#[wasm_bindgen]
pub fn collide(
    a: &ObbTree,
    b: &ObbTree,
    #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>")] matrix: Option<Vec<f64>>,
) -> Result<bool, JsError> {
    Ok(obbtree::collide(&a.0.tree, &b.0.tree, &pose(matrix)?))
}

/// The triangles that meet, sorted: one of A and then one of B, for each pair.
#[wasm_bindgen(js_name = collideAll)]
pub fn collide_all(
    a: &ObbTree,
    b: &ObbTree,
    #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>")] matrix: Option<Vec<f64>>,
) -> Result<Vec<u32>, JsError> {
    let mut pairs = Vec::new();
    obbtree::collide_all(&a.0.tree, &b.0.tree, &pose(matrix)?, &mut pairs);
    pairs.sort_unstable();
    Ok(pairs.iter().flat_map(|pair| [pair.a, pair.b]).collect())
}

/// The least distance between the surfaces, which is 0 exactly where they collide.
#[wasm_bindgen(unchecked_return_type = "Distance")]
pub fn distance(
    a: &ObbTree,
    b: &ObbTree,
    #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>")] matrix: Option<Vec<f64>>,
) -> Result<JsValue, JsError> {
    let gap = obbtree::distance(&a.0.tree, &b.0.tree, &pose(matrix)?);
    let witnesses = witnesses([gap.point_a, gap.point_b], [gap.triangle_a, gap.triangle_b]);
    Ok(object([("distance", gap.distance.into())].into_iter().chain(witnesses)))
}

/// The patches in which A and B penetrate, touch, or face each other within `margin`.
#[wasm_bindgen(unchecked_return_type = "Manifold[]")]
pub fn contacts(
    a: &ObbTree,
    b: &ObbTree,
    #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>")] matrix: Option<Vec<f64>>,
    #[wasm_bindgen(unchecked_optional_param_type = "number")] margin: Option<f64>,
) -> Result<Array, JsError> {
    let mut manifolds = Manifolds::default();
    obbtree::contacts(&a.0.tree, &b.0.tree, &pose(matrix)?, margin.unwrap_or(0.0), &mut manifolds)?;
    let of_point = |point: &Contact| {
        let witnesses = witnesses([point.point_a, point.point_b], [point.triangle_a, point.triangle_b]);
        object([("depth", point.depth.into())].into_iter().chain(witnesses))
    };
    let of_manifold = |manifold: &Manifold| {
        let points: Array = manifold.points().iter().map(of_point).collect();
        object([
            ("normal", array(manifold.normal())),
            ("points", points.into()),
            ("isLocal", manifold.is_local().into()),
        ])
    };
    Ok(manifolds.iter().map(of_manifold).collect())
}

/// A short move of B that parts the meshes as solids, or `null`. The first call with a tree finds its inside.
#[wasm_bindgen(unchecked_return_type = "Penetration | null")]
pub fn penetration(
    a: &ObbTree,
    b: &ObbTree,
    #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>")] matrix: Option<Vec<f64>>,
) -> Result<JsValue, JsError> {
    Ok(obbtree::penetration(a.0.solid(), b.0.solid(), &pose(matrix)?).map_or(JsValue::NULL, |found| {
        let witnesses = witnesses([found.point_a, found.point_b], [found.triangle_a, found.triangle_b]);
        object([("depth", found.depth.into()), ("direction", array(found.direction))].into_iter().chain(witnesses))
    }))
}

/// The nearest hit of a ray on a mesh at the pose `matrix`, or `null`.
#[wasm_bindgen(js_name = castRay, unchecked_return_type = "RayHit | null")]
pub fn cast_ray(
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] origin: &[f64],
    #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] direction: &[f64],
    mesh: &ObbTree,
    #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number>")] matrix: Option<Vec<f64>>,
) -> Result<JsValue, JsError> {
    let hit = Ray::new(point(origin)?, point(direction)?)?.cast(&mesh.0.tree, &pose(matrix)?);
    Ok(hit.map_or(JsValue::NULL, |RayHit { t, point, normal, triangle, barycentrics, .. }| {
        let vectors = [("point", point), ("normal", normal), ("barycentrics", barycentrics)]
            .map(|(name, vector)| (name, array(vector)));
        object([("t", t.into()), ("triangle", triangle.into())].into_iter().chain(vectors))
    }))
}
