//! What state a mesh is in.

/// Which way a mesh's triangles wind, as they are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winding {
    /// Counter-clockwise as seen from outside, or from within a cavity.
    Outward,
    /// The other way throughout: a room, or a mesh that is inside out.
    Inward,
    /// Some each way, or two-sided.
    Mixed,
}

impl Winding {
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Outward => "outward",
            Self::Inward => "inward",
            Self::Mixed => "mixed",
        }
    }
}

/// The state of a mesh, from [`Solid::condition`](crate::Solid::condition).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// Whether each edge, known by the positions of its ends, has an even number of triangles. This is what
    /// [`Solid::new`](crate::Solid::new) asks for.
    pub is_closed: bool,
    /// Whether it encloses any space. A sheet does not.
    pub has_inside: bool,
    /// Edges with only one face, once cracks are welded and repeats dropped. A T-junction has three.
    pub open_edges: usize,
    /// Triangles with the corners of an earlier one, in any order.
    pub repeated_faces: usize,
    /// Pieces that share no vertex.
    pub parts: usize,
    /// Which way the triangles wind.
    pub winding: Winding,
}
