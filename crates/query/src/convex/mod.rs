//! Convex bodies in `f64`, one pair at a time. Nothing here knows of trees.

mod axes;
mod cast;
mod core;
pub(crate) mod epa;
mod gap;
mod gjk;
mod graph;
mod hull;
mod outline;
mod simplex;
pub(crate) mod triangles;

pub(crate) use axes::Axis;
pub use cast::Cast;
pub(crate) use cast::{Outcome, Touch};
pub use core::{Convex, Core};
pub(crate) use gap::Proximity;
pub use hull::Hull;
