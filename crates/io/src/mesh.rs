//! The mesh that a file holds.

use obbtree::glam::DVec3;
use obbtree::{BuildOptions, Error, ObbTree};

/// What [`ObbTree::new`] takes.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// Distinct positions, in the order of the file.
    pub vertices: Vec<[f32; 3]>,
    /// Indices of vertices, in the order of the file.
    pub triangles: Vec<[u32; 3]>,
    /// The vertices before their rounding to `f32`, if that loses detail, as it does at map coordinates.
    pub precise_vertices: Option<Vec<[f64; 3]>>,
    /// What a user should be told, such as that a slicer's negative part was left out and cuts nothing.
    pub notes: Vec<String>,
    /// The metres in a length of 1, if the file says.
    pub meters_per_unit: Option<f64>,
}

impl Mesh {
    /// Its tree, from the precise vertices if it has them.
    pub fn tree(&self) -> Result<ObbTree, Error> {
        match &self.precise_vertices {
            Some(precise) => ObbTree::from_f64(precise, &self.triangles, BuildOptions::default()),
            None => ObbTree::new(&self.vertices, &self.triangles),
        }
    }

    pub(crate) fn new(positions: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Self {
        let is_precise = positions.iter().any(|&position| rounded(position) != position);
        Self {
            vertices: positions.iter().map(|position| position.as_vec3().to_array()).collect(),
            triangles,
            precise_vertices: is_precise.then(|| positions.into_iter().map(Into::into).collect()),
            notes: Vec::new(),
            meters_per_unit: None,
        }
    }

    pub(crate) fn of_tree(tree: &ObbTree) -> Self {
        Self::new(tree.positions(), tree.triangles().to_vec())
    }
}

pub(crate) fn rounded(position: DVec3) -> DVec3 {
    position.as_vec3().as_dvec3()
}
