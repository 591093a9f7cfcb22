//! One pair of meshes at many poses: all at once, or frame after frame.

mod batch;
mod cache;
mod clearance;

pub use batch::{collide_batch, distance_batch, first_collision};
pub use cache::Cache;
