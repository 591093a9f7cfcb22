//! The mesh that readers gather, and the merging of its vertices.

use crate::Cause;
use crate::error::malformed;
use crate::polygon::triangulate;
use obbtree::{Error, MAX_TRIANGLES, ObbTree};

/// What [`ObbTree::new`] takes.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Distinct positions, in the order of the file.
    pub vertices: Vec<[f32; 3]>,
    /// Indices of vertices, in the order of the file.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    pub(crate) fn of_tree(tree: &ObbTree) -> Self {
        Self {
            vertices: tree.vertices().iter().map(|vertex| vertex.to_array()).collect(),
            triangles: tree.triangles().to_vec(),
        }
    }
}

/// A mesh as its file has it. A face may come before its vertices, so polygons are cut up last.
#[derive(Default)]
pub(crate) struct Soup {
    pub vertices: Vec<[f32; 3]>,
    corners: Vec<u32>,
    /// Runs of faces: how many corners each has, and how many faces there are.
    runs: Vec<(usize, usize)>,
    triangle_count: usize,
}

impl Soup {
    /// Faces of one or two corners are points and lines, which are left out.
    pub fn add_face(&mut self, corners: &[u32]) -> Result<(), Cause> {
        if corners.len() < 3 {
            return Ok(());
        }
        self.corners.extend(corners);
        self.triangle_count += corners.len() - 2;
        match self.runs.last_mut() {
            Some((size, count)) if *size == corners.len() => *count += 1,
            _ => self.runs.push((corners.len(), 1)),
        }
        let count = self.triangle_count;
        if count <= MAX_TRIANGLES { Ok(()) } else { Err(Cause::Mesh(Error::TooManyTriangles { count })) }
    }

    pub fn add_strip(&mut self, corners: &[u32]) -> Result<(), Cause> {
        strip(corners).try_for_each(|triangle| self.add_face(&triangle))
    }

    pub fn weld(self) -> Result<Mesh, Cause> {
        const UNUSED: u32 = u32::MAX;
        let Self { vertices: loose, corners, runs, triangle_count } = self;
        let mut welded = vec![UNUSED; loose.len()];
        for &corner in &corners {
            *welded.get_mut(corner as usize).ok_or_else(|| no_such_vertex(corner.into(), loose.len() as u64))? = 0;
        }
        let (mut vertices, mut known) = (Vec::new(), foldhash::HashMap::<[u32; 3], u32>::default());
        for (vertex, (position, index)) in
            loose.iter().zip(&mut welded).enumerate().filter(|(_, (_, index))| **index != UNUSED)
        {
            if !position.iter().all(|coordinate| coordinate.is_finite()) {
                return Err(Cause::Mesh(Error::VertexNotFinite { vertex }));
            }
            // Adding zero turns -0 into 0.
            let position = position.map(|coordinate| coordinate + 0.0);
            *index = *known.entry(position.map(f32::to_bits)).or_insert_with(|| {
                vertices.push(position);
                vertices.len() as u32 - 1
            });
        }
        drop((loose, known));
        let (mut triangles, mut corners) = (Vec::with_capacity(triangle_count), corners);
        corners.iter_mut().for_each(|corner| *corner = welded[*corner as usize]);
        let mut rest = &corners[..];
        for (size, count) in runs {
            let (run, later) = rest.split_at(size * count);
            run.chunks_exact(size).for_each(|polygon| triangulate(polygon, &vertices, &mut triangles));
            rest = later;
        }
        if triangles.is_empty() { Err(Cause::NoFaces) } else { Ok(Mesh { vertices, triangles }) }
    }
}

pub(crate) fn no_such_vertex(index: i128, count: u64) -> Cause {
    malformed(format!("a face names vertex {index}, which is out of range: there are {count} vertices"))
}

/// Checks an index that counts from 0.
pub(crate) fn vertex_index(index: f64, count: u64) -> Result<u32, Cause> {
    let is_good = index.fract() == 0.0 && (0.0..count.min(u32::MAX.into()) as f64).contains(&index);
    if is_good { Ok(index as u32) } else { Err(no_such_vertex(index as i128, count)) }
}

/// The triangles of a strip. Those that repeat an index only join two strips, and are left out.
pub(crate) fn strip(corners: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    let triangles = corners.windows(3).enumerate().map(|(at, c)| [c[0], c[1 + at % 2], c[2 - at % 2]]);
    triangles.filter(|[a, b, c]| a != b && b != c && c != a)
}
