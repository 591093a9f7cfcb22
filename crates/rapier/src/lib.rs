//! Concave triangle meshes as dynamic bodies in [rapier](rapier3d), with obbtree's contacts and mass properties.
//!
//! ```
//! use obbtree_rapier::{Dispatcher, MeshShape};
//! use rapier3d::prelude::*;
//!
//! let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
//! let shape = MeshShape::new(&corners, &[[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])?;
//!
//! let mut world = PhysicsWorld::new();
//! world.narrow_phase = NarrowPhase::with_query_dispatcher(Dispatcher);
//! world.insert(RigidBodyBuilder::fixed().translation(-Vector::Y), ColliderBuilder::cuboid(9.0, 0.5, 9.0));
//! let (body, _) = world.insert(RigidBodyBuilder::dynamic(), ColliderBuilder::new(shape.into()));
//!
//! (0..120).for_each(|_| world.step());
//! assert!((world.bodies[body].translation().y + 0.5).abs() < 0.01);
//! # Ok::<(), obbtree::Error>(())
//! ```

mod casts;
mod dispatcher;
mod manifolds;
mod mesh;
mod pairing;
mod parts;
mod shape;

pub use dispatcher::Dispatcher;
pub use shape::MeshShape;
