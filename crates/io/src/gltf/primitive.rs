//! The triangles of a primitive, as a viewer shows them at rest.

use super::accessor::{Accessor, component_of};
use super::document::Document;
use super::draco::{self, Decoded};
use super::fields::{items, size};
use crate::Cause;
use crate::error::malformed;
use crate::soup::{Soup, strip, vertex_index};
use obbtree::glam::{DMat3, DMat4, DVec3};
use serde_json::Value;

const TRIANGLES: usize = 4;
const STRIP: usize = 5;
const FAN: usize = 6;

/// A primitive that has faces.
pub(super) struct Primitive<'p> {
    document: &'p Document<'p>,
    json: &'p Value,
    mode: usize,
    decoded: Option<Decoded>,
}

/// Its mode, unless it is points or lines.
fn mode_of(primitive: &Value) -> Result<Option<usize>, Cause> {
    let mode = if primitive["mode"].is_null() { TRIANGLES } else { size(&primitive["mode"])? };
    Ok(Some(mode).filter(|mode| (TRIANGLES..=FAN).contains(mode) && !primitive["attributes"]["POSITION"].is_null()))
}

/// Its Draco data, unless it has plain data too.
fn packed_of<'p>(document: &Document<'_>, primitive: &'p Value) -> Result<Option<&'p Value>, Cause> {
    let packed = &primitive["extensions"][draco::EXTENSION];
    let positions = document.entry("accessors", &primitive["attributes"]["POSITION"])?;
    Ok(Some(packed).filter(|_| !packed.is_null() && positions["bufferView"].is_null()))
}

/// At least as many as it has, without reading them. Draco's own count is checked as it is unpacked.
pub(super) fn count_triangles(document: &Document<'_>, primitive: &Value) -> Result<u64, Cause> {
    let Some(mode) = mode_of(primitive)? else { return Ok(0) };
    let corners = Some(&primitive["indices"])
        .filter(|indices| !indices.is_null())
        .unwrap_or(&primitive["attributes"]["POSITION"]);
    let count = size(&document.entry("accessors", corners)?["count"])? as u64;
    // A false count is told apart from a true one that is too large.
    match primitive["indices"] {
        _ if packed_of(document, primitive)?.is_some() => {}
        Value::Null => _ = document.accessor::<3>(corners)?,
        _ => _ = document.accessor::<1>(corners)?,
    }
    Ok(if mode == TRIANGLES { count / 3 } else { count })
}

impl<'p> Primitive<'p> {
    /// There is none for points or lines.
    pub fn new(document: &'p Document<'p>, json: &'p Value) -> Result<Option<Self>, Cause> {
        let Some(mode) = mode_of(json)? else { return Ok(None) };
        let decode = |packed| draco::decode(packed, document.view(&packed["bufferView"])?.0, &document.unpacking);
        let decoded = packed_of(document, json)?.map(decode).transpose()?;
        // Draco gives triangles, even of a strip.
        Ok(Some(Self { document, json, mode: if decoded.is_some() { TRIANGLES } else { mode }, decoded }))
    }

    fn attribute<const N: usize>(&self, name: &str) -> Result<Accessor<'_, N>, Cause> {
        let index = &self.json["attributes"][name];
        match self.decoded.as_ref().and_then(|decoded| decoded.attributes.get(name)) {
            Some((width, numbers)) if *width == N => {
                Ok(Accessor::of_floats(numbers, component_of(self.document.entry("accessors", index)?)?.1))
            }
            None if self.decoded.is_none() || !self.document.entry("accessors", index)?["bufferView"].is_null() => {
                self.document.accessor(index)
            }
            _ => Err(malformed(format!("its Draco data has no {name} of {N} components"))),
        }
    }

    pub fn positions(&self) -> Result<Accessor<'_, 3>, Cause> {
        self.attribute("POSITION")
    }

    /// Pairs of four joints and their weights.
    pub fn joint_sets(&self) -> Result<Vec<[Accessor<'_, 4>; 2]>, Cause> {
        let count = self.positions()?.count;
        let sets = (0..).take_while(|set| *set == 0 || !self.json["attributes"][format!("JOINTS_{set}")].is_null());
        let attribute = |name: String| self.attribute(&name)?.of_count(count);
        sets.map(|set| Ok([attribute(format!("JOINTS_{set}"))?, attribute(format!("WEIGHTS_{set}"))?])).collect()
    }

    /// The positions of some vertices, with the morph targets at these weights.
    pub fn morphed(&self, vertices: &[usize], weights: &[Value]) -> Result<Vec<DVec3>, Cause> {
        let positions = self.positions()?;
        let mut points: Vec<DVec3> = vertices.iter().map(|&vertex| positions.get(vertex).into()).collect();
        for (target, weight) in items(&self.json["targets"]).iter().zip(weights) {
            if let Some(weight) = weight.as_f64().filter(|&weight| weight != 0.0 && !target["POSITION"].is_null()) {
                let offsets = self.document.attribute::<3>(&target["POSITION"], positions.count)?;
                points
                    .iter_mut()
                    .zip(vertices)
                    .for_each(|(point, &at)| *point += DVec3::from(offsets.get(at)) * weight);
            }
        }
        Ok(points)
    }

    /// Its corners, and the vertices that they count among.
    pub fn corners(&self) -> Result<(Vec<u32>, Vec<usize>), Cause> {
        let count = self.positions()?.count;
        let index = |index: f64| vertex_index(index, count as u64);
        let mut corners: Vec<u32> = match (&self.decoded, &self.json["indices"]) {
            (Some(decoded), _) => decoded.corners.iter().map(|&own| index(own.into())).collect::<Result<_, _>>()?,
            (None, Value::Null) => (0..count as u32).collect(),
            (None, indices) => {
                self.document.accessor(indices)?.iter().map(|[own]| index(own)).collect::<Result<_, _>>()?
            }
        };
        let used = used_vertices(&mut corners, count);
        Ok((corners, used))
    }

    /// Adds its faces, moved by each joint's move from the bind pose if it has those, and else by `transform`.
    pub fn add_to(
        &self,
        soup: &mut Soup,
        weights: &[Value],
        joints: Option<&[DMat4]>,
        transform: DMat4,
    ) -> Result<(), Cause> {
        let (corners, used) = self.corners()?;
        let joints = joints.filter(|_| !self.json["attributes"]["JOINTS_0"].is_null());
        let sets = joints.map(|_| self.joint_sets()).transpose()?;
        let (first, mut is_mirrored) = (soup.vertices.len() as u32, Vec::with_capacity(used.len()));
        for (point, &vertex) in self.morphed(&used, weights)?.into_iter().zip(&used) {
            let transform =
                joints.zip(sets.as_ref()).map_or(Ok(transform), |(joints, sets)| blend(joints, sets, vertex))?;
            soup.vertices.push(transform.transform_point3(point));
            is_mirrored.push(DMat3::from_mat4(transform).determinant() < 0.0);
        }
        let triangles: Vec<[u32; 3]> = match self.mode {
            TRIANGLES => corners.as_chunks().0.to_vec(),
            STRIP => strip(&corners).collect(),
            _ => corners.windows(2).skip(1).map(|edge| [edge[0], edge[1], corners[0]]).collect(),
        };
        // A mirror would turn the winding inside out.
        let outward = |[a, b, c]: [u32; 3]| if is_mirrored[a as usize] { [a, c, b] } else { [a, b, c] };
        triangles.into_iter().try_for_each(|triangle| soup.add_face(&outward(triangle).map(|corner| first + corner)))
    }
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
