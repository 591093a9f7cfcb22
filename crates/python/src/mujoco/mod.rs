//! The native side of `obbtree.mujoco`: which models are attached, and the hook into MuJoCo.

#[allow(unsafe_code, reason = "it is the boundary to MuJoCo's C structs")]
mod hook;
mod registry;

use crate::inputs::{Any, Rows, triangles, value_error};
use crate::threads::shared;
use obbtree::glam::DVec3;
use obbtree_mujoco::{Mesh, Model};
use pyo3::prelude::*;
use std::collections::HashMap;

/// Sends the pairs of one model to us, until it is closed. `obbtree.mujoco.attach` makes it.
#[pyclass(frozen, module = "obbtree")]
pub struct MujocoHook {
    marks: Vec<registry::Mark>,
}

#[pymethods]
impl MujocoHook {
    /// `concave` has each geom's mesh if it is to be concave, and `pairs` the geoms of each explicit pair.
    #[new]
    fn new(
        layout: &Bound<'_, PyAny>,
        meshes: Vec<(Bound<'_, PyAny>, Bound<'_, PyAny>)>,
        concave: Vec<Option<usize>>,
        marks: Vec<registry::Mark>,
        pairs: Vec<[usize; 2]>,
        has_memory: bool,
    ) -> PyResult<Self> {
        let mesh = |vertices: Any<'_, '_>, faces: Any<'_, '_>| {
            let vertices = Rows::points(vertices, "vertices")?;
            let vertices = vertices.all_points().iter().map(|&vertex| DVec3::from(vertex).as_vec3()).collect();
            Ok(Mesh::new(vertices, triangles(faces)?))
        };
        let meshes = meshes.iter().map(|(vertices, faces)| mesh(vertices, faces)).collect::<PyResult<Vec<_>>>()?;
        let mut used = concave.iter().filter_map(|&index| meshes.get(index?));
        shared(layout.py(), || used.try_for_each(|mesh| mesh.concave().map(drop)))?.map_err(value_error)?;

        let model = Model::new(meshes, concave.iter().map(Option::is_some).collect(), has_memory);
        let mut explicit_pairs = HashMap::<_, Vec<_>>::new();
        for (index, [a, b]) in pairs.into_iter().enumerate() {
            explicit_pairs.entry([a.min(b), a.max(b)]).or_default().push(index);
        }
        hook::set_up(layout.extract()?);
        registry::insert(&marks, registry::Attached { model, explicit_pairs });
        // Here and in `close`, the GIL keeps other threads out.
        hook::set_installed(!registry::is_empty());
        Ok(Self { marks })
    }

    fn close(&self) {
        registry::remove(&self.marks);
        hook::set_installed(!registry::is_empty());
    }
}
