//! Keeps the scene of colliders in step with the world.

use crate::bodies::{Colliders, Description};
use crate::{Collider, Layers, MeshTrees, Trigger};
use bevy_asset::Assets;
use bevy_ecs::entity::EntityHashSet;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_mesh::{Mesh, Mesh3d};
use bevy_transform::components::GlobalTransform;

/// A change of these bears on an entity's descendants too.
type Inherited = Or<(Changed<Collider>, Changed<Layers>, Changed<Trigger>, Changed<ChildOf>)>;
type Moved = (Changed<GlobalTransform>, Or<(With<Collider>, With<Mesh3d>)>);

#[derive(SystemParam)]
pub(crate) struct Changes<'w, 's> {
    inherited: Query<'w, 's, Entity, Inherited>,
    with_new_mesh: Query<'w, 's, Entity, Changed<Mesh3d>>,
    meshes: Query<'w, 's, (Entity, &'static Mesh3d)>,
    children: Query<'w, 's, &'static Children>,
    without_collider: RemovedComponents<'w, 's, Collider>,
    without_layers: RemovedComponents<'w, 's, Layers>,
    without_trigger: RemovedComponents<'w, 's, Trigger>,
    without_parent: RemovedComponents<'w, 's, ChildOf>,
    without_mesh: RemovedComponents<'w, 's, Mesh3d>,
}

impl Changes<'_, '_> {
    /// The entities that may be something else to the scene than they were, in an order that is the same in every run.
    fn entities(&mut self, trees: &MeshTrees) -> Vec<Entity> {
        let removed = self.without_collider.read().chain(self.without_layers.read());
        let removed = removed.chain(self.without_trigger.read()).chain(self.without_parent.read());
        let (mut open, mut seen): (Vec<Entity>, _) = (removed.chain(&self.inherited).collect(), EntityHashSet::new());
        while let Some(entity) = open.pop() {
            if seen.insert(entity) {
                open.extend(self.children.get(entity).into_iter().flatten());
            }
        }
        seen.extend(self.without_mesh.read().chain(&self.with_new_mesh));
        if !trees.renewed.is_empty() {
            seen.extend(self.meshes.iter().filter(|own| trees.renewed.contains(&own.1.id())).map(|own| own.0));
        }
        let mut entities: Vec<Entity> = seen.into_iter().collect();
        entities.sort_unstable();
        entities
    }
}

#[derive(SystemParam)]
pub(crate) struct Sources<'w, 's> {
    owners: Query<'w, 's, (&'static Collider, Option<&'static Layers>, Has<Trigger>)>,
    parents: Query<'w, 's, &'static ChildOf>,
    meshes: Query<'w, 's, &'static Mesh3d>,
    assets: Res<'w, Assets<Mesh>>,
}

impl Sources<'_, '_> {
    fn describe(&self, entity: Entity, trees: &mut MeshTrees) -> Option<Description> {
        let mut upward = std::iter::once(entity).chain(self.parents.iter_ancestors(entity));
        let (owner, (kind, layers, is_trigger)) = upward.find_map(|own| Some((own, self.owners.get(own).ok()?)))?;
        let collider = match kind {
            Collider::Shape(_) | Collider::Mesh if owner != entity => return None,
            Collider::Shape(shape) => (**shape).clone().into(),
            _ => trees.request(self.meshes.get(entity).ok()?.id(), &self.assets)?.collider.clone(),
        };
        Some(Description { collider, owner, groups: layers.copied().unwrap_or_default().into(), is_trigger })
    }
}

pub(crate) fn follow(
    mut colliders: ResMut<Colliders>,
    mut trees: ResMut<MeshTrees>,
    mut changes: Changes<'_, '_>,
    sources: Sources<'_, '_>,
    transforms: Query<&GlobalTransform>,
    moved: Query<(Entity, &GlobalTransform), Moved>,
) {
    colliders.has_started = true;
    let bodies = &mut colliders.bodies;
    for entity in changes.entities(&trees) {
        bodies.set(entity, sources.describe(entity, &mut trees).zip(transforms.get(entity).ok()));
    }
    moved.iter().for_each(|(entity, transform)| bodies.move_to(entity, transform));
    bodies.scene.update();
}
