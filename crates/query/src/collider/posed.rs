//! The public queries of colliders.

use super::body::Body;
use super::contacts::SignedDistance;
use super::kinds::Collider;
use crate::{AnyShape, CastOptions, ContactMemory, Distance, Impact, Manifolds, Ray, RayHit};
use glam::DVec3;
use obbtree_geom::{Error, Motion, Xform, check};
use obbtree_sat::Aabb;
use std::borrow::Borrow;

/// A [`Collider`], or a reference to one, at a pose.
///
/// In a query this one is A and the other is B. Both poses are in one frame, such as the world, and so are the points
/// and lengths of the answer.
#[derive(Clone, Debug)]
pub struct Posed<C = Collider> {
    collider: C,
    pose: Xform,
    /// A shape after that pose, if it is not the identity.
    moved_shape: Option<Box<AnyShape>>,
}

impl Collider {
    /// This collider at a pose, ready for queries.
    ///
    /// # Errors
    /// As [`Posed::new`].
    #[inline]
    pub fn at(&self, pose: &Xform) -> Result<Posed<&Self>, Error> {
        Posed::new(self, pose)
    }
}

/// A limit on a distance may be infinite.
fn checked_limit(limit: f64) -> Result<f64, Error> {
    if limit >= 0.0 { Ok(limit) } else { Err(Error::BadArgument { what: "distance limit" }) }
}

impl<C: Borrow<Collider>> Posed<C> {
    /// # Errors
    /// A pose that scales beyond 1e-12 to 1e12 or stretches beyond about 1e4, or that stretches a shape at all.
    #[inline]
    pub fn new(collider: C, pose: &Xform) -> Result<Self, Error> {
        let pose = pose.moderate()?;
        let shape = collider.borrow().shape().filter(|_| pose != Xform::IDENTITY);
        let moved_shape = shape.map(|shape| shape.transformed(&pose).map(Box::new)).transpose()?;
        Ok(Self { collider, pose, moved_shape })
    }

    /// What it is made of.
    #[inline]
    pub fn collider(&self) -> &Collider {
        self.collider.borrow()
    }

    /// Where it is.
    #[inline]
    pub fn pose(&self) -> &Xform {
        &self.pose
    }

    #[doc(hidden)]
    #[inline]
    pub fn body(&self) -> Body<'_> {
        self.moved_shape.as_deref().map_or_else(|| self.collider().body(&self.pose), Body::from)
    }

    /// An axis-aligned box around it.
    pub fn bounds(&self) -> Aabb {
        self.body().bounds()
    }

    /// Whether the two share a point. For meshes without a radius that is exact.
    #[must_use]
    #[inline]
    pub fn collide(&self, other: &Posed<impl Borrow<Collider>>) -> bool {
        self.body().is_within(&other.body(), 0.0)
    }

    /// Whether the two come within `margin` of each other.
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    #[inline]
    pub fn within(&self, other: &Posed<impl Borrow<Collider>>, margin: f64) -> Result<bool, Error> {
        Ok(self.body().is_within(&other.body(), check::length(margin, "margin")?))
    }

    /// The gap between the two, which is 0 just where they collide.
    #[must_use]
    pub fn distance(&self, other: &Posed<impl Borrow<Collider>>) -> Distance {
        self.body().distance(&other.body(), f64::INFINITY)
    }

    /// The gap if it is at most `limit`, which may be infinite. Where they overlap it is their deepest contact.
    ///
    /// # Errors
    /// A limit that is negative or NaN.
    pub fn signed_distance(
        &self,
        other: &Posed<impl Borrow<Collider>>,
        limit: f64,
    ) -> Result<Option<SignedDistance>, Error> {
        Ok(self.body().signed_distance(&other.body(), checked_limit(limit)?))
    }

    /// Replaces `manifolds` with the patches in which the two penetrate, touch, or face each other within `margin`. In a
    /// loop, keep a memory for each pair. Two planes have no contacts.
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    pub fn contacts(
        &self,
        other: &Posed<impl Borrow<Collider>>,
        margin: f64,
        memory: Option<&mut ContactMemory>,
        manifolds: &mut Manifolds,
    ) -> Result<(), Error> {
        check::length(margin, "margin").map(|margin| self.body().contacts(&other.body(), margin, memory, manifolds))
    }

    /// The first hit on the other as this one moves by `shift`. What it slides along or leaves is no hit; see
    /// [`Shape::cast`](crate::Shape::cast). Between two meshes the time may be early by 1e-6 of the smaller one's size.
    ///
    /// # Errors
    /// A shift that is not finite, a skin that is negative or not finite, or two planes.
    pub fn cast(
        &self,
        shift: impl Into<DVec3>,
        other: &Posed<impl Borrow<Collider>>,
        options: &CastOptions,
    ) -> Result<Option<Impact>, Error> {
        check::length(options.skin, "skin")?;
        self.body().cast(check::point(shift.into(), "shift")?, &other.body(), options)
    }

    /// As [`sweep_to_clearance`](crate::sweep_to_clearance), where this one stands still and the other goes through the
    /// poses of `motion`.
    ///
    /// # Errors
    /// A clearance or tolerance that is negative or not finite, two shapes, or a shape that moves and is a plane or is
    /// scaled.
    pub fn swept_by(
        &self,
        other: &Collider,
        motion: &Motion,
        clearance: f64,
        tolerance: f64,
    ) -> Result<Option<Impact>, Error> {
        let (clearance, tolerance) = (check::length(clearance, "clearance")?, check::length(tolerance, "tolerance")?);
        self.body().swept_by(&other.body(&motion.at(0.0)), motion, clearance, tolerance)
    }

    /// The first hit of a ray. One that starts inside hits at `t = 0`, with a normal that faces it.
    #[must_use]
    pub fn cast_ray(&self, ray: &Ray) -> Option<RayHit> {
        self.body().first_hit(ray)
    }

    /// Whether a point is inside it, or within its radius. A mesh without either holds no point.
    ///
    /// # Errors
    /// A point that is not finite.
    pub fn contains(&self, point: impl Into<DVec3>) -> Result<bool, Error> {
        Ok(self.body().contains(check::point(point.into(), "point")?))
    }
}
