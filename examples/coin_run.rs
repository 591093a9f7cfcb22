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

struct Player {
    body: BodyId,
    mover: Mover,
    state: MoverState,
    fall_speed: f64,
}

impl Player {
    fn new(scene: &mut Scene, start: [f64; 3]) -> Result<Self, Error> {
        let mut options = MoverOptions::default();
        options.up = DVec3::Z;
        let mover = Mover::capsule(0.3, 1.8, options)?;
        // As a body, it blocks other movers and sets off triggers.
        let body = scene.insert_shape(mover.shape(), &Xform::from_translation(start)?)?;
        Ok(Self { body, mover, state: MoverState::at(start), fall_speed: 0.0 })
    }

    fn step(&mut self, scene: &Scene, velocity: DVec3) -> Result<(), Error> {
        self.fall_speed = if self.state.ground.is_some() { 0.0 } else { self.fall_speed } + GRAVITY * FRAME;
        let (own, mut others) = ([self.body], Filter::default());
        others.excluded = &own;
        self.mover.step(&scene.snapshot()?, &mut self.state, (velocity - DVec3::Z * self.fall_speed) * FRAME, &others)
    }

    /// The first thing along a ray from just ahead of the player.
    fn look(&self, scene: &Scene, ahead: f64, direction: DVec3) -> Result<Option<BodyId>, Error> {
        let ray = Ray::new(self.state.position + DVec3::X * ahead, direction)?.up_to(1.2)?;
        Ok(scene.snapshot()?.first_hit(&ray, &Filter::default()).map(|(body, _)| body))
    }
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
    let (mut player, mut guard) =
        (Player::new(&mut scene, [-5.0, 0.0, 2.0])?, Player::new(&mut scene, [-3.0, 0.2, 1.0])?);

    for frame in 0..1800 {
        // First move the bodies, and update once.
        let time = f64::from(frame) * FRAME;
        scene.set_pose(platform, &at([13.0 - 2.5 * (0.8 * time).cos(), 0.0, 1.5])?)?;
        for walker in [&player, &guard] {
            scene.set_pose(walker.body, &Xform::from_translation(walker.state.position)?)?;
        }
        let began = scene.update().touch_changes(&Filter::default()).began;

        // Then only read: the player waits at an edge, and otherwise heads along x.
        let has_footing = player.look(&scene, 0.7, DVec3::NEG_Z)?.is_some();
        let heading = DVec3::new(f64::from(u8::from(has_footing)), -player.state.position.y, 0.0);
        player.step(&scene, heading * SPEED)?;
        guard.step(&scene, DVec3::ZERO)?;
        let target = player.look(&scene, 0.4, DVec3::X)?;

        // Last, change the world by what happened.
        if let Some(target) = target.filter(|&body| scene.user_value(body) == Ok(BREAKABLE)) {
            scene.remove(target)?;
            println!("{time:5.2} s: shot the crate");
        }
        for pair in began.iter().filter(|pair| pair.b == player.body) {
            if let Some(index) = coins.iter().position(|&coin| coin == pair.a) {
                scene.remove(coins.swap_remove(index))?;
                println!("{time:5.2} s: a coin, at {:.2}", player.state.position);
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
