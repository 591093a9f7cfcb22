//! The traversals of trees that queries share.
//!
//! A traversal orders and prunes by `f32` lower bounds on a distance or a time, eight at once. It hands the triangles
//! that remain to a visitor, which decides in `f64` or exactly, and may lower the limit.
//!
//! | Traversal | For | Called by |
//! |---|---|---|
//! | [`pair`] | Two trees: overlap, distance, time of impact | `collide`, `distance`, `sweep` |
//! | [`single`] | One tree, against a ray, a point or a convex shape | `ray`, `shape`, `solid` |
//! | `collide::self_traversal` | A tree against itself | `self_intersections` |
//! | `distance::precise` | Two trees in `f64`, where `f32` cannot tell pairs apart | `distance` |
//! | `contacts::ordered` | Two trees, strictly nearest first | `contacts` |
//!
//! The last three have one caller each, and live beside it. [`space`] has the frames that all of them work in.
//!
//! # Inlining
//!
//! Only code that is inlined into [`dispatch::Job::run`] is compiled for the SIMD level that was picked. So whatever
//! touches lanes is `#[inline(always)]`, and uses no plain closure. Wrap a large piece in [`dispatch::part`], which
//! keeps compile times and unoptimized stack frames small.
//!
//! # Adding a query
//!
//! Most need only a visitor for a `for_each_*` function. A new kind of lower bound needs a
//! [`PairQuery`](pair::query::PairQuery) or a [`TreeQuery`](single::traverse::TreeQuery).
//! `example.rs` is a whole query, with its test.

mod candidates;
pub(crate) mod dispatch;
#[cfg(test)]
mod example;
pub(crate) mod lanes;
pub(crate) mod pair;
mod prefetch;
pub(crate) mod rank;
pub(crate) mod single;
pub(crate) mod space;
