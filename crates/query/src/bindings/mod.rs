//! What the bindings and the command share. It is no part of the public interface.

mod model;
mod numbered;
mod options;
mod walker;

pub use crate::contacts::with_manifolds;
pub use crate::scene::clash::{ClashScene, Item};
pub use model::Model;
pub use numbered::{Exclusions, NumberedScene};
pub use obbtree_geom::sort_quickly;
pub use options::{cast_options, mover_options};
pub use walker::Walker;
