//! The character controller among bodies that move.

use crate::common::*;
use crate::movers::{FRAME, RADIUS, STANDING, clearance, mover};
use std::sync::Arc;

const GRAVITY: DVec3 = DVec3::new(0.0, 0.0, -0.005);

struct Game {
    scene: Scene,
    mover: Mover,
    state: MoverState,
}

impl Game {
    /// The mover stands at z = 0 on the first body.
    fn new<const N: usize>(x: f64, corners: [[[f32; 3]; 2]; N]) -> (Self, [BodyId; N]) {
        let mut scene = Scene::new();
        let ids = corners.map(|[min, max]| scene.insert(Arc::new(block(min, max)), &Xform::IDENTITY).unwrap());
        let mut game = Self { scene, mover: mover(DVec3::Z), state: MoverState::at([x, 0.0, STANDING]) };
        game.step(GRAVITY);
        (game, ids)
    }

    fn step(&mut self, wish: DVec3) {
        self.mover.step(&self.scene.update(), &mut self.state, wish, &Filter::default()).unwrap();
    }

    fn clearance(&self, ids: &[BodyId]) -> f64 {
        let all = ids.iter().flat_map(|&id| triangles(self.scene.tree(id).unwrap(), &self.scene.pose(id).unwrap()));
        clearance(self.state.position, DVec3::Z, &all.collect::<Vec<_>>())
    }
}

#[test]
fn it_rides_a_platform_that_moves_and_turns_at_any_speed() {
    for speed in [1.0, 40.0, -40.0] {
        let (mut game, [platform]) = Game::new(1.5, [[[-2.0, -2.0, -0.1], [2.0, 2.0, 0.0]]]);
        for frame in 1..200 {
            let time = f64::from(frame) * FRAME;
            let pose = Xform::from_rotation_translation(DQuat::from_rotation_z(2.0 * time), DVec3::ONE * speed * time)
                .unwrap();
            game.scene.set_pose(platform, &pose).unwrap();
            game.step(GRAVITY);
            assert!(game.state.position.abs_diff_eq(pose.transform_point(DVec3::new(1.5, 0.0, STANDING)), 1e-8));
            assert_eq!(game.state.ground.map(|ground| ground.body), Some(platform));
            assert_near(game.state.ground_motion.transform_vector(DVec3::X).y, (2.0 * FRAME).sin(), 1e-12);
        }
        let before = game.state.position;
        game.scene.teleport(platform, &at(0.0, 0.0, -999.0)).unwrap();
        game.step(GRAVITY);
        assert_eq!((game.state.position, game.state.ground), (before + GRAVITY, None));
    }
}

#[test]
fn a_wall_wipes_it_along_a_platform_that_passes_below() {
    let (mut game, ids) =
        Game::new(0.0, [[[-30.0, -2.0, -0.1], [2.0, 2.0, 0.0]], [[3.0, -5.0, 0.1], [3.01, 5.0, 3.0]]]);
    for frame in 1..20 {
        game.scene.set_pose(ids[0], &at(1.3 * f64::from(frame), 0.0, 0.0)).unwrap();
        game.step(GRAVITY);
        assert!(game.clearance(&ids) > 0.009 && game.state.position.x < 3.0 && !game.state.is_crushed);
    }
}

#[test]
fn a_swinging_door_pushes_it_aside() {
    for rate in [1.0, 3.0, 6.0] {
        let (mut game, ids) =
            Game::new(1.2, [[[-9.0, -9.0, -1.0], [9.0, 9.0, 0.0]], [[0.0, -0.45, 0.01], [2.0, -0.4, 3.0]]]);
        for frame in 1..=(90.0 / rate) as i32 {
            let pose =
                Xform::from_rotation_translation(DQuat::from_rotation_z(rate * f64::from(frame) * FRAME), DVec3::ZERO)
                    .unwrap();
            game.scene.set_pose(ids[1], &pose).unwrap();
            game.step(GRAVITY);
            assert!(game.clearance(&ids) > 0.008 && !game.state.is_crushed && game.state.ground.is_some());
            assert!(pose.inverse().unwrap().transform_point(game.state.position).y > -0.4 + RADIUS);
        }
        assert!(game.state.position.y > 0.9);
    }
}

#[test]
fn it_is_crushed_just_when_there_is_no_room_and_is_never_pushed_through_a_still_body() {
    let floor = [[-9.0, -9.0, -0.01], [9.0, 9.0, 0.0]];
    let by_door = [floor, [[-3.0, -9.0, 0.01], [-1.0, 9.0, 3.0]], [[1.0, -9.0, 0.0], [1.01, 9.0, 3.0]]];
    let by_lift = [floor, [[8.0, 8.0, 0.0], [9.0, 9.0, 1.0]], [[-9.0, -9.0, 3.2], [9.0, 9.0, 3.21]]];
    let by_ceiling = [floor, [[8.0, 8.0, 0.0], [9.0, 9.0, 1.0]], [[-9.0, -9.0, 3.2], [9.0, 9.0, 5.0]]];
    // Each leaves 1.4 of room at first.
    for (corners, moving, heading) in [(by_door, 1, DVec3::X), (by_lift, 0, DVec3::Z), (by_ceiling, 2, DVec3::NEG_Z)] {
        for stride in [0.013, 0.11] {
            let (mut game, ids) = Game::new(0.0, corners);
            let still: Vec<BodyId> = ids.into_iter().filter(|&id| id != ids[moving]).collect();
            for travel in (1..).map(|frame| stride * f64::from(frame)).take_while(|&travel| travel < 1.65) {
                game.scene.set_pose(ids[moving], &Xform::from_translation(heading * travel).unwrap()).unwrap();
                game.step(GRAVITY);
                assert_eq!(game.state.is_crushed, game.clearance(&ids) <= 0.0, "{heading} by {travel}");
                assert!(
                    game.state.is_crushed == (travel > 1.4) || (travel - 1.4).abs() < 0.002,
                    "{heading} by {travel}"
                );
                assert!(game.clearance(&still) > 0.0, "{heading} by {travel}");
            }
        }
    }
}

#[test]
fn movers_block_each_other() {
    let (Game { mut scene, mut mover, .. }, _) = Game::new(0.0, [[[-9.0, -9.0, -1.0], [9.0, 9.0, 0.0]]]);
    let mut players = [-3.0, 3.0].map(|x| {
        (scene.insert_shape(mover.shape(), &at(x, 0.0, STANDING)).unwrap(), MoverState::at([x, 0.0, STANDING]))
    });
    for _ in 0..20 {
        for (body, state) in &mut players {
            let (own, mut filter) = ([*body], Filter::default());
            filter.excluded = &own;
            mover.step(&scene.update(), state, GRAVITY - DVec3::X * 0.7 * state.position.x.signum(), &filter).unwrap();
            scene.set_pose(*body, &Xform::from_translation(state.position).unwrap()).unwrap();
        }
        assert!(players[1].1.position.x - players[0].1.position.x > 2.0 * RADIUS);
    }
    assert_near(players[1].1.position.distance(players[0].1.position), 2.0 * RADIUS + 0.02, 1e-4);
}
