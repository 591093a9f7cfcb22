//! A file's parts, and what reading a file has to say.

use crate::inputs::value_error;
use crate::meshes::ObbTree;
use crate::outputs::{matrix_rows, record, table};
use crate::threads::shared;
use obbtree_io::{Cause, FileError};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use std::path::{Path, PathBuf};

pub fn file_error(error: FileError) -> PyErr {
    match &error.cause {
        Cause::Io(cause) => std::io::Error::new(cause.kind(), error.to_string()).into(),
        _ => PyOSError::new_err(error.to_string()),
    }
}

pub fn warn(py: Python<'_>, path: &Path, notes: &[String]) -> PyResult<()> {
    let warn = |note: &String| py.import("warnings")?.call_method1("warn", (format!("{}: {note}", path.display()),));
    notes.iter().try_for_each(|note| warn(note).map(drop))
}

record!(
    /// A tree at a pose in a file. Its name may be empty, or shared with others.
    Part { name, tree, pose }
);

/// The named parts of a file, each ready for `Scene.insert`. Those that the file makes of one mesh share a tree.
#[pyfunction]
pub fn read_parts(py: Python<'_>, path: PathBuf) -> PyResult<Vec<Part>> {
    let file = shared(py, || obbtree_io::read_parts(&path))?.map_err(file_error)?;
    warn(py, &path, &file.notes)?;
    let trees = shared(py, || file.trees())?.map_err(value_error)?;
    let trees = trees.iter().map(|tree| ObbTree::sharing(tree).into_py_any(py)).collect::<PyResult<Vec<_>>>()?;
    let part = |own: &obbtree_io::Part| {
        let pose = table(py, matrix_rows(&own.pose).into())?;
        Ok(Part { name: own.name.as_str().into_py_any(py)?, tree: trees[own.mesh].clone_ref(py), pose })
    };
    file.parts.iter().map(part).collect()
}
