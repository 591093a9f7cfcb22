//! Straight casts of a shape. `docs/shapes.md` says what counts as a hit.

mod hit;
mod queries;
mod search;

pub use queries::CastOptions;
pub use queries::checked_cast;
pub use search::CastSearch;
