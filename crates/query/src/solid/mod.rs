//! Meshes as solids. `docs/solids.md` has the method and its limits.

mod body;
mod caps;
mod condition;
mod crossings;
mod depth_bound;
mod interior;
mod mass;
mod orient;
mod outward;
mod penetration;

pub use body::{Solid, collide_solids};
pub use condition::{Condition, Winding};
pub(crate) use outward::Outward;
pub use penetration::{Penetration, penetration, penetration_from, signed_distance};
