//! The character controller among still bodies. These worlds have z up.

use crate::common::*;
use std::sync::Arc;

pub const RADIUS: f64 = 0.3;
pub const HALF: f64 = 0.6;
/// The height of the centre over the floor.
pub const STANDING: f64 = HALF + RADIUS + 0.02;
pub const FRAME: f64 = 1.0 / 60.0;

pub fn mover(up: DVec3) -> Mover {
    let mut options = MoverOptions::default();
    options.up = up;
    Mover::capsule(RADIUS, 2.0 * (HALF + RADIUS), options).unwrap()
}

/// By brute force.
pub fn clearance(position: DVec3, up: DVec3, all: &[Triangle]) -> f64 {
    let (low, high) = (position - up * HALF, position + up * HALF);
    let is_near = |t: &&Triangle| {
        (t[0].min(t[1]).min(t[2]) - position).max(position - t[0].max(t[1]).max(t[2])).max_element() < 1.0
    };
    all.iter().filter(is_near).map(|t| triangle_gap(&[low, high, high], t)).fold(9.0, f64::min) - RADIUS
}

fn with_floor(obstacle: Mesh) -> Mesh {
    blocks([[[-5.0, -9.0, -1.0], [60.0, 9.0, 0.0]]]).joined(&obstacle)
}

fn scene_of(mesh: &Mesh, pose: &Xform) -> Scene {
    let mut scene = Scene::new();
    scene.insert(Arc::new(mesh.tree()), pose).unwrap();
    scene
}

#[test]
fn it_never_ends_in_overlap_nor_leaves_a_closed_room_at_any_speed() {
    let (rng, mut counts) = (&mut rng(1), [0; 2]);
    for case in 0..24 {
        // Two rooms share a sheet as their wall, and the mover starts in the one at negative x.
        let (frame, mut scene) = (rigid(rng, [1.0, 1e5][case % 2]), Scene::new());
        let wall = floor(4.0, 3).map(|at| Vec3::new(0.0, at.x, at.y));
        let mut parts = vec![(cube(8.0).joined(&wall), frame)];
        parts.extend((0..6).map(|kind| (mesh(rng, case + kind), frame.compose(&pose(rng, kind, 3.5)).unwrap())));
        let mut all = Vec::new();
        for (mesh, pose) in &parts {
            all.extend(triangles(&mesh.tree(), pose));
            scene.insert(Arc::new(mesh.tree()), pose).unwrap();
        }
        let up = frame.transform_vector([DVec3::Z, point(rng, 1.0).normalize()][case / 2 % 2]);
        let mut starts = std::iter::repeat_with(|| frame.transform_point(point(rng, 3.0).with_x(-2.0)));
        let (mut mover, mut state) =
            (mover(up), MoverState::at(starts.find(|&at| clearance(at, up, &all) > 0.0).unwrap()));
        for step in 0..600 {
            let wish = (point(rng, 1.0) - up * 0.3) * [0.1, 0.1, 1.0, 10.0, 1e4][step / 20 % 5];
            mover.step(&scene.update(), &mut state, wish, &Filter::default()).unwrap();
            let local = frame.inverse().unwrap().transform_point(state.position);
            assert!(local.x < 0.0 && local.abs().max_element() < 4.0, "case {case}, step {step}");
            assert!(clearance(state.position, up, &all) > 0.0 && !state.is_crushed, "case {case}, step {step}");
            counts[usize::from(state.ground.is_some())] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 1500), "{counts:?}");
}

#[test]
fn it_climbs_what_it_may_and_nothing_else_whichever_way_is_up() {
    let stairs = |rise: f32| {
        blocks((0..5).map(|at| at as f32).map(|at| [[2.0 + 0.3 * at, -5.0, 0.0], [60.0, 5.0, rise * (at + 1.0)]]))
    };
    let ramp = |degrees: f32| {
        let turn = glam::Quat::from_rotation_y(-degrees.to_radians());
        blocks([[[0.0, -5.0, -1.0], [60.0, 5.0, 0.0]]]).map(|at| turn * at + 2.0 * Vec3::X)
    };
    // The ranges in which x and the feet end, after three seconds at 5 m/s.
    let cases = [
        (Mesh::default(), 14.999..15.001, -1e-6..1e-6),
        (stairs(0.34), 14.99..15.001, 1.699..1.701),
        (stairs(0.37), 1.6..1.7, -1e-3..1e-3),
        (ramp(44.0), 14.99..15.001, 12.5..12.8),
        (ramp(55.0), 1.6..2.1, -1e-3..0.36),
        (blocks([[[2.0, -5.0, 1.6], [3.0, 5.0, 3.0]]]), 1.6..1.8, -1e-3..1e-3),
    ];
    for (case, (obstacle, reach, height)) in cases.into_iter().enumerate() {
        let mesh = with_floor(obstacle);
        for frame in [Xform::IDENTITY, rigid(&mut rng(2), 9.0)] {
            let (mut scene, mut mover) = (scene_of(&mesh, &frame), mover(frame.transform_vector(DVec3::Z)));
            let mut state = MoverState::at(frame.transform_point(DVec3::Z * STANDING));
            for _ in 0..180 {
                let wish = frame.transform_vector(DVec3::new(5.0, 0.0, -0.3) * FRAME);
                mover.step(&scene.update(), &mut state, wish, &Filter::default()).unwrap();
                assert!(state.ground.is_some(), "case {case}");
            }
            let end = frame.inverse().unwrap().transform_point(state.position);
            assert!(reach.contains(&end.x) && height.contains(&(end.z - STANDING)), "case {case}: {end}");
        }
    }
}

#[test]
fn it_keeps_to_stairs_going_down_and_reports_the_wall_that_it_slides_along() {
    let stairs = (0..5).map(|at| at as f32).map(|at| [[-1.0, -5.0, 0.0], [2.0 - 0.4 * at, 5.0, 0.25 * (at + 1.0)]]);
    let mut scene = scene_of(&with_floor(blocks(stairs)), &Xform::IDENTITY);
    let wall = scene.insert_shape(Shape::plane(DVec3::Y * 0.32, DVec3::NEG_Y).unwrap(), &Xform::IDENTITY).unwrap();
    let (mut mover, mut state) = (mover(DVec3::Z), MoverState::at(DVec3::Z * (1.25 + STANDING)));
    for _ in 0..60 {
        mover.step(&scene.update(), &mut state, [0.06, 0.03, 0.0], &Filter::default()).unwrap();
        assert!(state.ground.is_some_and(|ground| ground.normal.z > 0.999), "{state:?}");
        assert!(mover.hits().iter().any(|(body, impact)| *body == wall && impact.normal == DVec3::Y));
    }
    assert!(state.position.abs_diff_eq(DVec3::new(3.6, 0.0, STANDING), 1e-4), "{state:?}");
}

#[test]
fn a_wedge_between_steep_slopes_is_ground() {
    let mut scene = Scene::new();
    for side in [-1.0, 1.0] {
        scene.insert_shape(Shape::plane(DVec3::ZERO, [2.0 * side, 0.0, 1.0]).unwrap(), &Xform::IDENTITY).unwrap();
    }
    let (mut mover, mut state) = (mover(DVec3::Z), MoverState::at([0.5, 0.0, 5.0]));
    (0..60).for_each(|_| mover.step(&scene.update(), &mut state, DVec3::Z * -0.2, &Filter::default()).unwrap());
    assert_eq!(state.ground.map(|ground| ground.normal), Some(DVec3::Z));
    assert_near(state.position.z, HALF + (RADIUS + 0.02) * 5.0_f64.sqrt(), 1e-3);
}

#[test]
fn it_recovers_from_a_start_inside_any_kind_of_body() {
    let (mesh, rng) = (Arc::new(cube(4.0).tree()), &mut rng(3));
    let all = triangles(&mesh, &Xform::IDENTITY);
    for case in 0..60 {
        let mut scene = Scene::new();
        let (body, deepest) = match case % 3 {
            0 => (scene.insert(mesh.clone(), &Xform::IDENTITY), 2.1),
            1 => (scene.insert_solid(Arc::new(Solid::from_tree(mesh.clone())), &Xform::IDENTITY), 0.0),
            _ => (
                scene.insert_shape(Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, [2.0; 3]).unwrap(), &Xform::IDENTITY),
                0.0,
            ),
        };
        body.unwrap();
        let mut state = MoverState::at(point(rng, 1.0).with_z(rng.random_range(deepest..2.9)));
        mover(DVec3::Z).step(&scene.update(), &mut state, DVec3::ZERO, &Filter::default()).unwrap();
        assert!(
            clearance(state.position, DVec3::Z, &all) > 0.009 && state.position.abs().max_element() > 2.0,
            "case {case}"
        );
    }
}

#[test]
fn it_stands_up_only_where_there_is_room() {
    let mut scene = scene_of(&with_floor(blocks([[[2.0, -5.0, 1.3], [4.0, 5.0, 3.0]]])), &Xform::IDENTITY);
    let (now, all) = (&scene.update(), &Filter::default());
    let (mut mover, mut state) = (mover(DVec3::Z), MoverState::at(DVec3::Z * STANDING));
    assert_eq!(mover.set_height(now, &mut state, 1.2, all), Ok(true));
    for (reach, has_room) in [(3.0, false), (6.0, true)] {
        mover.step(now, &mut state, DVec3::X * 3.0, all).unwrap();
        assert_eq!(mover.set_height(now, &mut state, 1.8, all), Ok(has_room));
        assert!(state.position.abs_diff_eq(DVec3::new(reach, 0.0, if has_room { STANDING } else { 0.62 }), 1e-9));
    }
}

#[test]
fn bad_measures_and_motions_are_refused() {
    let changed = |change: fn(&mut MoverOptions)| {
        let mut options = MoverOptions::default();
        change(&mut options);
        Mover::capsule(0.3, 1.8, options).is_err()
    };
    assert!(changed(|o| o.skin = 0.0) && changed(|o| o.up = DVec3::ZERO) && changed(|o| o.max_slope = 45.0));
    assert!(changed(|o| o.step_height = -1.0) && Mover::capsule(0.3, 0.5, MoverOptions::default()).is_err());
    let mut state = MoverState::at(DVec3::ONE);
    let refused = mover(DVec3::Z).step(&Scene::new().update(), &mut state, DVec3::NAN, &Filter::default());
    assert_eq!((refused, state), (Err(Error::BadArgument { what: "displacement" }), MoverState::at(DVec3::ONE)));
}
