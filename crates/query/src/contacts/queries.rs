//! The public contact queries.

use super::manifolds::Manifolds;
use super::memory::ContactMemory;
use super::shape::manifold_of_shapes;
use crate::collider::Body;
use crate::mesh::Mesh;
use crate::{Form, Shape};
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, check};

/// Replaces `manifolds` with the patches in which A and B penetrate, touch, or face each other within `margin`.
///
/// The meshes may be open, and wound in any way. Each has an inside if [`Collider::mesh`](crate::Collider::mesh) gives it
/// one. At any depth one translation of B meets all the contacts and frees it, unless they are
/// [local](crate::Manifold::is_local). In a loop, ask through a [`ContactMemory`].
///
/// # Errors
/// A margin that is negative or not finite.
///
/// ```
/// # use obbtree::{Manifolds, ObbTree, Xform, contacts};
/// let floor = ObbTree::new(&[[-9.0, -9.0, 0.0], [9.0, -9.0, 0.0], [0.0, 9.0, 0.0]], &[[0, 1, 2]])?;
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let body = ObbTree::new(&corners, &[[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])?;
///
/// let mut manifolds = Manifolds::default();
/// contacts(&floor, &body, &Xform::from_translation([0.0, 0.0, -0.01])?, 0.0, &mut manifolds)?;
/// assert_eq!((manifolds.len(), manifolds[0].normal().z), (1, 1.0));
/// assert!((manifolds[0].depth() - 0.01).abs() < 1e-9);
/// # Ok::<(), obbtree::Error>(())
/// ```
pub fn contacts(a: &ObbTree, b: &ObbTree, xform: &Xform, margin: f64, manifolds: &mut Manifolds) -> Result<(), Error> {
    contacts_of_trees([a, b], xform, margin, None, manifolds)
}

fn contacts_of_trees(
    [a, b]: [&ObbTree; 2],
    xform: &Xform,
    margin: f64,
    memory: Option<&mut ContactMemory>,
    manifolds: &mut Manifolds,
) -> Result<(), Error> {
    let margin = check::length(margin, "margin")?;
    let [a, b] = [Mesh::by_default(a, &Xform::IDENTITY), Mesh::by_default(b, xform)].map(Body::Mesh);
    a.contacts(&b, margin, memory, manifolds);
    Ok(())
}

/// Options of [`Shape::contacts_with`]. Start from the default, and change fields.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ContactOptions {
    /// Gaps up to this wide have contacts too.
    pub margin: f64,
    /// The mesh is only a surface: it has no inside and no front, and pushes the shape the shorter way. That suits a
    /// level whose rooms are closed meshes, and saves the rays that tell the sides apart.
    pub is_surface: bool,
}

obbtree_geom::builders!(ContactOptions { with_margin => margin: f64, with_is_surface => is_surface: bool });

impl<F: Form> Shape<F> {
    /// As [`contacts`], with normals from the shape to the mesh at the pose `xform`.
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    pub fn contacts(&self, mesh: &ObbTree, xform: &Xform, margin: f64, manifolds: &mut Manifolds) -> Result<(), Error> {
        self.contacts_with(mesh, xform, &ContactOptions { margin, is_surface: false }, None, manifolds)
    }

    /// [`Shape::contacts`] with options, and with a memory if there is one.
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    pub fn contacts_with(
        &self,
        mesh: &ObbTree,
        xform: &Xform,
        options: &ContactOptions,
        memory: Option<&mut ContactMemory>,
        manifolds: &mut Manifolds,
    ) -> Result<(), Error> {
        let margin = check::length(options.margin, "margin")?;
        let mesh = if options.is_surface { Mesh::surface(mesh, xform) } else { Mesh::by_default(mesh, xform) };
        Body::from(self).contacts(&Body::Mesh(mesh), margin, memory, manifolds);
        Ok(())
    }

    /// Replaces `manifolds` with the one patch in which two shapes in one frame penetrate, touch, or face each other
    /// within `margin`. Its depth is the least that parts them.
    ///
    /// # Errors
    /// A margin that is negative or not finite, or two planes.
    pub fn contacts_with_shape(
        &self,
        other: &Shape<impl Form>,
        margin: f64,
        manifolds: &mut Manifolds,
    ) -> Result<(), Error> {
        manifolds.replace(manifold_of_shapes([self.convex(), other.convex()], check::length(margin, "margin")?)?);
        Ok(())
    }
}

impl ContactMemory {
    /// [`contacts`], with this memory.
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    pub fn contacts(
        &mut self,
        a: &ObbTree,
        b: &ObbTree,
        xform: &Xform,
        margin: f64,
        manifolds: &mut Manifolds,
    ) -> Result<(), Error> {
        contacts_of_trees([a, b], xform, margin, Some(self), manifolds)
    }
}
