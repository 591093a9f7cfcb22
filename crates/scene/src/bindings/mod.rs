//! What the bindings and the command share. It is no part of the public interface.

mod item;
mod manager;
mod numbered;
mod walker;

pub use item::Item;
pub use manager::Manager;
pub use numbered::{Exclusions, NumberedScene, footing_of, name_of};
pub use obbtree_geom::sort_quickly;
pub use obbtree_query::internal::{is_convex, with_manifolds};
pub use walker::{Walker, mover_options};
