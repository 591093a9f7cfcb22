//! What stands in for a shape under an uneven scale, which only a mesh can take.

use obbtree::glam::{DVec3, Vec3};
use obbtree::{AnyShape, Collider, Error, ObbTree, Shape, ShapeKind, Xform, convex_hull};

/// Each face of a cube of directions has so many steps along a side. A sphere's mesh is then within 1% of it.
const STEPS: i8 = 16;
/// In the shape's sizes: from so far, its nearest point is its farthest in that direction.
const FAR: f64 = 1e4;

/// A collider and its pose. `mesh` keeps the shape's mesh from one call to the next.
pub(super) fn stand_in(
    shape: &AnyShape,
    pose: &Xform,
    mesh: &mut Option<Collider>,
) -> Result<(Collider, Xform), Error> {
    if let ShapeKind::Plane { point, normal } = shape.kind() {
        let point = pose.transform_point(point + normal * shape.radius());
        return Ok((Shape::plane(point, pose.matrix().inverse().transpose() * normal)?.into(), Xform::IDENTITY));
    }
    let collider = mesh.take().map_or_else(|| mesh_of(shape), Ok)?;
    Ok((mesh.insert(collider).clone(), *pose))
}

fn mesh_of(shape: &AnyShape) -> Result<Collider, Error> {
    let bounds = Collider::from(shape.clone()).at(&Xform::IDENTITY)?.bounds();
    let farthest = |direction: DVec3| {
        let from = bounds.center() + direction * (FAR * bounds.half_extents().length());
        shape.signed_distance(from).map(|nearest| nearest.point_b.as_vec3())
    };
    let along = |step: i8| f64::from(2 * step - STEPS) / f64::from(STEPS);
    let mut corners: Vec<Vec3> = Vec::new();
    for (u, v) in (0..=STEPS).flat_map(|u| (0..=STEPS).map(move |v| (along(u), along(v)))) {
        for direction in [[1.0, u, v], [u, 1.0, v], [u, v, 1.0]].map(DVec3::from) {
            corners.extend([farthest(direction)?, farthest(-direction)?]);
        }
    }
    Ok(Collider::mesh(ObbTree::new(&corners, &convex_hull(&corners)?)?))
}
