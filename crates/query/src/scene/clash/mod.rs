//! Clash detection, as in CAD: depths and signed distances among named parts, some of which are solid.

mod interference;
mod item;
mod search;

pub use item::Item;
pub use search::ClashScene;
