//! A player on a floor whose top is at a height of 0.

use crate::common::*;
use obbtree::{MoverOptions, Shape};

/// The height of its centre when it stands.
const STANDING: f32 = 0.92;

fn level() -> (App, Entity, Entity) {
    let mut app = app(ObbtreePlugin);
    let floor = add(&mut app, mesh_of(&shapes::cuboid(Vec3::new(20.0, 0.5, 20.0), 30)));
    let floor = spawn(&mut app, (floor, Collider::Mesh, Transform::from_xyz(0.0, -0.5, 0.0)));
    let mover = Mover::capsule(0.3, 1.8, MoverOptions::default()).unwrap();
    let player = spawn(&mut app, (mover, Transform::from_xyz(0.0, 1.0, 0.0)));
    settle(&mut app);
    (app, floor, player)
}

fn block(app: &mut App, center: Vec3, half: Vec3) -> Entity {
    spawn(
        app,
        (Collider::from(Shape::cuboid(Vec3::ZERO, Quat::IDENTITY, half).unwrap()), Transform::from_translation(center)),
    )
}

fn walk(app: &mut App, player: Entity, speed: f32, frames: usize) -> Vec3 {
    for _ in 0..frames {
        app.world_mut().get_mut::<Mover>(player).unwrap().velocity.x = speed;
        app.update();
    }
    app.world().get::<Transform>(player).unwrap().translation
}

#[test]
fn it_lands_passes_a_thin_trigger_climbs_a_step_and_stops_at_a_wall() {
    let (mut app, floor, player) = level();
    assert!(walk(&mut app, player, 0.0, 20).abs_diff_eq(Vec3::Y * STANDING, 1e-3));
    assert_eq!(app.world().get::<Mover>(player).unwrap().ground().map(|ground| ground.entity), Some(floor));

    let gate = block(&mut app, Vec3::new(1.0, 1.5, 0.0), Vec3::new(0.001, 1.0, 1.0));
    app.world_mut().entity_mut(gate).insert(Trigger);
    block(&mut app, Vec3::new(4.0, 0.0, 0.0), Vec3::new(2.0, 0.2, 2.0));
    let (wall, mut started) = (block(&mut app, Vec3::new(6.0, 0.0, 0.0), Vec3::new(1.0, 3.0, 2.0)), Vec::new());
    for _ in 0..100 {
        walk(&mut app, player, 4.0, 1);
        started
            .extend(take(&mut app).into_iter().map(|TouchStarted(a, b)| [a, b]).filter(|pair| pair.contains(&player)));
    }
    assert!(walk(&mut app, player, 4.0, 1).abs_diff_eq(Vec3::new(4.68, STANDING + 0.2, 0.0), 1e-2));
    assert!(app.world().get::<Mover>(player).unwrap().hits().iter().any(|hit| hit.entity == wall));
    assert_eq!(started, [[player.min(gate), player.max(gate)]]);
}

#[test]
fn a_jump_keeps_the_speed_of_the_platform() {
    let (mut app, floor, player) = level();
    walk(&mut app, player, 0.0, 20);
    for frame in 0..140 {
        app.world_mut().get_mut::<Transform>(floor).unwrap().translation.z += 0.1;
        app.world_mut().get_mut::<Mover>(player).unwrap().velocity.y += if frame == 70 { 4.0 } else { 0.0 };
        app.update();
    }
    let [on_floor, own] = [floor, player].map(|entity| app.world().get::<Transform>(entity).unwrap().translation.z);
    assert!((on_floor - own - 0.1).abs() < 0.01, "it is {} behind, and not one frame's way", on_floor - own);
}

#[test]
fn it_jumps_rides_and_is_teleported() {
    let (mut app, floor, player) = level();
    walk(&mut app, player, 0.0, 20);
    app.world_mut().get_mut::<Mover>(player).unwrap().velocity.y = 4.0;
    let top = (0..70).map(|_| walk(&mut app, player, 0.0, 1).y).fold(0.0, f32::max);
    assert!((top - STANDING - 16.0 / (2.0 * 9.81)).abs() < 0.05, "{top}");

    for _ in 0..10 {
        app.world_mut().get_mut::<Transform>(floor).unwrap().translation += Vec3::new(0.0, 0.01, 0.1);
        app.update();
    }
    assert!(walk(&mut app, player, 0.0, 2).abs_diff_eq(Vec3::new(0.0, STANDING + 0.1, 1.0), 1e-3));

    app.world_mut().get_mut::<Transform>(player).unwrap().translation = Vec3::new(9.0, 1.2, 0.0);
    assert!(walk(&mut app, player, 0.0, 30).abs_diff_eq(Vec3::new(9.0, STANDING + 0.1, 0.0), 1e-3));
    let ball = Shape::sphere([9.0, 1.0, 0.0], 0.1).unwrap();
    assert_eq!(ask(&mut app, move |spatial| spatial.overlaps(&ball, &SpatialFilter::default())), [player]);
    app.world_mut().despawn(player);
    app.update();
    assert_eq!(ask(&mut app, move |spatial| spatial.overlaps(&ball, &SpatialFilter::default())), []);
}
