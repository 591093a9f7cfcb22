//! A mesh at a pose, with what is known of its sides. The one test of whether a body lies inside another is here.

mod front;
mod hull;
mod parts;
mod posed;

pub(crate) use hull::MeshHull;
pub(crate) use parts::{Parts, is_cloud};
pub use posed::Mesh;
pub(crate) use posed::Sides;
