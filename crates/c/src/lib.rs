//! The C interface. `include/obbtree.h` states its conventions.
//!
//! Where C hands over one object, the argument is an `Option` of a reference or a `Box`, which has a pointer's layout.
//! So only arrays need `unsafe` blocks. Each exported name starts with `obbtree_`, so none can clash.

mod arrays;
mod crowd;
mod handles;
mod mover;
mod queries;
mod rays;
mod robot;
mod robot_queries;
mod scene;
mod scene_queries;
mod shapes;
mod status;
mod values;
mod version;
