//! Boxes along principal axes. Where the measure is zero, as for triangles without area, the points decide.

use super::checked;
use glam::{DVec3, Vec3};
use obbtree_geom::{Error, check, convex_hull};
use obbtree_moments::{Measure, Moments, Primitive};
use obbtree_sat::Obb;

/// The principal axes of `moments`, or without mass those of the points.
pub(super) fn principal_box(points: &[DVec3], moments: Option<Moments>) -> Obb {
    let of_points = || Moments::of_nearby_points(points).principal_axes();
    let eigen = moments.and_then(|moments| moments.principal_axes().ok()).map_or_else(of_points, Ok);
    Obb::around(eigen.map_or(DVec3::AXES, |eigen| eigen.vectors), points.iter().copied())
}

/// Along the principal axes of the points. Dense clusters of points pull it askew.
pub fn obb_of_points<V: Copy + Into<Vec3>>(points: &[V]) -> Result<Obb, Error> {
    Ok(principal_box(&checked(points)?, None))
}

/// Along the principal axes of the triangles' edges, by length. A shared edge counts once.
pub fn obb_of_edges<V: Copy + Into<Vec3>>(vertices: &[V], triangles: &[[u32; 3]]) -> Result<Obb, Error> {
    check::triangles(triangles, vertices.len())?;
    let sorted = |from: u32, to: u32| [from.min(to), from.max(to)];
    let mut edges: Vec<[u32; 2]> =
        triangles.iter().flat_map(|&[a, b, c]| [sorted(a, b), sorted(b, c), sorted(c, a)]).collect();
    edges.sort_unstable();
    edges.dedup();
    let points = checked(vertices)?;
    let segments = edges.iter().map(|edge| Primitive::Segment(edge.map(|index| points[index as usize])));
    Ok(principal_box(&points, Moments::of(segments, Measure::Length).ok()))
}

/// Along the principal axes of the surface, by area, so that tessellation does not matter.
pub fn obb_of_triangles<V: Copy + Into<Vec3>>(vertices: &[V], triangles: &[[u32; 3]]) -> Result<Obb, Error> {
    check::triangles(triangles, vertices.len())?;
    Ok(surface_box(&checked(vertices)?, triangles))
}

/// Along the principal axes of the convex hull's surface, so that inner detail does not matter.
pub fn obb_of_hull<V: Copy + Into<Vec3>>(points: &[V]) -> Result<Obb, Error> {
    Ok(surface_box(&checked(points)?, &convex_hull(points)?))
}

pub(super) fn surface_box(points: &[DVec3], triangles: &[[u32; 3]]) -> Obb {
    let corners = triangles.iter().map(|triangle| triangle.map(|index| points[index as usize]));
    principal_box(points, Some(Moments::of_nearby_triangles(corners)))
}
