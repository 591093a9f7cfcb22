//! A robot's answers, as Python has them.

use crate::outputs::{Answers, record, shaped};
use obbtree::glam::DVec3;
use obbtree_robot::MotionHit;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

record!(
    /// The least gap, its pair of names, their nearest points in the world, and its gradient by `q`. In an overlap the
    /// distance is minus the depth. Beyond the limit it is infinite, and the rest is `None` or NaN.
    Clearance { distance, pair, point_a, point_b, gradient }
);
record!(
    /// A motion is proven to keep its margin until `time`, which is its end unless it has `hit`. The `pair` is then
    /// within the tolerance of the margin, unless the proof `ran_out` of work.
    MotionCheck { hit, time, pair, ran_out }
);

record!(
    /// Each pair within the limit has a row in each array. `jacobian` has the derivatives of the distances by `q`, and
    /// `normal` the direction in which a move of the second widens the gap.
    NearPairs { distance, pair, point_a, point_b, normal, jacobian }
);

impl NearPairs {
    pub fn of(py: Python<'_>, found: Vec<obbtree_robot::Clearance<'_>>, joints: usize) -> PyResult<Self> {
        let pair = found.iter().map(|own| <(_, _)>::from(own.pair)).collect::<Vec<_>>().into_py_any(py)?;
        let count = found.len();
        let found = Answers::Many(found, vec![count]);
        Ok(Self {
            distance: found.column(py, |own| own.distance)?,
            point_a: found.column(py, |own| own.points[0])?,
            point_b: found.column(py, |own| own.points[1])?,
            normal: found.column(py, |own| own.normal)?,
            jacobian: shaped(py, &found, &[joints], |own| own.gradient.clone())?,
            pair,
        })
    }
}

impl Clearance {
    pub fn of(py: Python<'_>, found: Answers<Option<obbtree_robot::Clearance<'_>>>, joints: usize) -> PyResult<Self> {
        let point = |side: usize| found.column(py, |own| own.as_ref().map_or(DVec3::NAN, |own| own.points[side]));
        let gradient = |own: &Option<obbtree_robot::Clearance<'_>>| {
            own.as_ref().map_or_else(|| vec![f64::NAN; joints], |own| own.gradient.clone())
        };
        Ok(Self {
            distance: found.column(py, |own| own.as_ref().map_or(f64::INFINITY, |own| own.distance))?,
            point_a: point(0)?,
            point_b: point(1)?,
            gradient: shaped(py, &found, &[joints], gradient)?,
            pair: found.each(py, |own| own.map(|own| <(_, _)>::from(own.pair)).into_py_any(py))?,
        })
    }
}

impl MotionCheck {
    pub fn of(py: Python<'_>, found: Answers<Option<MotionHit<'_>>>, end: usize) -> PyResult<Self> {
        Ok(Self {
            hit: found.column(py, Option::is_some)?,
            time: found.column(py, |hit| hit.map_or(end as f64, |hit| hit.time))?,
            ran_out: found.column(py, |hit| hit.is_some_and(|hit| hit.ran_out))?,
            pair: found.each(py, |hit| hit.map(|hit| <(_, _)>::from(hit.pair)).into_py_any(py))?,
        })
    }
}
