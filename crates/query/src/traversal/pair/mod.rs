//! The traversal of two trees, for `collide`, `distance` and `sweep`.
//!
//! [`traverse`] has the loop, and [`query`] what it asks of a query. [`stacks`], [`best_first`] and [`deferred`] hold
//! the [`step`]s under the three schedulers, and [`batch`] and [`triangles`] run them. The queries are [`overlap`],
//! [`near`] and [`swept`]. [`swept_box`] uses the tests of the last with a single box in place of one tree.

mod batch;
mod best_first;
mod bounds;
mod deferred;
mod gaps;
pub(crate) mod near;
pub(crate) mod overlap;
mod query;
mod stacks;
mod step;
mod subtrees;
pub(crate) mod swept;
pub(crate) mod swept_box;
mod traverse;
mod triangles;
