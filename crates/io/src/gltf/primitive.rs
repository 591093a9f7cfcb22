//! The triangles of a primitive, as a viewer shows them at rest.

use super::accessor::Accessor;
use super::document::{Document, items, size};
use crate::Cause;
use crate::error::malformed;
use crate::soup::{Soup, strip, vertex_index};
use obbtree::glam::{DMat4, DVec3};
use serde_json::Value;

const TRIANGLES: usize = 4;
const STRIP: usize = 5;
const FAN: usize = 6;

/// How one instance of a mesh is placed.
pub(super) struct Placing<'p> {
    pub transform: DMat4,
    /// For a skinned mesh, each joint's move from the bind pose. They stand in for the transform.
    pub joints: Option<&'p [DMat4]>,
    /// Of the morph targets.
    pub weights: &'p [Value],
}

/// Pairs of four joints and their weights.
pub(super) fn joint_sets<'d>(
    document: &'d Document<'_>,
    attributes: &Value,
    count: usize,
) -> Result<Vec<[Accessor<'d, 4>; 2]>, Cause> {
    let sets = (0..).take_while(|set| *set == 0 || !attributes[format!("JOINTS_{set}")].is_null());
    let attribute = |name: String| document.attribute(&attributes[name], count);
    sets.map(|set| Ok([attribute(format!("JOINTS_{set}"))?, attribute(format!("WEIGHTS_{set}"))?])).collect()
}

/// Its mode, unless it is points or lines.
fn mode_of(primitive: &Value) -> Result<Option<usize>, Cause> {
    let mode = if primitive["mode"].is_null() { TRIANGLES } else { size(&primitive["mode"])? };
    Ok(Some(mode).filter(|mode| (TRIANGLES..=FAN).contains(mode) && !primitive["attributes"]["POSITION"].is_null()))
}

/// At least as many as it has, without reading them.
pub(super) fn count_triangles(document: &Document<'_>, primitive: &Value) -> Result<u64, Cause> {
    let Some(mode) = mode_of(primitive)? else { return Ok(0) };
    let corners = Some(&primitive["indices"])
        .filter(|indices| !indices.is_null())
        .unwrap_or(&primitive["attributes"]["POSITION"]);
    let count = size(&document.entry("accessors", corners)?["count"])? as u64;
    // A false count is told apart from a true one that is too large.
    match primitive["indices"] {
        _ if !primitive["extensions"]["KHR_draco_mesh_compression"].is_null()
            && document.entry("accessors", corners)?["bufferView"].is_null() =>
        {
            return Err(Cause::Unsupported("Draco compression".into()));
        }
        Value::Null => _ = document.accessor::<3>(corners)?,
        _ => _ = document.accessor::<1>(corners)?,
    }
    Ok(if mode == TRIANGLES { count / 3 } else { count })
}

pub(super) fn add(
    document: &Document<'_>,
    primitive: &Value,
    placing: &Placing<'_>,
    soup: &mut Soup,
) -> Result<(), Cause> {
    let Some(mode) = mode_of(primitive)? else { return Ok(()) };
    let positions = document.accessor::<3>(&primitive["attributes"]["POSITION"])?;
    let index = |[index]: [f64; 1]| vertex_index(index, positions.count as u64);
    let mut corners: Vec<u32> = match &primitive["indices"] {
        Value::Null => (0..positions.count as u32).collect(),
        indices => document.accessor(indices)?.iter().map(index).collect::<Result<_, _>>()?,
    };
    let used = used_vertices(&mut corners, positions.count);
    let mut points: Vec<DVec3> = used.iter().map(|&vertex| positions.get(vertex).into()).collect();
    for (target, weight) in items(&primitive["targets"]).iter().zip(placing.weights) {
        if let Some(weight) = weight.as_f64().filter(|&weight| weight != 0.0 && !target["POSITION"].is_null()) {
            let offsets = document.attribute::<3>(&target["POSITION"], positions.count)?;
            points
                .iter_mut()
                .zip(&used)
                .for_each(|(point, &vertex)| *point += DVec3::from(offsets.get(vertex)) * weight);
        }
    }
    let joints = placing.joints.filter(|_| !primitive["attributes"]["JOINTS_0"].is_null());
    let sets = joints.map(|_| joint_sets(document, &primitive["attributes"], positions.count)).transpose()?;
    let (first, mut is_mirrored) = (soup.vertices.len() as u32, Vec::with_capacity(used.len()));
    for (&point, &vertex) in points.iter().zip(&used) {
        let transform =
            joints.zip(sets.as_ref()).map_or(Ok(placing.transform), |(joints, sets)| blend(joints, sets, vertex))?;
        soup.vertices.push(transform.transform_point3(point));
        is_mirrored.push(obbtree::glam::DMat3::from_mat4(transform).determinant() < 0.0);
    }
    let triangles: Vec<[u32; 3]> = match mode {
        TRIANGLES => corners.as_chunks().0.to_vec(),
        STRIP => strip(&corners).collect(),
        _ => corners.windows(2).skip(1).map(|edge| [edge[0], edge[1], corners[0]]).collect(),
    };
    // A mirror would turn the winding inside out.
    let outward = |[a, b, c]: [u32; 3]| if is_mirrored[a as usize] { [a, c, b] } else { [a, b, c] };
    triangles.into_iter().try_for_each(|triangle| soup.add_face(&outward(triangle).map(|corner| first + corner)))
}

/// The vertices to copy, no more of them than corners. The corners then count among those.
fn used_vertices(corners: &mut [u32], count: usize) -> Vec<usize> {
    if count <= corners.len() {
        return (0..count).collect();
    }
    let mut used: Vec<usize> = corners.iter().map(|&corner| corner as usize).collect();
    used.sort_unstable();
    used.dedup();
    corners.iter_mut().for_each(|corner| *corner = used.partition_point(|&vertex| vertex < *corner as usize) as u32);
    used
}

/// The mean of a vertex's joints. One without weights follows its first joint.
fn blend(joints: &[DMat4], sets: &[[Accessor<'_, 4>; 2]], vertex: usize) -> Result<DMat4, Cause> {
    let joint = |index: f64| {
        joints
            .get(index as usize)
            .ok_or_else(|| malformed(format!("a vertex names joint {index}, which its skin lacks")))
    };
    let (mut sum, mut total) = (DMat4::ZERO, 0.0);
    for [indices, weights] in sets {
        for (index, weight) in
            indices.get(vertex).into_iter().zip(weights.get(vertex)).filter(|&(_, weight)| weight != 0.0)
        {
            (sum, total) = (sum + *joint(index)? * weight, total + weight);
        }
    }
    if total == 0.0 { joint(sets[0][0].get(vertex)[0]).copied() } else { Ok(sum / total) }
}
