//! Reads OBJ, STL, PLY, OFF, glTF/GLB, COLLADA and 3MF files as they are really saved, and saves and opens trees.
//!
//! ```no_run
//! let tree = obbtree_io::read_tree("gear.stl")?;
//! obbtree_io::save_tree(&tree, "gear.obbt")?;
//! # Ok::<(), obbtree_io::FileError>(())
//! ```
//!
//! The features `draco` and `meshopt` add the decoders of compressed glTF.

mod archive;
mod assembly;
mod collada;
mod error;
mod files;
mod format;
mod gltf;
mod layout;
mod limits;
mod mesh;
mod obj;
mod off;
mod parts;
mod ply;
mod polygon;
mod soup;
mod stl;
mod text;
mod three_mf;
#[doc(hidden)]
pub mod xml;

pub use error::{Cause, FileError};
#[doc(hidden)]
pub use files::write_whole;
pub use files::{Reader, read_mesh, read_parts, read_skin, read_tree, save_tree};
pub use format::{parse_mesh, parse_untrusted};
pub use gltf::Skin;
#[doc(hidden)]
pub use layout::Summary;
pub use mesh::Mesh;
pub use parts::{Part, Parts};
