//! Fitting bounding volumes, and building, refitting and saving trees of them.

pub mod binary;
mod build;
#[doc(hidden)]
pub mod enclose;
pub mod fit;
#[doc(hidden)]
pub mod local;
#[doc(hidden)]
pub mod node;
#[doc(hidden)]
pub mod parallel;
mod refit;
mod saved;
mod tree;

pub use build::{BuildOptions, Split};
pub use saved::LoadError;
pub use tree::ObbTree;
#[doc(hidden)]
pub use tree::TreeView;

#[doc(hidden)]
#[inline]
pub fn knob(i: usize, default: f32) -> f32 {
    static K: std::sync::LazyLock<[Option<f32>; 40]> = std::sync::LazyLock::new(|| std::array::from_fn(|i| std::env::var(format!("K{i}")).ok().map(|s| s.parse().unwrap())));
    K[i].unwrap_or(default)
}
