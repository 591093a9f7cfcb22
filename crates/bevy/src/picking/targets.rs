//! Keeps a scene of all rigid meshes, for picking.

use crate::MeshTrees;
use crate::bodies::{Bodies, Description};
use bevy_asset::{AssetId, Assets};
use bevy_ecs::prelude::*;
use bevy_ecs::query::QueryData;
use bevy_ecs::system::SystemParam;
use bevy_mesh::morph::MeshMorphWeights;
use bevy_mesh::skinning::SkinnedMesh;
use bevy_mesh::{Mesh, Mesh2d, Mesh3d};
use bevy_picking::mesh_picking::ray_cast::SimplifiedMesh;
use bevy_transform::components::GlobalTransform;
use obbtree::Groups;

/// Targets are only hit by rays, so the scene need not find their pairs.
const APART: Groups = Groups { member_of: u32::MAX, collides_with: 0 };

#[derive(Resource, Default)]
pub(crate) struct Targets(pub Bodies);

pub(super) type HasMesh = Or<(With<Mesh3d>, With<Mesh2d>, With<SimplifiedMesh>)>;
type HasChanged =
    Or<(Changed<Mesh3d>, Changed<Mesh2d>, Changed<SimplifiedMesh>, Added<SkinnedMesh>, Added<MeshMorphWeights>)>;

#[derive(QueryData)]
pub(super) struct Target {
    pub entity: Entity,
    pub transform: &'static GlobalTransform,
    simplified: Option<&'static SimplifiedMesh>,
    solid: Option<&'static Mesh3d>,
    pub flat: Option<&'static Mesh2d>,
    pub skin: Option<&'static SkinnedMesh>,
    pub morph: Option<&'static MeshMorphWeights>,
}

impl TargetItem<'_, '_> {
    pub fn mesh(&self) -> Option<AssetId<Mesh>> {
        let handle = self.simplified.map(|own| &own.0).or(self.solid.map(|own| &own.0));
        Some(handle.or(self.flat.map(|own| &own.0))?.id())
    }
}

#[derive(SystemParam)]
pub(super) struct Removals<'w, 's> {
    solid: RemovedComponents<'w, 's, Mesh3d>,
    flat: RemovedComponents<'w, 's, Mesh2d>,
    simplified: RemovedComponents<'w, 's, SimplifiedMesh>,
    skin: RemovedComponents<'w, 's, SkinnedMesh>,
    morph: RemovedComponents<'w, 's, MeshMorphWeights>,
}

pub(super) fn follow(
    mut targets: ResMut<Targets>,
    mut trees: ResMut<MeshTrees>,
    meshes: Res<Assets<Mesh>>,
    mut removed: Removals<'_, '_>,
    all: Query<Target, HasMesh>,
    changed: Query<Entity, HasChanged>,
    moved: Query<(Entity, &GlobalTransform), (HasMesh, Changed<GlobalTransform>)>,
) {
    let Removals { solid, flat, simplified, skin, morph } = &mut removed;
    let removed = solid.read().chain(flat.read()).chain(simplified.read()).chain(skin.read()).chain(morph.read());
    let mut entities: Vec<Entity> = removed.chain(&changed).collect();
    if !trees.renewed.is_empty() {
        let is_renewed = |target: &TargetItem<'_, '_>| target.mesh().is_some_and(|id| trees.renewed.contains(&id));
        entities.extend(all.iter().filter(is_renewed).map(|target| target.entity));
    }
    for entity in entities {
        let wanted = all.get(entity).ok().and_then(|target| {
            let collider = obbtree::Collider::surface(trees.request(target.mesh()?, &meshes)?.tree.clone());
            let description = Description { collider, owner: entity, groups: APART, is_trigger: false };
            (target.skin.is_none() && target.morph.is_none()).then_some((description, target.transform))
        });
        targets.0.set(entity, wanted);
    }
    moved.iter().for_each(|(entity, transform)| targets.0.move_to(entity, transform));
    targets.0.scene.update();
    targets.0.forget_removed();
}
