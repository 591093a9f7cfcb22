//! glTF 2 and GLB.

mod accessor;
mod document;
mod draco;
mod fields;
mod meshopt;
mod nodes;
mod primitive;
mod skin;

pub use skin::Skin;
pub(crate) use skin::parse_skin;

use crate::error::malformed;
use crate::files::Origin;
use crate::layout::{Instance, Layout};
use crate::limits::{DEFORMED_CORNERS, INSTANCES, PLACED_TRIANGLES};
use crate::soup::Soup;
use crate::{Cause, FileError};
use document::Document;
use fields::{items, size};
use obbtree::glam::DMat4;
use primitive::Primitive;
use serde_json::Value;
use std::sync::Arc;

/// A node that has a mesh.
struct Placed<'p> {
    index: usize,
    node: &'p Value,
    mesh: &'p Value,
    /// The node's global transform, and where the mesh is in the node's frame.
    transform: DMat4,
    copies: Vec<DMat4>,
}

impl<'p> Placed<'p> {
    /// Nodes with the same key share their mesh. A skin or weights make it a node's own.
    fn key(&self) -> Result<&'p Value, usize> {
        let is_shared = self.node["skin"].is_null() && self.node["weights"].is_null();
        if is_shared { Ok(&self.node["mesh"]) } else { Err(self.index) }
    }

    /// Of the morph targets.
    fn weights(&self) -> &'p [Value] {
        items(if self.node["weights"].is_null() { &self.mesh["weights"] } else { &self.node["weights"] })
    }

    fn primitives(&self, document: &'p Document<'p>) -> impl Iterator<Item = Result<Primitive<'p>, Cause>> {
        items(&self.mesh["primitives"]).iter().filter_map(|json| Primitive::new(document, json).transpose())
    }
}

/// The default scene, with skins in the pose of their joints, and morph targets at their default weights.
pub(crate) fn parse(bytes: &[u8], beside: Option<Origin<'_>>) -> Result<Layout, FileError> {
    let document = &Document::parse(bytes, beside)?;
    let (all, mut layout) =
        (placed_meshes(document)?, Layout { unit: Some(("meter".into(), 1.0)), ..Layout::default() });
    let is_skinned = all.iter().any(|placed| !placed.node["skin"].is_null());
    let globals = if is_skinned { document.global_transforms()? } else { Default::default() };
    let (mut skins, mut shared) = (foldhash::HashMap::default(), foldhash::HashMap::default());
    for placed in &all {
        let (node, skin) = (placed.node, &placed.node["skin"]);
        if !skin.is_null() && !skins.contains_key(skin) {
            skins.insert(skin, joint_moves(document, document.entry("skins", skin)?, &globals)?);
        }
        let key = placed.key();
        // The joints alone place a skin.
        let joints = skins.get(skin).map(Vec::as_slice);
        let (inner, outer) =
            if joints.is_some() { (placed.transform, DMat4::IDENTITY) } else { (DMat4::IDENTITY, placed.transform) };
        if node.is_null() || !shared.contains_key(&key) {
            let mut soup = Soup::default();
            placed.primitives(document).try_for_each(|own| own?.add_to(&mut soup, placed.weights(), joints, inner))?;
            soup.compact()?;
            shared.insert(key, (soup.triangle_count() > 0).then_some(layout.meshes.len()));
            layout.meshes.extend(Some(soup).filter(|soup| soup.triangle_count() > 0));
        }
        let Some(mesh) = shared[&key] else { continue };
        let name: Arc<str> = node["name"].as_str().or(placed.mesh["name"].as_str()).unwrap_or_default().into();
        layout.instances.extend(placed.copies.iter().map(|&copy| Instance {
            name: name.clone(),
            mesh,
            transform: outer * copy,
        }));
    }
    Ok(layout)
}

/// The limits are checked as they are gathered, before any vertex is read.
fn placed_meshes<'d>(document: &'d Document<'_>) -> Result<Vec<Placed<'d>>, Cause> {
    let nodes = document.placed_nodes()?.into_iter().filter(|(_, node, _)| !node["mesh"].is_null());
    let with_mesh = |(index, node, transform): (usize, &'d Value, DMat4)| {
        Ok((index, node, document.entry("meshes", &node["mesh"])?, transform))
    };
    let mut nodes = nodes.map(with_mesh).collect::<Result<Vec<_>, Cause>>()?;
    if document.json["nodes"].is_null() {
        nodes.extend(items(&document.json["meshes"]).iter().map(|mesh| (0, &Value::Null, mesh, DMat4::IDENTITY)));
    }
    let (mut all, mut instances, mut triangles, mut deformed) = (Vec::new(), 0, 0, 0_u64);
    let mut counted = foldhash::HashSet::default();
    for (index, node, mesh, transform) in nodes {
        let (copies, primitives) = (document.copies(node)?, items(&mesh["primitives"]));
        instances += copies.len().max(1) as u64 * primitives.len().max(1) as u64;
        INSTANCES.check(instances)?;
        let placed = Placed { index, node, mesh, transform, copies };
        let is_new = node.is_null() || counted.insert(placed.key());
        for primitive in primitives.iter().filter(|_| is_new) {
            let own = primitive::count_triangles(document, primitive)?;
            let passes =
                items(&primitive["targets"]).len() + primitive["attributes"].as_object().map_or(0, |all| all.len() / 8);
            triangles += own;
            deformed = deformed.saturating_add((3 * own + 1).saturating_mul(passes as u64));
            PLACED_TRIANGLES.check(triangles).and(DEFORMED_CORNERS.check(deformed))?;
        }
        all.push(placed);
    }
    Ok(all)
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
