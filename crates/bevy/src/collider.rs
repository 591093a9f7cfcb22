//! The components that make an entity collide.

use bevy_ecs::prelude::*;
use bevy_transform::components::Transform;
use obbtree::{AnyShape, Form, Groups, Shape};

/// Makes an entity a body of the scene, at its `GlobalTransform`.
///
/// A mesh has an inside if it is closed and faces outward: see [`obbtree::Collider::mesh`]. It joins the scene once its
/// tree is built, which is a frame or more later. A body whose scale is zero along any axis meets nothing.
#[derive(Component, Clone, Debug, Default)]
#[require(Transform)]
pub enum Collider {
    /// The entity's `Mesh3d`.
    #[default]
    Mesh,
    /// Its `Mesh3d` and all those under it, such as a loaded scene's. A descendant with its own collider keeps that.
    Hierarchy,
    /// A shape in the entity's frame. Under an uneven scale, a round one becomes a mesh that is within 1% of it.
    Shape(Box<AnyShape>),
}

impl<F: Form> From<Shape<F>> for Collider
where
    Shape<F>: Into<AnyShape>,
{
    fn from(shape: Shape<F>) -> Self {
        Self::Shape(Box::new(shape.into()))
    }
}

/// Two bodies meet if each is a member of a layer that the other collides with. Without it, a body is in all.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layers {
    /// A bit for each layer that it is in.
    pub member_of: u32,
    /// A bit for each layer that it collides with.
    pub collides_with: u32,
}

impl Default for Layers {
    fn default() -> Self {
        Self { member_of: u32::MAX, collides_with: u32::MAX }
    }
}

impl From<Layers> for Groups {
    fn from(Layers { member_of, collides_with }: Layers) -> Self {
        Self { member_of, collides_with }
    }
}

/// A collider that overlaps and touches others, but stops no ray, cast or mover.
#[derive(Component, Clone, Copy, Debug, Default)]
pub struct Trigger;
