//! The queries of a robot. A configuration `q` has a value for each joint.

use crate::arrays::{Buffer, borrowed};
use crate::queries::answer;
use crate::robot::ObbtreeRobot;
use crate::status::{Failure, ObbtreeStatus, given, guarded};
use crate::values::ObbtreeVec3;
use obbtree_robot::{Clearance, MotionOptions};
use std::ffi::c_char;
use std::mem::MaybeUninit;

/// The gap between two links or obstacles, which is minus the depth in an overlap.
#[repr(C)]
pub struct ObbtreeClearance {
    distance: f64,
    a: *const c_char,
    b: *const c_char,
    point_a: ObbtreeVec3,
    point_b: ObbtreeVec3,
    /// The direction in which a move of B widens the gap.
    normal: ObbtreeVec3,
}

/// A motion is proven to keep its margin until `time`, which is 1 unless it has `hit`. Only then are there names.
#[repr(C)]
pub struct ObbtreeMotionCheck {
    hit: bool,
    /// The proof reached its cap on work, so the two may be farther apart.
    ran_out: bool,
    time: f64,
    a: *const c_char,
    b: *const c_char,
}

impl ObbtreeRobot {
    /// # Safety
    /// There must be a value for each joint.
    unsafe fn configuration<'q>(&self, q: *const f64) -> Result<&'q [f64], Failure> {
        // SAFETY: the caller vouches for them.
        unsafe { borrowed(q, self.robot.joint_names().len(), "q") }
    }

    fn clearance(&self, own: &Clearance<'_>) -> ObbtreeClearance {
        let ([a, b], [point_a, point_b]) = (own.pair.map(|name| self.name(name)), own.points.map(Into::into));
        ObbtreeClearance { distance: own.distance, a, b, point_a, point_b, normal: own.normal.into() }
    }
}

/// Whether any pair touches, or is within `margin`.
///
/// # Safety
/// `q` must have a value for each joint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_collide(
    robot: Option<&ObbtreeRobot>,
    q: *const f64,
    margin: f64,
    hit: Option<&mut MaybeUninit<bool>>,
) -> ObbtreeStatus {
    answer(hit, || {
        let own = given(robot, "robot")?;
        // SAFETY: the caller vouches for `q`.
        Ok(own.robot.collide(unsafe { own.configuration(q) }?, margin)?.is_some())
    })
}

/// The least gap. If no pair is within `limit`, it is infinite and the names are null.
///
/// # Safety
/// `q` must have a value for each joint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_distance(
    robot: Option<&ObbtreeRobot>,
    q: *const f64,
    limit: f64,
    gap: Option<&mut MaybeUninit<ObbtreeClearance>>,
) -> ObbtreeStatus {
    answer(gap, || {
        let (own, none, zero) = (given(robot, "robot")?, std::ptr::null(), ObbtreeVec3::default());
        // SAFETY: the caller vouches for `q`.
        let found = own.robot.distance(unsafe { own.configuration(q) }?, limit)?;
        let beyond =
            ObbtreeClearance { distance: f64::INFINITY, a: none, b: none, point_a: zero, point_b: zero, normal: zero };
        Ok(found.map_or(beyond, |found| own.clearance(&found)))
    })
}

/// Each pair that is within `limit`. Row `k` of `jacobian` gets the derivatives of gap `k` by each joint.
///
/// # Safety
/// `q` must have a value for each joint. `gaps` must hold `capacity` items, and `jacobian` as many rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_distances(
    robot: Option<&ObbtreeRobot>,
    q: *const f64,
    limit: f64,
    gaps: *mut ObbtreeClearance,
    jacobian: *mut f64,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        let (own, mut unused) = (given(robot, "robot")?, MaybeUninit::uninit());
        // SAFETY: the caller vouches for `q` and both buffers.
        let (q, buffer, mut rows) = unsafe {
            let rows =
                Buffer::new(jacobian, capacity.saturating_mul(own.robot.joint_names().len()), Some(&mut unused))?;
            (own.configuration(q)?, Buffer::new(gaps, capacity, count)?, rows)
        };
        let found = own.robot.distances(q, limit)?;
        found.iter().flat_map(|gap| &gap.gradient).enumerate().for_each(|(at, &slope)| rows.put(at, slope));
        buffer.fill(found.iter().map(|gap| own.clearance(gap)))
    })
}

/// Proves that the straight line from `start` to `end` keeps `margin`, or gives the first time at which it may not.
///
/// # Safety
/// Both must have a value for each joint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_check_motion(
    robot: Option<&ObbtreeRobot>,
    start: *const f64,
    end: *const f64,
    margin: f64,
    check: Option<&mut MaybeUninit<ObbtreeMotionCheck>>,
) -> ObbtreeStatus {
    answer(check, || {
        let own = given(robot, "robot")?;
        // SAFETY: the caller vouches for both.
        let (start, end) = unsafe { (own.configuration(start)?, own.configuration(end)?) };
        let hit = own.robot.check_motion(start, end, &MotionOptions::default().with_margin(margin))?;
        let [a, b] = hit.map_or([std::ptr::null(); 2], |hit| hit.pair.map(|name| own.name(name)));
        let (time, ran_out) = hit.map_or((1.0, false), |hit| (hit.time, hit.ran_out));
        Ok(ObbtreeMotionCheck { hit: hit.is_some(), ran_out, time, a, b })
    })
}

/// Whether that finds no hit. It refuses a blocked line many times as soon, so use it for a planner's edges.
///
/// # Safety
/// Both must have a value for each joint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_is_motion_free(
    robot: Option<&ObbtreeRobot>,
    start: *const f64,
    end: *const f64,
    margin: f64,
    is_free: Option<&mut MaybeUninit<bool>>,
) -> ObbtreeStatus {
    answer(is_free, || {
        let own = given(robot, "robot")?;
        // SAFETY: the caller vouches for both.
        let (start, end) = unsafe { (own.configuration(start)?, own.configuration(end)?) };
        Ok(own.robot.is_motion_free(start, end, &MotionOptions::default().with_margin(margin))?)
    })
}
