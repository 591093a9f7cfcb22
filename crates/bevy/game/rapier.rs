//! obbtree's dispatcher in bevy_rapier.

use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_rapier3d::prelude::*;
use bevy_rapier3d::rapier::prelude::SharedShape;
use obbtree_rapier::{Dispatcher, MeshShape};
use std::time::Duration;

fn collider(mesh: obbtree_examples::Mesh) -> Collider {
    SharedShape::from(MeshShape::from_tree(mesh.tree())).into()
}

fn use_obbtree(mut simulation: Single<&mut RapierContextSimulation>) {
    simulation.set_query_dispatcher(Dispatcher);
}

/// Its hull would rest on top of the post.
#[test]
fn a_scaled_ring_falls_over_a_post_and_rests_on_the_floor() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, TransformPlugin, RapierPhysicsPlugin::<NoUserData>::default()))
        .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs(1) / 60))
        .add_systems(Startup, use_obbtree);
    let block = |half: Vec3| obbtree_examples::cuboid(half, 1);
    let stand = block(Vec3::new(5.0, 0.1, 5.0)).joined(&block(Vec3::new(0.2, 1.0, 0.2)));
    app.world_mut().spawn((collider(stand), Transform::from_xyz(0.0, -0.1, 0.0)));
    let start =
        Transform::from_xyz(0.0, 1.5, 0.0).with_rotation(Quat::from_rotation_x(1.5)).with_scale(Vec3::splat(2.0));
    let ring =
        app.world_mut().spawn((collider(obbtree_examples::ring(0.4, 0.1, 24, 12)), RigidBody::Dynamic, start)).id();
    app.finish();
    (0..180).for_each(|_| app.update());

    let height = app.world().get::<Transform>(ring).unwrap().translation.y;
    assert!((height - 0.2).abs() < 0.01, "{height}");
    let simulation = app.world_mut().query::<&RapierContextSimulation>().single(app.world()).unwrap();
    let points: usize =
        simulation.narrow_phase.contact_pairs().flat_map(|pair| pair.manifolds()).map(|own| own.points.len()).sum();
    assert!((3..=8).contains(&points), "parry would give a point for each of many triangles, and there are {points}");
}
