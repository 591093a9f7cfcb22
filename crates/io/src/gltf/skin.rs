//! The bones and weights of a skinned mesh.

use super::document::Document;
use super::fields::{items, size};
use super::primitive::Primitive;
use super::{Placed, placed_meshes};
use crate::error::malformed;
use crate::files::Origin;
use crate::limits::{DEFORMED_CORNERS, PLACED_TRIANGLES};
use crate::{Cause, FileError};
use obbtree::glam::{DMat4, DVec3};
use obbtree::{Character, Error, Xform};
use serde_json::Value;

/// What [`Character::new`] takes. A vertex with more than four bones comes once for each four.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Skin {
    /// Positions in the bind pose, with morph targets at their default weights.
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

    fn add_vertex(&mut self, position: DVec3, bones: [f64; 4], weights: [f64; 4]) -> Result<(), Cause> {
        self.vertices.push(position.as_vec3().into());
        self.bones.push(bones.map(|bone| bone as u16));
        self.weights.push(weights.map(|weight| weight as f32));
        PLACED_TRIANGLES.check(self.vertices.len() as u64 / 3)
    }

    fn add_skinned(&mut self, primitive: &Primitive<'_>, morph_weights: &[Value]) -> Result<(), Cause> {
        let count = primitive.positions()?.count;
        DEFORMED_CORNERS.check((self.vertices.len() + count) as u64 * morph_weights.len() as u64)?;
        let points = primitive.morphed(&(0..count).collect::<Vec<_>>(), morph_weights)?;
        for (set, [bones, weights]) in primitive.joint_sets()?.iter().enumerate() {
            for vertex in (0..count).filter(|&vertex| set == 0 || weights.get(vertex) != [0.0; 4]) {
                self.add_vertex(points[vertex], bones.get(vertex), weights.get(vertex))?;
            }
        }
        Ok(())
    }

    /// Carries a mesh that hangs on a bone into the bind pose.
    fn add_rigid(&mut self, primitive: &Primitive<'_>, placed: &Placed<'_>, bone: usize) -> Result<(), Cause> {
        let bind = self
            .inverse_binds
            .get(bone)
            .ok_or_else(|| malformed("a skin has fewer inverse bind matrices than joints"))?;
        let to_bind = self.poses[bone].compose(bind).and_then(|own| own.inverse()).map_err(Cause::Mesh)?;
        let points = primitive.morphed(&primitive.corners()?.1, placed.weights())?;
        for transform in placed.copies.iter().map(|&copy| placed.transform * copy) {
            for &point in &points {
                let position = to_bind.transform_point(transform.transform_point3(point));
                self.add_vertex(position, [bone as f64, 0.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0])?;
            }
        }
        Ok(())
    }
}

pub(crate) fn parse_skin(bytes: &[u8], origin: Origin<'_>) -> Result<Skin, FileError> {
    let (document, mut skin) = (&Document::parse(bytes, Some(origin))?, Skin::default());
    let placed = document.placed_nodes()?;
    let first = placed
        .iter()
        .map(|(_, node, _)| &node["skin"])
        .find(|index| !index.is_null())
        .ok_or_else(|| malformed("it has no skinned mesh"))?;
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
    // Each node hangs on the nearest joint at or above it. Parents come first.
    let mut bones: foldhash::HashMap<usize, usize> = items(&entry["joints"]).iter().flat_map(size).zip(0..).collect();
    for (index, node, _) in &placed {
        if let Some(&bone) = bones.get(index) {
            items(&node["children"]).iter().flat_map(size).for_each(|child| _ = bones.entry(child).or_insert(bone));
        }
    }
    for placed in &placed_meshes(document)? {
        if placed.node["skin"] == *first {
            placed.primitives(document).try_for_each(|own| skin.add_skinned(&own?, placed.weights()))?;
        } else if let Some(&bone) = bones.get(&placed.index).filter(|_| placed.node["skin"].is_null()) {
            placed.primitives(document).try_for_each(|own| skin.add_rigid(&own?, placed, bone))?;
        }
    }
    Ok(skin)
}
