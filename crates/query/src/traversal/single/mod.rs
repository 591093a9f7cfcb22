//! The traversal of one tree, for rays, points and shapes.
//!
//! [`traverse`] has the loop, and each other file is a query on it.

pub(crate) mod convex;
pub(crate) mod line;
mod point;
pub(super) mod traverse;
