//! The queries of a scene.

use crate::arrays::{Buffer, borrowed};
use crate::queries::answer;
use crate::rays::{ObbtreeRay, cast_each};
use crate::scene::{ObbtreeBody, ObbtreeScene};
use crate::shapes::{ObbtreeCastOptions, ObbtreeShape, placed};
use crate::status::{Failure, ObbtreeStatus, given, guarded};
use crate::values::{ObbtreeCastHit, ObbtreeDistance, ObbtreeManifold, ObbtreePose, ObbtreeRayHit, ObbtreeVec3};
use obbtree::bindings::NumberedScene;
use obbtree::{BodyId, BodyPair, Distance, Error, Filter, Ray, RayHit, Shape, Snapshot};
use std::mem::MaybeUninit;

/// Which bodies a query sees. A null filter passes all.
#[repr(C)]
pub struct ObbtreeFilter {
    /// A body must be a member of one of these groups. `UINT32_MAX` is all of them.
    groups: u32,
    /// Bodies to leave out, such as the one that asks. It may be null if there are none.
    excluded: *const ObbtreeBody,
    excluded_count: usize,
}

/// The first hit of a ray in a scene.
#[repr(C)]
#[derive(Default)]
pub struct ObbtreeBodyRayHit {
    body: ObbtreeBody,
    ray: ObbtreeRayHit,
}

/// The first hit of a cast in a scene.
#[repr(C)]
#[derive(Default)]
pub struct ObbtreeBodyCastHit {
    pub(crate) body: ObbtreeBody,
    pub(crate) cast: ObbtreeCastHit,
}

/// The nearest body. Without one, the rest is zero.
#[repr(C)]
#[derive(Default)]
pub struct ObbtreeBodyDistance {
    found: bool,
    body: ObbtreeBody,
    gap: ObbtreeDistance,
}

/// Two bodies that touch.
#[repr(C)]
pub struct ObbtreeBodyPair {
    a: ObbtreeBody,
    b: ObbtreeBody,
}

/// A patch of contact between two bodies.
#[repr(C)]
pub struct ObbtreeBodyManifold {
    pair: ObbtreeBodyPair,
    manifold: ObbtreeManifold,
}

/// # Safety
/// The filter's list must hold its count.
pub unsafe fn ask<T>(
    scene: Option<&ObbtreeScene>,
    filter: Option<&ObbtreeFilter>,
    query: impl FnOnce(&NumberedScene, &Snapshot<'_>, &Filter<'_>) -> Result<T, Error>,
) -> Result<T, Failure> {
    let exclusions = match filter {
        None => (u32::MAX, &[][..]),
        // SAFETY: the caller vouches for the list.
        Some(own) => (own.groups, unsafe { borrowed(own.excluded, own.excluded_count, "excluded") }?),
    };
    let scene = &given(scene, "scene")?.0;
    Ok(scene.ask(exclusions, |snapshot, filter| query(scene, snapshot, filter))?)
}

fn ray_hit(scene: &NumberedScene, found: Option<(BodyId, RayHit)>) -> ObbtreeBodyRayHit {
    found.map(|(id, hit)| ObbtreeBodyRayHit { body: scene.number(id), ray: hit.into() }).unwrap_or_default()
}

fn pair_of(scene: &NumberedScene, pair: BodyPair) -> ObbtreeBodyPair {
    let [a, b] = scene.pair(pair);
    ObbtreeBodyPair { a, b }
}

/// The first hit of a ray. One that starts inside a solid or a shape hits it at `t = 0`.
///
/// # Safety
/// The filter's list must hold its count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_scene_cast_ray(
    scene: Option<&ObbtreeScene>,
    ray: ObbtreeRay,
    filter: Option<&ObbtreeFilter>,
    result: Option<&mut MaybeUninit<ObbtreeBodyRayHit>>,
) -> ObbtreeStatus {
    // SAFETY: the caller vouches for the filter.
    answer(result, || unsafe {
        ask(scene, filter, |scene, snapshot, filter| Ok(ray_hit(scene, snapshot.first_hit(&ray.checked()?, filter))))
    })
}

/// The first hit of each ray.
///
/// # Safety
/// `rays` and `hits` must each hold `count`. The filter's list must hold its count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_scene_cast_rays(
    scene: Option<&ObbtreeScene>,
    rays: *const ObbtreeRay,
    count: usize,
    filter: Option<&ObbtreeFilter>,
    hits: *mut ObbtreeBodyRayHit,
) -> ObbtreeStatus {
    let cast = |rays: &[Ray]| {
        // SAFETY: the caller vouches for the filter.
        let found = unsafe { ask(scene, filter, |_, snapshot, filter| Ok(snapshot.cast_batch(rays, filter))) }?;
        let scene = &given(scene, "scene")?.0;
        Ok(found.into_iter().map(|hit| ray_hit(scene, hit)))
    };
    // SAFETY: the caller vouches for both arrays.
    guarded(|| unsafe { cast_each((rays, hits, count), cast) })
}

/// The first hit as a shape moves by `shift`. It slides over the seams between bodies.
///
/// # Safety
/// The filter's list must hold its count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_scene_cast_shape(
    scene: Option<&ObbtreeScene>,
    shape: Option<&ObbtreeShape>,
    shape_pose: Option<&ObbtreePose>,
    shift: ObbtreeVec3,
    options: ObbtreeCastOptions,
    filter: Option<&ObbtreeFilter>,
    result: Option<&mut MaybeUninit<ObbtreeBodyCastHit>>,
) -> ObbtreeStatus {
    answer(result, || {
        let shape = placed(shape, shape_pose)?;
        // SAFETY: the caller vouches for the filter.
        unsafe {
            ask(scene, filter, |scene, snapshot, filter| {
                let found = snapshot.cast_shape(&shape, shift, &options.into(), filter)?;
                Ok(found
                    .map(|(id, hit)| ObbtreeBodyCastHit { body: scene.number(id), cast: hit.into() })
                    .unwrap_or_default())
            })
        }
    })
}

/// The first hit on each body that a shape meets as it moves by `shift`, the earliest first. Triggers count.
///
/// # Safety
/// The buffer must hold `capacity` items. The filter's list must hold its count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_scene_cast_shape_all(
    scene: Option<&ObbtreeScene>,
    shape: Option<&ObbtreeShape>,
    shape_pose: Option<&ObbtreePose>,
    shift: ObbtreeVec3,
    filter: Option<&ObbtreeFilter>,
    hits: *mut ObbtreeBodyCastHit,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        let (shape, mut found) = (placed(shape, shape_pose)?, Vec::new());
        // SAFETY: the caller vouches for the filter and the buffer.
        let buffer = unsafe {
            ask(scene, filter, |_, snapshot, filter| {
                snapshot.cast_shape_all(&shape, shift, &Default::default(), filter, &mut found)
            })?;
            Buffer::new(hits, capacity, count)?
        };
        let scene = &given(scene, "scene")?.0;
        buffer.fill(found.iter().map(|&(id, hit)| ObbtreeBodyCastHit { body: scene.number(id), cast: hit.into() }))
    })
}

/// The bodies that a shape touches.
///
/// # Safety
/// The buffer must hold `capacity` items. The filter's list must hold its count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_scene_overlaps(
    scene: Option<&ObbtreeScene>,
    shape: Option<&ObbtreeShape>,
    shape_pose: Option<&ObbtreePose>,
    filter: Option<&ObbtreeFilter>,
    bodies: *mut ObbtreeBody,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        let (shape, mut found) = (placed(shape, shape_pose)?, Vec::new());
        // SAFETY: the caller vouches for the filter and the buffer.
        let buffer = unsafe {
            ask(scene, filter, |_, snapshot, filter| {
                snapshot.overlaps(&shape, filter, &mut found);
                Ok(())
            })?;
            Buffer::new(bodies, capacity, count)?
        };
        let scene = &given(scene, "scene")?.0;
        buffer.fill(found.iter().map(|&id| scene.number(id)))
    })
}

/// The body nearest to a point, within `cutoff`, which may be `INFINITY`. The point on it is the gap's `point_b`.
///
/// # Safety
/// The filter's list must hold its count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_scene_nearest_to_point(
    scene: Option<&ObbtreeScene>,
    point: ObbtreeVec3,
    cutoff: f64,
    filter: Option<&ObbtreeFilter>,
    result: Option<&mut MaybeUninit<ObbtreeBodyDistance>>,
) -> ObbtreeStatus {
    // SAFETY: the caller vouches for the filter.
    answer(result, || unsafe {
        ask(scene, filter, |scene, snapshot, filter| {
            let found = snapshot.nearest_to_shape(&Shape::sphere(point, 0.0)?, cutoff, filter)?;
            let of_body = |(id, gap): (BodyId, Distance)| ObbtreeBodyDistance {
                found: true,
                body: scene.number(id),
                gap: gap.into(),
            };
            Ok(found.map(of_body).unwrap_or_default())
        })
    })
}

/// Every pair of bodies that touch.
///
/// # Safety
/// The buffer must hold `capacity` items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_scene_colliding_pairs(
    scene: Option<&ObbtreeScene>,
    pairs: *mut ObbtreeBodyPair,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        // SAFETY: the caller vouches for the buffer.
        let (buffer, own) = (unsafe { Buffer::new(pairs, capacity, count) }?, &given(scene, "scene")?.0);
        buffer.fill(own.scene.snapshot()?.colliding_pairs().into_iter().map(|pair| pair_of(own, pair)))
    })
}

/// The contacts of all pairs within the scene's margin, by pair. Asking again with a larger buffer costs little.
///
/// # Safety
/// The buffer must hold `capacity` items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_scene_contacts(
    scene: Option<&ObbtreeScene>,
    manifolds: *mut ObbtreeBodyManifold,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        // SAFETY: the caller vouches for the buffer.
        let (buffer, own) = (unsafe { Buffer::new(manifolds, capacity, count) }?, &given(scene, "scene")?.0);
        let found = own.scene.snapshot()?.contacts();
        buffer.fill(
            found
                .iter()
                .map(|(pair, manifold)| ObbtreeBodyManifold { pair: pair_of(own, *pair), manifold: manifold.into() }),
        )
    })
}
