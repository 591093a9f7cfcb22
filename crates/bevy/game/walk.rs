//! Walk through a level with W, A, S and D, jump with the space bar, and click on things to paint them.

use bevy::asset::RenderAssetUsages;
use bevy::mesh::{Indices, PrimitiveTopology};
use bevy::prelude::*;
use bevy_obbtree::obbtree::MoverOptions;
use bevy_obbtree::{Collider, Mover, ObbtreePickingPlugin, ObbtreePlugin, ObbtreeSystems};
use std::f32::consts::FRAC_PI_2;

/// In metres and radians a second.
const SPEED: f32 = 4.0;
const JUMP_SPEED: f32 = 5.0;
const TURN_SPEED: f32 = 2.0;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, ObbtreePlugin, ObbtreePickingPlugin))
        .add_systems(Startup, build_level)
        .add_systems(FixedUpdate, steer.before(ObbtreeSystems::Move))
        .run();
}

/// The generated meshes have z up.
fn mesh_of(mesh: &obbtree_examples::Mesh) -> Mesh {
    Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, mesh.vertices.clone())
        .with_inserted_indices(Indices::U32(mesh.triangles.concat()))
        .with_duplicated_vertices()
        .with_computed_flat_normals()
        .rotated_by(Quat::from_rotation_x(-FRAC_PI_2))
}

fn build_level(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) -> Result {
    let mut looks = |mesh: Mesh, color: Color| (Mesh3d(meshes.add(mesh)), MeshMaterial3d(materials.add(color)));
    commands.spawn((looks(mesh_of(&obbtree_examples::level()), Color::srgb(0.66, 0.71, 0.79)), Collider::Mesh));

    let knot = looks(mesh_of(&obbtree_examples::knot(192, 16)), Color::srgb(0.37, 0.53, 0.79));
    for z in [-3.0, 3.0] {
        let place = Transform::from_xyz(3.5, 1.1, z).with_rotation(Quat::from_rotation_z(FRAC_PI_2));
        commands.spawn((knot.clone(), place, Collider::Mesh)).observe(paint);
    }

    let camera = (Camera3d::default(), Transform::from_xyz(0.0, 1.8, 4.5).looking_at(Vec3::Y * 0.8, Vec3::Y));
    commands.spawn((
        Mover::capsule(0.3, 1.8, MoverOptions::default())?,
        looks(Capsule3d::new(0.3, 1.2).into(), Color::srgb(0.86, 0.7, 0.35)),
        Transform::from_xyz(0.0, 1.0, 0.0).looking_to(Vec3::X, Vec3::Y),
        children![camera],
    ));
    let sun = DirectionalLight { illuminance: 3000.0, shadow_maps_enabled: true, ..default() };
    commands.spawn((sun, Transform::default().looking_to(Vec3::new(0.5, -1.0, 0.3), Vec3::Y)));
    Ok(())
}

fn steer(keys: Res<ButtonInput<KeyCode>>, time: Res<Time>, player: Single<(&mut Mover, &mut Transform)>) {
    let (mut mover, mut transform) = player.into_inner();
    let along = |plus: KeyCode, minus: KeyCode| f32::from(keys.pressed(plus)) - f32::from(keys.pressed(minus));
    transform.rotate_y(along(KeyCode::KeyA, KeyCode::KeyD) * TURN_SPEED * time.delta_secs());
    let rise = if keys.pressed(KeyCode::Space) && mover.ground().is_some() { JUMP_SPEED } else { mover.velocity.y };
    mover.velocity = (transform.forward() * along(KeyCode::KeyW, KeyCode::KeyS) * SPEED).with_y(rise);
}

fn paint(click: On<PointerClick>, mut commands: Commands, mut materials: ResMut<Assets<StandardMaterial>>) {
    commands.entity(click.entity).insert(MeshMaterial3d(materials.add(Color::srgb(0.85, 0.3, 0.25))));
}
