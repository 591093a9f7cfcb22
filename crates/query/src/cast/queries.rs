//! The public casts.

use super::search::CastSearch;
use crate::convex::{Cast, Convex, Core};
use crate::impact::Impact;
use crate::mesh::Mesh;
use crate::shape::{Form, Shape};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, check};

/// Options of [`Shape::cast`]. Start from the default, and change fields.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CastOptions {
    /// The shape stops this far from what it would hit. What it would only pass within the skin is no hit.
    pub skin: f64,
    /// Ignores the triangles that the shape comes at from behind, so that it passes a one-way platform from below.
    pub cull_back_faces: bool,
}

obbtree_geom::builders!(CastOptions { with_skin => skin: f64, with_cull_back_faces => cull_back_faces: bool });

#[doc(hidden)]
#[inline(always)]
pub fn checked_cast<'s>(shape: &'s Convex<'s>, shift: DVec3, options: &CastOptions) -> Result<Cast<'s>, Error> {
    if matches!(shape.core, Core::Plane { .. }) {
        return Err(Error::Unsupported { why: "a plane has no end, and cannot be cast" });
    }
    Ok(Cast::new(shape, check::point(shift, "shift")?, check::length(options.skin, "skin")?))
}

impl<F: Form> Shape<F> {
    /// The first hit on a mesh at the pose `xform`, as the shape moves by `shift` from time 0 to 1.
    ///
    /// A hit is a triangle that the shape approaches and would overlap. Those that it slides along or leaves are
    /// ignored, even if it starts in them, so the seams of a floor never stop it. The time is right to the rounding of
    /// `f64`. For a cylinder or cone it may be early by about 1e-9 of their size.
    ///
    /// # Errors
    /// A shift that is not finite, a skin that is negative or not finite, or a plane.
    ///
    /// ```
    /// # use obbtree::{CastOptions, ObbTree, Shape, Xform};
    /// let floor = ObbTree::new(&[[-9.0, -9.0, 0.0], [9.0, -9.0, 0.0], [0.0, 9.0, 0.0]], &[[0, 1, 2]])?;
    /// let ball = Shape::sphere([0.0, 0.0, 2.0], 0.5)?;
    /// let impact = ball.cast([0.0, 0.0, -2.0], &floor, &Xform::IDENTITY, &CastOptions::default())?;
    /// assert_eq!(impact.map(|impact| (impact.time, impact.normal.z)), Some((0.75, -1.0)));
    /// # Ok::<(), obbtree::Error>(())
    /// ```
    #[inline]
    pub fn cast(
        &self,
        shift: impl Into<DVec3>,
        mesh: &ObbTree,
        xform: &Xform,
        options: &CastOptions,
    ) -> Result<Option<Impact>, Error> {
        let shape = &self.convex();
        let cast = &checked_cast(shape, shift.into(), options)?;
        let offer =
            |search: &mut CastSearch<'_, '_>| search.mesh(&Mesh::surface(mesh, xform), options.cull_back_faces, 0);
        Ok(CastSearch::run(cast, offer, |hit| hit.impact(cast)))
    }

    /// As [`Shape::cast`], against another shape in the same frame.
    ///
    /// # Errors
    /// A shift that is not finite, a skin that is negative or not finite, or a plane as the shape that moves.
    pub fn cast_against_shape(
        &self,
        shift: impl Into<DVec3>,
        other: &Shape<impl Form>,
        options: &CastOptions,
    ) -> Result<Option<Impact>, Error> {
        let shape = &self.convex();
        let cast = &checked_cast(shape, shift.into(), options)?;
        Ok(CastSearch::run(cast, |search| search.shape(&other.convex(), [0; 2]), |hit| hit.impact(cast)))
    }
}
