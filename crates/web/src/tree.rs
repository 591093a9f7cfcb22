//! Trees.

use obbtree::clash::Model;
use obbtree::{BuildOptions, check};
use wasm_bindgen::prelude::*;

/// A triangle mesh with its tree of boxes. Call `free` when it is no longer needed, or leave that to the collector.
#[wasm_bindgen]
pub struct ObbTree(pub(crate) Model);

#[wasm_bindgen]
impl ObbTree {
    /// From x, y and z of each vertex, and three indices for each triangle. Without indices, each three vertices are
    /// a triangle. These are the `position` and `index` arrays of a three.js geometry.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "ArrayLike<number>")] positions: &[f64],
        #[wasm_bindgen(unchecked_optional_param_type = "ArrayLike<number> | null")] indices: Option<Vec<f64>>,
    ) -> Result<Self, JsError> {
        let vertices = positions.as_chunks::<3>().0;
        check::count("coordinates", 3 * vertices.len(), positions.len())?;
        let indices = indices.unwrap_or_else(|| (0..vertices.len() as u32).map(f64::from).collect());
        Ok(Self(Model::new(obbtree::ObbTree::from_f64(
            vertices,
            &check::triangles_of(&indices)?,
            BuildOptions::default(),
        )?)))
    }

    /// Opens what `toBytes` gave, or a file that obbtree saved in any language.
    #[wasm_bindgen(js_name = fromBytes)]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, JsError> {
        Ok(Self(Model::new(obbtree::ObbTree::from_bytes(bytes)?)))
    }

    /// The saved format, in which a tree can leave a worker.
    #[wasm_bindgen(js_name = toBytes)]
    pub fn to_bytes(&self) -> Vec<u8> {
        self.0.tree.to_bytes()
    }

    /// A copy of x, y and z of each vertex.
    pub fn positions(&self) -> Vec<f64> {
        self.0.tree.positions().iter().flat_map(|position| position.to_array()).collect()
    }

    /// A copy of the three vertices of each triangle.
    pub fn indices(&self) -> Vec<u32> {
        self.0.tree.triangles().as_flattened().to_vec()
    }

    /// How many triangles there are.
    #[wasm_bindgen(getter, js_name = triangleCount)]
    pub fn triangle_count(&self) -> usize {
        self.0.tree.triangle_count()
    }

    /// The most boxes that lie around one triangle.
    #[wasm_bindgen(getter)]
    pub fn depth(&self) -> usize {
        self.0.tree.depth()
    }

    /// The boxes at a level, for drawing: eight corners each. Corners whose indices differ in one bit share an edge.
    #[wasm_bindgen(js_name = boxesAtLevel)]
    pub fn boxes_at_level(&self, level: usize) -> Vec<f64> {
        self.0
            .tree
            .boxes_at_level(level)
            .iter()
            .flat_map(|obb| (0..8).flat_map(|corner| obb.corner(corner).to_array()))
            .collect()
    }
}
