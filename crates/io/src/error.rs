use std::fmt;
use std::path::{Path, PathBuf};

/// Why a file could not be read or written.
#[derive(Debug)]
#[non_exhaustive]
pub enum Cause {
    /// The system refused.
    Io(std::io::Error),
    /// Neither its content nor its name is that of a known format.
    UnknownFormat,
    /// It uses this feature, such as a beam lattice, which is not read.
    Unsupported(String),
    /// It has no faces: it is empty, a point cloud or only lines.
    NoFaces,
    /// It ends before all that it announces.
    CutOff,
    /// A number is written with a decimal comma.
    DecimalComma(String),
    /// It breaks its format in this way.
    Malformed(String),
    /// It holds a mesh or skin that the library refuses.
    Mesh(obbtree::Error),
    /// It is a saved tree that does not open.
    SavedTree(obbtree::LoadError),
    /// It is the pointer that Git LFS leaves in place of a file.
    LfsPointer,
    /// It passes this limit on instancing, nesting or unpacked size.
    OverLimit(String),
    /// It names this buffer, which is outside its folder; see [`Reader`](crate::Reader).
    OutsideFolder(String),
    /// It is in a format that is not read, such as FBX.
    OtherFormat {
        /// The format's name.
        format: &'static str,
        /// What to export instead.
        instead: &'static str,
    },
}

/// A cause, with the file and, in a text format, the line.
#[derive(Debug)]
#[non_exhaustive]
pub struct FileError {
    /// The file.
    pub path: PathBuf,
    /// The line, from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: Cause,
}

impl From<Cause> for FileError {
    fn from(cause: Cause) -> Self {
        Self { path: PathBuf::new(), line: None, cause }
    }
}

impl Cause {
    pub(crate) fn at(self, line: usize) -> FileError {
        FileError { line: Some(line), ..self.into() }
    }
}

impl FileError {
    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { path: path.to_owned(), ..self }
    }
}

pub(crate) fn malformed(what: impl Into<String>) -> Cause {
    Cause::Malformed(what.into())
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::UnknownFormat => {
                write!(f, "this is not an OBJ, STL, PLY, OFF, glTF, COLLADA, 3MF or saved tree file")
            }
            Self::Unsupported(feature) => write!(f, "{feature} is not supported; export the mesh without it"),
            Self::OtherFormat { format, instead } => write!(f, "{format} is not supported; export {instead} instead"),
            Self::NoFaces => write!(f, "it has no faces: it is empty, a point cloud or only lines"),
            Self::CutOff => write!(f, "the file is cut off, or its header claims more than it holds"),
            Self::DecimalComma(word) => write!(f, "{word:?} has a decimal comma; export with decimal points"),
            Self::Malformed(what) => write!(f, "{what}"),
            Self::LfsPointer => write!(f, "it is a Git LFS pointer, not the data; fetch that with `git lfs pull`"),
            Self::OverLimit(limit) => write!(f, "it is over the limit of {limit}"),
            Self::OutsideFolder(name) => {
                write!(f, "its buffer {name:?} is outside its folder; if you trust the file, allow the buffer's folder")
            }
            Self::Mesh(error) => error.fmt(f),
            Self::SavedTree(error) => error.fmt(f),
        }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}: line {line}: {}", self.path.display(), self.cause),
            None => write!(f, "{}: {}", self.path.display(), self.cause),
        }
    }
}

impl std::error::Error for FileError {}
