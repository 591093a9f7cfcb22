//! The queries on obbtree's trees. Each is a small visitor of a shared walk.
//!
//! In every query `xform` carries B into A's frame, and points and lengths are in A's frame. A ray, point or shape
//! takes the place of A, so `xform` is then simply the mesh's pose.

mod batch;
mod binary;
mod cache;
mod character;
mod collide;
mod contacts;
mod convex;
mod distance;
mod metered;
mod ray;
mod scene;
mod segments;
mod self_intersection;
mod shape;
mod solid;
mod sweep;
mod walk;
mod way_out;

pub use batch::{collide_batch, distance_batch, first_collision};
pub use binary::{BinaryOptions, binary_collide_all};
pub use cache::Cache;
pub use character::{BoneHit, BonePair, Character};
pub use collide::{TrianglePair, collide, collide_all, collide_each};
pub use contacts::{Contact, ContactMemory, Manifold, Manifolds, contacts};
pub use distance::{Distance, DistanceOptions, distance, distance_with, within, within_all};
pub use metered::{CollideOptions, Report, Verdict, collide_with};
pub use ray::{Ray, RayHit};
pub use scene::{BodyId, BodyPair, Groups, Scene, Snapshot};
pub use segments::{Segment, intersection_segments};
pub use self_intersection::self_intersections;
pub use shape::{Form, Hull, Shape, nearest_point};
pub use solid::{
    Condition, Penetration, Solid, Winding, collide_solids, penetration, penetration_from, signed_distance,
};
#[doc(hidden)]
pub use sweep::sweep_to_clearance;
pub use sweep::{Impact, sweep};
