//! Convex shapes, and their queries against a mesh.

use crate::arrays::{Buffer, copied};
use crate::handles::{MAX_VERTICES, ObbtreeTree, create};
use crate::queries::{answer, fill_manifolds};
use crate::status::{Failure, ObbtreeStatus, given, guarded};
use crate::values::{ObbtreeCastHit, ObbtreeDistance, ObbtreeImpact, ObbtreeManifold, ObbtreePose, ObbtreeVec3, xform};
use obbtree::glam::DQuat;
use obbtree::{AnyShape, CastOptions, Motion, Shape};
use std::mem::MaybeUninit;

/// A solid convex shape, or a plane.
pub struct ObbtreeShape(pub(crate) AnyShape);

/// How a shape is cast. All zeros is the default.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct ObbtreeCastOptions {
    /// The shape stops this far from what it would hit.
    skin: f64,
    /// Ignores the triangles that it comes at from behind, as for a one-way platform.
    cull_back_faces: bool,
}

impl From<ObbtreeCastOptions> for CastOptions {
    fn from(own: ObbtreeCastOptions) -> Self {
        CastOptions::default().with_skin(own.skin).with_cull_back_faces(own.cull_back_faces)
    }
}

pub fn placed(shape: Option<&ObbtreeShape>, pose: Option<&ObbtreePose>) -> Result<AnyShape, Failure> {
    Ok(given(shape, "shape")?.0.transformed(&xform(pose)?)?)
}

/// All points within `radius` of `center`.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_create_sphere(
    center: ObbtreeVec3,
    radius: f64,
    shape: Option<&mut MaybeUninit<Box<ObbtreeShape>>>,
) -> ObbtreeStatus {
    create(shape, || Ok(ObbtreeShape(Shape::sphere(center, radius)?.into())))
}

/// All points within `radius` of a segment.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_create_capsule(
    from: ObbtreeVec3,
    to: ObbtreeVec3,
    radius: f64,
    shape: Option<&mut MaybeUninit<Box<ObbtreeShape>>>,
) -> ObbtreeStatus {
    create(shape, || Ok(ObbtreeShape(Shape::capsule(from, to, radius)?.into())))
}

/// A box along the axes. A pose turns it.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_create_cuboid(
    center: ObbtreeVec3,
    half_extents: ObbtreeVec3,
    shape: Option<&mut MaybeUninit<Box<ObbtreeShape>>>,
) -> ObbtreeStatus {
    create(shape, || Ok(ObbtreeShape(Shape::cuboid(center, DQuat::IDENTITY, half_extents)?.into())))
}

/// The plane through a point. Its front is the side that `normal` points to.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_create_plane(
    point: ObbtreeVec3,
    normal: ObbtreeVec3,
    shape: Option<&mut MaybeUninit<Box<ObbtreeShape>>>,
) -> ObbtreeStatus {
    create(shape, || Ok(ObbtreeShape(Shape::plane(point, normal)?.into())))
}

/// The cylinder between the centres of its caps.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_create_cylinder(
    from: ObbtreeVec3,
    to: ObbtreeVec3,
    radius: f64,
    shape: Option<&mut MaybeUninit<Box<ObbtreeShape>>>,
) -> ObbtreeStatus {
    create(shape, || Ok(ObbtreeShape(Shape::cylinder(from, to, radius)?.into())))
}

/// The cone from the centre of its base to its apex.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_create_cone(
    base: ObbtreeVec3,
    apex: ObbtreeVec3,
    radius: f64,
    shape: Option<&mut MaybeUninit<Box<ObbtreeShape>>>,
) -> ObbtreeStatus {
    create(shape, || Ok(ObbtreeShape(Shape::cone(base, apex, radius)?.into())))
}

/// The convex hull of some points.
///
/// # Safety
/// There must be `count` points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_shape_create_hull(
    points: *const ObbtreeVec3,
    count: usize,
    shape: Option<&mut MaybeUninit<Box<ObbtreeShape>>>,
) -> ObbtreeStatus {
    create(shape, || {
        // SAFETY: the caller vouches for the points, which are plain numbers.
        let points = unsafe { copied(points, [count, MAX_VERTICES], 0, "points") }?;
        Ok(ObbtreeShape(Shape::convex_hull(&points)?.into()))
    })
}

/// All points within `radius` of another shape.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_create_rounded(
    core: Option<&ObbtreeShape>,
    radius: f64,
    shape: Option<&mut MaybeUninit<Box<ObbtreeShape>>>,
) -> ObbtreeStatus {
    create(shape, || Ok(ObbtreeShape(given(core, "core")?.0.clone().rounded(radius)?)))
}

/// Frees a shape.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_destroy(shape: Option<Box<ObbtreeShape>>) -> ObbtreeStatus {
    guarded(|| given(shape, "shape").map(drop))
}

/// Whether a shape touches a mesh's surface.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_collide(
    shape: Option<&ObbtreeShape>,
    shape_pose: Option<&ObbtreePose>,
    mesh: Option<&ObbtreeTree>,
    mesh_pose: Option<&ObbtreePose>,
    result: Option<&mut MaybeUninit<bool>>,
) -> ObbtreeStatus {
    answer(result, || Ok(placed(shape, shape_pose)?.collide(&given(mesh, "mesh")?.0, &xform(mesh_pose)?)))
}

/// The gap between a shape and a mesh's surface.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_distance(
    shape: Option<&ObbtreeShape>,
    shape_pose: Option<&ObbtreePose>,
    mesh: Option<&ObbtreeTree>,
    mesh_pose: Option<&ObbtreePose>,
    result: Option<&mut MaybeUninit<ObbtreeDistance>>,
) -> ObbtreeStatus {
    answer(result, || Ok(placed(shape, shape_pose)?.distance(&given(mesh, "mesh")?.0, &xform(mesh_pose)?).into()))
}

/// As `obbtree_contacts`, for a shape and a mesh.
///
/// # Safety
/// The buffer must hold `capacity` manifolds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_shape_contacts(
    shape: Option<&ObbtreeShape>,
    shape_pose: Option<&ObbtreePose>,
    mesh: Option<&ObbtreeTree>,
    mesh_pose: Option<&ObbtreePose>,
    margin: f64,
    manifolds: *mut ObbtreeManifold,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        // SAFETY: the caller vouches for the buffer.
        let buffer = unsafe { Buffer::new(manifolds, capacity, count) }?;
        let (shape, mesh) = (placed(shape, shape_pose)?, &given(mesh, "mesh")?.0);
        fill_manifolds(buffer, |found| Ok(shape.contacts(mesh, &xform(mesh_pose)?, margin, found)?))
    })
}

/// The first hit on a mesh, as a shape moves by `shift`. What it slides along or leaves is no hit.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_cast(
    shape: Option<&ObbtreeShape>,
    shape_pose: Option<&ObbtreePose>,
    shift: ObbtreeVec3,
    mesh: Option<&ObbtreeTree>,
    mesh_pose: Option<&ObbtreePose>,
    options: ObbtreeCastOptions,
    result: Option<&mut MaybeUninit<ObbtreeCastHit>>,
) -> ObbtreeStatus {
    answer(result, || {
        let (shape, mesh) = (placed(shape, shape_pose)?, &given(mesh, "mesh")?.0);
        Ok(shape.cast(shift, mesh, &xform(mesh_pose)?, &options.into())?.map(Into::into).unwrap_or_default())
    })
}

/// As `obbtree_sweep`, where the shape moves and turns from one pose to another, and the mesh stands still.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_shape_sweep(
    shape: Option<&ObbtreeShape>,
    from: Option<&ObbtreePose>,
    to: Option<&ObbtreePose>,
    mesh: Option<&ObbtreeTree>,
    mesh_pose: Option<&ObbtreePose>,
    tolerance: f64,
    result: Option<&mut MaybeUninit<ObbtreeImpact>>,
) -> ObbtreeStatus {
    answer(result, || {
        let (motion, mesh) = (Motion::new(&xform(from)?, &xform(to)?)?, &given(mesh, "mesh")?.0);
        let impact = given(shape, "shape")?.0.sweep(mesh, &xform(mesh_pose)?, &motion, tolerance)?;
        Ok(impact.map(Into::into).unwrap_or_default())
    })
}
