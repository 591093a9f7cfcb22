//! A file's parts, and their clashes.

use crate::inputs::{Any, file_error, one_pose, value_error, warn};
use crate::meshes::{ObbTree, Solid};
use crate::outputs::{Cell, matrix_rows, record, table};
use crate::shapes::Shape;
use crate::threads::shared;
use obbtree::{ClashOptions, Posed};
use obbtree_io::Reader;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use std::path::PathBuf;

record!(
    /// A tree at a pose in a file. Its name may be empty, or shared with others.
    Part { name, tree, pose }
);
record!(
    /// Two `parts`, by their indices. The `distance` is their gap, or minus the depth of their overlap at `point`.
    Clash { parts, distance, point }
);

/// The named parts of a file, each ready for `Scene.insert`. Those that the file makes of one mesh share a tree. A glTF's
/// buffers must be in its own folder, or in one of `folders`.
#[pyfunction]
#[pyo3(signature = (path, *, folders = Vec::new()))]
pub fn read_parts(py: Python<'_>, path: PathBuf, folders: Vec<PathBuf>) -> PyResult<Vec<Part>> {
    let file = shared(py, || Reader::default().with_folders(folders).read_parts(&path))?.map_err(file_error)?;
    warn(py, &path, &file.notes)?;
    let trees = shared(py, || file.trees())?.map_err(value_error)?;
    let trees = trees.into_iter().map(|tree| ObbTree::of(tree).into_py_any(py)).collect::<PyResult<Vec<_>>>()?;
    let part = |own: &obbtree_io::Part| {
        let pose = table(py, matrix_rows(&own.pose).into())?;
        Ok(Part { name: own.name.as_str().into_py_any(py)?, tree: trees[own.mesh].clone_ref(py), pose })
    };
    file.parts.iter().map(part).collect()
}

fn posed(part: Any<'_, '_>) -> PyResult<Posed> {
    let py = part.py();
    let (body, pose): (Bound<'_, PyAny>, Option<Bound<'_, PyAny>>) = match part.cast::<Part>() {
        Ok(part) => (part.get().tree.bind(py).clone(), Some(part.get().pose.bind(py).clone())),
        Err(_) => part.extract().unwrap_or_else(|_| (part.clone(), None)),
    };
    let collider = if let Ok(tree) = body.cast::<ObbTree>() {
        tree.get().collider(py)?.clone()
    } else if let Ok(solid) = body.cast::<Solid>() {
        solid.get().collider(py)?.clone()
    } else {
        let refusal = |_| {
            PyTypeError::new_err("a part must be a Part, an ObbTree, a Solid or a Shape, or such a body and its pose")
        };
        body.cast::<Shape>().map_err(refusal)?.get().0.clone().into()
    };
    Posed::new(collider, &one_pose(pose.as_ref())?).map_err(value_error)
}

/// The pairs of `parts` that overlap by more than `tolerance`, or are nearer than `clearance`. With `others`, only the
/// pairs of one from each list. A part is a `Part`, a body, or a tuple of a body and its pose. By default each pair has a
/// tolerance that just covers the rounding of flush faces.
#[pyfunction]
#[pyo3(signature = (parts, others = None, *, tolerance = None, clearance = 0.0))]
pub fn clashes(
    parts: Any<'_, '_>,
    others: Option<Any<'_, '_>>,
    tolerance: Option<f64>,
    clearance: f64,
) -> PyResult<Vec<Clash>> {
    let all = |parts: Any<'_, '_>| parts.try_iter()?.map(|part| posed(&part?)).collect::<PyResult<Vec<_>>>();
    let (py, own, others) = (parts.py(), all(parts)?, others.map(all).transpose()?);
    let options = ClashOptions::default().with_tolerance(tolerance).with_clearance(clearance);
    let report = shared(py, || obbtree::clashes(&own, others.as_deref(), &options))?.map_err(value_error)?;
    let clash = |own: &obbtree::Clash| {
        let parts = <(usize, usize)>::from(own.parts).into_py_any(py)?;
        Ok(Clash { parts, distance: own.distance.one(py)?, point: own.point.one(py)? })
    };
    report.clashes.iter().map(clash).collect()
}
