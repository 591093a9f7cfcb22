//! A robot pickles as its files and meshes, and the calls that have changed it since.

use super::Robot;
use crate::meshes::ObbTree;
use crate::outputs::{Object, matrix_rows};
use crate::shapes::Shape;
use obbtree::{Collider, ColliderKind, Xform};
use obbtree_robot::{Geometry, LoadOptions, RobotError, Source};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use std::collections::BTreeMap;
use std::path::PathBuf;

type File = (PathBuf, String);
/// The URDF, the SRDF, whether the geometry is the visual one, and the meshes.
pub type SavedSource<'py> = (File, Option<File>, bool, BTreeMap<String, Bound<'py, ObbTree>>);
/// A method, its arguments, and its keywords.
pub type Call<'py> = (String, Bound<'py, PyTuple>, Bound<'py, PyDict>);

#[derive(Clone)]
pub enum Edit {
    Base(Xform),
    /// With the link that holds it, if one does. A cloud without points has no collider.
    Add(String, Option<String>, Option<Collider>, Xform),
    Touch(String, Vec<String>),
    SelfMargin(Option<f64>),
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
            Self::Add(name, None, Some(object), pose) => robot.add(name, object.clone(), pose),
            Self::Add(name, Some(link), Some(object), pose) => robot.attach(name, link, object.clone(), pose),
            Self::Add(name, _, None, _) if robot.object_names().any(|own| own.0 == name) => {
                Err(RobotError::NameTaken(name.clone()))
            }
            Self::Add(name, _, None, pose) => robot.set_cloud(name, &[[0.0; 3]; 0], 1.0, pose, None).map(drop),
            Self::Touch(name, links) => robot.set_touching(name, &links.iter().map(String::as_str).collect::<Vec<_>>()),
            Self::SelfMargin(margin) => robot.set_self_margin(*margin),
            Self::Move(name, pose) => robot.set_pose(name, pose),
            Self::Remove(name) => robot.remove(name).map(drop),
            Self::Ignore([a, b], is_ignored) => robot.set_ignored(a, b, *is_ignored),
        }
    }

    fn undoes(&self, earlier: &Self) -> bool {
        match (self, earlier) {
            (Self::Base(_), Self::Base(_)) | (Self::SelfMargin(_), Self::SelfMargin(_)) => true,
            (Self::Touch(name, _) | Self::Remove(name), Self::Touch(other, _)) => name == other,
            (Self::Move(name, _), Self::Move(other, _)) => name == other,
            (Self::Remove(name), Self::Add(other, ..) | Self::Move(other, _)) => name == other,
            (Self::Remove(name), Self::Ignore(pair, _)) => pair.contains(name),
            (Self::Ignore(pair, _), Self::Ignore(other, _)) => pair == other,
            _ => false,
        }
    }

    fn call<'py>(&self, py: Python<'py>) -> PyResult<Call<'py>> {
        let keywords = PyDict::new(py);
        let (method, arguments) = match self {
            Self::Base(pose) => ("set_base_pose", (matrix_rows(pose),).into_pyobject(py)?),
            Self::Move(name, pose) => ("set_pose", (name, matrix_rows(pose)).into_pyobject(py)?),
            Self::Remove(name) => ("remove", (name,).into_pyobject(py)?),
            Self::Ignore([a, b], is_ignored) => ("set_ignored", (a, b, is_ignored).into_pyobject(py)?),
            Self::Touch(name, links) => ("set_touching", (name, links).into_pyobject(py)?),
            Self::SelfMargin(margin) => ("set_self_margin", (margin,).into_pyobject(py)?),
            Self::Add(name, _, None, pose) => {
                keywords.set_item("radius", 1.0)?;
                ("set_cloud", (name, Vec::<f64>::new(), matrix_rows(pose)).into_pyobject(py)?)
            }
            Self::Add(name, link, Some(collider), pose) => {
                let object = match collider.tree() {
                    Some(tree) => ObbTree::of(tree.clone()).into_py_any(py)?,
                    None => collider.shape().cloned().map(Shape).into_py_any(py)?,
                };
                keywords.set_item("radius", collider.radius())?;
                if let kind @ (ColliderKind::Solid | ColliderKind::Surface) = collider.kind() {
                    keywords.set_item("solid", kind == ColliderKind::Solid)?;
                }
                match link {
                    Some(link) => ("attach", (name, link, object, matrix_rows(pose)).into_pyobject(py)?),
                    None => ("add", (name, object, matrix_rows(pose)).into_pyobject(py)?),
                }
            }
        };
        Ok((method.into(), arguments, keywords))
    }
}

impl Edits {
    /// An object has got another holder and pose, and perhaps another collider. It keeps its place, and what it ignores.
    pub fn replace(&mut self, name: &str, holder: Option<String>, pose: Xform, new: Option<Option<Collider>>) {
        self.0.retain(|edit| !matches!(edit, Edit::Move(own, _) | Edit::Touch(own, _) if own == name));
        match self.0.iter_mut().find(|edit| matches!(edit, Edit::Add(own, ..) if own == name)) {
            Some(Edit::Add(_, link, collider, place)) => {
                (*link, *collider, *place) = (holder, new.unwrap_or(collider.take()), pose)
            }
            _ => self.0.push(Edit::Add(name.into(), holder, new.flatten(), pose)),
        }
    }
    pub fn record(&mut self, edit: Edit) {
        self.0.retain(|earlier| !edit.undoes(earlier));
        self.0.extend(Some(edit).filter(|edit| !matches!(edit, Edit::Remove(_))));
    }
}

impl Robot {
    pub(super) fn saved<'py>(&self, py: Python<'py>) -> PyResult<(SavedSource<'py>, Vec<Call<'py>>, bool)> {
        let (Source { urdf, srdf, options, meshes }, edits) = (self.source.clone(), self.lock().1.clone());
        let meshes = meshes.into_iter().map(|(name, tree)| Ok((name, Bound::new(py, ObbTree::of(tree.clone()))?)));
        let source = (urdf, srdf, options.geometry == Geometry::Visual, meshes.collect::<PyResult<_>>()?);
        Ok((source, edits.0.iter().map(|edit| edit.call(py)).collect::<PyResult<_>>()?, options.keep_gltf_axes))
    }

    pub(super) fn restored(
        py: Python<'_>,
        (urdf, srdf, is_visual, meshes): SavedSource<'_>,
        calls: Vec<Call<'_>>,
        keep_gltf_axes: bool,
    ) -> Object {
        let geometry = if is_visual { Geometry::Visual } else { Geometry::Collision };
        let meshes = meshes.into_iter().map(|(name, tree)| (name, tree.get().0.clone())).collect();
        let options = LoadOptions::default().with_geometry(geometry).with_keep_gltf_axes(keep_gltf_axes);
        let robot = Self::of(py, Source { urdf, srdf, options, meshes })?.into_bound_py_any(py)?;
        for (method, arguments, keywords) in calls {
            robot.call_method(method, arguments, Some(&keywords))?;
        }
        Ok(robot.unbind())
    }
}
