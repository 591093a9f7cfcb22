//! The separating-axis kernels, written once over [`Real`]: one `f64`, or eight lanes.
//!
//! An `*_apart` kernel is positive where some axis separates the two by more than `slack`. A `*_gap` kernel is a
//! lower bound on their distance, before the caller takes off its slack.
//! [`obbtree_geom::error_bounds`] derives that slack. An axis is whatever vector the arithmetic
//! produced, and both shapes are projected on that same vector, so parallel edges and slivers need no special case.
//!
//! Everything is `#[inline(always)]` and free of plain closures, since only inlined code gets the caller's SIMD level.

/// The body of a kernel, which [`Real::shared`] may compile once for all callers.
macro_rules! shared {
    ($number:expr, $work:expr) => {
        $number.shared(
            #[inline(always)]
            || $work,
        )
    };
}

mod boxes;
mod parallelepiped;
mod real;
mod swept;
mod triangle_box;
mod triangle_gap;
mod triangles;
mod unfused;
mod vector;

pub(crate) use boxes::Relative;
pub use boxes::{Boxes, boxes_apart, boxes_gap, boxes_priority, boxes_roughly_apart};
pub use parallelepiped::{Parallelepiped, parallelepiped_roughly_apart};
pub use real::{Lanes, Real};
pub use swept::Window;
pub use triangle_box::{
    point_box_gap, point_box_square_gap, triangle_box_apart, triangle_box_gap, triangle_box_roughly_apart,
};
pub use triangle_gap::{
    gap_along, point_triangle_offset, segment_triangle_offset, triangles_offset, triangles_rough_gap,
};
pub use triangles::{planes_apart, triangles_cross};
pub use unfused::Unfused;
pub use vector::{Corners, V3};
