use std::fmt;

/// The most triangles in one mesh: 2^27, about 134 million.
pub const MAX_TRIANGLES: usize = 1 << 27;

/// The largest magnitude of a coordinate, translation or radius. There is no smallest.
pub const MAX_COORDINATE: f64 = 1e15;
// The messages spell it out, since the code that prints floats would add 9 kB to the web package.
const _: () = assert!(MAX_COORDINATE == 1e15);

/// Why input was refused. Input is checked where a tree, pose or shape is made, so that queries cannot fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Error {
    /// The mesh has no triangles.
    NoTriangles,
    /// There are no points to fit.
    NoPoints,
    /// The mesh has `count` triangles, more than [`MAX_TRIANGLES`].
    TooManyTriangles { count: usize },
    /// `triangle` names vertex `index`, and there are only `vertex_count`.
    IndexOutOfRange { triangle: usize, index: u32, vertex_count: usize },
    /// `vertex` has a NaN or infinite coordinate.
    VertexNotFinite { vertex: usize },
    /// `vertex` has a coordinate beyond [`MAX_COORDINATE`].
    VertexTooLarge { vertex: usize },
    /// A list of `what` has `found` entries where `expected` are needed.
    WrongCount { what: &'static str, expected: usize, found: usize },
    /// The pose has a NaN or infinite number.
    PoseNotFinite,
    /// The pose flattens space: it has a zero scale, a zero quaternion, or columns within 1e-12 of one plane.
    SingularPose,
    /// The pose moves farther than [`MAX_COORDINATE`], or scales by less than 1e-24 or more than 1e24.
    PoseOutOfRange,
    /// The 4x4 matrix has a last row other than (0, 0, 0, 1).
    PoseNotAffine,
    /// One end of a motion is mirrored and the other is not.
    MotionMirrors,
    /// The argument `what` is not finite, is out of range, or is a zero direction.
    BadArgument { what: &'static str },
    /// The mesh bounds no solid: an edge of `triangle` lies on the rim of a hole.
    NotClosed { triangle: usize },
    /// `vertex` has a weight that is negative or not finite, no weight at all, or a bone that does not exist.
    BadSkinWeight { vertex: usize },
    /// The body was removed from its scene, or belongs to another.
    StaleHandle,
    /// The scene has changed since its last update.
    SceneChanged,
    /// The arguments are each valid, but the call cannot do this with them; `why` says what stands in the way.
    Unsupported { why: &'static str },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoTriangles => write!(f, "the mesh has no triangles"),
            Self::NoPoints => write!(f, "there are no points"),
            Self::TooManyTriangles { count } => write!(f, "{count} triangles are over the limit of {MAX_TRIANGLES}"),
            Self::IndexOutOfRange { triangle, index, vertex_count } => {
                write!(f, "triangle {triangle} names vertex {index}, but there are only {vertex_count}")
            }
            Self::VertexNotFinite { vertex } => write!(f, "vertex {vertex} is not finite"),
            Self::VertexTooLarge { vertex } => write!(f, "vertex {vertex} has a coordinate beyond 1e15"),
            Self::WrongCount { what, expected, found } => write!(f, "expected {expected} {what}, found {found}"),
            Self::PoseNotFinite => write!(f, "the pose has a number that is not finite"),
            Self::SingularPose => write!(f, "the pose is singular: a zero scale, zero quaternion or flat matrix"),
            Self::PoseOutOfRange => {
                write!(f, "the pose moves beyond 1e15, or scales outside 1e-24 to 1e24")
            }
            Self::PoseNotAffine => write!(f, "the matrix is not affine: its last row must be 0, 0, 0, 1"),
            Self::MotionMirrors => write!(f, "no motion leads from a mirrored pose to one that is not"),
            Self::BadArgument { what } if what.ends_with("direction") || what.ends_with("normal") => {
                write!(f, "the {what} is zero, is not finite or is out of range")
            }
            Self::BadArgument { what } => write!(f, "the {what} is not finite or is out of range"),
            Self::NotClosed { triangle } => write!(f, "the mesh is not closed: triangle {triangle} borders a hole"),
            Self::BadSkinWeight { vertex } => write!(f, "vertex {vertex} has a bad weight or names a missing bone"),
            Self::StaleHandle => write!(f, "the body is not in this scene"),
            Self::SceneChanged => write!(f, "the scene has changed since its last update"),
            Self::Unsupported { why } => f.write_str(why),
        }
    }
}

impl std::error::Error for Error {}
