//! The queries that find the triangles that a convex shape may be near, or may hit along a straight path.
//!
//! Both are separating-axis tests in the tree's own frame. Each axis is whatever vector the arithmetic produced, and
//! both bodies are projected on it, so any axis is sound and only the slack has to cover rounding. Unless the caller
//! says that the order cannot show, the lanes never fuse, so triangles are visited in the same order on every machine.

mod axes;
mod local;
mod queries;
mod separator;
mod support;

pub(crate) use queries::{for_each_in_path, for_each_near_shape, for_each_near_shape_in_any_order};
