//! Boxes around points and meshes.

use crate::inputs::{Any, Rows, one_point, triangles, value_error};
use crate::outputs::{Cell, record};
use crate::threads::shared;
use obbtree::glam::{DVec3, Vec3};
use obbtree::{Error, fit};
use pyo3::prelude::*;

record!(
    /// An oriented box. Each row of `axes` is one axis.
    Obb { center, axes, half_extents, volume }
);

fn fitted(points: Any<'_, '_>, method: impl FnOnce(&[Vec3]) -> Result<obbtree::Obb, Error> + Send) -> PyResult<Obb> {
    let (py, points) = (points.py(), Rows::points(points, "points")?);
    let obb = shared(py, || fit::in_f64(points.all_points(), method))?.map_err(value_error)?;
    let axes = Cell::many(obb.axes().into(), py)?;
    Ok(Obb {
        center: obb.center().one(py)?,
        axes,
        half_extents: obb.half_extents().one(py)?,
        volume: obb.volume().one(py)?,
    })
}

/// The box along x, y and z.
#[pyfunction]
pub fn aabb(points: Any<'_, '_>) -> PyResult<Obb> {
    fitted(points, |points| fit::aabb(points).map(|aabb| obbtree::Obb::around(DVec3::AXES, [aabb.min, aabb.max])))
}

/// A search for the box of least volume.
#[pyfunction]
pub fn minimize(points: Any<'_, '_>) -> PyResult<Obb> {
    fitted(points, fit::minimize)
}

/// The least box that has `up` as an axis, which is z unless given.
#[pyfunction]
#[pyo3(signature = (points, up = None))]
pub fn upright(points: Any<'_, '_>, up: Option<Any<'_, '_>>) -> PyResult<Obb> {
    let up = up.map_or(Ok(DVec3::Z), |up| one_point(up, "up"))?;
    fitted(points, |points| fit::upright(points, up))
}

/// The box along the principal axes of the points.
#[pyfunction]
pub fn obb_of_points(points: Any<'_, '_>) -> PyResult<Obb> {
    fitted(points, fit::obb_of_points)
}

/// The box along the principal axes of their convex hull.
#[pyfunction]
pub fn obb_of_hull(points: Any<'_, '_>) -> PyResult<Obb> {
    fitted(points, fit::obb_of_hull)
}

/// The box along the principal axes of a mesh's edges.
#[pyfunction]
pub fn obb_of_edges(vertices: Any<'_, '_>, faces: Any<'_, '_>) -> PyResult<Obb> {
    let faces = triangles(faces)?;
    fitted(vertices, |vertices| fit::obb_of_edges(vertices, &faces))
}

/// The box along the principal axes of a mesh's surface.
#[pyfunction]
pub fn obb_of_triangles(vertices: Any<'_, '_>, faces: Any<'_, '_>) -> PyResult<Obb> {
    let faces = triangles(faces)?;
    fitted(vertices, |vertices| fit::obb_of_triangles(vertices, &faces))
}
