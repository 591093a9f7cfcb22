//! A tree over the bodies' axis-aligned boxes, eight to a node. All its leaves are at one depth, as in an R-tree, so a
//! change takes logarithmic time at worst.

mod build;
mod edit;
mod node;
mod search;

pub(crate) use node::{BoundsTree, Entry};
pub(crate) use search::Path;
