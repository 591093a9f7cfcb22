//! Convex shapes and planes against a mesh.

mod form;
mod kinds;
mod queries;
mod rounded;

pub use form::{Form, Hull};
pub use kinds::{Shape, ShapeKind};
pub use queries::nearest_point;
pub(crate) use rounded::Convex;
