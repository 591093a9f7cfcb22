//! The answer of a sweep or a cast.

use glam::DVec3;

/// Where a motion first brings two bodies together.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Impact {
    /// From 0 to 1, and never later than the true time. The bodies are then within a sweep's tolerance, or a cast's
    /// skin apart.
    pub time: f64,
    /// The point of contact, on the body that stands still.
    pub point: DVec3,
    /// The unit normal from A to B. For meshes that start in overlap it is that of a face.
    pub normal: DVec3,
    /// The unit normal of B's face at the contact, also pointing from A to B. It differs from `normal` at an edge.
    /// There a cast takes the face that it meets more squarely: a stair's tread when it falls, and its riser when it
    /// walks.
    pub face_normal: DVec3,
    /// The triangle of A; 0 if A is a shape.
    pub triangle_a: u32,
    /// The triangle of B.
    pub triangle_b: u32,
    /// Whether they overlap at time 0. For a shape, just touching is no overlap.
    pub started_in_overlap: bool,
    /// The bodies grazed for so long that the search gave up. Nothing touches before `time`, but they may be
    /// farther apart than the tolerance, and the other fields tell of the last pair that was tried.
    pub ran_out: bool,
}

impl Impact {
    /// With the fields that follow from the faces left plain.
    pub(crate) fn of_triangles(time: f64, point: DVec3, normal: DVec3, [triangle_a, triangle_b]: [u32; 2]) -> Self {
        Self {
            time,
            point,
            normal,
            face_normal: normal,
            triangle_a,
            triangle_b,
            started_in_overlap: false,
            ran_out: false,
        }
    }
}
