//! The bones and weights of a skinned mesh.

use super::document::{Document, items, size};
use super::primitive::joint_sets;
use crate::error::malformed;
use crate::limits::PLACED_TRIANGLES;
use crate::{Cause, FileError};
use obbtree::glam::DMat4;
use obbtree::{Character, Error, Xform};
use serde_json::Value;
use std::path::Path;

/// What [`Character::new`] takes. A vertex with more than four bones comes once for each four.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Skin {
    /// Positions in the bind pose.
    pub vertices: Vec<[f32; 3]>,
    /// Each vertex's bones.
    pub bones: Vec<[u16; 4]>,
    /// Each vertex's weights.
    pub weights: Vec<[f32; 4]>,
    /// For each bone, from the mesh to its frame.
    pub inverse_binds: Vec<Xform>,
    /// Each bone's global transform, as the file's scene has it.
    pub poses: Vec<Xform>,
    /// Each bone's name, which may be empty.
    pub names: Vec<String>,
}

impl Skin {
    /// The character, posed as in the file's scene.
    pub fn character(&self) -> Result<Character, Error> {
        let mut character = Character::new(&self.vertices, &self.bones, &self.weights, &self.inverse_binds)?;
        character.set_pose(&self.poses).map(|()| character)
    }

    fn add_vertices(&mut self, document: &Document<'_>, attributes: &Value) -> Result<(), Cause> {
        let positions = document.accessor::<3>(&attributes["POSITION"])?;
        for (set, [bones, weights]) in joint_sets(document, attributes, positions.count)?.iter().enumerate() {
            PLACED_TRIANGLES.check((self.vertices.len() + positions.count) as u64 / 3)?;
            for vertex in (0..positions.count).filter(|&vertex| set == 0 || weights.get(vertex) != [0.0; 4]) {
                self.vertices.push(positions.get(vertex).map(|coordinate| coordinate as f32));
                self.bones.push(bones.get(vertex).map(|bone| bone as u16));
                self.weights.push(weights.get(vertex).map(|weight| weight as f32));
            }
        }
        Ok(())
    }
}

pub(crate) fn parse_skin(bytes: &[u8], path: &Path) -> Result<Skin, FileError> {
    let (document, mut skin) = (Document::parse(bytes, Some(path))?, Skin::default());
    let placed = document.placed_nodes()?;
    let first = placed
        .iter()
        .map(|(_, node, _)| &node["skin"])
        .find(|index| !index.is_null())
        .ok_or_else(|| malformed("it has no skinned mesh"))?;
    for (_, node, _) in placed.iter().filter(|(_, node, _)| node["skin"] == *first) {
        for primitive in items(&document.entry("meshes", &node["mesh"])?["primitives"]) {
            skin.add_vertices(&document, &primitive["attributes"])?;
        }
    }
    let (entry, xform) =
        (document.entry("skins", first)?, |matrix: DMat4| Xform::try_from(matrix).map_err(Cause::Mesh));
    let by_index: foldhash::HashMap<usize, _> =
        placed.iter().map(|&(index, node, transform)| (index, (node, transform))).collect();
    for joint in items(&entry["joints"]) {
        let &(node, transform) =
            by_index.get(&size(joint)?).ok_or_else(|| malformed(format!("joint {joint} is not in the scene")))?;
        skin.poses.push(xform(transform)?);
        skin.names.push(node["name"].as_str().unwrap_or_default().to_owned());
    }
    skin.inverse_binds = match &entry["inverseBindMatrices"] {
        Value::Null => vec![Xform::IDENTITY; skin.poses.len()],
        index => document
            .accessor(index)?
            .iter()
            .take(skin.poses.len())
            .map(|cols| xform(DMat4::from_cols_array(&cols)))
            .collect::<Result<_, _>>()?,
    };
    Ok(skin)
}
