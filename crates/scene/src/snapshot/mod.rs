//! The queries of a scene.

mod nearest;
mod pairs;
mod rays;
mod shapes;
mod view;

pub use pairs::TouchChanges;
pub use view::Snapshot;
