//! The contacts of a shape, with the triangles near it or with another shape. `docs/shapes.md` has the method.

mod bodies;
mod clip;
mod cover;
mod pair;
mod points;
mod search;
mod trail;

pub(super) use bodies::ShapeBodies;
pub(super) use cover::Cover;
pub(crate) use pair::manifold_of_shapes;
pub(super) use trail::Trail;
