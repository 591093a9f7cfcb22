//! Fitting bounding volumes, and building, refitting and saving trees of them.

pub mod binary;
mod build;
#[doc(hidden)]
pub mod derived;
mod enclose;
pub mod fit;
mod layers;
#[doc(hidden)]
pub mod local;
#[doc(hidden)]
pub mod node;
#[doc(hidden)]
pub mod parallel;
mod refit;
mod saved;
mod simd;
mod tree;

pub use build::options::{BuildOptions, Split};
pub use saved::LoadError;
pub use tree::ObbTree;
#[doc(hidden)]
pub use tree::TreeView;
