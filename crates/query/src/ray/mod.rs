//! Rays and segments.

mod mesh;
mod shape;

pub(crate) use mesh::entry;
pub use mesh::{Ray, RayHit};
pub(crate) use shape::enter_box;
