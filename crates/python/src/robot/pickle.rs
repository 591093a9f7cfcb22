//! A robot pickles as its files and meshes, and the calls that have changed it since.

use super::Robot;
use crate::meshes::ObbTree;
use crate::outputs::{Object, matrix_rows};
use crate::shapes::Shape;
use obbtree::Xform;
use obbtree_robot::{Geometry, RobotError, Source};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::collections::BTreeMap;
use std::path::PathBuf;

type File = (PathBuf, String);
/// The URDF, the SRDF, whether the geometry is the visual one, and the meshes.
pub type SavedSource<'py> = (File, Option<File>, bool, BTreeMap<String, Bound<'py, ObbTree>>);
/// A method, its arguments, and its `radius` if it takes one.
pub type Call<'py> = (String, Bound<'py, PyTuple>, Option<f64>);

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "most of those that are kept are the large ones")]
pub enum Edit {
    Base(Xform),
    /// With the link that holds it, if one does.
    Add(String, Option<String>, obbtree_robot::Object, Xform),
    Move(String, Xform),
    Remove(String),
    Ignore([String; 2], bool),
}

/// Those that still have an effect, so that a robot in a loop does not grow.
#[derive(Clone, Default)]
pub struct Edits(Vec<Edit>);

impl Edit {
    pub fn apply(&self, robot: &mut obbtree_robot::Robot) -> Result<(), RobotError> {
        match self {
            Self::Base(pose) => robot.set_base_pose(pose),
            Self::Add(name, None, object, pose) => robot.add(name, object.clone(), pose),
            Self::Add(name, Some(link), object, pose) => robot.attach(name, link, object.clone(), pose),
            Self::Move(name, pose) => robot.set_pose(name, pose),
            Self::Remove(name) => robot.remove(name).map(drop),
            Self::Ignore([a, b], is_ignored) => robot.set_ignored(a, b, *is_ignored),
        }
    }

    fn undoes(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            (Self::Base(_), Self::Base(_)) => true,
            (Self::Move(name, _), Self::Move(other, _)) => name == other,
            (Self::Remove(name), Self::Add(other, ..) | Self::Move(other, _)) => name == other,
            (Self::Remove(name), Self::Ignore(pair, _)) => pair.contains(name),
            (Self::Ignore(pair, _), Self::Ignore(other, _)) => pair == other,
            _ => false,
        }
    }

    fn call<'py>(&self, py: Python<'py>) -> PyResult<Call<'py>> {
        use obbtree_robot::Object::{Mesh, Points};
        let (method, arguments, radius) = match self {
            Self::Base(pose) => ("set_base_pose", (matrix_rows(pose),).into_pyobject(py)?, None),
            Self::Move(name, pose) => ("set_pose", (name, matrix_rows(pose)).into_pyobject(py)?, None),
            Self::Remove(name) => ("remove", (name,).into_pyobject(py)?, None),
            Self::Ignore([a, b], is_ignored) => ("set_ignored", (a, b, is_ignored).into_pyobject(py)?, None),
            Self::Add(name, link, object, pose) => {
                let (object, radius) = match object {
                    Mesh(tree) => (ObbTree::sharing(tree).into_py_any(py)?, 0.0),
                    Points(tree, radius) => (ObbTree::sharing(tree).into_py_any(py)?, *radius),
                    obbtree_robot::Object::Shape(shape) => (Shape(shape.clone()).into_py_any(py)?, 0.0),
                    _ => unreachable!("Python makes no other object"),
                };
                match link {
                    Some(link) => ("attach", (name, link, object, matrix_rows(pose)).into_pyobject(py)?, Some(radius)),
                    None => ("add", (name, object, matrix_rows(pose)).into_pyobject(py)?, Some(radius)),
                }
            }
        };
        Ok((method.into(), arguments, radius))
    }
}

impl Edits {
    pub fn record(&mut self, edit: Edit) {
        self.0.retain(|earlier| !edit.undoes(earlier));
        self.0.extend(Some(edit).filter(|edit| !matches!(edit, Edit::Remove(_))));
    }
}

impl Robot {
    pub(super) fn saved<'py>(&self, py: Python<'py>) -> PyResult<(SavedSource<'py>, Vec<Call<'py>>)> {
        let (Source { urdf, srdf, geometry, meshes }, edits) = (self.source.clone(), self.lock().1.clone());
        let meshes = meshes.into_iter().map(|(name, tree)| Ok((name, Bound::new(py, ObbTree::sharing(&tree))?)));
        let source = (urdf, srdf, geometry == Geometry::Visual, meshes.collect::<PyResult<_>>()?);
        Ok((source, edits.0.iter().map(|edit| edit.call(py)).collect::<PyResult<_>>()?))
    }

    pub(super) fn restored(
        py: Python<'_>,
        (urdf, srdf, is_visual, meshes): SavedSource<'_>,
        calls: Vec<Call<'_>>,
    ) -> Object {
        let geometry = if is_visual { Geometry::Visual } else { Geometry::Collision };
        let meshes = meshes.into_iter().map(|(name, tree)| (name, tree.get().0.tree.clone())).collect();
        let robot = Self::of(py, Source { urdf, srdf, geometry, meshes }, &[])?.into_bound_py_any(py)?;
        for (method, arguments, radius) in calls {
            let keywords = pyo3::types::IntoPyDict::into_py_dict(radius.map(|radius| ("radius", radius)), py)?;
            robot.call_method(method, arguments, Some(&keywords))?;
        }
        Ok(robot.unbind())
    }
}
