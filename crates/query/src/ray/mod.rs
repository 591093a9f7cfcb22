//! Rays and segments.

pub(crate) mod batch;
mod mesh;
mod shape;

pub use batch::{any_hit_batch, cast_batch};
pub use mesh::{Ray, RayHit};
pub use shape::{HitBoxes, enter_box};
