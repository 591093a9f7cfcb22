//! Reads OBJ, STL, PLY, OFF and glTF/GLB files as they are really saved, and saves and opens trees.
//!
//! ```no_run
//! let tree = obbtree_io::read_tree("gear.stl")?;
//! obbtree_io::save_tree(&tree, "gear.obbt")?;
//! # Ok::<(), obbtree_io::FileError>(())
//! ```

mod error;
mod files;
mod format;
mod gltf;
mod mesh;
mod obj;
mod off;
mod ply;
mod polygon;
mod stl;
mod text;

pub use error::{Cause, FileError};
#[doc(hidden)]
pub use files::write_whole;
pub use files::{read_mesh, read_skin, read_tree, save_tree};
pub use format::parse_mesh;
pub use gltf::Skin;
pub use mesh::Mesh;
