//! What a body is made of, and where that is in the world.

use super::bounds;
use super::character::Character;
use crate::{AnyShape, Solid};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform};
use obbtree_sat::Aabb;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(super) enum Geometry {
    Mesh(Arc<ObbTree>),
    Solid(Arc<Solid<Arc<ObbTree>>>),
    Shape(Arc<AnyShape>),
    Character(Arc<Character>),
}

/// A shape, or the box of a bone, in the world.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub bounds: Aabb,
    /// The bone, which answers give in place of a triangle.
    pub number: u32,
    pub shape: AnyShape,
}

/// A body has either a tree or parts.
#[derive(Clone, Debug)]
pub(super) struct Placed {
    pub geometry: Geometry,
    pub parts: Box<[Part]>,
    pub bounds: Aabb,
    pub pose: Xform,
}

impl Placed {
    pub fn new(geometry: Geometry, pose: &Xform) -> Result<Self, Error> {
        let part = |number: u32, shape: AnyShape| Part { bounds: bounds::of_shape(&shape.convex()), number, shape };
        let pose = pose.moderate()?;
        let parts: Box<[Part]> = match &geometry {
            Geometry::Mesh(_) | Geometry::Solid(_) => Box::default(),
            Geometry::Shape(shape) => Box::new([part(0, shape.transformed(&pose)?)]),
            Geometry::Character(character) => {
                character.shapes(&pose).map(|(bone, shape)| Ok(part(bone, shape?))).collect::<Result<_, Error>>()?
            }
        };
        let bounds = parts.iter().fold(Aabb::around([]), |sum, part| sum.union(&part.bounds));
        let mut placed = Self { geometry, parts, bounds, pose };
        if let Some(tree) = placed.tree() {
            placed.bounds = bounds::of_mesh(tree, &pose);
        }
        Ok(placed)
    }

    #[inline]
    pub fn tree(&self) -> Option<&Arc<ObbTree>> {
        match &self.geometry {
            Geometry::Mesh(tree) => Some(tree),
            Geometry::Solid(solid) => Some(solid.holder()),
            Geometry::Shape(_) | Geometry::Character(_) => None,
        }
    }

    #[inline]
    pub fn solid(&self) -> Option<&Solid<Arc<ObbTree>>> {
        if let Geometry::Solid(solid) = &self.geometry { Some(solid) } else { None }
    }

    /// Whether it is a solid mesh that has the point inside.
    #[inline]
    pub fn holds(&self, point: DVec3) -> bool {
        self.solid().is_some_and(|solid| {
            self.bounds.overlaps(&bounds::of_point(point)) && solid.contains(point, &self.pose) == Ok(true)
        })
    }

    #[inline]
    pub fn parts_in(&self, bounds: Aabb) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(move |part| part.bounds.overlaps(&bounds))
    }
}
