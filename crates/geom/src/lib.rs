//! Poses, exact triangle tests, closest points, convex hulls and the topology of meshes.

mod builders;
#[doc(hidden)]
pub mod check;
mod closest;
mod crossing;
mod error;
#[doc(hidden)]
pub mod error_bounds;
mod hull;
mod meet;
mod motion;
#[doc(hidden)]
pub mod predicates;
mod ray;
mod sort;
#[doc(hidden)]
pub mod topology;
#[doc(hidden)]
pub mod trig;
mod xform;

#[doc(hidden)]
pub use closest::{
    area_normal, barycentrics, closest_of_segment_and_triangle, closest_of_segments, closest_of_triangles,
    closest_on_segment, closest_on_triangle, gap_along, nearest_corner,
};
#[doc(hidden)]
pub use crossing::{first_shared_point, shared_segment};
pub use error::{Error, MAX_COORDINATE, MAX_TRIANGLES};
pub use hull::convex_hull;
#[doc(hidden)]
pub use hull::convex_rim;
#[doc(hidden)]
pub use meet::segment_meets_triangle;
pub use meet::triangles_meet;
pub use motion::Motion;
#[doc(hidden)]
pub use ray::ray_meets_triangle;
#[doc(hidden)]
pub use sort::{sort_few, sort_plainly, sort_quickly};
#[doc(hidden)]
pub use xform::frobenius_norm;
pub use xform::{Rotation, Xform};

/// The greatest power of two that is at most a positive `value`. Scaling by it rounds nothing.
#[doc(hidden)]
#[inline]
pub fn power_of_two_below(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}

/// Three corners.
pub type Triangle = [glam::DVec3; 3];
