//! A scene whose bodies are entities.

mod stretched;

use crate::Hit;
use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_transform::components::GlobalTransform;
use obbtree::{BodyId, Error, Groups, Scene, Snapshot, Xform};
use std::collections::HashMap;

/// What an entity is to the scene.
pub(crate) struct Description {
    pub collider: obbtree::Collider,
    /// The entity with the `Collider`: itself or an ancestor.
    pub owner: Entity,
    pub groups: Groups,
    pub is_trigger: bool,
}

struct Entry {
    description: Description,
    /// There is none while its pose is unusable.
    body: Option<BodyId>,
    /// Whether the body is a stand-in for a shape under an uneven scale, and the mesh for that.
    is_stretched: bool,
    mesh_of_shape: Option<obbtree::Collider>,
}

#[derive(Default)]
pub(crate) struct Bodies {
    pub scene: Scene,
    entries: EntityHashMap<Entry>,
    /// The owner and the entity of each body. A removed body stays until its last touch has been reported.
    entities: HashMap<BodyId, [Entity; 2]>,
    removed: Vec<BodyId>,
}

/// The scene of colliders and movers.
#[derive(Resource, Default)]
pub(crate) struct Colliders {
    pub bodies: Bodies,
    pub movers: EntityHashMap<BodyId>,
    /// Whether it has followed the world at least once.
    pub has_started: bool,
}

impl Bodies {
    pub fn snapshot(&self) -> Snapshot<'_> {
        self.scene.snapshot().expect("each system that changes the scene updates it")
    }

    pub fn hit<T>(&self, (body, found): (BodyId, T)) -> Hit<T> {
        let [entity, part] = self.entities[&body];
        Hit { entity, part, found }
    }

    pub fn name(&mut self, body: BodyId, owner_and_entity: [Entity; 2]) {
        self.entities.insert(body, owner_and_entity);
    }

    pub fn remove_body(&mut self, body: BodyId) {
        self.removed.extend(self.scene.remove(body).map(|()| body));
    }

    pub fn forget_removed(&mut self) {
        self.removed.drain(..).for_each(|body| _ = self.entities.remove(&body));
    }

    /// Adds, changes or removes an entity's body.
    pub fn set(&mut self, entity: Entity, wanted: Option<(Description, &GlobalTransform)>) {
        let old = self.entries.remove(&entity).and_then(|old| Some((old.body?, old.description.owner)));
        let kept = old.filter(|old| wanted.as_ref().is_some_and(|wanted| wanted.0.owner == old.1));
        old.filter(|_| kept.is_none()).into_iter().for_each(|old| self.remove_body(old.0));
        if let Some((description, transform)) = wanted {
            let body = kept.map(|kept| kept.0);
            self.entries.insert(entity, Entry { description, body, is_stretched: false, mesh_of_shape: None });
            self.place(entity, transform, true);
        }
    }

    /// Moves an entity's body, if it has one.
    pub fn move_to(&mut self, entity: Entity, transform: &GlobalTransform) {
        self.place(entity, transform, false);
    }

    fn place(&mut self, entity: Entity, transform: &GlobalTransform, has_changed: bool) {
        let Some(entry) = self.entries.get_mut(&entity) else { return };
        let pose = Xform::try_from(transform.affine());
        if let (Some(body), Ok(pose), false) = (entry.body, &pose, has_changed || entry.is_stretched)
            && self.scene.set_pose(body, pose).is_ok()
        {
            return;
        }
        let placed = pose.and_then(|pose| entry.place_anew(&mut self.scene, &pose)).ok();
        let (old, owner) = (std::mem::replace(&mut entry.body, placed), entry.description.owner);
        match (placed, old) {
            (Some(body), _) => self.name(body, [owner, entity]),
            (None, Some(old)) => self.remove_body(old),
            (None, None) => {}
        }
    }
}

impl Entry {
    /// The body keeps its id, so that its touches go on.
    fn place_anew(&mut self, scene: &mut Scene, pose: &Xform) -> Result<BodyId, Error> {
        let Description { collider, groups, is_trigger, .. } = &self.description;
        let shape = collider.shape().filter(|_| collider.at(pose).is_err());
        self.is_stretched = shape.is_some();
        let (collider, pose) = match shape {
            Some(shape) => stretched::stand_in(shape, pose, &mut self.mesh_of_shape)?,
            None => (collider.clone(), *pose),
        };
        let body = match self.body {
            None => scene.insert_collider(collider, &pose)?,
            Some(body) => {
                // The old pose may not suit the new collider, nor the new pose the old one.
                if scene.set_collider(body, collider.clone()).is_err() {
                    scene.teleport(body, &Xform::IDENTITY)?;
                    scene.set_collider(body, collider)?;
                }
                scene.set_pose(body, &pose).map(|()| body)?
            }
        };
        scene.set_groups(body, *groups)?;
        scene.set_trigger(body, *is_trigger).map(|()| body)
    }
}
