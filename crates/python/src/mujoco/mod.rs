//! The native side of `obbtree.mujoco`: which models are attached, and the hook into MuJoCo.

#[allow(unsafe_code, reason = "it is the boundary to MuJoCo's C structs")]
mod hook;
mod registry;

use crate::inputs::value_error;
use crate::threads::shared;
use obbtree_mujoco::Model;
use pyo3::prelude::*;
use std::sync::Arc;

/// Sends the pairs of one model and its copies to us, until it is closed. `obbtree.mujoco.attach` makes it.
#[pyclass(module = "obbtree")]
pub struct MujocoHook {
    marks: Vec<registry::Mark>,
    model: Option<Arc<Model>>,
}

#[pymethods]
impl MujocoHook {
    /// `address` is that of the `mjModel`, and `colliding` lists the meshes whose trees are built at once.
    #[new]
    fn new(
        layout: &Bound<'_, PyAny>,
        address: usize,
        is_concave: Vec<bool>,
        colliding: Vec<usize>,
        marks: Vec<registry::Mark>,
        has_memory: bool,
    ) -> PyResult<Self> {
        hook::set_up(layout.extract()?);
        let model = Arc::new(Model::new(hook::meshes_at(address), is_concave.clone(), has_memory));
        shared(layout.py(), || colliding.iter().try_for_each(|&mesh| model.prepare(mesh)))?.map_err(value_error)?;
        registry::insert(&marks, &model, is_concave, has_memory);
        // Here and in `close`, the GIL keeps other threads out.
        hook::set_installed(!registry::is_empty());
        Ok(Self { marks, model: Some(model) })
    }

    /// Frees the trees. A copy of the model builds its own.
    fn release(&mut self) {
        self.model = None;
    }

    fn close(&self) {
        registry::remove(&self.marks);
        hook::set_installed(!registry::is_empty());
    }
}
