//! A mesh with its inside, and the queries that need no search.

use super::condition::{Condition, Survey};
use super::interior::Rule;
use super::mass;
use crate::{Distance, collide, nearest_point};
use glam::DVec3;
use obbtree_bvh::{ObbTree, parallel};
use obbtree_geom::{Error, Xform, check};
use obbtree_moments::{MassProperties, MomentsError};
use std::borrow::Borrow;

/// Points for one thread to take at a time.
const GRAIN: usize = 64;

/// A mesh with its inside. It holds an [`ObbTree`], or a reference or `Arc` to one. The surface counts as inside.
///
/// ```
/// # use obbtree::{ObbTree, Solid, Xform};
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let solid = Solid::from_tree(ObbTree::new(&corners, &[[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])?);
/// assert!(solid.contains([0.1, 0.1, 0.1], &Xform::IDENTITY)?);
/// assert_eq!(solid.signed_distance([0.25, 0.25, 0.125], &Xform::IDENTITY)?.distance, -0.125);
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solid<T = ObbTree> {
    tree: T,
    survey: Survey,
}

impl<T: Borrow<ObbTree>> Solid<T> {
    /// The solid of any mesh. A point is inside where the size of its winding number is above a half.
    ///
    /// The mesh may be open, inside out, of mixed winding, two-sided, stored twice, cracked or full of T-junctions.
    /// Overlapping parts give their union, and a part wound against the one around it is a cavity. A sheet has no
    /// inside; see [`Solid::condition`].
    pub fn from_tree(tree: T) -> Self {
        Self { survey: Survey::new(tree.borrow(), Rule::Winding), tree }
    }

    /// The solid of a closed mesh, by the even-odd rule: a point is inside if a ray from it crosses the surface an
    /// odd number of times. So winding does not matter, and any part within another is a cavity.
    ///
    /// # Errors
    /// [`Error::NotClosed`], with a triangle on the rim of a hole, unless [`Condition::is_closed`] holds.
    pub fn new(tree: T) -> Result<Self, Error> {
        let survey = Survey::new(tree.borrow(), Rule::EvenOdd);
        match survey.odd_triangle {
            Some(triangle) => Err(Error::NotClosed { triangle: triangle as usize }),
            None => Ok(Self { tree, survey }),
        }
    }

    /// The surface, for all other queries.
    pub fn tree(&self) -> &ObbTree {
        self.tree.borrow()
    }

    /// The mesh's open edges, repeated faces, parts and winding, and whether it has an inside.
    pub fn condition(&self) -> Condition {
        self.survey.condition
    }

    /// Whether the solid, at the pose `xform`, contains the point. On a closed mesh that is exact.
    ///
    /// # Errors
    /// A point that is not finite.
    pub fn contains(&self, point: impl Into<DVec3>, xform: &Xform) -> Result<bool, Error> {
        Ok(self.borrowed().contains(check::point(point.into(), "point")?, xform))
    }

    /// [`nearest_point`], with a distance that is negative inside. It is to the nearest triangle, which where parts
    /// overlap may be a buried one.
    ///
    /// # Errors
    /// A point that is not finite.
    pub fn signed_distance(&self, point: impl Into<DVec3>, xform: &Xform) -> Result<Distance, Error> {
        self.borrowed().signed_distance(point.into(), xform)
    }

    /// [`Solid::signed_distance`] of each point, in their order, on all cores.
    ///
    /// # Errors
    /// A point that is not finite.
    pub fn signed_distance_batch(&self, points: &[DVec3], xform: &Xform) -> Result<Vec<Distance>, Error> {
        let solid = self.borrowed();
        parallel::map(points.len(), GRAIN, |index| solid.signed_distance(points[index], xform)).into_iter().collect()
    }

    /// The volume, centroid and inertia of the inside. They are exact for a clean mesh, and within 1% where parts
    /// overlap or holes are large. It casts rays for up to about 15 ms, or longer on a large mesh, so keep the answer.
    ///
    /// # Errors
    /// [`MomentsError::Massless`] for a sheet.
    pub fn mass_properties(&self) -> Result<MassProperties, MomentsError> {
        if !self.condition().has_inside {
            return Err(MomentsError::Massless);
        }
        mass::mass_properties(self.tree(), &self.survey.interior)
    }

    /// Whether a connected part of `inner` is inside this solid, with each at a pose in a common frame. Their surfaces
    /// must not meet: this is the half of [`collide_solids`] that [`collide`] leaves open.
    #[must_use]
    pub fn holds_part_of(&self, own_pose: &Xform, inner: &Self, inner_pose: &Xform) -> bool {
        self.borrowed().holds_part_of(own_pose, inner.borrowed(), inner_pose)
    }

    /// What holds the tree.
    pub(crate) fn holder(&self) -> &T {
        &self.tree
    }

    pub(super) fn borrowed(&self) -> SolidRef<'_> {
        SolidRef { tree: self.tree(), survey: &self.survey }
    }
}

/// A [`Solid`], whatever holds its tree.
#[derive(Clone, Copy)]
pub(super) struct SolidRef<'s> {
    pub tree: &'s ObbTree,
    pub survey: &'s Survey,
}

impl SolidRef<'_> {
    fn contains(self, point: DVec3, xform: &Xform) -> bool {
        self.survey.interior.contains(self.tree, point, xform)
    }

    pub fn signed_distance(self, point: DVec3, xform: &Xform) -> Result<Distance, Error> {
        let nearest = nearest_point(point, self.tree, xform)?;
        let is_inside = nearest.distance > 0.0 && self.contains(point, xform);
        Ok(Distance { distance: if is_inside { -nearest.distance } else { nearest.distance }, ..nearest })
    }

    /// Whether a part of `inner` is inside, given that the surfaces do not meet. One vertex of each part tells,
    /// unless the part can reach in through a hole.
    fn holds_part_of(self, own_pose: &Xform, inner: Self, inner_pose: &Xform) -> bool {
        let count = if self.survey.interior.is_exact() { 1 } else { 6 };
        let mut vertices = inner.survey.extremes.iter().flat_map(|extremes| &extremes[..count]);
        let [own, other] = [self.tree.ball(own_pose), inner.tree.ball(inner_pose)];
        own.0.distance(other.0) <= own.1 + other.1
            && vertices.any(|&vertex| self.contains(inner_pose.transform_point(inner.tree.position(vertex)), own_pose))
    }

    /// Whether either holds a part of the other, given that the surfaces do not meet.
    pub fn nests_with(self, b: Self, xform: &Xform) -> bool {
        b.holds_part_of(xform, self, &Xform::IDENTITY) || self.holds_part_of(&Xform::IDENTITY, b, xform)
    }
}

/// Whether two solids share a point: their surfaces meet, or a part of one lies inside the other.
#[must_use]
pub fn collide_solids(a: &Solid<impl Borrow<ObbTree>>, b: &Solid<impl Borrow<ObbTree>>, xform: &Xform) -> bool {
    collide(a.tree(), b.tree(), xform) || a.borrowed().nests_with(b.borrowed(), xform)
}
