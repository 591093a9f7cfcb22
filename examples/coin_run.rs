//! A small game without a window: `cargo run --release -p obbtree-examples --example coin_run`.
//!
//! The player walks round a guard, shoots a crate out of the way, climbs the stairs, rides a platform over a drop, and
//! picks up the coins on the way.

use obbtree::glam::{DQuat, DVec3};
use obbtree::{BodyId, Error, Filter, Mover, MoverOptions, MoverState, Ray, Scene, Shape, Xform};
use obbtree_examples::level;
use std::sync::Arc;

const FRAME: f64 = 1.0 / 60.0;
const GRAVITY: f64 = 20.0;
const SPEED: f64 = 4.0;
const COINS: [[f64; 3]; 3] = [[-1.0, 0.0, 1.0], [8.0, 0.0, 2.5], [16.5, 0.0, 2.5]];
/// The user value of what a shot breaks.
const BREAKABLE: u64 = 1;

fn add_walker(scene: &mut Scene, start: [f64; 3]) -> Result<BodyId, Error> {
    scene.insert_mover(Mover::capsule(0.3, 1.8, MoverOptions::default().with_up(DVec3::Z))?, MoverState::at(start))
}

/// A frame's displacement at a velocity. What it fell by in the last frame is its speed of falling.
fn displacement(state: &MoverState, velocity: DVec3) -> DVec3 {
    let fall = if state.ground.is_some() { 0.0 } else { state.motion.z };
    velocity * FRAME + DVec3::Z * (fall - GRAVITY * FRAME * FRAME)
}

/// The first thing along a ray from just ahead of a position.
fn look(scene: &mut Scene, position: DVec3, ahead: f64, direction: DVec3) -> Result<Option<BodyId>, Error> {
    let ray = Ray::new(position + DVec3::X * ahead, direction)?.up_to(1.2)?;
    Ok(scene.update().first_hit(&ray, &Filter::default()).map(|(body, _)| body))
}

/// How many coins the player gets within half a minute.
fn play() -> Result<usize, Error> {
    let (mut scene, at) = (Scene::new(), |place: [f64; 3]| Xform::from_translation(place));
    let cuboid = |half: [f64; 3]| Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, half);
    scene.insert(Arc::new(level().tree()), &Xform::IDENTITY)?;
    let platform = scene.insert_shape(cuboid([1.5, 1.0, 0.1])?, &at([10.5, 0.0, 1.5])?)?;
    let barrier = scene.insert_shape(cuboid([0.5, 2.0, 0.7])?, &at([2.0, 0.0, 0.7])?)?;
    scene.set_user_value(barrier, BREAKABLE)?;
    let mut coins = Vec::new();
    for place in COINS {
        let coin = scene.insert_shape(Shape::sphere(DVec3::ZERO, 0.3)?, &at(place)?)?;
        scene.set_trigger(coin, true)?;
        coins.push(coin);
    }
    let (player, guard) = (add_walker(&mut scene, [-5.0, 0.0, 2.0])?, add_walker(&mut scene, [-3.0, 0.2, 1.0])?);

    for frame in 0..1800 {
        // First move the bodies.
        let time = f64::from(frame) * FRAME;
        scene.set_pose(platform, &at([13.0 - 2.5 * (0.8 * time).cos(), 0.0, 1.5])?)?;

        // Then the movers: the player waits at an edge, and otherwise heads along x.
        let (state, of_guard) = (*scene.mover(player)?.1, *scene.mover(guard)?.1);
        let has_footing = look(&mut scene, state.position, 0.7, DVec3::NEG_Z)?.is_some();
        let velocity = DVec3::new(f64::from(u8::from(has_footing)), -state.position.y, 0.0) * SPEED;
        scene
            .step_movers(&[(player, displacement(&state, velocity)), (guard, displacement(&of_guard, DVec3::ZERO))])?;

        // Last, change the world by what happened.
        let position = scene.mover(player)?.1.position;
        let target = look(&mut scene, position, 0.4, DVec3::X)?;
        if let Some(target) = target.filter(|&body| scene.user_value(body) == Ok(BREAKABLE)) {
            scene.remove(target)?;
            println!("{time:5.2} s: shot the crate");
        }
        for (pair, _) in scene.take_touches().into_iter().filter(|&(pair, began)| began && pair.b == player) {
            if let Some(index) = coins.iter().position(|&coin| coin == pair.a) {
                scene.remove(coins.swap_remove(index))?;
                println!("{time:5.2} s: a coin, at {position:.2}");
            }
        }
    }
    Ok(COINS.len() - coins.len())
}

fn main() -> Result<(), Error> {
    println!("{} of {} coins", play()?, COINS.len());
    Ok(())
}

#[test]
fn the_player_gets_every_coin() {
    assert_eq!(play(), Ok(COINS.len()));
}
