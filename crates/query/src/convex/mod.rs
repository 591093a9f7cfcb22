//! Convex bodies in `f64`, one pair at a time. Nothing here knows of trees.

mod core;
mod gap;
mod gjk;
mod outline;
pub(crate) mod triangles;

pub(crate) use core::Core;
pub(crate) use outline::Polygon;
