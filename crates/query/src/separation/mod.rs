//! The search for a short separating translation of B, which penetration depths and contacts share.
//!
//! It asks only whether B is free at a shift, and where a slide stops, so it trusts nothing about the meshes.
//! Shifts on shells of growing radius give a free one. B then slides back until it touches, and along the half-space
//! constraints that it meets.

mod half_spaces;
mod meshes;
mod search;
mod spiral;

pub use half_spaces::{HalfSpace, HalfSpaces};
pub(crate) use meshes::{Meshes, motion_of_ball};
pub(crate) use search::{FIRST_SHELL, Obstacle, Scale, Search, Separation, Stop};
pub(crate) use spiral::Spiral;
