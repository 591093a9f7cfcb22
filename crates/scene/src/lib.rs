//! Many bodies in one world: scenes, clash checks and a character controller.
//!
//! [`Scene`] holds the bodies. Its `update` moves their boxes in a `bounds_tree`, and lists the `pairs` whose boxes
//! overlap. A [`Snapshot`] searches those, and asks the colliders of each body or pair that it finds.

#[doc(hidden)]
pub mod bindings;
mod body;
mod bounds;
mod bounds_tree;
mod character;
mod clash;
mod crowd;
mod filter;
mod ids;
mod mover;
mod pairs;
mod placed;
mod snapshot;
mod state;
mod world;

pub use body::Footing;
pub use character::{BoneHit, BonePair, Character};
pub use clash::{Clash, ClashOptions, ClashReport, clashes};
pub use filter::Filter;
pub use ids::{BodyId, BodyPair, Groups};
pub use mover::{Ground, Met, Mover, MoverOptions, MoverState};
pub use snapshot::{Snapshot, TouchChanges};
pub use world::Scene;
