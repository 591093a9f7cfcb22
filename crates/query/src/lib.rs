//! The queries on obbtree's trees. Each hands a small visitor to a shared traversal.
//!
//! In every query `xform` carries B into A's frame, and points and lengths are in A's frame. A ray, point or shape
//! takes the place of A, so `xform` is then simply the mesh's pose.

mod cast;
mod collide;
mod collider;
mod contacts;
mod convex;
mod derived;
mod distance;
mod impact;
mod mesh;
mod poses;
mod ray;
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
pub use collider::{Collider, ColliderKind, Posed, SignedDistance};
pub use contacts::{Contact, ContactMemory, ContactOptions, Manifold, Manifolds, contacts};
pub use convex::Hull;
pub use distance::{Distance, DistanceOptions, distance, distance_with, within, within_all};
pub use impact::Impact;
pub use poses::{Cache, collide_batch, distance_batch, first_collision};
pub use ray::{Ray, RayHit, any_hit_batch, cast_batch};
pub use shape::{AnyShape, Form, Shape, ShapeKind, nearest_point};
pub use solid::{
    Condition, Penetration, Solid, Winding, collide_solids, penetration, penetration_from, signed_distance,
};
pub use sweep::{sweep, sweep_to_clearance};

/// What the crate `obbtree-scene` builds on. It is no part of the public interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::cast::{CastSearch, checked_cast};
    pub use crate::collider::Body;
    pub use crate::contacts::with_manifolds;
    pub use crate::convex::{Cast, Convex, Core};
    pub use crate::derived::lazily;
    pub use crate::mesh::Mesh;
    pub use crate::ray::batch::GRAIN as RAY_GRAIN;
    pub use crate::ray::{HitBoxes, enter_box};
    pub use crate::separation::{HalfSpace, HalfSpaces};
    pub use crate::solid::is_convex;
    pub use crate::traversal::lanes::each_lane;
}
