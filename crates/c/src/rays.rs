//! Rays against a mesh.

use crate::arrays::{Buffer, copied};
use crate::handles::ObbtreeTree;
use crate::queries::answer;
use crate::status::{Failure, ObbtreeStatus, given, guarded};
use crate::values::{ObbtreePose, ObbtreeRayHit, ObbtreeVec3, xform};
use obbtree::{Error, Ray};
use std::mem::MaybeUninit;

/// The points `origin + t * direction`, for `t` from 0 to `max_t`, which may be `INFINITY`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct ObbtreeRay {
    origin: ObbtreeVec3,
    direction: ObbtreeVec3,
    max_t: f64,
}

impl ObbtreeRay {
    pub(crate) fn checked(self) -> Result<Ray, Error> {
        Ray::new(self.origin, self.direction)?.up_to(self.max_t)
    }
}

/// Checks all rays, and then writes the answer that `cast` gives for each.
///
/// # Safety
/// Unless `count` is 0, both arrays must hold so many.
pub unsafe fn cast_each<T, Hits: ExactSizeIterator<Item = T>>(
    (rays, hits, count): (*const ObbtreeRay, *mut T, usize),
    cast: impl FnOnce(&[Ray]) -> Result<Hits, Failure>,
) -> Result<(), Failure> {
    // SAFETY: the caller vouches for the rays, which are plain numbers.
    let rays = if count == 0 { Vec::new() } else { unsafe { copied(rays, [count, usize::MAX], 0, "rays") }? };
    let bad_ray = |at: usize, error: Error| Failure(ObbtreeStatus::BadArgument, format!("ray {at}: {error}"));
    let checked = rays.iter().enumerate().map(|(at, ray)| ray.checked().map_err(|error| bad_ray(at, error)));
    let (rays, mut written) = (checked.collect::<Result<Vec<_>, _>>()?, MaybeUninit::uninit());
    // SAFETY: the caller vouches for the room.
    unsafe { Buffer::new(hits, count, Some(&mut written)) }?.fill(cast(&rays)?)
}

/// The nearest hit of a ray on a mesh at a pose.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_cast_ray(
    origin: ObbtreeVec3,
    direction: ObbtreeVec3,
    mesh: Option<&ObbtreeTree>,
    pose: Option<&ObbtreePose>,
    result: Option<&mut MaybeUninit<ObbtreeRayHit>>,
) -> ObbtreeStatus {
    answer(result, || {
        Ok(Ray::new(origin, direction)?
            .cast(&given(mesh, "mesh")?.0, &xform(pose)?)
            .map(Into::into)
            .unwrap_or_default())
    })
}

/// The nearest hit of each ray. The answers are the same as one by one, and come sooner.
///
/// # Safety
/// `rays` and `hits` must each hold `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_cast_rays(
    rays: *const ObbtreeRay,
    count: usize,
    mesh: Option<&ObbtreeTree>,
    pose: Option<&ObbtreePose>,
    hits: *mut ObbtreeRayHit,
) -> ObbtreeStatus {
    let cast = |rays: &[Ray]| {
        let found = obbtree::cast_batch(rays, &given(mesh, "mesh")?.0, &xform(pose)?);
        Ok(found.into_iter().map(|hit| hit.map(Into::into).unwrap_or_default()))
    };
    // SAFETY: the caller vouches for both arrays.
    guarded(|| unsafe { cast_each((rays, hits, count), cast) })
}
