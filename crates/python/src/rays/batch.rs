//! Large arrays of rays. A ray is so quick that copying its answer would show, so each run of them is written straight
//! into the arrays that Python gets.

use super::Ray;
use crate::inputs::{common_axes, value_error};
use crate::outputs::{Cell, Object, RayHit, with_axes};
use crate::threads::shared;
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use obbtree::glam::DVec3;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use rayon::prelude::*;

/// Rays for one thread to take at a time, and the fewest that make a batch.
const RUN: usize = 512;
/// Runs between looks for Ctrl-C.
const RUNS_IN_SLICE: usize = 256;

/// The rows of one run in each array.
struct Run<'r> {
    first: usize,
    hit: &'r mut [bool],
    t: &'r mut [f64],
    triangle: &'r mut [i64],
    /// Empty for the hits on a mesh.
    body: &'r mut [i64],
    /// Points, barycentrics and normals.
    vectors: [&'r mut [[f64; 3]]; 3],
}

type BodyOf<'b, T> = Option<&'b (dyn Fn(&T) -> i64 + Sync)>;

impl Run<'_> {
    fn write<T>(&mut self, found: &[Option<T>], hit_of: impl Fn(&T) -> &obbtree::RayHit, body_of: BodyOf<'_, T>) {
        for (row, found) in found.iter().enumerate() {
            let (t, triangle, vectors) = match found.as_ref().map(&hit_of) {
                Some(hit) => (hit.t, hit.triangle.into(), [hit.point, hit.barycentrics, hit.normal]),
                None => (f64::MISSING, i64::MISSING, [DVec3::MISSING; 3]),
            };
            (self.hit[row], self.t[row], self.triangle[row]) = (found.is_some(), t, triangle);
            self.vectors.iter_mut().zip(vectors).for_each(|(rows, vector)| rows[row] = vector.to_array());
            if let Some(body_of) = body_of {
                self.body[row] = found.as_ref().map_or(i64::MISSING, body_of);
            }
        }
    }
}

/// Works through the runs on all cores, and looks for Ctrl-C now and then.
fn in_slices<R: Send>(
    py: Python<'_>,
    mut runs: Vec<R>,
    work: impl Fn(&mut R) -> Result<(), obbtree::Error> + Sync,
) -> PyResult<()> {
    runs.chunks_mut(RUNS_IN_SLICE).try_for_each(|slice| {
        shared(py, || slice.par_iter_mut().try_for_each(&work))?.map_err(value_error)?;
        py.check_signals()
    })
}

impl Ray {
    pub fn is_batch(&self) -> bool {
        self.ends.iter().any(|rows| rows.count() >= Some(RUN))
    }

    fn run(&self, first: usize, count: usize) -> Result<Vec<obbtree::Ray>, obbtree::Error> {
        let mut rays = Vec::with_capacity(count);
        (first..first + count).try_for_each(|at| self.get(at).map(|ray| rays.push(ray))).map(|()| rays)
    }

    pub(super) fn collide_batch(&self, py: Python<'_>, mesh: &obbtree::ObbTree, xform: &obbtree::Xform) -> Object {
        let axes = common_axes(&[&self.ends[0], &self.ends[1]])?;
        let mut are_hit = vec![false; axes.iter().product()];
        let collide_run = |(at, run): &mut (usize, &mut [bool])| {
            self.run(*at * RUN, run.len()).map(|rays| run.copy_from_slice(&obbtree::any_hit_batch(&rays, mesh, xform)))
        };
        in_slices(py, are_hit.chunks_mut(RUN).enumerate().collect(), collide_run)?;
        with_axes(py, Cell::many(are_hit, py)?, axes)
    }

    /// The array of bodies, if they are asked for, and the hits.
    pub fn cast_batch<T>(
        &self,
        py: Python<'_>,
        cast: impl Fn(&[obbtree::Ray]) -> Vec<Option<T>> + Sync,
        hit_of: impl Fn(&T) -> &obbtree::RayHit + Sync,
        body_of: BodyOf<'_, T>,
    ) -> PyResult<(Py<PyAny>, Py<PyAny>)> {
        let axes = common_axes(&[&self.ends[0], &self.ends[1]])?;
        let count: usize = axes.iter().product();
        let (hit, t) = (PyArray1::<bool>::zeros(py, count, false), PyArray1::<f64>::zeros(py, count, false));
        let [triangle, body] =
            [count, body_of.map_or(0, |_| count)].map(|count| PyArray1::<i64>::zeros(py, count, false));
        let vectors = [(); 3].map(|()| PyArray2::<f64>::zeros(py, [count, 3], false));
        {
            let mut guards = (hit.readwrite(), t.readwrite(), triangle.readwrite(), body.readwrite());
            let mut vector_guards = vectors.each_ref().map(|array| array.readwrite());
            let mut runs = (guards.0.as_slice_mut()?.chunks_mut(RUN), guards.1.as_slice_mut()?.chunks_mut(RUN));
            let mut index_runs = [guards.2.as_slice_mut()?, guards.3.as_slice_mut()?].map(|all| all.chunks_mut(RUN));
            let [x, y, z] = vector_guards.each_mut().map(|guard| guard.as_slice_mut());
            let mut vector_runs = [x?, y?, z?].map(|all| all.as_chunks_mut().0.chunks_mut(RUN));
            let run = |first: usize| {
                let [triangle, body] = index_runs.each_mut().map(|runs| runs.next().unwrap_or_default());
                let vectors = vector_runs.each_mut().map(|runs| runs.next().unwrap_or_default());
                Some(Run { first, hit: runs.0.next()?, t: runs.1.next()?, triangle, body, vectors })
            };
            let cast_run = |run: &mut Run<'_>| {
                self.run(run.first, run.hit.len()).map(|rays| run.write(&cast(&rays), &hit_of, body_of))
            };
            in_slices(py, (0..).step_by(RUN).map_while(run).collect(), cast_run)?;
        }
        let shaped = |array: Bound<'_, PyAny>| with_axes(py, array.unbind(), axes);
        let [point, barycentrics, normal] = vectors.map(|array| shaped(array.into_any()));
        let hits = RayHit {
            hit: shaped(hit.into_any())?,
            t: shaped(t.into_any())?,
            point: point?,
            triangle: shaped(triangle.into_any())?,
            barycentrics: barycentrics?,
            normal: normal?,
        };
        Ok((if body_of.is_some() { shaped(body.into_any())? } else { py.None() }, hits.into_py_any(py)?))
    }
}
