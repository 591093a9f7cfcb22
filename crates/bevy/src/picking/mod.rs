//! A picking backend with the hits and settings of `MeshPickingPlugin`.

mod deformed;
mod ray_cast;
mod targets;

pub(crate) use deformed::Reach;
pub use ray_cast::ExactRayCast;

use crate::{ObbtreeSystems, trees};
use bevy_app::prelude::*;
use bevy_camera::Camera;
use bevy_camera::visibility::RenderLayers;
use bevy_ecs::prelude::*;
use bevy_picking::backend::prelude::*;
use bevy_picking::mesh_picking::ray_cast::MeshRayCastSettings;
use bevy_picking::mesh_picking::{MeshPickingCamera, MeshPickingSettings};

/// Picks all meshes, in place of `MeshPickingPlugin`. It heeds `MeshPickingSettings`, `Pickable`, `RenderLayers`,
/// `RayCastBackfaces` and `SimplifiedMesh` as that does. It needs no colliders.
#[derive(Clone, Copy, Debug, Default)]
pub struct ObbtreePickingPlugin;

impl Plugin for ObbtreePickingPlugin {
    fn build(&self, app: &mut App) {
        trees::add_to(app);
        app.init_resource::<MeshPickingSettings>()
            .init_resource::<targets::Targets>()
            .add_systems(PostUpdate, targets::follow.in_set(ObbtreeSystems::Sync).after(trees::renew))
            .add_systems(PreUpdate, pick.in_set(PickingSystems::Backend));
    }
}

fn pick(
    settings: Res<MeshPickingSettings>,
    rays: Res<RayMap>,
    cameras: Query<(&Camera, Has<MeshPickingCamera>)>,
    marks: Query<(Option<&Pickable>, Option<&RenderLayers>)>,
    mut ray_cast: ExactRayCast,
    mut hits: MessageWriter<PointerHits>,
) {
    let pickable = |entity: Entity| marks.get(entity).ok()?.0;
    let layers = |entity: Entity| marks.get(entity).ok().and_then(|own| own.1).unwrap_or_default();
    for (id, &ray) in rays.iter() {
        let Some((camera, _)) = cameras.get(id.camera).ok().filter(|own| own.1 || !settings.require_markers) else {
            continue;
        };
        let is_target = |entity: Entity| {
            pickable(entity).map_or(!settings.require_markers, |own| own.is_hoverable)
                && layers(entity).intersects(layers(id.camera))
        };
        let settings = MeshRayCastSettings {
            visibility: settings.ray_cast_visibility,
            filter: &is_target,
            early_exit_test: &|entity| pickable(entity).is_some_and(|own| own.should_block_lower),
        };
        let found = ray_cast.cast_ray(ray, &settings).iter();
        let picks: Vec<_> = found
            .map(|(entity, hit)| (*entity, HitData::new(id.camera, hit.distance, Some(hit.point), Some(hit.normal))))
            .collect();
        if !picks.is_empty() {
            hits.write(PointerHits::new(id.pointer, picks, camera.order as f32));
        }
    }
}
