//! Trees as bytes. `docs/file-format.md` has the layout.

mod error;
mod validate;

pub use error::LoadError;

use crate::ObbTree;
use crate::local::LocalFrame;
use crate::node::{Child, Leaf, Node};
use bytemuck::{Pod, Zeroable};
#[cfg(not(target_arch = "wasm32"))]
use crc32fast::hash as crc32;
use fearless_simd::Level;
use glam::DVec3;
use obbtree_geom::check;

const MAGIC: [u8; 8] = *b"\x89OBBT\r\n\n";
/// The formats differ only in their vertices. The second is written only for those that need `f64`.
const F32_VERSION: u32 = 1;
const F64_VERSION: u32 = 2;
/// Names the meaning of the node section. A file with another is opened by building from its mesh.
const NODE_LAYOUT: u32 = 1;

/// The faster crate has 16 kB of tables, which a page would have to download.
#[cfg(target_arch = "wasm32")]
fn crc32(bytes: &[u8]) -> u32 {
    static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    CRC.checksum(bytes)
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    version: u32,
    vertex_count: u32,
    triangle_count: u32,
    node_layout: u32,
    /// The length of the node section in bytes: low word, high word.
    node_bytes: [u32; 2],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct NodeCounts {
    nodes: u32,
    leaves: u32,
    built_bulk: f32,
}

/// Extents are not saved but measured on loading, so no file can make a box miss its triangles.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SavedNode {
    axes: [[[f32; 8]; 3]; 3],
    children: [Child; 8],
}

/// Appends a value that is made of 32-bit words.
fn put<T: Pod>(bytes: &mut Vec<u8>, values: &[T]) {
    bytes.extend(bytemuck::cast_slice::<T, u32>(values).iter().flat_map(|word| word.to_le_bytes()));
}

/// Takes `count` values that are made of 32-bit words off the front. Nothing is allocated for a false count.
fn take<'b, T: Pod>(bytes: &mut &'b [u8], count: u32) -> Result<impl Iterator<Item = T> + use<'b, T>, LoadError> {
    let length = size_of::<T>().checked_mul(count as usize);
    let front = length.and_then(|length| bytes.split_off(..length)).ok_or(LoadError::CutOff)?;
    Ok(front.chunks_exact(size_of::<T>()).map(|chunk| {
        let mut value = [bytemuck::pod_read_unaligned::<T>(chunk)];
        bytemuck::cast_slice_mut::<T, u32>(&mut value).iter_mut().for_each(|word| *word = u32::from_le(*word));
        value[0]
    }))
}

fn take_one<T: Pod>(bytes: &mut &[u8]) -> Result<T, LoadError> {
    take(bytes, 1)?.next().ok_or(LoadError::CutOff)
}

impl ObbTree {
    /// The mesh and its tree in a versioned, checksummed format that every later release opens.
    ///
    /// ```
    /// use obbtree_bvh::ObbTree;
    ///
    /// let tree = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
    /// assert_eq!(ObbTree::from_bytes(&tree.to_bytes())?.vertices(), tree.vertices());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        let (nodes, leaves) = (self.nodes.len(), self.leaves.len());
        let node_bytes = size_of::<NodeCounts>() + nodes * size_of::<SavedNode>() + leaves * 32;
        let mut bytes = Vec::with_capacity(36 + 12 * (self.vertices.len() + self.triangles.len()) + node_bytes);
        bytes.extend(MAGIC);
        let header = Header {
            version: if self.precise.is_empty() { F32_VERSION } else { F64_VERSION },
            vertex_count: self.vertices.len() as u32,
            triangle_count: self.triangles.len() as u32,
            node_layout: NODE_LAYOUT,
            node_bytes: [node_bytes as u32, (node_bytes as u64 >> 32) as u32],
        };
        put(&mut bytes, &[header]);
        match &self.precise[..] {
            [] => self.vertices.iter().for_each(|vertex| put(&mut bytes, &vertex.to_array())),
            precise => bytes.extend(precise.iter().flat_map(|vertex| vertex.to_array()).flat_map(f64::to_le_bytes)),
        }
        put(&mut bytes, &self.triangles);
        put(
            &mut bytes,
            &[NodeCounts { nodes: nodes as u32, leaves: leaves as u32, built_bulk: self.built_bulk as f32 }],
        );
        self.nodes.iter().for_each(|node| put(&mut bytes, &[SavedNode { axes: node.axes, children: node.children }]));
        self.leaves.iter().for_each(|leaf| put(&mut bytes, &leaf.ids));
        let checksum = crc32(&bytes);
        put(&mut bytes, &[checksum]);
        bytes
    }

    /// Opens what [`ObbTree::to_bytes`] wrote. Any bytes give either an error or a tree with exact answers.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LoadError> {
        let mut rest = bytes.strip_prefix(&MAGIC).ok_or(LoadError::NotASavedTree)?;
        let header: Header = take_one(&mut rest)?;
        let is_f64 = header.version == F64_VERSION;
        if !is_f64 && header.version != F32_VERSION {
            return Err(LoadError::UnknownVersion { version: header.version });
        }
        let narrow = take::<[f32; 3]>(&mut rest, if is_f64 { 0 } else { header.vertex_count })?;
        let wide = take::<[[u32; 2]; 3]>(&mut rest, if is_f64 { header.vertex_count } else { 0 })?;
        let triangles = take::<[u32; 3]>(&mut rest, header.triangle_count)?;
        let node_bytes = usize::try_from(u64::from(header.node_bytes[1]) << 32 | u64::from(header.node_bytes[0]));
        let mut section = node_bytes.ok().and_then(|length| rest.split_off(..length)).ok_or(LoadError::CutOff)?;
        if take_one::<u32>(&mut rest)? != crc32(&bytes[..bytes.len() - 4]) || !rest.is_empty() {
            return Err(LoadError::Damaged);
        }
        let triangles: Vec<[u32; 3]> = triangles.collect();
        check::triangles(&triangles, header.vertex_count as usize).map_err(LoadError::BadMesh)?;
        let joined = |[low, high]: [u32; 2]| f64::from_bits(u64::from(high) << 32 | u64::from(low));
        let checked = match is_f64 {
            true => check::precise_vertices(&wide.map(|vertex| vertex.map(joined)).collect::<Vec<_>>()),
            false => check::vertices(&narrow.collect::<Vec<_>>()).map(|vertices| (vertices, Vec::new())),
        };
        let (vertices, precise) = checked.map_err(LoadError::BadMesh)?;
        if header.node_layout != NODE_LAYOUT {
            return Ok(crate::build::wide_tree((vertices, precise), &triangles, crate::BuildOptions::default()));
        }

        let counts: NodeCounts = take_one(&mut section)?;
        let node = |SavedNode { axes, children }: SavedNode| Node { axes, children, ..Node::zeroed() };
        let nodes: Vec<Node> = take(&mut section, counts.nodes)?.map(node).collect();
        let leaves: Vec<Leaf> = take(&mut section, counts.leaves)?.map(|ids| Leaf { ids, ..Leaf::zeroed() }).collect();
        if !(counts.built_bulk > 0.0 && section.is_empty() && validate::is_tree(&nodes, &leaves, triangles.len())) {
            return Err(LoadError::BadNodes);
        }
        let (frame, built_bulk) = (LocalFrame::of_ball(DVec3::ZERO, 1.0), counts.built_bulk.into());
        let mut tree = Self {
            vertices,
            precise,
            triangles,
            nodes,
            leaves,
            frame,
            built_bulk,
            level: Level::new(),
            stamp: 0,
            derived: Default::default(),
            layers: Vec::new(),
        };
        tree.fit_to_vertices();
        Ok(tree)
    }

    /// Whether the bytes start as a saved tree does.
    #[doc(hidden)]
    pub fn is_saved_tree(bytes: &[u8]) -> bool {
        bytes.starts_with(&MAGIC)
    }
}
