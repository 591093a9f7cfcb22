//! Queries on two meshes. `pose` is B's in A's frame: a 4x4 matrix, an array of them, or nothing for the identity.

use crate::inputs::{Any, Rows};
use crate::meshes::{ObbTree, Solid};
use crate::outputs::{Answers, Contacts, Distance, Impact, Object, Penetration, sorted_pairs, table};
use crate::threads::answer;
use obbtree::bindings::with_manifolds;
use obbtree::{Error, Manifolds, Motion, Xform};
use pyo3::prelude::*;

pub type Pose<'a, 'py> = Option<Any<'a, 'py>>;

pub fn at_poses<T: Send>(
    py: Python<'_>,
    pose: Pose<'_, '_>,
    query: impl Fn(&Xform) -> Result<T, Error> + Sync,
) -> PyResult<Answers<T>> {
    let poses = Rows::poses(pose)?;
    answer(py, &[&poses], |at| query(&poses.pose(at)?))
}

pub fn contacts_at(
    py: Python<'_>,
    pose: Pose<'_, '_>,
    query: impl Fn(&Xform, &mut Manifolds) -> Result<(), Error> + Sync,
) -> Object {
    let answers = at_poses(py, pose, |xform| with_manifolds(|found| query(xform, found).map(|()| found.to_vec())))?;
    answers.each(py, |manifolds| Contacts::of(py, &manifolds))
}

/// Whether the surfaces of A and B share a point, exactly. Touching counts.
#[pyfunction]
#[pyo3(signature = (a, b, pose = None))]
pub fn collide(py: Python<'_>, a: &ObbTree, b: &ObbTree, pose: Pose<'_, '_>) -> Object {
    at_poses(py, pose, |xform| Ok(obbtree::collide(a.tree(), b.tree(), xform)))?.verdicts(py)
}

/// The pairs of triangles that meet, sorted, as an array of shape (n, 2); for many poses, a list of those.
#[pyfunction]
#[pyo3(signature = (a, b, pose = None))]
pub fn collide_all(py: Python<'_>, a: &ObbTree, b: &ObbTree, pose: Pose<'_, '_>) -> Object {
    let all_pairs = |xform: &Xform| {
        let mut pairs = Vec::new();
        obbtree::collide_all(a.tree(), b.tree(), xform, &mut pairs);
        Ok(sorted_pairs(pairs))
    };
    at_poses(py, pose, all_pairs)?.each(py, |pairs| table(py, pairs))
}

/// The least distance between the surfaces, which is 0 exactly where they collide.
#[pyfunction]
#[pyo3(signature = (a, b, pose = None))]
pub fn distance(py: Python<'_>, a: &ObbTree, b: &ObbTree, pose: Pose<'_, '_>) -> PyResult<Distance> {
    Distance::of(py, &at_poses(py, pose, |xform| Ok(obbtree::distance(a.tree(), b.tree(), xform)))?)
}

/// Whether the surfaces come within `margin` of each other.
#[pyfunction]
#[pyo3(signature = (a, b, pose = None, margin = 0.0))]
pub fn within(py: Python<'_>, a: &ObbTree, b: &ObbTree, pose: Pose<'_, '_>, margin: f64) -> Object {
    at_poses(py, pose, |xform| obbtree::within(a.tree(), b.tree(), xform, margin))?.verdicts(py)
}

/// Where A and B penetrate, touch, or face each other within `margin`; for many poses, a list of those.
#[pyfunction]
#[pyo3(signature = (a, b, pose = None, margin = 0.0))]
pub fn contacts(py: Python<'_>, a: &ObbTree, b: &ObbTree, pose: Pose<'_, '_>, margin: f64) -> Object {
    a.collider(py).and(b.collider(py))?;
    contacts_at(py, pose, |xform, found| obbtree::contacts(a.tree(), b.tree(), xform, margin, found))
}

/// The first contact as B goes from the pose `start` to `end`, or `None`. It may be early by the distance `tolerance`.
#[pyfunction]
#[pyo3(signature = (a, b, start, end, tolerance = 1e-6))]
pub fn sweep(
    py: Python<'_>,
    a: &ObbTree,
    b: &ObbTree,
    start: Pose<'_, '_>,
    end: Pose<'_, '_>,
    tolerance: f64,
) -> Object {
    let (starts, ends) = (Rows::poses(start)?, Rows::poses(end)?);
    let first_impact =
        |at: usize| obbtree::sweep(a.tree(), b.tree(), &Motion::new(&starts.pose(at)?, &ends.pose(at)?)?, tolerance);
    Impact::of(py, &answer(py, &[&starts, &ends], first_impact)?)
}

/// Whether two solids overlap, also where one is wholly inside the other.
#[pyfunction]
#[pyo3(signature = (a, b, pose = None))]
pub fn collide_solids(py: Python<'_>, a: &Solid, b: &Solid, pose: Pose<'_, '_>) -> Object {
    let (a, b) = (a.sealed(py)?, b.sealed(py)?);
    at_poses(py, pose, |xform| Ok(obbtree::collide_solids(a, b, xform)))?.verdicts(py)
}

/// A short translation of B that parts two solids, or `None` if they are apart. Its depth is an upper bound.
#[pyfunction]
#[pyo3(signature = (a, b, pose = None))]
pub fn penetration(py: Python<'_>, a: &Solid, b: &Solid, pose: Pose<'_, '_>) -> Object {
    let (a, b) = (a.sealed(py)?, b.sealed(py)?);
    Penetration::of(py, &at_poses(py, pose, |xform| Ok(obbtree::penetration(a, b, xform)))?)
}

/// The distance of two solids, and minus the depth of their penetration where they overlap.
#[pyfunction]
#[pyo3(signature = (a, b, pose = None))]
pub fn signed_distance(py: Python<'_>, a: &Solid, b: &Solid, pose: Pose<'_, '_>) -> PyResult<Distance> {
    let (a, b) = (a.sealed(py)?, b.sealed(py)?);
    Distance::of(py, &at_poses(py, pose, |xform| Ok(obbtree::signed_distance(a, b, xform)))?)
}
