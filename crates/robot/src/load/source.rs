//! All that a robot is made from, so that another process can make it without the files.

use super::meshes::Meshes;
use super::urdf::Urdf;
use super::{Geometry, LoadOptions, geometry, joints, neighbours, srdf};
use crate::error::malformed;
use crate::{Cause, Robot, RobotError};
use obbtree::ObbTree;
use obbtree_io::{Reader, xml};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Source {
    /// The path and text of each file.
    pub urdf: (PathBuf, String),
    pub srdf: Option<(PathBuf, String)>,
    pub options: LoadOptions,
    /// By the name that the URDF gives them.
    pub meshes: BTreeMap<String, Arc<ObbTree>>,
}

fn in_file(path: &Path) -> impl Fn(Cause) -> RobotError {
    move |cause| RobotError::File { path: path.to_owned(), cause }
}

fn read(path: &Path, reader: &Reader) -> Result<(PathBuf, String), RobotError> {
    let text = reader.read(path).map_err(|error| error.cause).and_then(|bytes| Ok(xml::decode(&bytes)?.into_owned()));
    let cause = |cause| if let obbtree_io::Cause::Io(error) = cause { Cause::Io(error) } else { malformed(cause) };
    Ok((path.to_owned(), text.map_err(cause).map_err(in_file(path))?))
}

impl Source {
    /// Reads the two texts. [`Source::robot`] adds the meshes.
    pub fn read(urdf: &Path, options: &LoadOptions, reader: &Reader) -> Result<Self, RobotError> {
        let (urdf, srdf) = (read(urdf, reader)?, options.srdf.as_deref().map(|path| read(path, reader)).transpose()?);
        Ok(Self { urdf, srdf, options: options.clone(), meshes: BTreeMap::new() })
    }

    /// Makes the robot, and reads each mesh that is not here yet.
    pub fn robot(&mut self, reader: &Reader) -> Result<Robot, RobotError> {
        let ((path, text), geometry) = (&self.urdf, self.options.geometry);
        let urdf = Urdf::read(text, geometry).map_err(in_file(path))?;
        let kinematics = joints::kinematics(&urdf).map_err(in_file(path))?;
        let mut meshes = Meshes::new(path, &self.options, reader, &mut self.meshes);
        let bodies = geometry::bodies(&urdf, &kinematics, &mut meshes).map_err(in_file(path))?;
        if bodies.is_empty() {
            return Err(in_file(path)(Cause::NoGeometry(geometry)));
        }
        let ignored = match &self.srdf {
            Some((path, text)) => srdf::disabled_pairs(text, &kinematics.links).map_err(in_file(path))?,
            None => neighbours::neighbours(&urdf),
        };
        let unseen = urdf
            .links
            .iter()
            .filter(|link| geometry == Geometry::Collision && link.has_visuals && link.pieces.is_empty());
        let unseen: Vec<String> = unseen.map(|link| format!("{:?}", link.name)).collect();
        let note = format!("these links have a <visual> but no <collision>, and meet nothing: {}", unseen.join(", "));
        let mut robot = Robot::new(kinematics, bodies, ignored, Vec::from_iter((!unseen.is_empty()).then_some(note)));
        if self.srdf.is_none() {
            let note = robot.note_on_constant_collisions()?;
            robot.notes.extend(note);
        }
        Ok(robot)
    }
}
