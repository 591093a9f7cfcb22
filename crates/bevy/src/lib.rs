//! Exact picking, spatial queries and a character controller for Bevy, on triangle meshes.
//!
//! ```
//! use bevy_app::App;
//! use bevy_obbtree::{ObbtreePickingPlugin, ObbtreePlugin};
//!
//! App::new().add_plugins((ObbtreePlugin, ObbtreePickingPlugin));
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Make an entity collide | [`Collider`], with [`Layers`] and [`Trigger`] |
//! | Ask for rays, casts, overlaps, contacts and distances | [`SpatialQuery`] |
//! | Hear of touches | [`TouchStarted`] and [`TouchEnded`] |
//! | Walk | [`Mover`] |
//! | Pick any mesh | [`ObbtreePickingPlugin`], and [`ExactRayCast`] in place of `MeshRayCast` |

mod bodies;
mod collider;
mod geometry;
mod mover;
mod picking;
mod query;
mod sync;
mod touches;
mod trees;

pub use collider::{Collider, Layers, Trigger};
pub use mover::Mover;
pub use obbtree;
pub use picking::{ExactRayCast, ObbtreePickingPlugin};
pub use query::{Hit, SpatialFilter, SpatialQuery};
pub use touches::{TouchEnded, TouchStarted};
pub use trees::MeshTrees;

use bevy_app::prelude::*;
use bevy_ecs::prelude::*;

/// Keeps a scene of all entities with a [`Collider`], reports their touches, and steps each [`Mover`].
#[derive(Clone, Copy, Debug, Default)]
pub struct ObbtreePlugin;

/// When the plugins work.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ObbtreeSystems {
    /// In `PostUpdate`, after transforms have propagated. Queries see the world as it was here.
    Sync,
    /// In `FixedUpdate`. Set a mover's velocity before it.
    Move,
}

impl Plugin for ObbtreePlugin {
    fn build(&self, app: &mut App) {
        trees::add_to(app);
        let follow = (mover::follow, sync::follow, touches::report).chain();
        app.init_resource::<bodies::Colliders>()
            .add_message::<TouchStarted>()
            .add_message::<TouchEnded>()
            .add_systems(PostUpdate, follow.in_set(ObbtreeSystems::Sync).after(trees::renew))
            .add_systems(FixedUpdate, mover::step.in_set(ObbtreeSystems::Move));
    }
}
