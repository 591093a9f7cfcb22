//! A character controller. `docs/games.md` has its promise and its method.
//!
//! A step rides the ground, `recover`s from overlaps, and then `walk`s. All its motion is made of the casts in
//! `capsule`.

mod capsule;
mod controller;
mod recover;
mod settings;
mod state;
mod walk;

pub use controller::Mover;
pub use settings::MoverOptions;
pub use state::{Ground, MoverState};
