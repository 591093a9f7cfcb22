//! Rays and segments.

pub(crate) mod batch;
mod mesh;
mod shape;

pub use batch::cast_batch;
pub use mesh::{Ray, RayHit};
pub(crate) use shape::enter_box;
