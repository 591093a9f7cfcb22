//! Contact manifolds. `docs/contacts.md` has the method and its limits.

mod manifold;
mod manifolds;
mod memory;
mod meshes;
mod queries;
mod shape;

pub use manifold::{Contact, Manifold};
pub use manifolds::{Manifolds, with_manifolds};
pub use memory::ContactMemory;
pub(crate) use memory::{is_deep, of_meshes, of_shape};
pub(crate) use meshes::Samples;
pub use queries::{ContactOptions, contacts};
pub(crate) use shape::manifold_of_shapes;
