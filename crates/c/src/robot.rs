//! Loading a robot, and its obstacles.

use crate::arrays::{Buffer, borrowed};
use crate::handles::{ObbtreeTree, create};
use crate::shapes::ObbtreeShape;
use crate::status::{Failure, ObbtreeStatus, given, guarded};
use crate::values::{ObbtreePose, ObbtreeVec3, xform};
use obbtree::Collider;
use obbtree_robot::{Geometry, LoadOptions, Robot, RobotError};
use std::collections::BTreeMap;
use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;

/// A robot with its obstacles. Threads may share it for queries. The names that it gives out last as long as it does.
pub struct ObbtreeRobot {
    pub(crate) robot: Robot,
    names: BTreeMap<String, CString>,
}

/// An entry of a configuration.
#[repr(C)]
pub struct ObbtreeJoint {
    name: *const c_char,
    lower: f64,
    upper: f64,
}

impl From<RobotError> for Failure {
    fn from(error: RobotError) -> Self {
        Self(ObbtreeStatus::BadArgument, error.to_string())
    }
}

impl ObbtreeRobot {
    pub(crate) fn name(&self, name: &str) -> *const c_char {
        self.names.get(name).map_or(c"".as_ptr(), |own| own.as_ptr())
    }

    fn keep_name(&mut self, name: &str) {
        self.names.entry(name.into()).or_insert_with(|| CString::new(name).unwrap_or_default());
    }
}

/// # Safety
/// It must be null, or end in a zero.
unsafe fn text<'t>(text: *const c_char, what: &str) -> Result<&'t str, Failure> {
    // SAFETY: the caller vouches for it.
    let text = given((!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }), what)?;
    text.to_str().map_err(|_| Failure(ObbtreeStatus::BadArgument, format!("{what} is not UTF-8")))
}

/// # Safety
/// The name must end in a zero.
unsafe fn edit(
    robot: Option<&mut ObbtreeRobot>,
    name: *const c_char,
    change: impl FnOnce(&mut Robot, &str) -> Result<(), Failure>,
) -> ObbtreeStatus {
    guarded(|| {
        // SAFETY: the caller vouches for the name.
        let (own, name) = (given(robot, "robot")?, unsafe { text(name, "the name") }?);
        change(&mut own.robot, name).map(|()| own.keep_name(name))
    })
}

/// Reads a URDF and its meshes. `srdf` may be null. `package://NAME` is looked for in each of `packages`, and then in the
/// folders above the URDF.
///
/// # Safety
/// Each path must be UTF-8 that ends in a zero, and `packages` must hold its count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_load(
    urdf: *const c_char,
    srdf: *const c_char,
    packages: *const *const c_char,
    package_count: usize,
    uses_visuals: bool,
    robot: Option<&mut MaybeUninit<Box<ObbtreeRobot>>>,
) -> ObbtreeStatus {
    create(robot, || {
        let mut options = LoadOptions::default();
        options.geometry = if uses_visuals { Geometry::Visual } else { Geometry::Collision };
        // SAFETY: the caller vouches for the paths.
        let urdf = unsafe {
            options.srdf = (!srdf.is_null()).then(|| text(srdf, "the SRDF")).transpose()?.map(Into::into);
            for &folder in borrowed(packages, package_count, "packages")? {
                options.packages.push(text(folder, "a package")?.into());
            }
            text(urdf, "the URDF")?
        };
        let robot = Robot::load(urdf, &options)?;
        let mut own = ObbtreeRobot { robot: robot.clone(), names: BTreeMap::new() };
        robot.link_names().chain(robot.joint_names().iter().map(String::as_str)).for_each(|name| own.keep_name(name));
        Ok(own)
    })
}

/// Frees a robot.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_robot_destroy(robot: Option<Box<ObbtreeRobot>>) -> ObbtreeStatus {
    guarded(|| given(robot, "robot").map(drop))
}

/// The joints that a configuration sets, in its order.
///
/// # Safety
/// The buffer must hold `capacity` items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_joints(
    robot: Option<&ObbtreeRobot>,
    joints: *mut ObbtreeJoint,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        let own = given(robot, "robot")?;
        let joint = |(name, &[lower, upper]): (&String, &[f64; 2])| ObbtreeJoint { name: own.name(name), lower, upper };
        // SAFETY: the caller vouches for the buffer.
        unsafe { Buffer::new(joints, capacity, count) }?
            .fill(own.robot.joint_names().iter().zip(own.robot.limits()).map(joint))
    })
}

/// Adds a mesh as an obstacle. It has an inside if it faces outward and has no wide holes.
///
/// # Safety
/// The name must end in a zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_add_mesh(
    robot: Option<&mut ObbtreeRobot>,
    name: *const c_char,
    tree: Option<&ObbtreeTree>,
    pose: Option<&ObbtreePose>,
) -> ObbtreeStatus {
    let add = |robot: &mut Robot, name: &str| {
        Ok(robot.add(name, Collider::mesh(given(tree, "tree")?.0.clone()), &xform(pose)?)?)
    };
    // SAFETY: the caller vouches for the name.
    unsafe { edit(robot, name, add) }
}

/// Adds a shape as an obstacle.
///
/// # Safety
/// The name must end in a zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_add_shape(
    robot: Option<&mut ObbtreeRobot>,
    name: *const c_char,
    shape: Option<&ObbtreeShape>,
    pose: Option<&ObbtreePose>,
) -> ObbtreeStatus {
    let add = |robot: &mut Robot, name: &str| Ok(robot.add(name, given(shape, "shape")?.0.clone(), &xform(pose)?)?);
    // SAFETY: the caller vouches for the name.
    unsafe { edit(robot, name, add) }
}

/// Adds balls of `radius` about some points as an obstacle, or replaces the one of that name. Points that are not finite
/// are dropped.
///
/// # Safety
/// The name must end in a zero, and `points` must hold its count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_set_cloud(
    robot: Option<&mut ObbtreeRobot>,
    name: *const c_char,
    points: *const ObbtreeVec3,
    count: usize,
    radius: f64,
    pose: Option<&ObbtreePose>,
) -> ObbtreeStatus {
    // SAFETY: the caller vouches for the name and the points.
    unsafe {
        edit(robot, name, |robot, name| {
            Ok(robot.set_cloud(name, borrowed(points, count, "points")?, radius, &xform(pose)?, None).map(drop)?)
        })
    }
}

/// Moves an obstacle.
///
/// # Safety
/// The name must end in a zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_set_pose(
    robot: Option<&mut ObbtreeRobot>,
    name: *const c_char,
    pose: Option<&ObbtreePose>,
) -> ObbtreeStatus {
    // SAFETY: the caller vouches for the name.
    unsafe { edit(robot, name, |robot, name| Ok(robot.set_pose(name, &xform(pose)?)?)) }
}

/// Takes an obstacle out.
///
/// # Safety
/// The name must end in a zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_remove(robot: Option<&mut ObbtreeRobot>, name: *const c_char) -> ObbtreeStatus {
    // SAFETY: the caller vouches for the name.
    unsafe { edit(robot, name, |robot, name| Ok(robot.remove(name).map(drop)?)) }
}

/// Sets whether two links or obstacles are left out of all answers.
///
/// # Safety
/// Both names must end in a zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_robot_set_ignored(
    robot: Option<&mut ObbtreeRobot>,
    a: *const c_char,
    b: *const c_char,
    is_ignored: bool,
) -> ObbtreeStatus {
    // SAFETY: the caller vouches for the names.
    unsafe { edit(robot, a, |robot, a| Ok(robot.set_ignored(a, text(b, "the name")?, is_ignored)?)) }
}
