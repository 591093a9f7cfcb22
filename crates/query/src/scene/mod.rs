//! Many bodies in one world.
//!
//! [`Scene`] holds the bodies. Its `update` moves their boxes in a `bounds_tree`, and lists the `pairs` whose boxes
//! overlap. A [`Snapshot`] searches those, and hands each body or pair that it finds to the `narrow` phase.

mod body;
mod bounds;
mod bounds_tree;
mod character;
pub(crate) mod clash;
mod filter;
mod ids;
mod metric;
mod narrow;
mod pairs;
mod placed;
mod snapshot;
mod state;
mod world;

pub use character::{BoneHit, BonePair, Character};
pub use filter::Filter;
pub use ids::{BodyId, BodyPair, Groups};
pub use snapshot::{Snapshot, TouchChanges};
pub use world::Scene;
