//! The readers of mesh files.

use wasm_bindgen::prelude::*;

/// A mesh, as flat lists.
#[wasm_bindgen(getter_with_clone)]
pub struct Mesh {
    /// x, y and z of each vertex.
    pub positions: Vec<f64>,
    /// Three vertices for each triangle.
    pub indices: Vec<u32>,
    /// What a user should be told.
    pub notes: Vec<String>,
    /// The metres in a length of 1, if the file says.
    #[wasm_bindgen(js_name = metersPerUnit)]
    pub meters_per_unit: Option<f64>,
}

/// Reads the bytes of a mesh file. Its name tells the format where the content does not.
#[wasm_bindgen(js_name = readMesh)]
pub fn read_mesh(bytes: &[u8], name: &str) -> Result<Mesh, JsError> {
    let mesh = obbtree_io::parse_untrusted(bytes, name)?;
    let positions =
        mesh.precise_vertices.unwrap_or_else(|| mesh.vertices.iter().map(|vertex| vertex.map(f64::from)).collect());
    Ok(Mesh {
        positions: positions.into_flattened(),
        indices: mesh.triangles.into_flattened(),
        notes: mesh.notes,
        meters_per_unit: mesh.meters_per_unit,
    })
}
