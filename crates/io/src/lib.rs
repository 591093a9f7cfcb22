//! Reads OBJ, STL, PLY, OFF, glTF/GLB, COLLADA and 3MF files as they are really saved, and saves and opens trees.
//!
//! ```no_run
//! let tree = obbtree_io::read_tree("gear.stl")?;
//! obbtree_io::save_tree(&tree, "gear.obbt")?;
//! # Ok::<(), obbtree_io::FileError>(())
//! ```

mod assembly;
mod collada;
mod error;
mod files;
mod format;
mod gltf;
mod limits;
mod mesh;
mod obj;
mod off;
mod ply;
mod polygon;
mod soup;
mod stl;
mod text;
mod three_mf;
mod xml;

pub use error::{Cause, FileError};
#[doc(hidden)]
pub use files::{files_read_for, write_whole};
pub use files::{read_mesh, read_skin, read_tree, save_tree};
pub use format::{parse_mesh, parse_untrusted};
pub use gltf::Skin;
pub use mesh::Mesh;
#[doc(hidden)]
pub use text::decode as decode_text;
