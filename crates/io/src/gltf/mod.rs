//! glTF 2 and GLB.

mod accessor;
mod document;
mod skin;

pub use skin::Skin;
pub(crate) use skin::parse_skin;

use crate::mesh::{Soup, vertex_index};
use crate::{Cause, FileError};
use document::{Document, items, size};
use obbtree::glam::DMat4;
use serde_json::Value;
use std::path::Path;

/// The default scene. A skinned mesh is in its bind pose, and morph targets are not applied.
pub(crate) fn parse(bytes: &[u8], path: &Path) -> Result<Soup, FileError> {
    let (document, mut soup) = (Document::parse(bytes, path)?, Soup::default());
    let mut placed = Vec::new();
    for (_, node, transform) in document.placed_nodes()?.into_iter().filter(|(_, node, _)| !node["mesh"].is_null()) {
        if !node["extensions"]["EXT_mesh_gpu_instancing"].is_null() {
            return Err(Cause::Unsupported("GPU instancing (EXT_mesh_gpu_instancing)".into()).into());
        }
        placed.push((
            document.entry("meshes", &node["mesh"])?,
            if node["skin"].is_null() { transform } else { DMat4::IDENTITY },
        ));
    }
    if document.json["nodes"].is_null() {
        placed.extend(items(&document.json["meshes"]).iter().map(|mesh| (mesh, DMat4::IDENTITY)));
    }
    for (mesh, transform) in placed {
        items(&mesh["primitives"])
            .iter()
            .try_for_each(|primitive| add_primitive(&document, primitive, transform, &mut soup))?;
    }
    Ok(soup)
}

fn add_primitive(document: &Document<'_>, primitive: &Value, transform: DMat4, soup: &mut Soup) -> Result<(), Cause> {
    let mode = if primitive["mode"].is_null() { 4 } else { size(&primitive["mode"])? };
    let positions = &primitive["attributes"]["POSITION"];
    if !(4..=6).contains(&mode) || positions.is_null() {
        return Ok(());
    } else if document.entry("accessors", positions)?["bufferView"].is_null()
        && !primitive["extensions"]["KHR_draco_mesh_compression"].is_null()
    {
        return Err(Cause::Unsupported("Draco compression".into()));
    }
    let (positions, first) = (document.accessor::<3>(positions)?, soup.vertices.len());
    if first + positions.len() > 3 * obbtree::MAX_TRIANGLES {
        return Err(Cause::Mesh(obbtree::Error::TooManyTriangles { count: (first + positions.len()) / 3 }));
    }
    soup.vertices
        .extend(positions.iter().map(|&position| transform.transform_point3(position.into()).as_vec3().to_array()));
    let index = |&[index]: &[f64; 1]| vertex_index(index, positions.len() as u64).map(|index| index + first as u32);
    let corners: Vec<u32> = match &primitive["indices"] {
        Value::Null => (first as u32..soup.vertices.len() as u32).collect(),
        indices => document.accessor(indices)?.iter().map(index).collect::<Result<_, _>>()?,
    };
    let triangles: Vec<[u32; 3]> = match mode {
        4 => corners.as_chunks().0.to_vec(),
        5 => crate::mesh::strip(&corners).collect(),
        _ => corners.windows(2).skip(1).map(|edge| [edge[0], edge[1], corners[0]]).collect(),
    };
    // A mirror would turn the winding inside out.
    let is_mirrored = transform.determinant() < 0.0;
    triangles.into_iter().try_for_each(|[a, b, c]| soup.add_face(&if is_mirrored { [a, c, b] } else { [a, b, c] }))
}
