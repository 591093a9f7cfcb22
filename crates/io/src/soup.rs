//! The faces that readers gather, and the merging of their vertices.

use crate::error::malformed;
use crate::mesh::rounded;
use crate::polygon::triangulate;
use crate::text::{number, quoted};
use crate::{Cause, FileError, Mesh};
use obbtree::glam::{DMat4, DVec3};
use obbtree::{Aabb, Error, MAX_TRIANGLES};
use std::sync::Arc;

/// Of a mesh's diagonal: where `f32` would move a vertex farther than this, the mesh keeps `f64`. That begins about
/// twenty diagonals from the origin.
const FAIR_ROUNDING: f64 = 1e-6;

/// A mesh as its file has it. A face may come before its vertices, so polygons are cut up last.
#[derive(Clone, Default)]
pub(crate) struct Soup {
    pub vertices: Vec<DVec3>,
    corners: Vec<u32>,
    /// Runs of faces: how many corners each has, and how many faces there are.
    runs: Vec<(usize, usize)>,
    triangle_count: usize,
    /// Vertices that are not finite, with their line and word. They are an error only if a face uses them.
    flawed: Vec<(usize, usize, String)>,
    pub groups: Vec<Group>,
}

/// The start of a run of named faces: an object or group of an OBJ, or a solid of an STL.
#[derive(Clone)]
pub(crate) struct Group {
    pub name: Arc<str>,
    /// The count of triangles before it.
    pub start: usize,
    /// Whether it adds to an earlier one of its name.
    pub may_resume: bool,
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

    /// Takes the next three words as a vertex.
    pub fn add_vertex<'t>(&mut self, words: &mut impl Iterator<Item = &'t str>, line: usize) -> Result<(), FileError> {
        let mut position = DVec3::ZERO;
        for axis in 0..3 {
            let word = words
                .next()
                .ok_or_else(|| malformed("a vertex has fewer than three coordinates; is the file cut off?").at(line))?;
            position[axis] = number(word).map_err(|cause| cause.at(line))?;
            if !(position[axis] as f32).is_finite() {
                self.flawed.push((self.vertices.len(), line, quoted(word)));
            }
        }
        self.vertices.push(position);
        Ok(())
    }

    pub fn triangle_count(&self) -> usize {
        self.triangle_count
    }

    /// Checks the faces' indices, and drops the vertices that none uses.
    pub fn compact(&mut self) -> Result<(), FileError> {
        const UNUSED: u32 = u32::MAX;
        let (mut places, count) = (vec![UNUSED; self.vertices.len()], self.vertices.len() as u64);
        for &corner in &self.corners {
            *places.get_mut(corner as usize).ok_or_else(|| no_such_vertex(corner.into(), count))? = 0;
        }
        let mut kept = 0;
        for (vertex, place) in places.iter_mut().enumerate().filter(|(_, place)| **place != UNUSED) {
            if !self.vertices[vertex].as_vec3().is_finite() {
                return Err(match self.flawed.iter().find(|flawed| flawed.0 == vertex) {
                    Some((_, line, word)) => malformed(format!("the coordinate {word} is not finite")).at(*line),
                    None => Cause::Mesh(Error::VertexNotFinite { vertex }).into(),
                });
            }
            (self.vertices[kept], *place) = (self.vertices[vertex], kept as u32);
            kept += 1;
        }
        self.vertices.truncate(kept);
        self.flawed.clear();
        self.corners.iter_mut().for_each(|corner| *corner = places[*corner as usize]);
        Ok(())
    }

    fn faces(&self) -> impl Iterator<Item = &[u32]> {
        let mut rest = &self.corners[..];
        self.runs
            .iter()
            .flat_map(move |&(size, count)| rest.split_off(..size * count).unwrap_or_default().chunks_exact(size))
    }

    /// Reverses the winding of every face.
    pub fn turn_over(&mut self) {
        let mut rest = &mut self.corners[..];
        for &(size, count) in &self.runs {
            let faces = rest.split_off_mut(..size * count).unwrap_or_default().chunks_exact_mut(size);
            faces.for_each(|face| face[1..].reverse());
        }
    }

    /// Keeps the faces whose places pass. It must be compacted afterward.
    pub fn retain(&mut self, mut passes: impl FnMut(usize) -> bool) -> Result<(), Cause> {
        let mut kept = Self { vertices: std::mem::take(&mut self.vertices), ..Self::default() };
        self.faces().enumerate().filter(|face| passes(face.0)).try_for_each(|face| kept.add_face(face.1))?;
        *self = kept;
        Ok(())
    }

    /// The names of the groups that have faces, and the index among those for each face.
    fn group_of_each_face(&self) -> (Vec<Arc<str>>, Vec<usize>) {
        let (mut names, mut indices) = (Vec::new(), foldhash::HashMap::<Arc<str>, usize>::default());
        let (mut upcoming, mut current, mut triangles) = (self.groups.iter().peekable(), None, 0);
        let mut index_of = |name: Arc<str>, may_resume: bool| {
            let index = if may_resume { *indices.entry(name.clone()).or_insert(names.len()) } else { names.len() };
            names.extend((index == names.len()).then_some(name));
            index
        };
        let of_face = |face: &[u32]| {
            let started = std::iter::from_fn(|| upcoming.next_if(|group| group.start <= triangles)).last();
            current = started.map(|group| index_of(group.name.clone(), group.may_resume)).or(current);
            triangles += face.len() - 2;
            *current.get_or_insert_with(|| index_of("".into(), true))
        };
        let of_faces = if self.groups.is_empty() { Vec::new() } else { self.faces().map(of_face).collect() };
        (names, of_faces)
    }

    /// Each group's name, and its count of triangles.
    pub fn group_sizes(&self) -> Vec<(Arc<str>, usize)> {
        let (names, of_faces) = self.group_of_each_face();
        let mut sizes: Vec<_> = names.into_iter().map(|name| (name, 0)).collect();
        of_faces.into_iter().zip(self.faces()).for_each(|(group, face)| sizes[group].1 += face.len() - 2);
        sizes
    }

    /// Each group of a compact soup, with a vertex for each of its corners.
    pub fn split(&self) -> Vec<(Arc<str>, Self)> {
        let (names, of_faces) = self.group_of_each_face();
        let mut groups: Vec<_> = names.into_iter().map(|name| (name, Self::default())).collect();
        for (group, face) in of_faces.into_iter().zip(self.faces()) {
            let own = &mut groups[group].1;
            let corners: Vec<u32> = (own.vertices.len() as u32..).take(face.len()).collect();
            own.vertices.extend(face.iter().map(|&corner| self.vertices[corner as usize]));
            own.add_face(&corners).expect("a group has no more triangles than the whole");
        }
        groups
    }

    /// Adds a compact soup at a place. A mirror would turn its winding inside out, so that is turned back.
    pub fn add_instance(&mut self, part: &Self, transform: &DMat4) -> Result<(), Cause> {
        let (first, is_mirrored, mut corners) = (self.vertices.len() as u32, transform.determinant() < 0.0, Vec::new());
        self.vertices.extend(part.vertices.iter().map(|&vertex| transform.transform_point3(vertex)));
        part.faces().try_for_each(|face| {
            corners.clear();
            corners.extend(face.iter().map(|corner| first + corner));
            if is_mirrored {
                corners[1..].reverse();
            }
            self.add_face(&corners)
        })
    }

    pub fn weld(mut self) -> Result<Mesh, FileError> {
        self.compact()?;
        let mut loose = std::mem::take(&mut self.vertices);
        let fair = FAIR_ROUNDING * 2.0 * Aabb::around(loose.iter().copied()).half_extents().length();
        let fits_f32 = loose.iter().all(|&position| rounded(position).abs_diff_eq(position, fair));
        // Adding zero turns -0 into 0.
        loose.iter_mut().for_each(|position| *position = if fits_f32 { rounded(*position) } else { *position } + 0.0);
        let (mut welded, mut vertices) = (obbtree::first_at_same_place(&loose), Vec::new());
        for (vertex, position) in loose.into_iter().enumerate() {
            let first = welded[vertex] as usize;
            welded[vertex] = if first == vertex { vertices.len() as u32 } else { welded[first] };
            vertices.extend((first == vertex).then_some(position));
        }
        self.corners.iter_mut().for_each(|corner| *corner = welded[*corner as usize]);
        let mut triangles = Vec::with_capacity(self.triangle_count);
        self.faces().for_each(|polygon| triangulate(polygon, &vertices, &mut triangles));
        if triangles.is_empty() { Err(Cause::NoFaces.into()) } else { Ok(Mesh::new(vertices, triangles)) }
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
