//! Exact, fast collision detection for triangle meshes, on trees of oriented bounding boxes.
//!
//! Build an [`ObbTree`] for each mesh once. Then say where B is in A's frame with an [`Xform`], and ask:
//!
//! ```
//! use obbtree::{ObbTree, Xform, collide, distance};
//!
//! let vertices = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
//! let tree = ObbTree::new(&vertices, &[[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])?;
//!
//! assert!(collide(&tree, &tree, &Xform::from_translation([0.5, 0.0, 0.0])?));
//! assert_eq!(distance(&tree, &tree, &Xform::from_translation([3.0, 0.0, 0.0])?).distance, 2.0);
//! # Ok::<(), obbtree::Error>(())
//! ```
//!
//! | To ask | Use |
//! |---|---|
//! | Do they touch? Which triangles? | [`collide`], [`collide_all`], [`collide_each`], [`collide_with`] |
//! | How far apart? Nearer than this? | [`distance`], [`distance_with`], [`within`], [`within_all`], [`Cache`] |
//! | How do I push them apart? | [`contacts`], with a [`ContactMemory`] in a loop |
//! | When do they first touch? | [`sweep`] along a [`Motion`]; [`Shape::cast`] along a line |
//! | Where do they cross? | [`intersection_segments`], [`self_intersections`] |
//! | Is it inside? How deep? | [`Solid`], [`collide_solids`], [`penetration`], [`signed_distance`] |
//! | Rays, points and simple shapes | [`Ray`], [`cast_batch`], [`any_hit_batch`], [`nearest_point`], [`Shape`] |
//! | Any of those, of any two kinds of body | [`Collider`] |
//! | Which parts of an assembly overlap? | [`clashes`] |
//! | Many bodies, or many poses | [`Scene`], [`collide_batch`], [`distance_batch`], [`first_collision`] |
//! | A player that walks | [`Mover`], in a [`Scene`] |
//! | Meshes that bend | [`ObbTree::refit`], [`Character`] |
//! | Bounding volumes and mass | [`fit`], [`moments`], [`Solid::mass_properties`] |
//!
//! # Conventions
//!
//! - Arguments go A, B, and then `xform`, which carries B into A's frame. Points and lengths are in A's frame, and
//!   normals point from A to B. A ray, point or shape takes the place of A, so `xform` is then the mesh's pose.
//! - Triangles are closed sets, so touching counts. One without area is its segment or point. A mesh is a surface.
//! - Yes/no answers and pair sets of meshes are exact. Answers have the same bits on every machine, but for the
//!   order of lists of pairs, the counters of [`collide_with`], and [`distance_with`] under an allowed error.
//! - Input is checked where a tree, pose, ray or shape is made, so queries cannot fail. Those that take a bare number
//!   or point check it, and return a `Result`.
//! - Queries append to a `Vec` that you pass, and change no tree.
//!
//! The default feature `rayon` builds trees, and runs scenes and batches, on all cores.

pub use glam;
pub use obbtree_bvh::{BuildOptions, LoadError, ObbTree, Split, fit};
pub use obbtree_geom::{Error, MAX_COORDINATE, MAX_TRIANGLES, Motion, Rotation, Xform, convex_hull, triangles_meet};
pub use obbtree_moments as moments;
pub use obbtree_query::{
    AnyShape, Cache, CastOptions, CollideOptions, Collider, ColliderKind, Condition, Contact, ContactMemory,
    ContactOptions, Distance, DistanceOptions, Form, Hull, Impact, Manifold, Manifolds, Penetration, Posed, Ray,
    RayHit, Report, Segment, Shape, ShapeKind, SignedDistance, Solid, TrianglePair, Verdict, Winding, any_hit_batch,
    cast_batch, collide, collide_all, collide_batch, collide_each, collide_solids, collide_with, contacts, distance,
    distance_batch, distance_with, first_collision, intersection_segments, nearest_point, penetration,
    penetration_from, self_intersections, signed_distance, sweep, sweep_to_clearance, within, within_all,
};
pub use obbtree_sat::{Aabb, Kdop, Obb, Sphere};
pub use obbtree_scene::{
    BodyId, BodyPair, BoneHit, BonePair, Character, Clash, ClashOptions, ClashReport, Filter, Footing, Ground, Groups,
    Met, Mover, MoverOptions, MoverState, Scene, Snapshot, TouchChanges, clashes,
};

/// Binary trees of OBBs, AABBs, spheres and k-DOPs, for comparing those volumes on your own meshes.
pub mod binary {
    pub use obbtree_bvh::binary::{Bvh, Volume};
    pub use obbtree_query::{BinaryOptions, binary_collide_all};
}

#[doc(hidden)]
pub use obbtree_geom::{topology::first_at_same_place, trig::turn_by_degrees};
#[doc(hidden)]
pub use {obbtree_geom::builders, obbtree_geom::check, obbtree_scene::bindings};
