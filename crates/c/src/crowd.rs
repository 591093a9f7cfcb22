//! The movers that a scene keeps, and the touches that wait in it.

use crate::arrays::{Buffer, borrowed};
use crate::handles::create;
use crate::mover::{ObbtreeMover, ObbtreeMoverReport};
use crate::queries::answer;
use crate::scene::{ObbtreeBody, ObbtreeScene};
use crate::status::{ObbtreeStatus, given, guarded};
use crate::values::ObbtreeVec3;
use std::mem::MaybeUninit;

/// Two bodies that began or ceased to touch.
#[repr(C)]
pub struct ObbtreeTouch {
    a: ObbtreeBody,
    b: ObbtreeBody,
    began: bool,
}

/// Adds a copy of a mover as a body, which the scene keeps at the mover's position and height.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_insert_mover(
    scene: Option<&mut ObbtreeScene>,
    mover: Option<&ObbtreeMover>,
    body: Option<&mut MaybeUninit<ObbtreeBody>>,
) -> ObbtreeStatus {
    answer(body, || Ok(given(scene, "scene")?.0.insert_mover(&given(mover, "mover")?.0)?))
}

/// Makes a copy of the mover that a body is.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_mover(
    scene: Option<&ObbtreeScene>,
    body: ObbtreeBody,
    copy: Option<&mut MaybeUninit<Box<ObbtreeMover>>>,
) -> ObbtreeStatus {
    create(copy, || Ok(ObbtreeMover(given(scene, "scene")?.0.mover(body)?)))
}

/// Gives a body the state of a mover, as after it was teleported or has crouched.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_set_mover(
    scene: Option<&mut ObbtreeScene>,
    body: ObbtreeBody,
    mover: Option<&ObbtreeMover>,
) -> ObbtreeStatus {
    guarded(|| {
        let state = given(mover, "mover")?.0.state;
        Ok(given(scene, "scene")?.0.edit(body, |scene, id| scene.set_mover_state(id, state))?)
    })
}

/// Steps each mover in turn, and tells what each did. The scene is up to date afterward.
///
/// # Safety
/// All three arrays must hold `count` items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_scene_step_movers(
    scene: Option<&mut ObbtreeScene>,
    bodies: *const ObbtreeBody,
    displacements: *const ObbtreeVec3,
    count: usize,
    reports: *mut ObbtreeMoverReport,
) -> ObbtreeStatus {
    guarded(|| {
        let (own, mut filled) = (&mut given(scene, "scene")?.0, MaybeUninit::uninit());
        // SAFETY: the caller vouches for the arrays.
        let (bodies, wishes, buffer) = unsafe {
            let wishes = borrowed(displacements, count, "displacements")?;
            (borrowed(bodies, count, "bodies")?, wishes, Buffer::new(reports, count, Some(&mut filled))?)
        };
        own.step_movers(bodies, &wishes.iter().map(|&wish| wish.into()).collect::<Vec<_>>())?;
        let reports = bodies.iter().map(|&body| own.mover(body).map(|walker| (&walker).into()));
        buffer.fill(reports.collect::<Result<Vec<_>, _>>()?.into_iter())
    })
}

/// Takes the next touch that waits, and tells whether there was one. The first call starts with all that touch, and
/// from then on the scene keeps each until it is taken.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_take_touch(
    scene: Option<&mut ObbtreeScene>,
    touch: Option<&mut MaybeUninit<ObbtreeTouch>>,
    found: Option<&mut MaybeUninit<bool>>,
) -> ObbtreeStatus {
    answer(found, || {
        let (own, touch) = (&mut given(scene, "scene")?.0, given(touch, "touch")?);
        Ok(own.take_touch().map(|([a, b], began)| touch.write(ObbtreeTouch { a, b, began })).is_some())
    })
}
