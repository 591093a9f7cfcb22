//! What every reader gives: meshes, and the named places at which the file puts them.

use crate::limits::PLACED_TRIANGLES;
use crate::soup::Soup;
use crate::{FileError, Mesh};
use obbtree::glam::DMat4;
use std::sync::Arc;

pub(crate) struct Instance {
    pub name: Arc<str>,
    pub mesh: usize,
    pub transform: DMat4,
}

/// The unit that a file states, and the metres in a length of 1 as it is read.
pub(crate) type Unit = (String, f64);

#[derive(Default)]
pub(crate) struct Layout {
    /// Each is compact, and has faces.
    pub meshes: Vec<Soup>,
    pub instances: Vec<Instance>,
    pub unit: Option<Unit>,
    pub notes: Vec<String>,
}

/// What a file says besides its triangles.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// Each part's name, and its count of triangles.
    pub parts: Vec<(Arc<str>, usize)>,
    /// The unit that the file states, and the metres in a length of 1 as it is read.
    pub unit: Option<Unit>,
    /// As [`Mesh::notes`].
    pub notes: Vec<String>,
}

impl Summary {
    /// The metres in a length of 1, if the file says.
    pub fn meters_per_unit(&self) -> Option<f64> {
        self.unit.as_ref().map(|unit| unit.1)
    }
}

impl Layout {
    /// For a format that has one list of faces.
    pub fn of(mut soup: Soup) -> Result<Self, FileError> {
        let mut layout = Self::default();
        soup.compact()?;
        if soup.triangle_count() > 0 {
            layout.meshes.push(soup);
            layout.instances.push(Instance { name: "".into(), mesh: 0, transform: DMat4::IDENTITY });
        }
        Ok(layout)
    }

    pub fn summary(&self) -> Summary {
        let of_instance = |own: &Instance| match self.meshes[own.mesh].group_sizes() {
            groups if groups.is_empty() => vec![(own.name.clone(), self.meshes[own.mesh].triangle_count())],
            groups => groups,
        };
        let parts = self.instances.iter().flat_map(of_instance).collect();
        Summary { parts, unit: self.unit.clone(), notes: self.notes.clone() }
    }

    /// All instances as one mesh.
    pub fn merged(mut self) -> Result<Mesh, FileError> {
        let mut soup = Soup::default();
        match &self.instances[..] {
            [only] if only.transform == DMat4::IDENTITY => soup = self.meshes.swap_remove(only.mesh),
            all => {
                PLACED_TRIANGLES.check(all.iter().map(|own| self.meshes[own.mesh].triangle_count() as u64).sum())?;
                all.iter().try_for_each(|own| soup.add_instance(&self.meshes[own.mesh], &own.transform))?;
            }
        }
        drop(self.meshes);
        Ok(Mesh { notes: self.notes, meters_per_unit: self.unit.map(|unit| unit.1), ..soup.weld()? })
    }
}
