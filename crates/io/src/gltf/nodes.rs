//! The hierarchy of nodes, and the places at which it puts meshes.

use super::document::Document;
use super::fields::{items, size};
use crate::Cause;
use crate::error::malformed;
use crate::limits::INSTANCES;
use obbtree::glam::{DMat4, DQuat, DVec3, DVec4};
use serde_json::Value;

impl Document<'_> {
    /// Where a node's mesh is, in the node's frame: at its origin, or at each of its GPU instances.
    pub fn copies(&self, node: &Value) -> Result<Vec<DMat4>, Cause> {
        let attributes = &node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"];
        let Some(first) = attributes.as_object().and_then(|all| all.values().next()) else {
            return Ok(vec![DMat4::IDENTITY]);
        };
        let count = size(&self.entry("accessors", first)?["count"])?;
        INSTANCES.check(count as u64)?;
        let given = |name: &str| Some(&attributes[name]).filter(|index| !index.is_null());
        let vectors = |name: &str| given(name).map(|index| self.attribute::<3>(index, count)).transpose();
        let (translations, scales) = (vectors("TRANSLATION")?, vectors("SCALE")?);
        let rotations = given("ROTATION").map(|index| self.attribute::<4>(index, count)).transpose()?;
        let copy = |at: usize| {
            let rotation = rotations.as_ref().map_or(DVec4::W, |all| DVec4::from(all.get(at)).normalize_or(DVec4::W));
            DMat4::from_scale_rotation_translation(
                scales.as_ref().map_or(DVec3::ONE, |all| all.get(at).into()),
                DQuat::from_vec4(rotation),
                translations.as_ref().map_or(DVec3::ZERO, |all| all.get(at).into()),
            )
        };
        Ok((0..count).map(copy).collect())
    }

    /// The nodes that have no parent.
    fn orphans(&self) -> Vec<Value> {
        let nodes = items(&self.json["nodes"]);
        let children: foldhash::HashSet<u64> =
            nodes.iter().flat_map(|node| items(&node["children"])).filter_map(Value::as_u64).collect();
        (0..nodes.len() as u64).filter(|index| !children.contains(index)).map(Value::from).collect()
    }

    /// Each node's global transform, whether it is in the scene or not.
    pub fn global_transforms(&self) -> Result<foldhash::HashMap<usize, DMat4>, Cause> {
        Ok(self.nodes_below(&self.orphans())?.into_iter().map(|(index, _, transform)| (index, transform)).collect())
    }

    /// The nodes of the default scene in the file's order, parents first, each with its index and global transform.
    pub fn placed_nodes(&self) -> Result<Vec<(usize, &Value, DMat4)>, Cause> {
        if items(&self.json["scenes"]).is_empty() && size(&self.json["scene"])? == 0 {
            return self.nodes_below(&self.orphans());
        }
        self.nodes_below(items(&self.entry("scenes", &size(&self.json["scene"])?.into())?["nodes"]))
    }

    fn nodes_below(&self, roots: &[Value]) -> Result<Vec<(usize, &Value, DMat4)>, Cause> {
        let nodes = items(&self.json["nodes"]);
        let mut open: Vec<(&Value, DMat4)> = roots.iter().rev().map(|root| (root, DMat4::IDENTITY)).collect();
        let (mut placed, mut is_seen) = (Vec::new(), vec![false; nodes.len()]);
        while let Some((index, parent)) = open.pop() {
            let (node, index) = (self.entry("nodes", index)?, size(index)?);
            if std::mem::replace(&mut is_seen[index], true) {
                return Err(malformed(format!("node {index} has two parents, or is its own ancestor")));
            }
            let transform = parent * local_transform(node)?;
            placed.push((index, node, transform));
            open.extend(items(&node["children"]).iter().rev().map(|child| (child, transform)));
        }
        Ok(placed)
    }
}

fn numbers<const N: usize>(value: &Value, absent: [f64; N]) -> Result<[f64; N], Cause> {
    let numbers = items(value)
        .iter()
        .map(Value::as_f64)
        .collect::<Option<Vec<f64>>>()
        .and_then(|numbers| numbers.try_into().ok());
    if value.is_null() {
        Ok(absent)
    } else {
        numbers.ok_or_else(|| malformed(format!("a node's transform is not {N} numbers")))
    }
}

fn local_transform(node: &Value) -> Result<DMat4, Cause> {
    let rotation =
        DQuat::from_vec4(DVec4::from(numbers(&node["rotation"], [0.0, 0.0, 0.0, 1.0])?).normalize_or(DVec4::W));
    let (scale, translation) =
        (DVec3::from(numbers(&node["scale"], [1.0; 3])?), numbers(&node["translation"], [0.0; 3])?);
    let parts = DMat4::from_scale_rotation_translation(scale, rotation, translation.into());
    Ok(DMat4::from_cols_array(&numbers(&node["matrix"], parts.to_cols_array())?))
}
