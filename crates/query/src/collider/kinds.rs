//! What a collider is made of.

use super::body::Body;
use crate::mesh::{Mesh, Parts, Sides, is_cloud};
use crate::solid::{Survey, eroded};
use crate::{AnyShape, Form, Shape, Solid};
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, check};
use std::sync::Arc;

/// A surface, a solid, a shape or a cloud of points, with an optional radius. Clones share the geometry.
///
/// Put two [at](Collider::at) their poses and ask. The answers agree, whatever the kinds: two bodies collide just where
/// their distance is 0 and some contact has a depth of 0 or more.
///
/// ```
/// # use obbtree::{Collider, ObbTree, Shape, Xform};
/// let corners = [[0.0, 0.0, 0.0], [9.0, 0.0, 0.0], [0.0, 9.0, 0.0], [0.0, 0.0, 9.0]];
/// let rock = std::sync::Arc::new(ObbTree::new(&corners, &[[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])?);
/// let ball = Collider::from(Shape::sphere([0.0; 3], 0.5)?);
/// let ball = ball.at(&Xform::from_translation([1.0, 2.0, 2.0])?)?;
///
/// assert!(Collider::mesh(rock.clone()).at(&Xform::IDENTITY)?.collide(&ball));
/// assert_eq!(Collider::surface(rock).at(&Xform::IDENTITY)?.distance(&ball).distance, 0.5);
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Collider {
    geometry: Geometry,
    /// Of a mesh or a cloud. A shape has its own.
    radius: f64,
}

#[derive(Clone, Debug)]
enum Geometry {
    Surface(Arc<ObbTree>),
    Open(Arc<ObbTree>),
    Solid(Arc<ObbTree>, Arc<Survey>),
    /// A solid's tree, films included, whose vertices have moved a little since the survey.
    Eroded(Arc<ObbTree>, Arc<Survey>),
    Cloud(Arc<ObbTree>),
    Shape(Arc<AnyShape>),
}

/// What a [`Collider`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColliderKind {
    /// A mesh from [`Collider::surface`].
    Surface,
    /// A mesh that was found to have no inside, such as a sheet, a tote or a room. Contacts push to its front.
    Open,
    /// A mesh with an inside.
    Solid,
    /// Points.
    Cloud,
    /// A convex shape or a half-space.
    Shape,
}

impl Collider {
    fn of(geometry: Geometry) -> Self {
        Self { geometry, radius: 0.0 }
    }

    /// A mesh that has an inside if it faces outward or both ways, and its holes make up at most 5% of its area. The
    /// films over those holes then count as its surface. The first call for a tree takes time in proportion to its size.
    pub fn mesh(tree: impl Into<Arc<ObbTree>>) -> Self {
        let tree = tree.into();
        if is_cloud(&tree) {
            Self::of(Geometry::Cloud(tree))
        } else if Survey::of(&tree).is_solid_by_default(&tree) {
            Self::solid(tree)
        } else {
            Parts::of(&tree);
            Self::of(Geometry::Open(tree))
        }
    }

    /// A mesh without an inside, whatever its form.
    pub fn surface(tree: impl Into<Arc<ObbTree>>) -> Self {
        Self::of(Geometry::Surface(tree.into()))
    }

    /// A mesh with the inside of [`Solid::from_tree`], also if it faces inward or is wide open. A sheet still has none.
    pub fn solid(tree: impl Into<Arc<ObbTree>>) -> Self {
        Self::from(&Solid::from_tree(tree.into()))
    }

    /// Balls of one radius about some points. Answers name a point as they would a triangle.
    ///
    /// # Errors
    /// No points, one that is not finite, or a radius that is negative or not finite.
    pub fn cloud<P: Copy + Into<glam::DVec3>>(points: &[P], radius: f64) -> Result<Self, Error> {
        if points.is_empty() {
            return Err(Error::NoPoints);
        }
        // A cloud is mostly one frame of a camera, and soon replaced.
        let corners: Vec<[u32; 3]> = (0..points.len() as u32).map(|at| [at; 3]).collect();
        let options = obbtree_bvh::BuildOptions::FAST_BUILD.with_tightening_rounds(0);
        Self::of(Geometry::Cloud(Arc::new(ObbTree::from_f64(points, &corners, options)?))).rounded(radius)
    }

    /// All points within `radius` of this collider. The radius grows with the scale of a pose.
    ///
    /// # Errors
    /// A radius that is negative or not finite.
    pub fn rounded(self, radius: f64) -> Result<Self, Error> {
        match &self.geometry {
            Geometry::Shape(shape) => AnyShape::clone(shape).rounded(radius).map(Self::from),
            _ => Ok(Self { radius: self.radius + check::length(radius, "radius")?, ..self }),
        }
    }

    /// What it is.
    pub fn kind(&self) -> ColliderKind {
        match self.geometry {
            Geometry::Surface(_) => ColliderKind::Surface,
            Geometry::Open(_) => ColliderKind::Open,
            Geometry::Solid(..) | Geometry::Eroded(..) => ColliderKind::Solid,
            Geometry::Cloud(_) => ColliderKind::Cloud,
            Geometry::Shape(_) => ColliderKind::Shape,
        }
    }

    /// The tree of a mesh or a cloud.
    #[inline]
    pub fn tree(&self) -> Option<&Arc<ObbTree>> {
        use Geometry::{Cloud, Eroded, Open, Shape, Solid, Surface};
        match &self.geometry {
            Surface(tree) | Open(tree) | Solid(tree, _) | Eroded(tree, _) | Cloud(tree) => Some(tree),
            Shape(_) => None,
        }
    }

    /// The shape, with its radius.
    #[inline]
    pub fn shape(&self) -> Option<&AnyShape> {
        if let Geometry::Shape(shape) = &self.geometry { Some(shape) } else { None }
    }

    /// The radius of a mesh or a cloud. That of a shape is [part of the shape](Shape::radius).
    #[inline]
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// Does now what the first contacts with a larger mesh would, so that no frame waits for it. That takes about as long
    /// as building the tree did, so it is left out for a mesh of over 200,000 triangles, which is seldom the smaller.
    pub fn prepare_contacts(&self) {
        const MOST_TRIANGLES: usize = 200_000;
        if let Body::Mesh(mesh) = self.body(&Xform::IDENTITY)
            && mesh.tree.triangle_count() <= MOST_TRIANGLES
        {
            crate::contacts::Samples::of(&mesh);
            crate::mesh::MeshHull::of_convex(mesh.tree);
            crate::mesh::Parts::of(mesh.tree);
        }
    }

    /// Does now what the first distance would: it builds the convex hull of a solid mesh.
    pub fn prepare_distances(&self) {
        if let Body::Mesh(mesh) = self.body(&Xform::IDENTITY) {
            crate::mesh::MeshHull::of(&mesh);
            crate::mesh::Parts::of(mesh.tree);
        }
    }

    /// A solid mesh with its faces moved inward. No point moves farther than `reach`.
    #[doc(hidden)]
    pub fn eroded(&self, reach: f64) -> Option<Self> {
        let Geometry::Solid(tree, survey) = &self.geometry else { return None };
        let (tree, survey) = survey.sealed(tree).map_or((&**tree, survey), |sealed| (&sealed.tree, &sealed.survey));
        Some(Self::of(Geometry::Eroded(Arc::new(eroded(tree, survey, reach)), survey.clone())))
    }

    /// A mesh or a cloud at a pose. A shape is where it was made.
    #[inline]
    pub(super) fn body<'b>(&'b self, pose: &'b Xform) -> Body<'b> {
        let mesh = match &self.geometry {
            Geometry::Shape(shape) => return Body::from(&**shape),
            Geometry::Surface(tree) | Geometry::Cloud(tree) => Mesh::surface(tree, pose),
            Geometry::Open(tree) => Mesh { sides: Sides::Front, ..Mesh::surface(tree, pose) },
            Geometry::Solid(tree, survey) => Mesh::solid(tree, survey, pose),
            Geometry::Eroded(tree, survey) => Mesh { sides: Sides::Solid(survey), ..Mesh::surface(tree, pose) },
        };
        Body::Mesh(Mesh { radius: self.radius * pose.scale_and_drift().0, ..mesh })
    }
}

impl From<&Solid<Arc<ObbTree>>> for Collider {
    fn from(solid: &Solid<Arc<ObbTree>>) -> Self {
        let (tree, survey) = solid.parts();
        // This finds the films and the connected parts now, so that no query waits for them.
        Parts::of(Mesh::solid(tree, survey, &Xform::IDENTITY).tree);
        let has_inside = survey.condition.has_inside;
        Self::of(if has_inside { Geometry::Solid(tree.clone(), survey.clone()) } else { Geometry::Open(tree.clone()) })
    }
}

impl<F: Form> From<Shape<F>> for Collider {
    fn from(shape: Shape<F>) -> Self {
        Self::of(Geometry::Shape(Arc::new(shape.to_any())))
    }
}
