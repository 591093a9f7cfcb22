//! A file's named parts.

use crate::layout::{Instance, Layout};
use crate::limits::PLACED_TRIANGLES;
use crate::soup::Soup;
use crate::{Cause, FileError, Mesh};
use obbtree::{BodyId, Collider, Error, ObbTree, Posed, Scene, Xform};
use std::sync::Arc;

/// A mesh at a place in a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// As the file has it, so it may be empty or shared with others.
    pub name: String,
    /// Its index in [`Parts::meshes`].
    pub mesh: usize,
    /// A pose that a [`Scene`] takes. One that flattens, or is too extreme for that, has been applied to the mesh.
    pub pose: Xform,
}

/// The parts of a file: the nodes of a glTF or COLLADA scene, the objects of a 3MF, the solids of a text STL, or the
/// objects of an OBJ, and else its groups. Any other file is one part.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Parts {
    /// In the order of the file.
    pub parts: Vec<Part>,
    /// A mesh that the file places many times is here once.
    pub meshes: Vec<Mesh>,
    /// The metres in a length of 1, once the poses are applied, if the file says.
    pub meters_per_unit: Option<f64>,
    /// As [`Mesh::notes`].
    pub notes: Vec<String>,
}

impl Parts {
    /// A tree for each of the meshes.
    pub fn trees(&self) -> Result<Vec<Arc<ObbTree>>, Error> {
        self.meshes.iter().map(|mesh| mesh.tree().map(Arc::new)).collect()
    }

    /// Each part as a [`Collider::mesh`], ready for [`clashes`](obbtree::clashes). `pose` is that of the whole file.
    pub fn colliders(&self, pose: &Xform) -> Result<Vec<Posed>, Error> {
        let meshes: Vec<Collider> = self.trees()?.into_iter().map(Collider::mesh).collect();
        let posed = |part: &Part| {
            let mesh = meshes.get(part.mesh).ok_or(Error::BadArgument { what: "index of a part's mesh" })?;
            Posed::new(mesh.clone(), &pose.compose(&part.pose)?)
        };
        self.parts.iter().map(posed).collect()
    }

    /// Adds each part to a scene as a surface, and gives their bodies in order. After an error the scene is as it was.
    pub fn insert_into(&self, scene: &mut Scene) -> Result<Vec<BodyId>, Error> {
        let trees = self.trees()?;
        let checked = |part: &Part| {
            let tree = trees.get(part.mesh).ok_or(Error::BadArgument { what: "index of a part's mesh" })?;
            Ok((tree.clone(), part.pose.moderate()?))
        };
        let bodies = self.parts.iter().map(checked).collect::<Result<Vec<_>, Error>>()?;
        bodies.into_iter().map(|(tree, pose)| scene.insert(tree, &pose)).collect()
    }

    pub(crate) fn of_mesh(mesh: Mesh) -> Self {
        let parts = vec![Part { name: String::new(), mesh: 0, pose: Xform::IDENTITY }];
        Self { parts, meshes: vec![mesh], ..Self::default() }
    }

    pub(crate) fn of(layout: Layout) -> Result<Self, FileError> {
        let mut own = Self { meters_per_unit: layout.unit.map(|unit| unit.1), notes: layout.notes, ..Self::default() };
        let pose_of = |instance: &Instance| Xform::try_from(instance.transform).and_then(|pose| pose.moderate());
        let copied = layout.instances.iter().filter(|instance| pose_of(instance).is_err());
        PLACED_TRIANGLES.check(copied.map(|own| layout.meshes[own.mesh].triangle_count() as u64).sum())?;
        let mut shared = vec![None; layout.meshes.len()];
        for instance in layout.instances {
            let (soup, name) = (&layout.meshes[instance.mesh], instance.name.to_string());
            let (groups, pose) = (soup.split(), pose_of(&instance));
            if !groups.is_empty() {
                for (name, soup) in groups {
                    let mesh = own.add_mesh(soup)?;
                    own.parts.push(Part { name: name.to_string(), mesh, pose: Xform::IDENTITY });
                }
            } else if let Ok(pose) = pose {
                let mesh = shared[instance.mesh].map_or_else(|| own.add_mesh(soup.clone()), Ok)?;
                shared[instance.mesh] = Some(mesh);
                own.parts.push(Part { name, mesh, pose });
            } else {
                let mut placed = Soup::default();
                placed.add_instance(soup, &instance.transform)?;
                let mesh = own.add_mesh(placed)?;
                own.parts.push(Part { name, mesh, pose: Xform::IDENTITY });
            }
        }
        if own.parts.is_empty() { Err(Cause::NoFaces.into()) } else { Ok(own) }
    }

    fn add_mesh(&mut self, soup: Soup) -> Result<usize, FileError> {
        self.meshes.push(soup.weld()?);
        Ok(self.meshes.len() - 1)
    }
}
