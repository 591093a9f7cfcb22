//! From a URDF, an SRDF and mesh files to a [`Robot`].

mod element;
mod geometry;
mod joints;
mod meshes;
mod neighbours;
mod source;
mod srdf;
mod urdf;

pub use source::Source;

use crate::{Robot, RobotError};
use obbtree_io::Reader;
use std::path::{Path, PathBuf};

/// Which of a URDF's two kinds of geometry is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Geometry {
    /// `<collision>`.
    #[default]
    Collision,
    /// `<visual>`, which is often the true shape where the other is a rough one.
    Visual,
}

impl Geometry {
    fn tag(self) -> &'static str {
        if self == Self::Visual { "visual" } else { "collision" }
    }
}

/// Options of [`Robot::load`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// It says which pairs of links are left out.
    pub srdf: Option<PathBuf>,
    /// `package://NAME/...` is looked for in each of these, and then in the folders above the URDF. A relative path is
    /// looked for beside the URDF, and then in these.
    pub packages: Vec<PathBuf>,
    /// Which geometry is used.
    pub geometry: Geometry,
    /// A glTF mesh is not turned from y up to z up.
    pub keep_gltf_axes: bool,
}

obbtree::builders!(LoadOptions {
    with_srdf => srdf: PathBuf,
    with_packages => packages: impl Into<Vec<PathBuf>>,
    with_geometry => geometry: Geometry,
    with_keep_gltf_axes => keep_gltf_axes: bool,
});

impl Robot {
    /// Reads a URDF and its meshes. It starts no other program, so expand a xacro file first.
    ///
    /// # Errors
    /// [`RobotError::File`], with the file and the cause.
    pub fn load(urdf: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, RobotError> {
        let reader = &Reader::default();
        Source::read(urdf.as_ref(), options, reader)?.robot(reader)
    }
}
