//! An app without a window, and random things to put in it.

pub use bevy_app::prelude::*;
pub use bevy_asset::prelude::*;
pub use bevy_ecs::prelude::*;
pub use bevy_ecs::system::RunSystemOnce;
pub use bevy_mesh::{Indices, Mesh, Mesh3d, PrimitiveTopology};
pub use bevy_obbtree::*;
pub use bevy_shape::Ray3d;
pub use bevy_transform::prelude::*;
pub use obbtree::glam::{Quat, Vec3};
pub use obbtree_examples as shapes;
pub use rand::RngExt;

use bevy_time::{TimePlugin, TimeUpdateStrategy};
use rand::SeedableRng;
use std::time::Duration;

pub type Rng = rand::rngs::Xoshiro256PlusPlus;

pub fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

pub fn point(rng: &mut Rng, reach: f32) -> Vec3 {
    Vec3::from_array(std::array::from_fn(|_| rng.random_range(-reach..reach)))
}

pub fn ray(from: Vec3, to: Vec3) -> Ray3d {
    Ray3d::new(from, (to - from).try_into().unwrap())
}

/// Each update takes one fixed step.
pub fn app<M>(plugins: impl bevy_app::Plugins<M>) -> App {
    let mut app = App::new();
    app.add_plugins((TaskPoolPlugin::default(), bevy_asset::AssetPlugin::default(), bevy_mesh::MeshPlugin));
    app.add_plugins((TransformPlugin, TimePlugin)).add_plugins(plugins);
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / 64));
    app.init_resource::<bevy_picking::backend::ray::RayMap>().add_message::<bevy_picking::backend::PointerHits>();
    app
}

/// Updates until all trees are built.
pub fn settle(app: &mut App) {
    app.update();
    while app.world().get_resource::<MeshTrees>().is_some_and(MeshTrees::is_building) {
        app.update();
    }
}

pub fn mesh_of(mesh: &shapes::Mesh) -> Mesh {
    Mesh::new(PrimitiveTopology::TriangleList, Default::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, mesh.vertices.clone())
        .with_inserted_indices(Indices::U32(mesh.triangles.concat()))
}

pub fn add(app: &mut App, mesh: Mesh) -> Mesh3d {
    Mesh3d(app.world_mut().resource_mut::<Assets<Mesh>>().add(mesh))
}

pub fn spawn(app: &mut App, bundle: impl Bundle) -> Entity {
    app.world_mut().spawn(bundle).id()
}

pub fn ask<T: 'static>(app: &mut App, query: impl Fn(SpatialQuery) -> T + Send + Sync + 'static) -> T {
    app.world_mut().run_system_once(move |spatial: SpatialQuery| query(spatial)).unwrap()
}

pub fn take<M: Message>(app: &mut App) -> Vec<M> {
    app.world_mut().resource_mut::<Messages<M>>().drain().collect()
}
