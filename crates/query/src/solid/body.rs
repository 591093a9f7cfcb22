//! A mesh with its inside, and the queries that need no search.

use super::condition::Condition;
use super::interior::Rule;
use super::mass;
use super::survey::Survey;
use crate::mesh::Mesh;
use crate::{Distance, nearest_point};
use glam::DVec3;
use obbtree_bvh::{ObbTree, parallel};
use obbtree_geom::{Error, Xform, check};
use obbtree_moments::{MassProperties, MomentsError};
use std::borrow::Borrow;
use std::sync::Arc;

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
    survey: Arc<Survey>,
}

impl<T: Borrow<ObbTree>> Solid<T> {
    /// The solid of any mesh. A point is inside where the size of its winding number is above a half.
    ///
    /// The mesh may be open, inside out, of mixed winding, two-sided, stored twice, cracked or full of T-junctions.
    /// Overlapping parts give their union, and a part wound against the one around it is a cavity. A sheet has no
    /// inside; see [`Solid::condition`].
    pub fn from_tree(tree: T) -> Self {
        Self { survey: Survey::of(tree.borrow()).clone(), tree }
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
            None => Ok(Self { tree, survey: Arc::new(survey) }),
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
        Ok(self.survey.interior.contains(self.tree(), check::point(point.into(), "point")?, xform))
    }

    /// [`nearest_point`], with a distance that is negative inside. It is to the nearest triangle, which where parts
    /// overlap may be a buried one.
    ///
    /// # Errors
    /// A point that is not finite.
    pub fn signed_distance(&self, point: impl Into<DVec3>, xform: &Xform) -> Result<Distance, Error> {
        let nearest = nearest_point(point, self.tree(), xform)?;
        let is_inside = nearest.distance > 0.0 && self.contains(nearest.point_a, xform)?;
        Ok(Distance { distance: if is_inside { -nearest.distance } else { nearest.distance }, ..nearest })
    }

    /// [`Solid::signed_distance`] of each point, in their order, on all cores.
    ///
    /// # Errors
    /// A point that is not finite.
    pub fn signed_distance_batch(&self, points: &[DVec3], xform: &Xform) -> Result<Vec<Distance>, Error> {
        let solid = Solid { tree: self.tree(), survey: self.survey.clone() };
        parallel::map(points.len(), GRAIN, |index| solid.signed_distance(points[index], xform)).into_iter().collect()
    }

    /// The volume, centroid and inertia of the points that it [contains](Solid::contains). They are exact for a clean
    /// mesh, and within about 2% for any other. That takes milliseconds of casting rays, so keep the answer.
    ///
    /// # Errors
    /// [`MomentsError::Massless`] for a sheet.
    pub fn mass_properties(&self) -> Result<MassProperties, MomentsError> {
        if !self.condition().has_inside {
            return Err(MomentsError::Massless);
        }
        mass::mass_properties(self.tree(), &self.survey.interior)
    }

    /// What holds the tree, and what is known of it.
    pub(crate) fn parts(&self) -> (&T, &Arc<Survey>) {
        (&self.tree, &self.survey)
    }

    #[inline]
    pub(super) fn at<'m>(&'m self, pose: &'m Xform) -> Mesh<'m> {
        Mesh::solid(self.tree(), &self.survey, pose)
    }
}

/// Whether two solids share a point: their surfaces meet, or a part of one lies inside the other. The films over their
/// holes count as surface.
#[must_use]
pub fn collide_solids(a: &Solid<impl Borrow<ObbTree>>, b: &Solid<impl Borrow<ObbTree>>, xform: &Xform) -> bool {
    a.at(&Xform::IDENTITY).collide(&b.at(xform))
}
