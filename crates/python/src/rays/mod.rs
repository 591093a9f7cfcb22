//! Rays against a mesh at a pose.

mod batch;

use crate::inputs::{Any, Rows, common_axes, value_error};
use crate::meshes::ObbTree;
use crate::outputs::{Answers, Cell, Object, RayHit};
use crate::pairs::Pose;
use crate::threads::answer;
use numpy::{PyArray1, PyArrayMethods};
use obbtree::Error;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

/// The points `origin + t * direction`, from `t = 0` on. Either may be an array, for many rays.
#[pyclass(frozen, module = "obbtree")]
pub struct Ray {
    pub ends: [Rows; 2],
    is_segment: bool,
}

impl Ray {
    fn checked(ends: [Rows; 2], is_segment: bool) -> PyResult<Self> {
        let (count, ray) = (common_axes(&[&ends[0], &ends[1]])?.iter().product(), Self { ends, is_segment });
        (0..count).try_for_each(|at| ray.get(at).map(drop)).map_err(value_error).map(|()| ray)
    }

    #[inline]
    pub fn get(&self, at: usize) -> Result<obbtree::Ray, Error> {
        let (first, second) = (self.ends[0].point(at), self.ends[1].point(at));
        if self.is_segment { obbtree::Ray::segment(first, second) } else { obbtree::Ray::new(first, second) }
    }
}

#[pymethods]
impl Ray {
    #[new]
    fn new(origin: Any<'_, '_>, direction: Any<'_, '_>) -> PyResult<Self> {
        Self::checked([Rows::points(origin, "an origin")?, Rows::points(direction, "a direction")?], false)
    }

    /// The segment between two points, along which `t` runs from 0 to 1.
    #[staticmethod]
    fn segment(start: Any<'_, '_>, end: Any<'_, '_>) -> PyResult<Self> {
        Self::checked([Rows::points(start, "a start")?, Rows::points(end, "an end")?], true)
    }

    /// The nearest hit, or `None`.
    #[pyo3(signature = (mesh, pose = None))]
    fn cast(&self, py: Python<'_>, mesh: &ObbTree, pose: Pose<'_, '_>) -> Object {
        let poses = Rows::poses(pose)?;
        if self.is_batch() && poses.count().is_none() {
            let xform = poses.pose(0).map_err(value_error)?;
            let cast = |rays: &[obbtree::Ray]| obbtree::cast_batch(rays, mesh.tree(), &xform);
            return Ok(self.cast_batch(py, cast, |hit| hit, None)?.1);
        }
        RayHit::of(
            py,
            &answer(py, &[&self.ends[0], &self.ends[1], &poses], |at| {
                Ok(self.get(at)?.cast(mesh.tree(), &poses.pose(at)?))
            })?,
        )
    }

    fn __reduce__(&self, py: Python<'_>) -> Object {
        let array = |rows: &Rows| PyArray1::from_slice(py, &rows.numbers).reshape([&rows.axes[..], &[3]].concat());
        let class = py.get_type::<Self>().into_any();
        let constructor = if self.is_segment { class.getattr("segment")? } else { class };
        (constructor, (array(&self.ends[0])?, array(&self.ends[1])?)).into_py_any(py)
    }

    /// A hit for every triangle that it meets, nearest first, as arrays. Many rays give the index of each hit's ray too.
    #[pyo3(signature = (mesh, pose = None))]
    fn cast_all(&self, py: Python<'_>, mesh: &ObbTree, pose: Pose<'_, '_>) -> Object {
        let poses = Rows::poses(pose)?;
        let of_each = answer(py, &[&self.ends[0], &self.ends[1], &poses], |at| {
            let mut hits = Vec::new();
            self.get(at)?.cast_all(mesh.tree(), &poses.pose(at)?, &mut hits);
            Ok(hits)
        })?;
        let as_arrays = |hits: Vec<_>| {
            let axes = vec![hits.len()];
            RayHit::of(py, &Answers::Many(hits.into_iter().map(Some).collect(), axes))
        };
        match of_each {
            Answers::One(hits) => as_arrays(hits),
            Answers::Many(all, _) => {
                let rays = (0_i64..).zip(&all).flat_map(|(ray, hits)| std::iter::repeat_n(ray, hits.len()));
                (Cell::many(rays.collect(), py)?, as_arrays(all.concat())?).into_py_any(py)
            }
        }
    }

    /// Whether there is any hit.
    #[pyo3(signature = (mesh, pose = None))]
    fn collide(&self, py: Python<'_>, mesh: &ObbTree, pose: Pose<'_, '_>) -> Object {
        let poses = Rows::poses(pose)?;
        if self.is_batch() && poses.count().is_none() {
            return self.collide_batch(py, mesh.tree(), &poses.pose(0).map_err(value_error)?);
        }
        answer(py, &[&self.ends[0], &self.ends[1], &poses], |at| {
            Ok(self.get(at)?.collide(mesh.tree(), &poses.pose(at)?))
        })?
        .verdicts(py)
    }
}
