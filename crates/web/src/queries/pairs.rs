//! The queries on two meshes.

use super::tree::ObbTree;
use super::values::{Answer, Matrix, ToJs, extended, pose, witnessed};
use obbtree::Motion;
use obbtree::bindings::{sort_quickly, with_manifolds};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub fn collide(a: &ObbTree, b: &ObbTree, matrix: Matrix) -> Answer<bool> {
    Ok(obbtree::collide(&a.0, &b.0, &pose(matrix)?))
}

#[wasm_bindgen]
pub fn collide_all(a: &ObbTree, b: &ObbTree, matrix: Matrix) -> Answer<Vec<u32>> {
    let mut pairs = Vec::new();
    obbtree::collide_all(&a.0, &b.0, &pose(matrix)?, &mut pairs);
    sort_quickly(&mut pairs, Ord::cmp);
    Ok(pairs.iter().flat_map(|pair| [pair.a, pair.b]).collect())
}

#[wasm_bindgen]
pub fn distance(a: &ObbTree, b: &ObbTree, matrix: Matrix) -> Answer {
    Ok(obbtree::distance(&a.0, &b.0, &pose(matrix)?).to_js())
}

#[wasm_bindgen]
pub fn contacts(a: &ObbTree, b: &ObbTree, matrix: Matrix, margin: f64) -> Answer {
    let xform = pose(matrix)?;
    Ok(with_manifolds(|found| obbtree::contacts(&a.0, &b.0, &xform, margin, found).map(|()| found.to_js()))?)
}

#[wasm_bindgen]
pub fn sweep(a: &ObbTree, b: &ObbTree, from: Matrix, to: Matrix, tolerance: f64) -> Answer {
    Ok(obbtree::sweep(&a.0, &b.0, &Motion::new(&pose(from)?, &pose(to)?)?, tolerance)?.to_js())
}

#[wasm_bindgen]
pub fn collide_solids(a: &ObbTree, b: &ObbTree, matrix: Matrix) -> Answer<bool> {
    Ok(obbtree::collide_solids(&a.solid(), &b.solid(), &pose(matrix)?))
}

#[wasm_bindgen]
pub fn penetration(a: &ObbTree, b: &ObbTree, matrix: Matrix) -> Answer {
    Ok(obbtree::penetration(&a.solid(), &b.solid(), &pose(matrix)?).map_or(JsValue::NULL, |found| {
        let contact =
            witnessed(("depth", found.depth), [found.point_a, found.point_b], [found.triangle_a, found.triangle_b]);
        extended(contact, &[("direction", found.direction.to_js())])
    }))
}
