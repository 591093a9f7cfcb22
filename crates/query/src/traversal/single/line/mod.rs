//! Finds the triangles that a line may meet, for [`one`] line or for [`many`] in turn.

mod kernels;
mod local;
pub(crate) mod many;
mod one;

use glam::DVec3;

/// The points `origin + t direction`, for `t` from 0 to `max_t`.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub origin: DVec3,
    pub direction: DVec3,
    pub max_t: f64,
    /// Triangles within this of the line count too, in the mesh's own lengths.
    pub widening: f64,
    /// Whether those behind a triangle that it surely meets may be left out.
    pub seeks_first: bool,
}

/// A triangle that a line may meet.
pub(crate) struct Crossed {
    pub triangle: u32,
    /// Whether the lanes have proved that the line, if it had no far end, meets it.
    pub is_sure: bool,
}

impl Line {
    #[inline]
    pub fn endless(origin: DVec3, direction: DVec3) -> Self {
        Self { origin, direction, max_t: f64::INFINITY, widening: 0.0, seeks_first: false }
    }
}
