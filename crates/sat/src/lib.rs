//! Bounding volumes and their overlap tests. The tests are conservative: they may pass a pair that is apart by a
//! rounding error, and never drop one that meets.
//!
//! The 15 axes of two boxes are in `kernel/boxes.rs`, written once for one box and for eight.

mod aabb;
mod kdop;
#[doc(hidden)]
pub mod kernel;
mod obb;
#[doc(hidden)]
pub mod posed;
mod sphere;

pub use aabb::Aabb;
pub use kdop::Kdop;
pub use obb::Obb;
pub use sphere::Sphere;
