//! What `obbtree.trimesh` is built on.

use crate::copy_on_write::CopyOnWrite;
use crate::inputs::{one_pose, value_error};
use crate::meshes::ObbTree;
use crate::outputs::{Answers, Cell, Distance};
use crate::pairs::Pose;
use crate::threads::{pooled, shared};
use obbtree::bindings;
use pyo3::prelude::*;
use std::sync::Arc;

/// A tree at a pose in the world.
#[pyclass(frozen, module = "obbtree._native")]
pub struct Item(bindings::Item);

/// Pairs of triangles, and an array of a point on each.
type Crossings = (Vec<[u32; 2]>, Py<PyAny>);

#[pymethods]
impl Item {
    fn crossings(&self, py: Python<'_>, other: &Self) -> PyResult<Crossings> {
        let (pairs, points) = py.detach(|| self.0.crossings(&other.0)).into_iter().unzip();
        Ok((pairs, Cell::many(points, py)?))
    }

    fn deepest(&self, py: Python<'_>, other: &Self) -> PyResult<(Distance, Py<PyAny>)> {
        let (depth, normal) = shared(py, || self.0.deepest(&other.0))?;
        Ok((Distance::of(py, &Answers::One(depth))?, normal.one(py)?))
    }
}

/// Items in slots. A query is of the pairs within it, or of one here with one of `others`.
#[pyclass(frozen, module = "obbtree._native")]
#[derive(Default)]
pub struct Manager(CopyOnWrite<bindings::Manager>);

impl Manager {
    fn now(&self, py: Python<'_>) -> PyResult<Arc<bindings::Manager>> {
        if !self.0.get().is_up_to_date() {
            self.0.edit(|own| pooled(py, || own.update()))?;
        }
        Ok(self.0.get())
    }

    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        others: Option<&Self>,
        query: impl FnOnce(&bindings::Manager, Option<&bindings::Manager>) -> T + Send,
    ) -> PyResult<T> {
        let (own, others) = (self.now(py)?, others.map(|others| others.now(py)).transpose()?);
        shared(py, || query(&own, others.as_deref()))
    }
}

#[pymethods]
impl Manager {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn insert(&self, tree: &ObbTree, pose: Pose<'_, '_>, is_solid: bool) -> PyResult<usize> {
        let item = bindings::Item::new(tree.0.clone(), &one_pose(pose)?, is_solid).map_err(value_error)?;
        self.0.edit(|own| own.insert(item)).map_err(value_error)
    }

    fn remove(&self, slot: usize) -> PyResult<()> {
        self.0.edit(|own| own.remove(slot)).map_err(value_error)
    }

    fn set_pose(&self, slot: usize, pose: Pose<'_, '_>) -> PyResult<()> {
        let pose = one_pose(pose)?;
        self.0.edit(|own| own.set_pose(slot, &pose)).map_err(value_error)
    }

    fn item(&self, slot: usize) -> PyResult<Item> {
        self.0.get().item(slot).cloned().map(Item).map_err(value_error)
    }

    fn colliding(&self, py: Python<'_>, others: Option<&Self>, wants_all: bool) -> PyResult<Vec<[usize; 2]>> {
        self.ask(py, others, |own, others| match wants_all {
            true => own.colliding(others),
            false => own.any_collision(others).into_iter().collect(),
        })
    }

    /// The slot `ignored` here does not count.
    fn nearest(
        &self,
        py: Python<'_>,
        others: Option<&Self>,
        ignored: Option<usize>,
    ) -> PyResult<Option<([usize; 2], Distance)>> {
        let found = self.ask(py, others, |own, others| own.nearest(others, &|[slot, _]| Some(slot) != ignored))?;
        found.map(|(pair, gap)| Ok((pair, Distance::of(py, &Answers::One(gap))?))).transpose()
    }
}
