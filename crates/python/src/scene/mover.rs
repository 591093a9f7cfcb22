//! The character controller.

use super::{Scene, numbers};
use crate::copy_on_write::CopyOnWrite;
use crate::inputs::{Any, one_point, value_error};
use crate::outputs::{Answers, Cell, Impact, Object, matrix_rows, record, table};
use obbtree::bindings::{Walker, mover_options};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

record!(
    /// What a `Mover` stands on. The normal points up from it.
    Ground { body, triangle, point, normal }
);

/// A character controller: a capsule that slides along walls, climbs steps, keeps to the ground and rides platforms.
/// `height` is the whole capsule's, `position` is its centre, and `max_slope` is in radians. The defaults suit a person
/// in metres, with y up. Gravity and jumps are the caller's.
#[pyclass(frozen, module = "obbtree")]
pub struct Mover(pub(super) CopyOnWrite<Walker>);

record!(
    /// The last body of each kind that a `Mover`'s step met, or `None`. A slope is one that is too steep to stand on.
    Met { floor, slope, wall, ceiling, pusher }
);

#[pymethods]
impl Mover {
    #[new]
    #[pyo3(signature = (
        radius, height, position, *, up = None, skin = None, max_slope = None, step_height = None, snap_distance = None
    ))]
    #[allow(clippy::too_many_arguments, reason = "most are keywords")]
    fn new(
        radius: f64,
        height: f64,
        position: Any<'_, '_>,
        up: Option<Any<'_, '_>>,
        skin: Option<f64>,
        max_slope: Option<f64>,
        step_height: Option<f64>,
        snap_distance: Option<f64>,
    ) -> PyResult<Self> {
        let up = up.map(|up| one_point(up, "up")).transpose()?;
        let options = mover_options(up, skin, max_slope, step_height, snap_distance);
        let walker = Walker::new(radius, height, options, one_point(position, "the position")?);
        Ok(Self(CopyOnWrite::new(walker.map_err(value_error)?)))
    }

    /// Rides the ground, gets out of what overlaps it, and then moves by as much of `displacement` as it can.
    #[pyo3(signature = (scene, displacement, *, groups = u32::MAX, excluded = Vec::new()))]
    fn step(&self, scene: &Scene, displacement: Any<'_, '_>, groups: u32, excluded: Vec<i64>) -> PyResult<()> {
        let wish = one_point(displacement, "the displacement")?;
        let bodies = &scene.now(displacement.py())?.bodies;
        let found =
            bodies.ask((groups, &numbers(excluded)), |_, filter| self.0.edit(|own| own.step(bodies, wish, filter)));
        found.map_err(value_error)
    }

    /// Crouches or stands up, with the feet where they are. Without room, it changes nothing and gives `False`.
    #[pyo3(signature = (scene, height, *, groups = u32::MAX, excluded = Vec::new()))]
    fn set_height(
        &self,
        py: Python<'_>,
        scene: &Scene,
        height: f64,
        groups: u32,
        excluded: Vec<i64>,
    ) -> PyResult<bool> {
        let found = scene.now(py)?.bodies.ask((groups, &numbers(excluded)), |snapshot, filter| {
            self.0.edit(|own| own.mover.set_height(snapshot, &mut own.state, height, filter))
        });
        found.map_err(value_error)
    }

    /// Puts it in the air at a position.
    fn teleport(&self, position: Any<'_, '_>) -> PyResult<()> {
        let position = one_point(position, "the position")?;
        self.0.edit(|own| own.teleport(position)).map_err(value_error)
    }

    /// The centre of the capsule.
    #[getter]
    fn position(&self, py: Python<'_>) -> Object {
        self.0.get().state.position.one(py)
    }

    /// That of the whole capsule.
    #[getter]
    fn height(&self) -> f64 {
        self.0.get().mover.height()
    }

    /// How far the last step took it, with the ride and with pushes.
    #[getter]
    fn motion(&self, py: Python<'_>) -> Object {
        self.0.get().state.motion.one(py)
    }

    /// What the last step met.
    #[getter]
    fn met(&self, py: Python<'_>) -> PyResult<Met> {
        let [floor, slope, wall, ceiling, pusher] = self.0.get().met.map(|body| body.into_py_any(py));
        Ok(Met { floor: floor?, slope: slope?, wall: wall?, ceiling: ceiling?, pusher: pusher? })
    }

    /// It holds all that changes, so a copy can roll a game back.
    fn __copy__(&self) -> Self {
        Self(CopyOnWrite::new(Walker::clone(&self.0.get())))
    }

    /// What it stands on, or `None`.
    #[getter]
    fn ground(&self, py: Python<'_>) -> PyResult<Option<Ground>> {
        let own = self.0.get();
        let Some(ground) = own.state.ground else { return Ok(None) };
        Ok(Some(Ground {
            body: own.ground_body.into_py_any(py)?,
            triangle: ground.triangle.into_py_any(py)?,
            point: ground.point.one(py)?,
            normal: ground.normal.one(py)?,
        }))
    }

    /// How the ground under it moved in the last step, as a 4x4 matrix in the world.
    #[getter]
    fn ground_motion(&self, py: Python<'_>) -> Object {
        table(py, matrix_rows(&self.0.get().state.ground_motion).into())
    }

    /// Whether bodies overlap it and leave it no way out.
    #[getter]
    fn is_crushed(&self) -> bool {
        self.0.get().state.is_crushed
    }

    /// Each body that the last step ran into, with the hit.
    #[getter]
    fn hits(&self, py: Python<'_>) -> PyResult<Vec<(u64, Py<PyAny>)>> {
        self.0.get().hits.iter().map(|&(body, hit)| Ok((body, Impact::of(py, &Answers::One(Some(hit)))?))).collect()
    }
}
