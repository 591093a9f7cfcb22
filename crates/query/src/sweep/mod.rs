//! The time of impact along a motion.
//!
//! Time is cut into slices in which the motion is nearly straight. A swept traversal finds the pairs of triangles that
//! may touch in a slice, earliest first, and each pair then advances by safe steps.

mod advance;
mod barrier;
mod faces;
mod movers;
mod queries;
mod slices;

pub(crate) use movers::Movers;
pub use queries::{sweep, sweep_to_clearance};
pub(crate) use slices::Sweep;
