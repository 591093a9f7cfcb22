//! The module of the queries.

mod mover;
mod pairs;
mod rays;
mod scene;
mod shape;
mod tree;
mod values;
