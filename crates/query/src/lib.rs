//! The queries on obbtree's trees. Each hands a small visitor to a shared traversal.
//!
//! In every query `xform` carries B into A's frame, and points and lengths are in A's frame. A ray, point or shape
//! takes the place of A, so `xform` is then simply the mesh's pose.

#[doc(hidden)]
pub mod bindings;
mod cast;
mod collide;
mod contacts;
mod convex;
mod distance;
mod impact;
mod mover;
mod poses;
mod ray;
mod scene;
mod scratch;
mod separation;
mod shape;
mod solid;
mod sweep;
mod traversal;

pub use cast::CastOptions;
pub use collide::{
    BinaryOptions, CollideOptions, Report, Segment, TrianglePair, Verdict, binary_collide_all, collide, collide_all,
    collide_each, collide_with, intersection_segments, self_intersections,
};
pub use contacts::{Contact, ContactMemory, ContactOptions, Manifold, Manifolds, contacts};
pub use convex::Hull;
pub use distance::{Distance, DistanceOptions, distance, distance_with, within, within_all};
pub use impact::Impact;
pub use mover::{Ground, Mover, MoverOptions, MoverState};
pub use poses::{Cache, collide_batch, distance_batch, first_collision};
pub use ray::{Ray, RayHit, cast_batch};
pub use scene::{BodyId, BodyPair, BoneHit, BonePair, Character, Filter, Groups, Scene, Snapshot, TouchChanges};
pub use shape::{AnyShape, Form, Shape, ShapeKind, nearest_point};
pub use solid::{
    Condition, Penetration, Solid, Winding, collide_solids, penetration, penetration_from, signed_distance,
};
pub use sweep::{sweep, sweep_to_clearance};
