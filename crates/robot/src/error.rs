use std::fmt;
use std::path::PathBuf;

/// Why a robot could not be loaded, changed or asked.
#[derive(Debug)]
#[non_exhaustive]
pub enum RobotError {
    /// A URDF or SRDF cannot be used.
    File {
        /// That file.
        path: PathBuf,
        /// What is wrong.
        cause: Cause,
    },
    /// There is no link or object of this name, or it is not of the kind that the call takes.
    UnknownName(String),
    /// A link or object has this name already.
    NameTaken(String),
    /// An argument was refused, such as a configuration of the wrong length.
    Input(obbtree::Error),
}

/// What is wrong with a URDF or SRDF.
#[derive(Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant describes its fields")]
pub enum Cause {
    /// The system refused.
    Io(std::io::Error),
    /// It breaks its format in this way.
    Malformed(String),
    /// It is a xacro file that was not expanded.
    Xacro,
    /// The joints form a cycle through this link.
    Cycle(String),
    /// The `joint` is of a `kind` with several degrees of freedom.
    UnsupportedJoint { joint: String, kind: &'static str },
    /// The `mesh` of a `link` is at none of the places where it was `sought`.
    MissingMesh { link: String, mesh: String, sought: Vec<PathBuf> },
    /// The file of a mesh of a `link` cannot be read.
    Mesh { link: String, error: Box<obbtree_io::FileError> },
    /// No link has this kind of geometry, so nothing could ever collide.
    NoGeometry(crate::Geometry),
}

pub(crate) fn malformed(what: impl ToString) -> Cause {
    Cause::Malformed(what.to_string())
}

impl From<obbtree::Error> for RobotError {
    fn from(error: obbtree::Error) -> Self {
        Self::Input(error)
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Malformed(what) => f.write_str(what),
            Self::Xacro => write!(f, "it is a xacro file that was not expanded; run `xacro` on it first"),
            Self::Cycle(link) => write!(f, "the joints form a cycle through the link {link:?}"),
            Self::UnsupportedJoint { joint, kind } => {
                write!(f, "the joint {joint:?} is {kind}; use a base pose, or a chain of revolute and prismatic joints")
            }
            Self::MissingMesh { link, mesh, sought } => {
                let sought: Vec<_> = sought.iter().map(|path| path.display().to_string()).collect();
                write!(f, "the mesh {mesh:?} of the link {link:?} is missing. It was sought at {}", sought.join(", "))
            }
            Self::Mesh { link, error } => write!(f, "in the link {link:?}, {error}"),
            Self::NoGeometry(crate::Geometry::Visual) => write!(f, "no link has a <visual>, so nothing could collide"),
            Self::NoGeometry(crate::Geometry::Collision) => {
                write!(f, "no link has a <collision>, so nothing could collide; to use the <visual> ones, ")?;
                write!(f, "pass geometry=\"visual\", or --visual to the command")
            }
        }
    }
}

impl fmt::Display for RobotError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File { path, cause } => write!(f, "{}: {cause}", path.display()),
            Self::UnknownName(name) => write!(f, "there is no link or object {name:?} that this call can take"),
            Self::NameTaken(name) => write!(f, "a link or object is named {name:?} already"),
            Self::Input(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for RobotError {}
