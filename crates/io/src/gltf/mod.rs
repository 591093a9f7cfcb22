//! glTF 2 and GLB.

mod accessor;
mod document;
mod primitive;
mod skin;

pub use skin::Skin;
pub(crate) use skin::parse_skin;

use crate::error::malformed;
use crate::limits::{DEFORMED_CORNERS, INSTANCES, PLACED_TRIANGLES};
use crate::soup::Soup;
use crate::{Cause, FileError};
use document::{Document, items, size};
use obbtree::glam::DMat4;
use primitive::Placing;
use serde_json::Value;
use std::path::{Path, PathBuf};

/// A mesh, the node that places it, and that node's global transform.
type Instance<'i> = (&'i Value, &'i Value, DMat4);

/// The default scene, with skins in the pose of their joints, and morph targets at their default weights.
pub(crate) fn parse(bytes: &[u8], beside: Option<&Path>) -> Result<Soup, FileError> {
    let (document, mut soup) = (&Document::parse(bytes, beside)?, Soup::default());
    let instances = instances(document)?;
    check_limits(document, &instances)?;
    let is_skinned = instances.iter().any(|(_, node, _)| !node["skin"].is_null());
    let globals = if is_skinned { document.global_transforms()? } else { Default::default() };
    let skins = items(&document.json["skins"]);
    let mut joints: Vec<Option<Vec<DMat4>>> = vec![None; skins.len()];
    for (mesh, node, transform) in instances {
        let joints = match &node["skin"] {
            Value::Null => None,
            index => {
                let (skin, known) = (document.entry("skins", index)?, &mut joints[size(index)?]);
                if known.is_none() {
                    *known = Some(joint_moves(document, skin, &globals)?);
                }
                known.as_deref()
            }
        };
        let weights = items(if node["weights"].is_null() { &mesh["weights"] } else { &node["weights"] });
        let placing = &Placing { transform, joints, weights };
        items(&mesh["primitives"])
            .iter()
            .try_for_each(|primitive| primitive::add(document, primitive, placing, &mut soup))?;
    }
    Ok(soup)
}

/// The files that hold the buffers of a glTF at `path`. Any other bytes have none.
pub(crate) fn buffer_files(bytes: &[u8], path: &Path) -> Vec<PathBuf> {
    let Ok(document) = Document::parse(bytes, Some(path)) else { return Vec::new() };
    items(&document.json["buffers"])
        .iter()
        .filter_map(|buffer| document.file_of(buffer["uri"].as_str()?).ok())
        .collect()
}

fn instances<'d>(document: &'d Document<'_>) -> Result<Vec<Instance<'d>>, Cause> {
    let placed = document.placed_nodes()?;
    if document.json["nodes"].is_null() {
        return Ok(items(&document.json["meshes"]).iter().map(|mesh| (mesh, &Value::Null, DMat4::IDENTITY)).collect());
    }
    let instance = |(_, node, transform): (usize, &'d Value, DMat4)| {
        if !node["extensions"]["EXT_mesh_gpu_instancing"].is_null() {
            return Err(Cause::Unsupported("GPU instancing (EXT_mesh_gpu_instancing)".into()));
        }
        Ok((document.entry("meshes", &node["mesh"])?, node, transform))
    };
    placed.into_iter().filter(|(_, node, _)| !node["mesh"].is_null()).map(instance).collect()
}

fn check_limits(document: &Document<'_>, instances: &[Instance<'_>]) -> Result<(), Cause> {
    let primitives = || instances.iter().map(|(mesh, ..)| items(&mesh["primitives"]));
    INSTANCES.check(primitives().map(|primitives| primitives.len() as u64).sum())?;
    let (mut triangles, mut deformed) = (0, 0_u64);
    for primitive in primitives().flatten() {
        let own = primitive::count_triangles(document, primitive)?;
        let passes =
            items(&primitive["targets"]).len() + primitive["attributes"].as_object().map_or(0, |all| all.len() / 8);
        (triangles, deformed) = (triangles + own, deformed.saturating_add((3 * own + 1).saturating_mul(passes as u64)));
        PLACED_TRIANGLES.check(triangles).and(DEFORMED_CORNERS.check(deformed))?;
    }
    Ok(())
}

/// For each joint of a skin, the move from the bind pose to the scene's.
fn joint_moves(
    document: &Document<'_>,
    skin: &Value,
    globals: &foldhash::HashMap<usize, DMat4>,
) -> Result<Vec<DMat4>, Cause> {
    let (joints, binds) = (items(&skin["joints"]), &skin["inverseBindMatrices"]);
    let binds = (!binds.is_null()).then(|| document.accessor::<16>(binds)).transpose()?;
    if binds.as_ref().is_some_and(|binds| binds.count < joints.len()) {
        return Err(malformed("a skin has fewer inverse bind matrices than joints"));
    }
    let joint_move = |(index, joint): (usize, &Value)| {
        let global =
            globals.get(&size(joint)?).ok_or_else(|| malformed(format!("there is no node {joint} for a joint")))?;
        Ok(binds.as_ref().map_or(*global, |binds| *global * DMat4::from_cols_array(&binds.get(index))))
    };
    joints.iter().enumerate().map(joint_move).collect()
}
