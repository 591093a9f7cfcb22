//! What `obbtree.trimesh` is built on.

use crate::inputs::{one_pose, value_error};
use crate::meshes::ObbTree;
use crate::outputs::{Answers, Cell, Distance};
use crate::pairs::Pose;
use crate::threads::shared;
use obbtree::clash;
use pyo3::prelude::*;

/// A tree at a pose in the world.
#[pyclass(frozen, module = "obbtree._native")]
pub struct Item(clash::Item);

/// Pairs of triangles, and an array of a point on each.
type Crossings = (Vec<[u32; 2]>, Py<PyAny>);
type Items<'py> = Vec<Bound<'py, Item>>;

#[pymethods]
impl Item {
    #[new]
    fn new(tree: &ObbTree, pose: Pose<'_, '_>, is_solid: bool) -> PyResult<Self> {
        clash::Item::new(tree.0.clone(), &one_pose(pose)?, is_solid).map(Self).map_err(value_error)
    }

    fn moved(&self, pose: Pose<'_, '_>) -> PyResult<Self> {
        self.0.moved(&one_pose(pose)?).map(Self).map_err(value_error)
    }

    fn crossings(&self, py: Python<'_>, other: &Self) -> PyResult<Crossings> {
        let (pairs, points) = py.detach(|| self.0.crossings(&other.0)).into_iter().unzip();
        Ok((pairs, Cell::many(points, py)?))
    }

    fn deepest(&self, py: Python<'_>, other: &Self) -> PyResult<Option<(Distance, Py<PyAny>)>> {
        let found = shared(py, || self.0.deepest(&other.0))?;
        found.map(|(depth, normal)| Ok((Distance::of(py, &Answers::One(depth))?, normal.one(py)?))).transpose()
    }
}

fn unwrapped<'i>(items: &'i Items<'_>) -> Vec<&'i clash::Item> {
    items.iter().map(|item| &item.get().0).collect()
}

#[pyfunction]
pub fn colliding(
    py: Python<'_>,
    first: Items<'_>,
    second: Option<Items<'_>>,
    wants_all: bool,
) -> PyResult<Vec<[usize; 2]>> {
    let (first, second) = (unwrapped(&first), second.as_ref().map(unwrapped));
    shared(py, || clash::colliding(&first, second.as_deref(), wants_all))
}

#[pyfunction]
pub fn nearest(
    py: Python<'_>,
    first: Items<'_>,
    second: Option<Items<'_>>,
) -> PyResult<Option<([usize; 2], Distance)>> {
    let (first, second) = (unwrapped(&first), second.as_ref().map(unwrapped));
    let found = shared(py, || clash::nearest(&first, second.as_deref()))?;
    found.map(|(pair, gap)| Ok((pair, Distance::of(py, &Answers::One(gap))?))).transpose()
}
