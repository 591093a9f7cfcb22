//! The plugins in headless apps.

mod colliders;
mod common;
mod movers;
mod picking;
