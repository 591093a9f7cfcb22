//! Checks a robot against itself and its world: collisions, the least distance, and motions that are proven free. It
//! does not plan.
//!
//! ```no_run
//! use obbtree::{Shape, Xform};
//! use obbtree_robot::{LoadOptions, MotionOptions, Robot};
//!
//! let mut robot = Robot::load("arm.urdf", &LoadOptions::default())?;
//! robot.add("lamp", Shape::sphere([0.0, 1.0, 1.0], 0.2)?, &Xform::IDENTITY)?;
//! if let Some(hit) = robot.check_motion(&[0.0, 0.5], &[3.0, 0.5], &MotionOptions::default())? {
//!     println!("{} meets {} at time {}", hit.pair[0], hit.pair[1], hit.time);
//! }
//! # Ok::<(), obbtree_robot::RobotError>(())
//! ```
//!
//! A configuration `q` has a value for each of [`Robot::joint_names`]. Points are in the world. Queries change nothing,
//! so threads can share a robot.

mod body;
mod error;
mod kinematics;
mod load;
mod motion;
mod pairs;
mod queries;
mod robot;
mod sampling;
mod travel;
mod world;

pub use body::Object;
pub use error::{Cause, RobotError};
#[doc(hidden)]
pub use load::Source;
pub use load::{Geometry, LoadOptions};
pub use motion::{MotionHit, MotionOptions};
pub use queries::Clearance;
pub use robot::Robot;
