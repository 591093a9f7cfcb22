//! A robot and its world.

mod answers;
mod pickle;

pub use answers::{Clearance, MotionCheck, NearPairs};

use crate::inputs::{Any, Rows, one_pose, value_error, warn};
use crate::meshes::ObbTree;
use crate::outputs::{Answers, Object, matrix_rows, shaped, table};
use crate::pairs::Pose;
use crate::shapes::Shape;
use crate::threads::{answer_or, shared};
use obbtree::{Collider, ColliderKind};
use obbtree_robot::{Cause, Geometry, LoadOptions, MotionOptions, RobotError, Source};
use pickle::Edits;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyFileNotFoundError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyList};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

fn robot_error(error: RobotError) -> PyErr {
    match &error {
        RobotError::File { cause: Cause::Io(cause), .. } => std::io::Error::new(cause.kind(), error.to_string()).into(),
        RobotError::File { cause: Cause::MissingMesh { .. }, .. } => PyFileNotFoundError::new_err(error.to_string()),
        RobotError::File { .. } => std::io::Error::other(error.to_string()).into(),
        _ => value_error(error),
    }
}

/// A robot from a URDF, with its obstacles. A configuration `q` has a value for each of `joint_names`, in that
/// order or as a dict. An array of them runs on all cores.
#[pyclass(frozen, module = "obbtree")]
pub struct Robot {
    source: Source,
    /// A query takes the robot as it is then, so another thread may change it meanwhile.
    state: Mutex<(Arc<obbtree_robot::Robot>, Edits)>,
}

impl Robot {
    fn of(py: Python<'_>, mut source: Source) -> PyResult<Self> {
        let robot = shared(py, || source.robot(&Default::default()))?.map_err(robot_error)?;
        Ok(Self { source, state: Mutex::new((Arc::new(robot), Edits::default())) })
    }

    fn lock(&self) -> MutexGuard<'_, (Arc<obbtree_robot::Robot>, Edits)> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn now(&self) -> Arc<obbtree_robot::Robot> {
        self.lock().0.clone()
    }

    fn configurations(&self, q: Any<'_, '_>) -> PyResult<(Arc<obbtree_robot::Robot>, Rows)> {
        let robot = self.now();
        if let Ok(by_name) = q.cast::<PyDict>() {
            let value = |name: &String| {
                by_name.get_item(name)?.ok_or_else(|| value_error(format!("q lacks the joint {name:?}")))
            };
            let values = robot.joint_names().iter().map(value).collect::<PyResult<Vec<_>>>()?;
            // Those that mimic another may be there, as `joint_values` gives them.
            let known = robot.joint_values(&vec![0.0; values.len()]).map_err(robot_error)?;
            for name in by_name.keys() {
                if !known.iter().any(|own| name.eq(own.0).unwrap_or(false)) {
                    return Err(value_error(format!("the robot has no joint {name:?}")));
                }
            }
            return self.configurations(PyList::new(q.py(), values)?.as_any());
        }
        Rows::new(q, "a configuration", &[robot.joint_names().len()]).map(|rows| (robot, rows))
    }

    fn one_configuration(&self, q: Any<'_, '_>) -> PyResult<Vec<f64>> {
        let rows = self.configurations(q)?.1;
        rows.count().is_none().then(|| rows.row(0).to_vec()).ok_or_else(|| value_error("q must be one configuration"))
    }

    fn edit(&self, py: Python<'_>, edit: pickle::Edit) -> PyResult<()> {
        self.change(py, |robot, edits| edit.apply(robot).map(|()| edits.record(edit)))
    }

    fn change(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut obbtree_robot::Robot, &mut Edits) -> Result<(), RobotError> + Send,
    ) -> PyResult<()> {
        let locked = || {
            let (robot, edits) = &mut *self.lock();
            change(Arc::make_mut(robot), edits)
        };
        shared(py, locked)?.map_err(robot_error)
    }
}

/// An array of points is a cloud, and gives none if no point is finite. `solid` overrules whether a mesh has an inside.
fn collider_of(object: Any<'_, '_>, radius: f64, solid: Option<bool>) -> PyResult<Option<Collider>> {
    let py = object.py();
    let collider = if let Ok(shape) = object.cast::<Shape>() {
        shape.get().0.clone().into()
    } else if let Ok(tree) = object.cast::<ObbTree>() {
        let tree = tree.get();
        match solid {
            None => tree.collider(py)?.clone(),
            Some(true) => shared(py, || Collider::solid(tree.0.clone()))?,
            Some(false) => Collider::surface(tree.0.clone()),
        }
    } else if object.hasattr("faces")? {
        return collider_of(&py.get_type::<ObbTree>().call1((object,))?, radius, solid);
    } else {
        let points = Rows::points(object, "points")?;
        let finite: Vec<[f64; 3]> =
            points.all_points().iter().copied().filter(|point| point.iter().all(|own| own.is_finite())).collect();
        if finite.is_empty() {
            return Ok(None);
        }
        shared(py, || Collider::cloud(&finite, 0.0))?.map_err(value_error)?
    };
    if solid.is_some() && matches!(collider.kind(), ColliderKind::Shape | ColliderKind::Cloud) {
        return Err(value_error("only a mesh takes `solid`"));
    }
    collider.rounded(radius).map(Some).map_err(value_error)
}

fn motion_options(margin: f64, tolerance: f64) -> MotionOptions {
    MotionOptions::default().with_margin(margin).with_tolerance(tolerance)
}

#[pymethods]
impl Robot {
    /// Reads a URDF and its meshes. `package://NAME/...` is looked for in each of `packages`, and then in the folders
    /// above the URDF. `geometry` is "collision" or "visual". A glTF mesh is turned from y up to z up, unless
    /// `keep_gltf_axes` is set.
    #[staticmethod]
    #[pyo3(signature = (urdf, *, srdf = None, packages = Vec::new(), geometry = "collision", keep_gltf_axes = false))]
    fn load(
        py: Python<'_>,
        urdf: PathBuf,
        srdf: Option<PathBuf>,
        packages: Vec<PathBuf>,
        geometry: &str,
        keep_gltf_axes: bool,
    ) -> PyResult<Self> {
        let mut options = LoadOptions::default().with_packages(packages).with_keep_gltf_axes(keep_gltf_axes);
        options.srdf = srdf;
        options.geometry = match geometry {
            "collision" => Geometry::Collision,
            "visual" => Geometry::Visual,
            _ => {
                return Err(value_error(format!("the geometry must be \"collision\" or \"visual\", not {geometry:?}")));
            }
        };
        let robot = Self::of(py, Source::read(&urdf, &options, &Default::default()).map_err(robot_error)?)?;
        warn(py, &urdf, robot.now().notes()).map(|()| robot)
    }

    /// The order of `q`. Joints that mimic another are not in it.
    #[getter]
    fn joint_names(&self) -> Vec<String> {
        self.now().joint_names().to_vec()
    }

    /// The lower and upper limit of each, as an array of shape (n, 2). A continuous joint has -pi and pi.
    #[getter]
    fn limits(&self, py: Python<'_>) -> Object {
        table(py, self.now().limits().to_vec())
    }

    /// The order of `link_poses`.
    #[getter]
    fn link_names(&self) -> Vec<String> {
        self.now().link_names().map(Into::into).collect()
    }

    /// A dict of every joint that moves, those that mimic another too.
    fn joint_values(&self, py: Python<'_>, q: Any<'_, '_>) -> Object {
        let (robot, q) = self.configurations(q)?;
        answer_or(py, &[&q], |at| robot.joint_values(q.row(at)))?
            .each(py, |values| values.into_py_dict(py)?.into_py_any(py))
    }

    /// The pose of each link in the world, as an array of shape (links, 4, 4).
    fn link_poses(&self, py: Python<'_>, q: Any<'_, '_>) -> Object {
        let (robot, q) = self.configurations(q)?;
        let poses = answer_or(py, &[&q], |at| robot.link_poses(q.row(at)))?;
        shaped(py, &poses, &[robot.link_names().count(), 4, 4], |poses| {
            poses.iter().map(matrix_rows).collect::<Vec<_>>().into_flattened().into_flattened()
        })
    }

    /// Puts the root link at a pose in the world. From then on the base meets obstacles too.
    fn set_base_pose(&self, py: Python<'_>, pose: Any<'_, '_>) -> PyResult<()> {
        self.edit(py, pickle::Edit::Base(one_pose(Some(pose))?))
    }

    /// Adds an obstacle: a mesh, a `Shape`, or an array of points. `radius` makes it that much thicker. A mesh has an
    /// inside if it faces outward and has no wide holes, unless `solid` says otherwise.
    #[pyo3(signature = (name, object, pose = None, *, radius = 0.0, solid = None))]
    fn add(
        &self,
        name: String,
        object: Any<'_, '_>,
        pose: Pose<'_, '_>,
        radius: f64,
        solid: Option<bool>,
    ) -> PyResult<()> {
        self.edit(object.py(), pickle::Edit::Add(name, None, collider_of(object, radius, solid)?, one_pose(pose)?))
    }

    /// Fixes such an object to a link, at a pose in the link's frame.
    #[pyo3(signature = (name, link, object, pose = None, *, radius = 0.0, solid = None))]
    fn attach(
        &self,
        name: String,
        link: String,
        object: Any<'_, '_>,
        pose: Pose<'_, '_>,
        radius: f64,
        solid: Option<bool>,
    ) -> PyResult<()> {
        self.edit(
            object.py(),
            pickle::Edit::Add(name, Some(link), collider_of(object, radius, solid)?, one_pose(pose)?),
        )
    }

    /// Fixes an obstacle to a link, where it is at `q`. It is no longer tested against the links in `touching`.
    #[pyo3(signature = (name, link, q, touching = Vec::new()))]
    fn attach_obstacle(&self, name: String, link: String, q: Any<'_, '_>, touching: Vec<String>) -> PyResult<()> {
        let (py, q) = (q.py(), self.one_configuration(q)?);
        self.change(py, |robot, edits| {
            let pose =
                robot.attach_obstacle(&name, &link, &q, &touching.iter().map(String::as_str).collect::<Vec<_>>())?;
            edits.replace(&name, Some(link), pose, None);
            edits.record(pickle::Edit::Touch(name, touching));
            Ok(())
        })
    }

    /// Sets the links that an attached object may touch, until it is detached.
    fn set_touching(&self, py: Python<'_>, name: String, links: Vec<String>) -> PyResult<()> {
        self.edit(py, pickle::Edit::Touch(name, links))
    }

    /// Leaves an attached object where it is at `q`, as an obstacle.
    fn detach(&self, name: &str, q: Any<'_, '_>) -> PyResult<()> {
        let (py, q) = (q.py(), self.one_configuration(q)?);
        self.change(py, |robot, edits| robot.detach(name, &q).map(|pose| edits.replace(name, None, pose, None)))
    }

    /// Adds a camera's frame as an obstacle, or replaces the one of that name. Points that are not finite are dropped. With
    /// `q`, so are those within `padding` of the robot there.
    #[pyo3(signature = (name, points, pose = None, *, radius, q = None, padding = 0.0))]
    fn set_cloud(
        &self,
        name: &str,
        points: Any<'_, '_>,
        pose: Pose<'_, '_>,
        radius: f64,
        q: Option<Any<'_, '_>>,
        padding: f64,
    ) -> PyResult<()> {
        let (py, points, pose) = (points.py(), Rows::points(points, "points")?, one_pose(pose)?);
        let q = q.map(|q| self.one_configuration(q)).transpose()?;
        self.change(py, |robot, edits| {
            let cloud =
                robot.set_cloud(name, points.all_points(), radius, &pose, q.as_deref().map(|q| (q, padding)))?;
            edits.replace(name, None, pose, Some(cloud));
            Ok(())
        })
    }

    /// Sets the margin between the robot's own links and what they hold. That of a query is then the world's alone.
    fn set_self_margin(&self, py: Python<'_>, margin: Option<f64>) -> PyResult<()> {
        self.edit(py, pickle::Edit::SelfMargin(margin))
    }

    /// The obstacles and attached objects, as a dict of the link that holds each, or `None`.
    #[getter]
    fn objects(&self, py: Python<'_>) -> Object {
        self.now().object_names().into_py_dict(py)?.into_py_any(py)
    }

    /// The names of the pairs that queries test, sorted.
    #[getter]
    fn tested_pairs(&self, py: Python<'_>) -> Object {
        Vec::from_iter(self.now().tested_pairs().into_iter().map(<(_, _)>::from)).into_py_any(py)
    }

    /// Moves an obstacle.
    fn set_pose(&self, py: Python<'_>, name: String, pose: Any<'_, '_>) -> PyResult<()> {
        self.edit(py, pickle::Edit::Move(name, one_pose(Some(pose))?))
    }

    /// Takes out an obstacle or an attached object.
    fn remove(&self, py: Python<'_>, name: String) -> PyResult<()> {
        self.edit(py, pickle::Edit::Remove(name))
    }

    /// Sets whether two links or objects are left out of all answers. `False` has them tested, whatever the default is.
    #[pyo3(signature = (a, b, is_ignored = true))]
    fn set_ignored(&self, py: Python<'_>, a: String, b: String, is_ignored: bool) -> PyResult<()> {
        self.edit(py, pickle::Edit::Ignore([a, b], is_ignored))
    }

    /// Whether any pair touches, or is within `margin`.
    #[pyo3(signature = (q, margin = 0.0))]
    fn collide(&self, py: Python<'_>, q: Any<'_, '_>, margin: f64) -> Object {
        let (robot, q) = self.configurations(q)?;
        answer_or(py, &[&q], |at| robot.collide(q.row(at), margin).map(|pair| pair.is_some()))?.verdicts(py)
    }

    /// The names of every such pair, sorted.
    #[pyo3(signature = (q, margin = 0.0))]
    fn colliding_pairs(&self, py: Python<'_>, q: Any<'_, '_>, margin: f64) -> Object {
        let (robot, q) = self.configurations(q)?;
        let found = answer_or(py, &[&q], |at| robot.colliding_pairs(q.row(at), margin))?;
        found.each(py, |pairs| Vec::from_iter(pairs.into_iter().map(<(_, _)>::from)).into_py_any(py))
    }

    /// The least gap of all pairs. Where none is within `limit`, it is infinite.
    #[pyo3(signature = (q, limit = f64::INFINITY))]
    fn distance(&self, py: Python<'_>, q: Any<'_, '_>, limit: f64) -> PyResult<Clearance> {
        let (robot, q) = self.configurations(q)?;
        Clearance::of(py, answer_or(py, &[&q], |at| robot.distance(q.row(at), limit))?, robot.joint_names().len())
    }

    /// Each pair that is within `limit`, with its signed distance and its row of the Jacobian. Many `q` give a list.
    fn distances(&self, py: Python<'_>, q: Any<'_, '_>, limit: f64) -> Object {
        let (robot, q) = self.configurations(q)?;
        let found = answer_or(py, &[&q], |at| robot.distances(q.row(at), limit))?;
        found.each(py, |near| NearPairs::of(py, near, robot.joint_names().len())?.into_py_any(py))
    }

    /// Whether `check_motion` finds no hit. It refuses a blocked line many times as soon.
    #[pyo3(signature = (start, end, margin = 0.0, tolerance = 1e-4))]
    fn is_motion_free(&self, start: Any<'_, '_>, end: Any<'_, '_>, margin: f64, tolerance: f64) -> Object {
        let (py, options) = (start.py(), motion_options(margin, tolerance));
        let ((robot, start), (_, end)) = (self.configurations(start)?, self.configurations(end)?);
        answer_or(py, &[&start, &end], |at| robot.is_motion_free(start.row(at), end.row(at), &options))?.verdicts(py)
    }

    /// Proves that the straight line from `start` to `end` keeps `margin`, or gives the first time at which it may not.
    #[pyo3(signature = (start, end, margin = 0.0, tolerance = 1e-4))]
    fn check_motion(&self, start: Any<'_, '_>, end: Any<'_, '_>, margin: f64, tolerance: f64) -> PyResult<MotionCheck> {
        let (py, options) = (start.py(), motion_options(margin, tolerance));
        let ((robot, start), (_, end)) = (self.configurations(start)?, self.configurations(end)?);
        MotionCheck::of(
            py,
            answer_or(py, &[&start, &end], |at| robot.check_motion(start.row(at), end.row(at), &options))?,
            1,
        )
    }

    /// The same from each waypoint to the next. Waypoint `k` is at time `k`.
    #[pyo3(signature = (waypoints, margin = 0.0, tolerance = 1e-4))]
    fn check_path(&self, py: Python<'_>, waypoints: Any<'_, '_>, margin: f64, tolerance: f64) -> PyResult<MotionCheck> {
        let ((robot, q), options) = (self.configurations(waypoints)?, motion_options(margin, tolerance));
        if q.axes.len() > 1 {
            return Err(value_error("the waypoints must be those of one path"));
        }
        let waypoints: Vec<&[f64]> = (0..q.count().unwrap_or(1)).map(|at| q.row(at)).collect();
        let hit = py.detach(|| robot.check_path(&waypoints, &options)).map_err(robot_error)?;
        MotionCheck::of(py, Answers::One(hit), waypoints.len() - 1)
    }

    fn __reduce__(&self, py: Python<'_>) -> Object {
        (py.get_type::<Self>().getattr("_restore")?, self.saved(py)?).into_py_any(py)
    }

    #[staticmethod]
    fn _restore(
        py: Python<'_>,
        source: pickle::SavedSource<'_>,
        calls: Vec<pickle::Call<'_>>,
        keep_gltf_axes: bool,
    ) -> Object {
        Self::restored(py, source, calls, keep_gltf_axes)
    }

    fn __repr__(&self) -> String {
        format!("Robot({:?}, {} joints)", self.source.urdf.0, self.now().joint_names().len())
    }
}
