use crate::Measure;
use std::fmt;

/// Why a set has no moments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum MomentsError {
    /// The set has no members.
    Empty,
    /// The members' lengths, areas, volumes or weights are all zero.
    Massless,
    /// The member at `index` has a number that is not finite, or a negative radius or weight.
    BadNumber { index: usize },
    /// The member at `index` has no such `measure`, as a segment has no area and a ball no vertices.
    NoSuchMeasure { index: usize, measure: Measure },
    /// The triangle at `index` names a vertex that does not exist.
    IndexOutOfRange { index: usize },
    /// The mesh has a hole, or neighbours that wind opposite ways, so it bounds no solid.
    NotClosed,
    /// The boundary curve at `index` does not end where the next one starts.
    CurvesNotJoined { index: usize },
}

impl fmt::Display for MomentsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => write!(f, "the set is empty"),
            Self::Massless => write!(f, "the set has no mass"),
            Self::BadNumber { index } => write!(f, "member {index} has a negative size or a number that is not finite"),
            Self::NoSuchMeasure { index, measure } => write!(f, "member {index} cannot be measured by {measure:?}"),
            Self::IndexOutOfRange { index } => write!(f, "triangle {index} names a vertex that does not exist"),
            Self::CurvesNotJoined { index } => write!(f, "curve {index} does not end where the next one starts"),
            Self::NotClosed => write!(f, "the mesh has a hole, or neighbouring triangles that wind opposite ways"),
        }
    }
}

impl std::error::Error for MomentsError {}
