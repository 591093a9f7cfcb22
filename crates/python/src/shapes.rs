//! Convex shapes, and their queries against a mesh at a pose.

use crate::inputs::{Any, Rows, one_point, one_pose, value_error};
use crate::meshes::ObbTree;
use crate::outputs::{Cell, Distance, Impact, Object};
use crate::pairs::{Pose, at_poses, contacts_at};
use crate::threads::answer;
use obbtree::glam::{DMat3, DQuat, DVec3};
use obbtree::{AnyShape, CastOptions, Error, Motion, ShapeKind};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// A solid convex shape, or a plane. In its queries it is A, and B is a mesh at `pose`.
#[pyclass(frozen, module = "obbtree")]
pub struct Shape(pub AnyShape);

fn primitive(shape: Result<obbtree::Shape, Error>) -> PyResult<Shape> {
    shape.map(|shape| Shape(shape.into())).map_err(value_error)
}

#[pymethods]
impl Shape {
    /// All points within `radius` of `center`.
    #[staticmethod]
    fn sphere(center: Any<'_, '_>, radius: f64) -> PyResult<Self> {
        primitive(obbtree::Shape::sphere(one_point(center, "the centre")?, radius))
    }

    /// All points within `radius` of a segment.
    #[staticmethod]
    fn capsule(start: Any<'_, '_>, end: Any<'_, '_>, radius: f64) -> PyResult<Self> {
        primitive(obbtree::Shape::capsule(one_point(start, "the start")?, one_point(end, "the end")?, radius))
    }

    /// A box that is turned about its centre by a 3x3 rotation matrix, or by `None`.
    #[staticmethod]
    fn cuboid(center: Any<'_, '_>, rotation: Option<Any<'_, '_>>, half_extents: Any<'_, '_>) -> PyResult<Self> {
        let rows = rotation.map(|rotation| Rows::points(rotation, "the rotation")).transpose()?;
        let matrix = rows.map_or(Some(DMat3::IDENTITY), |rows| {
            Some(DMat3::from_cols_array(&rows.numbers.try_into().ok()?).transpose())
        });
        let is_rotation = |matrix: &DMat3| {
            (matrix.transpose() * *matrix).abs_diff_eq(DMat3::IDENTITY, 1e-3) && matrix.determinant() > 0.0
        };
        let matrix =
            matrix.filter(is_rotation).ok_or_else(|| value_error("the rotation must be a 3x3 rotation matrix"))?;
        primitive(obbtree::Shape::cuboid(
            one_point(center, "the centre")?,
            DQuat::from_mat3(&matrix),
            one_point(half_extents, "the half-extents")?,
        ))
    }

    /// The half-space behind the plane through a point. `normal` points out of it.
    #[staticmethod]
    fn plane(point: Any<'_, '_>, normal: Any<'_, '_>) -> PyResult<Self> {
        primitive(obbtree::Shape::plane(one_point(point, "the point")?, one_point(normal, "the normal")?))
    }

    /// The cylinder between the centres of its caps.
    #[staticmethod]
    fn cylinder(start: Any<'_, '_>, end: Any<'_, '_>, radius: f64) -> PyResult<Self> {
        primitive(obbtree::Shape::cylinder(one_point(start, "the start")?, one_point(end, "the end")?, radius))
    }

    /// The cone from the centre of its base to its apex.
    #[staticmethod]
    fn cone(base: Any<'_, '_>, apex: Any<'_, '_>, radius: f64) -> PyResult<Self> {
        primitive(obbtree::Shape::cone(one_point(base, "the base")?, one_point(apex, "the apex")?, radius))
    }

    /// The convex hull of some points.
    #[staticmethod]
    fn convex_hull(points: Any<'_, '_>) -> PyResult<Self> {
        obbtree::Shape::convex_hull(Rows::points(points, "points")?.all_points())
            .map(|hull| Self(hull.into()))
            .map_err(value_error)
    }

    /// All points within `radius` of this shape.
    fn rounded(&self, radius: f64) -> PyResult<Self> {
        self.0.clone().rounded(radius).map(Self).map_err(value_error)
    }

    /// The shape at a pose, which may also scale it evenly.
    fn transformed(&self, pose: Pose<'_, '_>) -> PyResult<Self> {
        self.0.transformed(&one_pose(pose)?).map(Self).map_err(value_error)
    }

    fn __reduce__(&self, py: Python<'_>) -> Object {
        let points = |ends: [DVec3; 2]| ends.map(<[f64; 3]>::from);
        let (constructor, arguments) = match self.0.kind() {
            ShapeKind::Sphere { center } => ("sphere", (center.to_array(), 0).into_pyobject(py)?),
            ShapeKind::Capsule { ends: [start, end] } => {
                ("capsule", (start.to_array(), end.to_array(), 0).into_pyobject(py)?)
            }
            ShapeKind::Plane { point, normal } => ("plane", (point.to_array(), normal.to_array()).into_pyobject(py)?),
            ShapeKind::Cylinder { ends, radius } => {
                ("cylinder", (points(ends)[0], points(ends)[1], radius).into_pyobject(py)?)
            }
            ShapeKind::Cone { base, apex, radius } => {
                ("cone", (base.to_array(), apex.to_array(), radius).into_pyobject(py)?)
            }
            ShapeKind::Cuboid(obb) => {
                let rows = DMat3::from_cols_array_2d(&obb.axes().map(Into::into)).transpose().to_cols_array_2d();
                ("cuboid", (obb.center().to_array(), rows, obb.half_extents().to_array()).into_pyobject(py)?)
            }
            ShapeKind::Hull { points, pose } => {
                let points = points.iter().map(|&point| pose.transform_point(point)).collect();
                ("convex_hull", (DVec3::many(points, py)?,).into_pyobject(py)?)
            }
            _ => unreachable!("Python makes no other shape"),
        };
        (py.get_type::<Self>().getattr("_restore")?, (constructor, arguments, self.0.radius())).into_py_any(py)
    }

    #[staticmethod]
    fn _restore(constructor: &str, arguments: &Bound<'_, PyTuple>, radius: f64) -> PyResult<Self> {
        arguments.py().get_type::<Self>().call_method1(constructor, arguments)?.cast::<Self>()?.get().rounded(radius)
    }

    /// Whether it touches any triangle.
    #[pyo3(signature = (mesh, pose = None))]
    fn collide(&self, py: Python<'_>, mesh: &ObbTree, pose: Pose<'_, '_>) -> Object {
        at_poses(py, pose, |xform| Ok(self.0.collide(mesh.tree(), xform)))?.verdicts(py)
    }

    /// The triangles that it touches, sorted; for many poses, a list of those arrays.
    #[pyo3(signature = (mesh, pose = None))]
    fn collide_all(&self, py: Python<'_>, mesh: &ObbTree, pose: Pose<'_, '_>) -> Object {
        let answers = at_poses(py, pose, |xform| {
            let mut triangles = Vec::new();
            self.0.collide_all(mesh.tree(), xform, &mut triangles);
            triangles.sort_unstable();
            Ok(triangles.into_iter().map(i64::from).collect())
        })?;
        answers.each(py, |triangles| Cell::many(triangles, py))
    }

    /// Its gap to the mesh's surface.
    #[pyo3(signature = (mesh, pose = None))]
    fn distance(&self, py: Python<'_>, mesh: &ObbTree, pose: Pose<'_, '_>) -> PyResult<Distance> {
        Distance::of(py, &at_poses(py, pose, |xform| Ok(self.0.distance(mesh.tree(), xform)))?)
    }

    /// As the function `contacts`.
    #[pyo3(signature = (mesh, pose = None, margin = 0.0))]
    fn contacts(&self, py: Python<'_>, mesh: &ObbTree, pose: Pose<'_, '_>, margin: f64) -> Object {
        mesh.collider(py)?;
        contacts_at(py, pose, |xform, found| self.0.contacts(mesh.tree(), xform, margin, found))
    }

    /// The first hit as it moves by `shift`, or `None`. It stops `skin` short, and what it slides along or leaves is no
    /// hit. `cull_back_faces` ignores the triangles that it comes at from behind.
    #[pyo3(signature = (shift, mesh, pose = None, *, skin = 0.0, cull_back_faces = false))]
    fn cast(&self, shift: Any<'_, '_>, mesh: &ObbTree, pose: Pose<'_, '_>, skin: f64, cull_back_faces: bool) -> Object {
        let (py, options) = (shift.py(), CastOptions::default().with_skin(skin).with_cull_back_faces(cull_back_faces));
        let (shifts, poses) = (Rows::points(shift, "a shift")?, Rows::poses(pose)?);
        let cast = |at: usize| self.0.cast(shifts.point(at), mesh.tree(), &poses.pose(at)?, &options);
        Impact::of(py, &answer(py, &[&shifts, &poses], cast)?)
    }

    /// As the function `sweep`, where the shape moves from `start` to `end` and the mesh stands at `pose`.
    #[pyo3(signature = (mesh, pose, start, end, tolerance = 1e-6))]
    fn sweep(
        &self,
        mesh: &Bound<'_, ObbTree>,
        pose: Pose<'_, '_>,
        start: Pose<'_, '_>,
        end: Pose<'_, '_>,
        tolerance: f64,
    ) -> Object {
        let (py, tree) = (mesh.py(), mesh.get().tree());
        let (poses, starts, ends) = (Rows::poses(pose)?, Rows::poses(start)?, Rows::poses(end)?);
        let first_impact = |at: usize| {
            let (xform, motion) = (poses.pose(at)?, Motion::new(&starts.pose(at)?, &ends.pose(at)?)?);
            self.0.sweep(tree, &xform, &motion, tolerance)
        };
        Impact::of(py, &answer(py, &[&poses, &starts, &ends], first_impact)?)
    }
}
