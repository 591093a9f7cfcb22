//! A mesh in the frame of a query.

use super::parts::find_part_in;
use crate::convex::Convex;
use crate::solid::Survey;
use crate::{Distance, collide};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Triangle, Xform};

/// What lies on either side of a mesh's triangles.
#[derive(Clone, Copy)]
pub(crate) enum Sides<'s> {
    /// Space, on both.
    Alike,
    /// Space too, but a body belongs at their front: a sheet or a room.
    Front,
    /// They bound this inside.
    Solid(&'s Survey),
}

/// A mesh at a pose. The tree of a solid has the films over its holes as its last triangles.
#[derive(Clone, Copy)]
pub struct Mesh<'m> {
    /// The triangles.
    pub tree: &'m ObbTree,
    /// Where they are.
    pub pose: &'m Xform,
    pub(crate) sides: Sides<'m>,
    /// For each film, the caller's triangle that answers name in its place.
    pub(crate) film_names: &'m [u32],
    /// The body is all points within this distance of the mesh.
    pub radius: f64,
}

impl<'m> Mesh<'m> {
    #[inline]
    pub(crate) fn surface(tree: &'m ObbTree, pose: &'m Xform) -> Self {
        Self { tree, pose, sides: Sides::Alike, film_names: &[], radius: 0.0 }
    }

    /// With the inside that a survey of this tree has found, if any.
    #[inline]
    pub(crate) fn solid(tree: &'m ObbTree, survey: &'m Survey, pose: &'m Xform) -> Self {
        let (tree, survey, film_names) = match survey.sealed(tree) {
            Some(sealed) => (&sealed.tree, &*sealed.survey, &sealed.film_names[..]),
            None => (tree, survey, &[][..]),
        };
        let sides = if survey.condition.has_inside { Sides::Solid(survey) } else { Sides::Front };
        Self { tree, pose, sides, film_names, radius: 0.0 }
    }

    /// For a mesh that the caller has called neither a surface nor a solid.
    #[inline]
    pub(crate) fn by_default(tree: &'m ObbTree, pose: &'m Xform) -> Self {
        let survey = Survey::of(tree);
        if survey.is_solid_by_default(tree) {
            Self::solid(tree, survey, pose)
        } else {
            Self { sides: Sides::Front, ..Self::surface(tree, pose) }
        }
    }

    /// The same mesh at another pose.
    #[inline]
    pub(crate) fn at<'p>(&self, pose: &'p Xform) -> Mesh<'p>
    where
        'm: 'p,
    {
        Mesh { pose, ..*self }
    }

    #[inline]
    pub(crate) fn inside(&self) -> Option<&'m Survey> {
        if let Sides::Solid(survey) = self.sides { Some(survey) } else { None }
    }

    /// That of its inside, or else the one that is kept with its tree.
    #[inline]
    pub(crate) fn survey(&self) -> &'m Survey {
        self.inside().unwrap_or_else(|| Survey::of(self.tree))
    }

    /// Whether it is a solid.
    #[inline]
    pub fn has_inside(&self) -> bool {
        self.inside().is_some()
    }

    /// What an answer calls a triangle of the tree.
    #[inline]
    pub fn name(&self, triangle: u32) -> u32 {
        let first_film = (self.tree.triangle_count() - self.film_names.len()) as u32;
        triangle
            .checked_sub(first_film)
            .and_then(|film| self.film_names.get(film as usize))
            .map_or(triangle, |&own| own)
    }

    /// A triangle's corners at the pose.
    #[inline]
    pub fn corners(&self, triangle: u32) -> Triangle {
        self.pose.transform_triangle(self.tree.corners(triangle))
    }

    /// The centre and radius of a ball around it.
    #[inline]
    pub fn ball(&self) -> (DVec3, f64) {
        self.tree.ball(self.pose)
    }

    /// Whether it is a solid that has the point inside, or on its surface.
    #[inline]
    pub fn contains(&self, point: DVec3) -> bool {
        self.inside().is_some_and(|survey| {
            let (center, radius) = self.ball();
            center.distance_squared(point) <= radius * radius && survey.interior.contains(self.tree, point, self.pose)
        })
    }

    /// The nearest point of its triangles, as `point_b`.
    #[inline]
    pub fn nearest(&self, point: DVec3) -> Distance {
        Convex::point(point, 0.0).distance_up_to(self.tree, self.pose, f64::INFINITY)
    }

    /// The same, with a distance that is negative inside.
    pub fn signed_distance(&self, point: DVec3) -> Distance {
        let nearest = self.nearest(point);
        let is_inside = nearest.distance > 0.0 && self.contains(point);
        Distance { distance: if is_inside { -nearest.distance } else { nearest.distance }, ..nearest }
    }

    /// A point at which one is inside the other. If their surfaces are apart and there is none, they share no point.
    #[inline]
    pub fn nested_point(&self, other: &Mesh<'_>) -> Option<DVec3> {
        if !self.has_inside() && !other.has_inside() {
            return None;
        }
        // Both ways are tested in this mesh's frame, as the surfaces are. Twins would else round apart in each.
        let (xform, here) = (&self.pose.to_frame(other.pose), &Xform::IDENTITY);
        let in_self = self.inside().and_then(|survey| {
            let is_held = |point: DVec3| survey.interior.contains(self.tree, xform.transform_point(point), here);
            find_part_in(other.tree, xform, &survey.bounds, is_held).map(|point| other.pose.transform_point(point))
        });
        in_self.or_else(|| {
            let survey = other.inside()?;
            let is_held = |point: DVec3| survey.interior.contains(other.tree, point, xform);
            let found = find_part_in(self.tree, &other.pose.to_frame(self.pose), &survey.bounds, is_held);
            found.map(|point| self.pose.transform_point(point))
        })
    }

    /// Whether they share a point, leaving their radii aside.
    #[inline]
    pub fn collide(&self, other: &Mesh<'_>) -> bool {
        collide(self.tree, other.tree, &self.pose.to_frame(other.pose)) || self.nested_point(other).is_some()
    }
}
