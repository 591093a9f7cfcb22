//! The queries on meshes and solids.

use crate::arrays::{Buffer, Out};
use crate::handles::{ObbtreeMemory, ObbtreeSolid, ObbtreeTree};
use crate::status::{Failure, ObbtreeStatus, given, guarded};
use crate::values::{
    ObbtreeDistance, ObbtreeImpact, ObbtreeManifold, ObbtreePair, ObbtreePenetration, ObbtreePose, ObbtreeVec3, xform,
};
use obbtree::bindings::with_manifolds;
use obbtree::{Manifolds, Motion};
use std::mem::MaybeUninit;
use std::ops::ControlFlow;

pub fn answer<T>(result: Out<'_, T>, query: impl FnOnce() -> Result<T, Failure>) -> ObbtreeStatus {
    guarded(|| given(result, "result").and_then(|result| query().map(|found| _ = result.write(found))))
}

pub fn fill_manifolds(
    buffer: Buffer<'_, ObbtreeManifold>,
    query: impl FnOnce(&mut Manifolds) -> Result<(), Failure>,
) -> Result<(), Failure> {
    with_manifolds(|found| query(found).and_then(|()| buffer.fill(found.iter().map(Into::into))))
}

/// Whether the surfaces share a point, exactly. Touching counts.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_collide(
    a: Option<&ObbtreeTree>,
    b: Option<&ObbtreeTree>,
    pose: Option<&ObbtreePose>,
    result: Option<&mut MaybeUninit<bool>>,
) -> ObbtreeStatus {
    answer(result, || Ok(obbtree::collide(&given(a, "a")?.0, &given(b, "b")?.0, &xform(pose)?)))
}

/// Every pair of triangles that meet, in no particular order.
///
/// # Safety
/// The buffer must hold `capacity` pairs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_collide_all(
    a: Option<&ObbtreeTree>,
    b: Option<&ObbtreeTree>,
    pose: Option<&ObbtreePose>,
    pairs: *mut ObbtreePair,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        // SAFETY: the caller vouches for the buffer.
        let (mut buffer, mut found) = (unsafe { Buffer::new(pairs, capacity, count) }?, 0);
        obbtree::collide_each(&given(a, "a")?.0, &given(b, "b")?.0, &xform(pose)?, |pair| {
            buffer.put(found, ObbtreePair { a: pair.a, b: pair.b });
            found += 1;
            ControlFlow::Continue(())
        });
        buffer.finish(found)
    })
}

/// The least distance between the surfaces, which is 0 exactly where they collide.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_distance(
    a: Option<&ObbtreeTree>,
    b: Option<&ObbtreeTree>,
    pose: Option<&ObbtreePose>,
    result: Option<&mut MaybeUninit<ObbtreeDistance>>,
) -> ObbtreeStatus {
    answer(result, || Ok(obbtree::distance(&given(a, "a")?.0, &given(b, "b")?.0, &xform(pose)?).into()))
}

/// The patches in which A and B penetrate, touch, or face each other within `margin`. 16 are seldom too few.
///
/// # Safety
/// The buffer must hold `capacity` manifolds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_contacts(
    a: Option<&ObbtreeTree>,
    b: Option<&ObbtreeTree>,
    pose: Option<&ObbtreePose>,
    margin: f64,
    manifolds: *mut ObbtreeManifold,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        // SAFETY: the caller vouches for the buffer.
        let buffer = unsafe { Buffer::new(manifolds, capacity, count) }?;
        fill_manifolds(buffer, |found| {
            Ok(obbtree::contacts(&given(a, "a")?.0, &given(b, "b")?.0, &xform(pose)?, margin, found)?)
        })
    })
}

/// The same with the pair's memory, which makes a resting pair cheap and keeps a body on its side of a sheet.
///
/// # Safety
/// The buffer must hold `capacity` manifolds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_memory_contacts(
    memory: Option<&mut ObbtreeMemory>,
    a: Option<&ObbtreeTree>,
    b: Option<&ObbtreeTree>,
    pose: Option<&ObbtreePose>,
    margin: f64,
    manifolds: *mut ObbtreeManifold,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        // SAFETY: the caller vouches for the buffer.
        let (buffer, memory) = (unsafe { Buffer::new(manifolds, capacity, count) }?, &mut given(memory, "memory")?.0);
        fill_manifolds(buffer, |found| {
            Ok(memory.contacts(&given(a, "a")?.0, &given(b, "b")?.0, &xform(pose)?, margin, found)?)
        })
    })
}

/// The first contact as B's origin goes straight from one pose to another, and B turns about it the short way round.
/// It may be early by the distance `tolerance`.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_sweep(
    a: Option<&ObbtreeTree>,
    b: Option<&ObbtreeTree>,
    from: Option<&ObbtreePose>,
    to: Option<&ObbtreePose>,
    tolerance: f64,
    result: Option<&mut MaybeUninit<ObbtreeImpact>>,
) -> ObbtreeStatus {
    answer(result, || {
        let motion = Motion::new(&xform(from)?, &xform(to)?)?;
        Ok(obbtree::sweep(&given(a, "a")?.0, &given(b, "b")?.0, &motion, tolerance)?
            .map(Into::into)
            .unwrap_or_default())
    })
}

/// The point of a mesh at a pose that is nearest to `point`. It is the result's `point_b`.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_nearest_point(
    point: ObbtreeVec3,
    mesh: Option<&ObbtreeTree>,
    pose: Option<&ObbtreePose>,
    result: Option<&mut MaybeUninit<ObbtreeDistance>>,
) -> ObbtreeStatus {
    answer(result, || Ok(obbtree::nearest_point(point, &given(mesh, "mesh")?.0, &xform(pose)?)?.into()))
}

/// The same for a solid, with a distance that is negative inside.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_solid_signed_distance(
    solid: Option<&ObbtreeSolid>,
    point: ObbtreeVec3,
    pose: Option<&ObbtreePose>,
    result: Option<&mut MaybeUninit<ObbtreeDistance>>,
) -> ObbtreeStatus {
    answer(result, || Ok(given(solid, "solid")?.0.signed_distance(point, &xform(pose)?)?.into()))
}

/// Whether a point is inside a solid at a pose.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_solid_contains(
    solid: Option<&ObbtreeSolid>,
    point: ObbtreeVec3,
    pose: Option<&ObbtreePose>,
    result: Option<&mut MaybeUninit<bool>>,
) -> ObbtreeStatus {
    answer(result, || Ok(given(solid, "solid")?.0.contains(point, &xform(pose)?)?))
}

/// Whether two solids overlap, also where one is wholly inside the other.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_collide_solids(
    a: Option<&ObbtreeSolid>,
    b: Option<&ObbtreeSolid>,
    pose: Option<&ObbtreePose>,
    result: Option<&mut MaybeUninit<bool>>,
) -> ObbtreeStatus {
    answer(result, || Ok(obbtree::collide_solids(&given(a, "a")?.0, &given(b, "b")?.0, &xform(pose)?)))
}

/// A short translation of B that parts two solids. Its depth is an upper bound on the shortest.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_penetration(
    a: Option<&ObbtreeSolid>,
    b: Option<&ObbtreeSolid>,
    pose: Option<&ObbtreePose>,
    result: Option<&mut MaybeUninit<ObbtreePenetration>>,
) -> ObbtreeStatus {
    answer(result, || {
        Ok(obbtree::penetration(&given(a, "a")?.0, &given(b, "b")?.0, &xform(pose)?)
            .map(Into::into)
            .unwrap_or_default())
    })
}
