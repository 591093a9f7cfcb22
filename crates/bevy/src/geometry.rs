//! Reads what queries need of a mesh asset.

use bevy_mesh::{Indices, Mesh, MeshVertexAttribute, PrimitiveTopology, VertexAttributeValues as Values};
use obbtree::glam::{Vec2, Vec3};
use std::error::Error;

pub(crate) type Cause = Box<dyn Error + Send + Sync>;

/// A copy of a mesh's data. Each list but the morph targets has an item for every vertex, or none.
pub(crate) struct Geometry {
    pub positions: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    /// Four joints and their weights, which add up to 1.
    pub influences: Vec<[(usize, f32); 4]>,
    /// The offsets of all vertices, target by target.
    pub morph_targets: Vec<Vec3>,
}

impl Geometry {
    pub fn of(mesh: &Mesh) -> Result<Self, Cause> {
        let vectors = |values: &Values| Some(values.as_float3()?.iter().map(|&own| own.into()).collect::<Vec<Vec3>>());
        let positions = vectors(mesh.try_attribute(Mesh::ATTRIBUTE_POSITION)?).ok_or("its positions are compressed")?;
        let optional = |attribute: MeshVertexAttribute| {
            mesh.try_attribute(attribute).ok().filter(|values| values.len() == positions.len())
        };
        let uvs = match optional(Mesh::ATTRIBUTE_UV_0) {
            Some(Values::Float32x2(uvs)) => uvs.iter().map(|&uv| uv.into()).collect(),
            _ => Vec::new(),
        };
        let skin = optional(Mesh::ATTRIBUTE_JOINT_INDEX).zip(optional(Mesh::ATTRIBUTE_JOINT_WEIGHT));
        Ok(Self {
            triangles: triangles(mesh, positions.len())?,
            normals: optional(Mesh::ATTRIBUTE_NORMAL).and_then(vectors).unwrap_or_default(),
            uvs,
            influences: skin.map_or(Ok(Vec::new()), |(joints, weights)| influences(joints, weights))?,
            morph_targets: mesh.get_morph_targets().unwrap_or_default().iter().map(|own| own.position).collect(),
            positions,
        })
    }
}

fn triangles(mesh: &Mesh, vertex_count: usize) -> Result<Vec<[u32; 3]>, Cause> {
    let (indices, restart): (Vec<u32>, u32) = match mesh.try_indices_option()? {
        Some(Indices::U16(indices)) => (indices.iter().map(|&index| index.into()).collect(), u16::MAX.into()),
        Some(Indices::U32(indices)) => (indices.clone(), u32::MAX),
        None => ((0..vertex_count as u32).collect(), u32::MAX),
    };
    // Every other triangle of a strip winds the other way.
    let wound = |(at, &[a, b, c]): (usize, &[u32; 3])| if at % 2 == 0 { [a, b, c] } else { [b, a, c] };
    match mesh.primitive_topology() {
        PrimitiveTopology::TriangleList => Ok(indices.as_chunks().0.to_vec()),
        PrimitiveTopology::TriangleStrip => {
            let strips = indices.split(|&index| index == restart);
            Ok(strips.flat_map(|strip| strip.array_windows().enumerate().map(wound)).collect())
        }
        _ => Err("it is made of points or lines".into()),
    }
}

fn influences(joints: &Values, weights: &Values) -> Result<Vec<[(usize, f32); 4]>, Cause> {
    let numbers = |values: &Values| match values {
        Values::Float32x4(all) => Ok(all.clone()),
        Values::Uint16x4(all) | Values::Unorm16x4(all) => Ok(all.iter().map(|own| own.map(f32::from)).collect()),
        Values::Uint8x4(all) | Values::Unorm8x4(all) => Ok(all.iter().map(|own| own.map(f32::from)).collect()),
        _ => Err("its joints or their weights have an unknown format"),
    };
    let paired = |(joints, weights): ([f32; 4], [f32; 4])| {
        let sum = weights.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        std::array::from_fn(|at| (joints[at] as usize, weights[at] / sum))
    };
    Ok(numbers(joints)?.into_iter().zip(numbers(weights)?).map(paired).collect())
}
