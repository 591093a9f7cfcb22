//! Contact manifolds. `docs/contacts.md` has the method and its limits; `find` has its steps.

mod bodies;
mod claims;
mod clip;
mod escape;
mod extent;
mod find;
mod gather;
mod manifold;
mod memory;
mod ordered;
mod patches;
mod queue;
mod sides;
mod spot;
mod summits;

pub(crate) use bodies::Bodies;
pub use manifold::{Contact, Manifold};
pub use memory::ContactMemory;

use crate::separation::{HalfSpace, HalfSpaces};
use crate::{Form, Shape, TrianglePair};
use gather::Gathered;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, check};
use patches::Patches;
use std::fmt;
use std::ops::Deref;

/// The shortest shift that clears all manifolds rests on three, and is found in a few exchanges.
const MAX_EXCHANGES: usize = 12;
/// As a fraction of a shift's length: by this much it may miss a manifold through rounding.
const ROUNDING: f64 = 1e-6;

/// The answer of a contact query, as a slice of [`Manifold`]s. It also holds the query's working memory, so one
/// that is used again soon stops allocating.
#[derive(Clone, Default)]
pub struct Manifolds {
    found: Vec<Manifold>,
    crossings: Vec<TrianglePair>,
    gathered: Gathered,
    patches: Patches,
}

impl Deref for Manifolds {
    type Target = [Manifold];

    fn deref(&self) -> &[Manifold] {
        &self.found
    }
}

impl<'m> IntoIterator for &'m Manifolds {
    type Item = &'m Manifold;
    type IntoIter = std::slice::Iter<'m, Manifold>;

    fn into_iter(self) -> Self::IntoIter {
        self.found.iter()
    }
}

impl fmt::Debug for Manifolds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.found.fmt(f)
    }
}

impl Manifolds {
    /// The shortest translation of B that leaves each manifold a gap of `clearance`. There is none if manifolds push
    /// against each other, or the clearance is not finite.
    pub fn separation(&self, clearance: f64) -> Option<DVec3> {
        if !clearance.is_finite() {
            return None;
        }
        let (mut walls, mut shift) = (HalfSpaces::default(), DVec3::ZERO);
        for _ in 0..MAX_EXCHANGES {
            let lack = |manifold: &&Manifold| manifold.depth() + clearance - manifold.normal.dot(shift);
            let worst = self.iter().max_by(|x, y| lack(x).total_cmp(&lack(y)));
            let Some(worst) = worst.filter(|worst| lack(worst) > ROUNDING * shift.length()) else { return Some(shift) };
            walls.add(HalfSpace { normal: worst.normal, depth: worst.depth() });
            shift = walls.nearest(clearance)?;
        }
        None
    }
}

/// Replaces `manifolds` with the patches in which A and B penetrate, touch, or face each other within `margin`.
///
/// The meshes may be open, and wound in any way. At any depth one translation of B meets all the contacts and frees
/// it, unless they are [local](Manifold::is_local). In a loop, ask through a [`ContactMemory`].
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
    manifolds.find(&Bodies::of_meshes(a, b, xform), check::length(margin, "margin")?, None);
    Ok(())
}

impl<F: Form> Shape<F> {
    /// As [`contacts`], with normals from the shape to the mesh at the pose `xform`. A plane pushes the mesh out to
    /// its front.
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    pub fn contacts(&self, mesh: &ObbTree, xform: &Xform, margin: f64, manifolds: &mut Manifolds) -> Result<(), Error> {
        manifolds.find(&Bodies::of_shape(self.convex(), mesh, xform), check::length(margin, "margin")?, None);
        Ok(())
    }
}
