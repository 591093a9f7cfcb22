//! The contacts of a shape, with the triangles near it or with another shape. `docs/shapes.md` has the method.

mod cover;
mod obstacle;
mod pair;
mod points;

pub(super) use cover::Cover;
pub(super) use obstacle::ShapeBodies;
pub(crate) use pair::manifold_of_shapes;
