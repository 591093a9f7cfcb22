//! The character controller.

use crate::arrays::Buffer;
use crate::handles::create;
use crate::queries::answer;
use crate::scene::{ObbtreeBody, ObbtreeScene};
use crate::scene_queries::{ObbtreeBodyCastHit, ObbtreeFilter, ask};
use crate::status::{ObbtreeStatus, given, guarded};
use crate::values::{ObbtreePose, ObbtreeVec3};
use obbtree::MoverOptions;
use obbtree::bindings::Walker;
use std::mem::MaybeUninit;

/// A character controller: a capsule that slides, climbs steps, keeps to the ground and rides platforms. Gravity and
/// jumps are the caller's.
pub struct ObbtreeMover(pub(crate) Walker);

/// What a step did. Each body is the last of its kind that the step met, or `UINT64_MAX` if there was none.
#[repr(C)]
pub struct ObbtreeMoverReport {
    state: ObbtreeMoverState,
    height: f64,
    /// How far it went, with the ride and with pushes.
    motion: ObbtreeVec3,
    floor: ObbtreeBody,
    /// A slope that is too steep to stand on.
    slope: ObbtreeBody,
    wall: ObbtreeBody,
    ceiling: ObbtreeBody,
    pusher: ObbtreeBody,
}

impl From<&Walker> for ObbtreeMoverReport {
    fn from(walker: &Walker) -> Self {
        let [floor, slope, wall, ceiling, pusher] = walker.met.map(|body| body.unwrap_or(u64::MAX));
        let (height, motion) = (walker.mover.height(), walker.state.motion.into());
        Self { state: walker.into(), height, motion, floor, slope, wall, ceiling, pusher }
    }
}

/// Start from `obbtree_mover_default_options`, which suit a person in metres.
#[repr(C)]
pub struct ObbtreeMoverOptions {
    /// The capsule's axis, against gravity.
    up: ObbtreeVec3,
    /// The gap that it keeps to what it stands on or walks into.
    skin: f64,
    /// The steepest slope that it walks up, in radians.
    max_slope: f64,
    /// The highest step that it climbs.
    step_height: f64,
    /// It stays on ground that falls away by up to this much in one step.
    snap_distance: f64,
}

/// Where a step ended. In the air, the ground's fields are zero.
#[repr(C)]
pub struct ObbtreeMoverState {
    /// The centre of the capsule.
    position: ObbtreeVec3,
    is_grounded: bool,
    /// Bodies overlap it and leave it no way out.
    is_crushed: bool,
    ground_triangle: u32,
    ground_body: ObbtreeBody,
    ground_point: ObbtreeVec3,
    ground_normal: ObbtreeVec3,
    /// How the ground under it moved in this step, in the world.
    ground_motion: ObbtreePose,
}

impl From<&Walker> for ObbtreeMoverState {
    fn from(Walker { state, ground_body, .. }: &Walker) -> Self {
        let (triangle, point, normal) =
            state.ground.map(|own| (own.triangle, own.point, own.normal)).unwrap_or_default();
        Self {
            position: state.position.into(),
            is_grounded: state.ground.is_some(),
            is_crushed: state.is_crushed,
            ground_triangle: triangle,
            ground_body: ground_body.unwrap_or_default(),
            ground_point: point.into(),
            ground_normal: normal.into(),
            ground_motion: state.ground_motion.into(),
        }
    }
}

/// y is up, with a skin of 0.02, slopes of 45 degrees, steps of 0.35 and a snap distance of 0.3.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_mover_default_options() -> ObbtreeMoverOptions {
    let MoverOptions { up, skin, max_slope, step_height, snap_distance, .. } = MoverOptions::default();
    ObbtreeMoverOptions { up: up.into(), skin, max_slope, step_height, snap_distance }
}

/// Makes a mover in the air. `height` is the whole capsule's, and `position` is its centre.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_mover_create(
    radius: f64,
    height: f64,
    options: ObbtreeMoverOptions,
    position: ObbtreeVec3,
    mover: Option<&mut MaybeUninit<Box<ObbtreeMover>>>,
) -> ObbtreeStatus {
    let mut own = MoverOptions::default();
    (own.up, own.skin, own.max_slope) = (options.up.into(), options.skin, options.max_slope);
    (own.step_height, own.snap_distance) = (options.step_height, options.snap_distance);
    create(mover, || Ok(ObbtreeMover(Walker::new(radius, height, own, position.into())?)))
}

/// Makes a copy, which holds all that changes and so can roll a game back.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_mover_clone(
    mover: Option<&ObbtreeMover>,
    copy: Option<&mut MaybeUninit<Box<ObbtreeMover>>>,
) -> ObbtreeStatus {
    create(copy, || Ok(ObbtreeMover(given(mover, "mover")?.0.clone())))
}

/// What its last step did.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_mover_report(
    mover: Option<&ObbtreeMover>,
    report: Option<&mut MaybeUninit<ObbtreeMoverReport>>,
) -> ObbtreeStatus {
    answer(report, || Ok((&given(mover, "mover")?.0).into()))
}

/// Frees a mover.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_mover_destroy(mover: Option<Box<ObbtreeMover>>) -> ObbtreeStatus {
    guarded(|| given(mover, "mover").map(drop))
}

/// Puts it in the air at a position.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_mover_teleport(mover: Option<&mut ObbtreeMover>, position: ObbtreeVec3) -> ObbtreeStatus {
    guarded(|| Ok(given(mover, "mover")?.0.teleport(position.into())?))
}

/// Rides the ground, gets out of what overlaps it, and then moves by as much of `displacement` as it can.
///
/// # Safety
/// The filter's list must hold its count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_mover_step(
    mover: Option<&mut ObbtreeMover>,
    scene: Option<&ObbtreeScene>,
    displacement: ObbtreeVec3,
    filter: Option<&ObbtreeFilter>,
    state: Option<&mut MaybeUninit<ObbtreeMoverState>>,
) -> ObbtreeStatus {
    answer(state, || {
        let walker = &mut given(mover, "mover")?.0;
        // SAFETY: the caller vouches for the filter.
        unsafe { ask(scene, filter, |scene, _, filter| walker.step(scene, displacement.into(), filter)) }?;
        Ok((&*walker).into())
    })
}

/// Crouches or stands up, with the feet where they are. Without room, it changes nothing.
///
/// # Safety
/// The filter's list must hold its count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_mover_set_height(
    mover: Option<&mut ObbtreeMover>,
    scene: Option<&ObbtreeScene>,
    height: f64,
    filter: Option<&ObbtreeFilter>,
    has_room: Option<&mut MaybeUninit<bool>>,
) -> ObbtreeStatus {
    answer(has_room, || {
        let Walker { mover, state, .. } = &mut given(mover, "mover")?.0;
        // SAFETY: the caller vouches for the filter.
        unsafe { ask(scene, filter, |_, snapshot, filter| mover.set_height(snapshot, state, height, filter)) }
    })
}

/// What the last step ran into, in order.
///
/// # Safety
/// The buffer must hold `capacity` items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_mover_hits(
    mover: Option<&ObbtreeMover>,
    hits: *mut ObbtreeBodyCastHit,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        // SAFETY: the caller vouches for the buffer.
        let buffer = unsafe { Buffer::new(hits, capacity, count) }?;
        buffer.fill(
            given(mover, "mover")?.0.hits.iter().map(|&(body, hit)| ObbtreeBodyCastHit { body, cast: hit.into() }),
        )
    })
}
