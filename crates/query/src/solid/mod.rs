//! Meshes as solids. `docs/solids.md` has the method and its limits.

mod body;
mod caps;
mod condition;
mod convexity;
mod crossings;
mod erosion;
mod holes;
mod interior;
mod mass;
mod orient;
mod penetration;
mod survey;

pub use body::{Solid, collide_solids};
pub use condition::{Condition, Winding};
pub use convexity::is_convex;
pub(crate) use erosion::eroded;
pub use penetration::{Penetration, penetration, penetration_from, signed_distance};
pub(crate) use penetration::{penetration_of, penetration_of_convex};
pub(crate) use survey::Survey;
