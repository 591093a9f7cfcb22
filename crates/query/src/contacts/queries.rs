//! The public contact queries.

use super::bodies::Bodies;
use super::manifolds::Manifolds;
use super::memory::ContactMemory;
use super::shape::manifold_of_shapes;
use super::trail::Past;
use crate::{Form, Shape};
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, check};

/// Replaces `manifolds` with the patches in which A and B penetrate, touch, or face each other within `margin`.
///
/// The meshes may be open, and wound in any way. At any depth one translation of B meets all the contacts and frees
/// it, unless they are [local](crate::Manifold::is_local). In a loop, ask through a [`ContactMemory`].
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
    manifolds.find(&Bodies::of_meshes(a, b, xform), check::length(margin, "margin")?, Past::default());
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

impl<F: Form> Shape<F> {
    /// As [`contacts`], with normals from the shape to the mesh at the pose `xform`. A plane pushes the mesh out to
    /// its front. A mesh that is closed and faces outward is a solid, which pushes out a shape that is inside it.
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
        let bodies = &Bodies::of_shape(self.convex(), options.is_surface, mesh, xform);
        match memory {
            Some(memory) => memory.find_for_shape(self.to_any(), bodies, margin, manifolds),
            None => _ = manifolds.find_for_shape(bodies, margin, None),
        }
        Ok(())
    }

    /// Replaces `manifolds` with the one patch in which two shapes in one frame penetrate, touch, or face each other
    /// within `margin`. Its depth is the least that parts them. A plane is solid behind its front.
    ///
    /// # Errors
    /// A margin that is negative or not finite, or two planes.
    pub fn contacts_with_shape(
        &self,
        other: &Shape<impl Form>,
        margin: f64,
        manifolds: &mut Manifolds,
    ) -> Result<(), Error> {
        let found = manifold_of_shapes([self.convex(), other.convex()], check::length(margin, "margin")?)?;
        manifolds.is_capped = false;
        manifolds.found.clear();
        manifolds.found.extend(found);
        Ok(())
    }
}

impl ContactMemory {
    /// [`Shape::contacts`], with this memory.
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    pub fn shape_contacts(
        &mut self,
        shape: &Shape<impl Form>,
        mesh: &ObbTree,
        xform: &Xform,
        margin: f64,
        manifolds: &mut Manifolds,
    ) -> Result<(), Error> {
        shape.contacts_with(mesh, xform, &ContactOptions { margin, is_surface: false }, Some(self), manifolds)
    }
}
