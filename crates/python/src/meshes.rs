//! Trees and solids.

use crate::inputs::{Any, Rows, file_error, triangles, value_error, warn};
use crate::outputs::{Cell, Condition, Distance, MassProperties, Object, sorted_pairs, table};
use crate::threads::{answer, shared};
use obbtree::{BuildOptions, Collider, Winding};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

/// A triangle mesh with its tree of boxes, from vertices and faces of shape (n, 3), or from an object that has those
/// two, as a trimesh does. Queries are exact on the vertices as given, in `float64` too.
#[pyclass(frozen, module = "obbtree")]
pub struct ObbTree(pub Arc<obbtree::ObbTree>, OnceLock<Collider>);

/// Preparing may use all cores, which a single query must not.
fn prepared<'c>(
    py: Python<'_>,
    cell: &'c OnceLock<Collider>,
    make: impl FnOnce() -> Collider + Send,
) -> PyResult<&'c Collider> {
    cell.get().map_or_else(|| shared(py, make).map(|made| cell.get_or_init(|| made)), Ok)
}

impl ObbTree {
    pub fn of(tree: impl Into<Arc<obbtree::ObbTree>>) -> Self {
        Self(tree.into(), OnceLock::new())
    }

    pub fn tree(&self) -> &obbtree::ObbTree {
        &self.0
    }

    /// With the inside that it has by default.
    pub fn collider(&self, py: Python<'_>) -> PyResult<&Collider> {
        prepared(py, &self.1, || Collider::mesh(self.0.clone()))
    }
}

#[pymethods]
impl ObbTree {
    #[new]
    #[pyo3(signature = (vertices, faces = None))]
    fn new(py: Python<'_>, vertices: Any<'_, '_>, faces: Option<Any<'_, '_>>) -> PyResult<Self> {
        let (vertices, faces) = match faces {
            Some(faces) => (Rows::points(vertices, "vertices")?, triangles(faces)?),
            None if vertices.hasattr("faces")? => {
                return Self::new(py, &vertices.getattr("vertices")?, Some(&vertices.getattr("faces")?));
            }
            None => return Err(PyTypeError::new_err("give vertices and faces, or a mesh that has both")),
        };
        shared(py, || obbtree::ObbTree::from_f64(vertices.all_points(), &faces, BuildOptions::default()))?
            .map(Self::of)
            .map_err(value_error)
    }

    /// The tree of a point cloud. Answers name a point as they would a triangle.
    #[staticmethod]
    pub fn from_points(py: Python<'_>, points: Any<'_, '_>) -> PyResult<Self> {
        let points = Rows::points(points, "points")?;
        shared(py, || obbtree::ObbTree::from_points(points.all_points()))?.map(Self::of).map_err(value_error)
    }

    /// A tree of the same faces on other vertices, which is quicker than a new one while the mesh only bends.
    fn refitted(&self, py: Python<'_>, vertices: Any<'_, '_>) -> PyResult<Self> {
        let (vertices, mut tree) = (Rows::points(vertices, "vertices")?, self.tree().clone());
        shared(py, || tree.refit_f64(vertices.all_points()))?.map_err(value_error)?;
        Ok(Self::of(tree))
    }

    /// Reads a mesh file or a saved tree. A glTF's buffers must be in its own folder, or in one of `folders`.
    #[staticmethod]
    #[pyo3(signature = (path, *, folders = Vec::new()))]
    fn load(py: Python<'_>, path: PathBuf, folders: Vec<PathBuf>) -> PyResult<Self> {
        let reader = obbtree_io::Reader::default().with_folders(folders);
        let (tree, summary) = shared(py, || reader.read_tree_and_summary(&path))?.map_err(file_error)?;
        warn(py, &path, &summary.notes).map(|()| Self::of(tree))
    }

    /// Saves the tree. The file is replaced whole or not at all.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| obbtree_io::save_tree(self.tree(), path)).map_err(file_error)
    }

    /// Opens what `to_bytes` gave.
    #[staticmethod]
    fn from_bytes(py: Python<'_>, data: &[u8]) -> PyResult<Self> {
        shared(py, || obbtree::ObbTree::from_bytes(data))?.map(Self::of).map_err(value_error)
    }

    /// The saved format, which every later release opens.
    fn to_bytes<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, &self.tree().to_bytes())
    }

    /// A copy of the vertices.
    #[getter]
    fn vertices(&self, py: Python<'_>) -> Object {
        Cell::many(self.tree().positions(), py)
    }

    /// A copy of the faces. Answers name a triangle by its row here.
    #[getter]
    fn triangles(&self, py: Python<'_>) -> Object {
        table(py, self.tree().triangles().iter().map(|triangle| triangle.map(i64::from)).collect())
    }

    /// How many triangles there are.
    #[getter]
    fn triangle_count(&self) -> usize {
        self.tree().triangle_count()
    }

    fn _is_convex(&self, py: Python<'_>) -> PyResult<bool> {
        shared(py, || obbtree::bindings::is_convex(&self.0))
    }

    fn __reduce__(&self, py: Python<'_>) -> Object {
        (py.get_type::<Self>().getattr("from_bytes")?, (self.to_bytes(py),)).into_py_any(py)
    }

    fn __repr__(&self) -> String {
        format!("ObbTree({} triangles)", self.triangle_count())
    }
}

/// A mesh with its inside. The mesh may be open, inside out, or made of parts that overlap.
#[pyclass(frozen, module = "obbtree")]
pub struct Solid(pub obbtree::Solid<Arc<obbtree::ObbTree>>, OnceLock<Collider>, Arc<obbtree::ObbTree>);

impl Solid {
    pub fn collider(&self, py: Python<'_>) -> PyResult<&Collider> {
        prepared(py, &self.1, || Collider::from(&self.0))
    }

    /// With the films over its holes, for a query of two solids.
    pub fn sealed(&self, py: Python<'_>) -> PyResult<&obbtree::Solid<Arc<obbtree::ObbTree>>> {
        self.collider(py).map(|_| &self.0)
    }
}

#[pymethods]
impl Solid {
    #[new]
    pub fn new(py: Python<'_>, tree: &ObbTree) -> PyResult<Self> {
        shared(py, || Self(obbtree::Solid::from_tree(tree.0.clone()), OnceLock::new(), tree.0.clone()))
    }

    /// The mesh.
    #[getter]
    fn tree(&self) -> ObbTree {
        ObbTree::of(self.2.clone())
    }

    /// Whether a point is inside, with the solid at `pose`.
    #[pyo3(signature = (point, pose = None))]
    fn contains(&self, py: Python<'_>, point: Any<'_, '_>, pose: Option<Any<'_, '_>>) -> Object {
        let (points, poses) = (Rows::points(point, "a point")?, Rows::poses(pose)?);
        answer(py, &[&points, &poses], |at| self.0.contains(points.point(at), &poses.pose(at)?))?.verdicts(py)
    }

    /// The gap from a point to the surface, which is negative inside.
    #[pyo3(signature = (point, pose = None))]
    fn signed_distance(&self, py: Python<'_>, point: Any<'_, '_>, pose: Option<Any<'_, '_>>) -> PyResult<Distance> {
        let (points, poses) = (Rows::points(point, "a point")?, Rows::poses(pose)?);
        Distance::of(
            py,
            &answer(py, &[&points, &poses], |at| self.0.signed_distance(points.point(at), &poses.pose(at)?))?,
        )
    }

    /// The mesh's open edges, repeated faces, parts and winding.
    fn condition(&self, py: Python<'_>) -> PyResult<Condition> {
        let condition = self.0.condition();
        Ok(Condition {
            is_closed: condition.is_closed.one(py)?,
            has_inside: condition.has_inside.one(py)?,
            open_edges: condition.open_edges.into_py_any(py)?,
            repeated_faces: condition.repeated_faces.into_py_any(py)?,
            parts: condition.parts.into_py_any(py)?,
            winding: Winding::name(condition.winding).into_py_any(py)?,
        })
    }

    /// The volume, centroid and inertia. A sheet has none, and raises `ValueError`.
    fn mass_properties(&self, py: Python<'_>) -> PyResult<MassProperties> {
        let body = shared(py, || self.0.mass_properties())?.map_err(value_error)?;
        let inertia = table(py, body.inertia.to_cols_array_2d().into())?;
        Ok(MassProperties { mass: body.mass.one(py)?, center_of_mass: body.center_of_mass.one(py)?, inertia })
    }

    fn __getnewargs__(&self) -> (ObbTree,) {
        (self.tree(),)
    }
}

/// The pairs of triangles in which a mesh crosses itself, sorted, as an array of shape (n, 2).
#[pyfunction]
pub fn self_intersections(py: Python<'_>, mesh: &ObbTree) -> Object {
    let mut pairs = Vec::new();
    py.detach(|| obbtree::self_intersections(mesh.tree(), &mut pairs));
    table(py, sorted_pairs(pairs))
}

/// The point of a mesh that is nearest to `point`. It is the answer's `point_b`.
#[pyfunction]
#[pyo3(signature = (point, mesh, pose = None))]
pub fn nearest_point(
    py: Python<'_>,
    point: Any<'_, '_>,
    mesh: &ObbTree,
    pose: Option<Any<'_, '_>>,
) -> PyResult<Distance> {
    let (points, poses) = (Rows::points(point, "a point")?, Rows::poses(pose)?);
    Distance::of(
        py,
        &answer(py, &[&points, &poses], |at| obbtree::nearest_point(points.point(at), mesh.tree(), &poses.pose(at)?))?,
    )
}
