//! The answer of a sweep.

use glam::DVec3;

/// Where a motion first brings two bodies together.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Impact {
    /// From 0 to 1, and never later than the true time. The bodies are then within the tolerance.
    pub time: f64,
    /// The point of contact, on the body that stands still.
    pub point: DVec3,
    /// The unit normal from A to B. For bodies that start in contact it is that of a face.
    pub normal: DVec3,
    /// The triangle of A; 0 if A is a shape.
    pub triangle_a: u32,
    /// The triangle of B.
    pub triangle_b: u32,
    /// The bodies grazed for so long that the search gave up. Nothing touches before `time`, but they may be
    /// farther apart than the tolerance, and the other fields tell of the last pair that was tried.
    pub ran_out: bool,
}
