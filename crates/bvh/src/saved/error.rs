use obbtree_geom::Error;
use std::fmt;

/// Why bytes are no saved tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// They do not start as one.
    NotASavedTree,
    /// A later release wrote them.
    UnknownVersion {
        /// The format's version in the file.
        version: u32,
    },
    /// They end before all that the header announces.
    CutOff,
    /// The checksum does not match.
    Damaged,
    /// The mesh is one that no tree can be built from.
    BadMesh(Error),
    /// The nodes are no tree over the mesh.
    BadNodes,
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotASavedTree => write!(f, "this is not a saved tree"),
            Self::UnknownVersion { version } => {
                write!(f, "the saved tree has format {version}, which needs a later release")
            }
            Self::CutOff => write!(f, "the saved tree is cut off"),
            Self::Damaged => write!(f, "the saved tree is damaged: its checksum does not match"),
            Self::BadMesh(error) => write!(f, "the saved mesh is invalid: {error}"),
            Self::BadNodes => write!(f, "the saved nodes are no tree over the mesh"),
        }
    }
}

impl std::error::Error for LoadError {}
