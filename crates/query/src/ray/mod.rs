//! Rays and segments.

mod mesh;
mod shape;

pub use mesh::{Ray, RayHit};
pub(crate) use shape::enter_box;
