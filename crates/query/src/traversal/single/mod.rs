//! The traversal of one tree, for rays, points and shapes.
//!
//! [`traverse`] has the loop, and the others are queries on it. [`convex`] finds the nearest triangle at any distance,
//! and [`shape`] is the quicker one for what is close by.

pub(crate) mod convex;
pub(crate) mod line;
mod point;
pub(crate) mod shape;
pub(super) mod traverse;
