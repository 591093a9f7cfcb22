//! Convex shapes and planes: what they are, and their overlaps and distances.

mod form;
mod kinds;
mod nearest;
mod queries;
mod rounded;

pub use form::Form;
pub use kinds::{AnyShape, Shape, ShapeKind};
pub use queries::nearest_point;
pub(crate) use rounded::triangle_of;
