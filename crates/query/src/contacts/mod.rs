//! Contact manifolds. `docs/contacts.md` has the method and its limits. `find` has the steps for two meshes, and
//! `shape` those for a shape.

mod bodies;
mod claims;
mod clip;

mod escape;
mod extent;
mod find;
mod gather;
mod local;
mod manifold;
mod manifolds;
mod memory;
mod ordered;
mod pairs;
mod patches;
mod queries;
mod queue;
mod samples;
mod shape;
mod shape_search;
mod sides;
mod summits;
mod trail;
mod way;
mod workspace;

pub use manifold::{Contact, Manifold};
pub use manifolds::{Manifolds, with_manifolds};
pub use memory::ContactMemory;
pub use queries::{ContactOptions, contacts};
pub(crate) use shape::manifold_of_shapes;
pub(crate) use workspace::{of_meshes, of_shape};
