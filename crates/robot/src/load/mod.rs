//! From a URDF, an SRDF and mesh files to a [`Robot`].

mod geometry;
mod joints;
mod meshes;
mod xml;

use crate::error::malformed;
use crate::pairs::Ignored;
use crate::{Cause, Robot, RobotError};
use obbtree::ObbTree;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Which of a URDF's two kinds of geometry is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Geometry {
    /// `<collision>`.
    #[default]
    Collision,
    /// `<visual>`, which is often the true shape where the other is a rough one.
    Visual,
}

/// Options of [`Robot::load`]. Start from the default, and change fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// It says which pairs of links are left out.
    pub srdf: Option<PathBuf>,
    /// `package://NAME/...` is looked for in each of these, and then in the folders above the URDF.
    pub packages: Vec<PathBuf>,
    /// Which geometry is used.
    pub geometry: Geometry,
}

/// All that a robot is made from, so that another process can make it without the files.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Source {
    /// The path and text of each file.
    pub urdf: (PathBuf, String),
    pub srdf: Option<(PathBuf, String)>,
    pub geometry: Geometry,
    /// By the name that the URDF gives them.
    pub meshes: BTreeMap<String, Arc<ObbTree>>,
}

fn in_file(path: &Path) -> impl Fn(Cause) -> RobotError {
    move |cause| RobotError::File { path: path.to_owned(), cause }
}

fn read(path: &Path) -> Result<(PathBuf, String), RobotError> {
    let bytes = std::fs::read(path).map_err(Cause::Io).map_err(in_file(path))?;
    Ok((path.to_owned(), obbtree_io::decode_text(&bytes).into_owned()))
}

impl Source {
    /// Reads the two texts. [`Source::robot`] adds the meshes.
    pub fn read(urdf: &Path, options: &LoadOptions) -> Result<Self, RobotError> {
        let (urdf, srdf) = (read(urdf)?, options.srdf.as_deref().map(read).transpose()?);
        Ok(Self { urdf, srdf, geometry: options.geometry, meshes: BTreeMap::new() })
    }

    /// Makes the robot, and reads each mesh that is not here yet.
    pub fn robot(&mut self, packages: &[PathBuf]) -> Result<Robot, RobotError> {
        let (path, text) = &self.urdf;
        let parse = |text: String| {
            urdf_rs::read_from_string(&text)
                .map_err(|error| if text.contains("${") { Cause::Xacro } else { malformed(error) })
        };
        let urdf = xml::needed_part_of_urdf(text, self.geometry).and_then(parse).map_err(in_file(path))?;
        let kinematics = joints::kinematics(&urdf).map_err(in_file(path))?;
        let mut meshes = meshes::Meshes::new(path, packages, &mut self.meshes);
        let bodies = geometry::bodies(&urdf, &kinematics, &mut meshes).map_err(in_file(path))?;
        let ignored = match &self.srdf {
            Some((path, text)) => xml::disabled_pairs(text, &kinematics.links).map_err(in_file(path))?,
            None => Ignored::neighbours(&kinematics, &bodies),
        };
        Ok(Robot::new(kinematics, bodies, ignored))
    }
}

impl Robot {
    /// Reads a URDF and its meshes. It starts no other program, so expand a xacro file first.
    ///
    /// # Errors
    /// [`RobotError::File`], with the file and the cause.
    pub fn load(urdf: impl AsRef<Path>, options: &LoadOptions) -> Result<Self, RobotError> {
        Source::read(urdf.as_ref(), options)?.robot(&options.packages)
    }
}
