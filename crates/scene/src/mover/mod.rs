//! A character controller. `docs/games.md` has its promise and its method.
//!
//! A step `ride`s the ground, `recover`s from overlaps, `slide`s across `up`, and then seeks its `footing` below. All
//! its motion is made of the casts in `capsule`.

mod capsule;
mod controller;
mod footing;
mod recover;
mod ride;
mod settings;
mod slide;
mod state;

pub use controller::Mover;
pub use settings::MoverOptions;
pub use state::{Ground, Met, MoverState};
