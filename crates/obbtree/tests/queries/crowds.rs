//! Movers in vehicles and presses, and the crowds that a scene keeps.

use crate::common::*;
use crate::footing::{Walker, with_floor};

fn add_box(scene: &mut Scene, min: [f32; 3], max: [f32; 3]) -> BodyId {
    scene.insert(block(min, max).into(), &Xform::IDENTITY).unwrap()
}

fn add_mover(scene: &mut Scene, x: f64) -> BodyId {
    scene.insert_mover(crate::movers::mover(DVec3::Z), MoverState::at([x, 0.0, 0.92])).unwrap()
}

#[test]
fn a_run_in_a_vehicle_of_many_bodies_is_that_at_rest() {
    for case in 0..20 {
        let path = |pace: f64| {
            let (rng, mut scene) = (&mut rng(case), Scene::new());
            let walls = [
                [[-3.0, -3.0, -0.1], [3.0, 3.0, 0.0]],
                [[2.0, -3.0, 0.0], [2.1, 3.0, 4.0]],
                [[-2.1, -3.0, 0.0], [-2.0, 3.0, 4.0]],
            ];
            let (bodies, mut walker) =
                (walls.map(|[min, max]| add_box(&mut scene, min, max)), Walker::new(rng, DVec3::ZERO));
            let (velocity, mut path) = (point(rng, 1.0).normalize() * pace, Vec::new());
            walker.run(&mut scene, DVec3::ZERO, 0.1);
            let mut rise = 0.0;
            for frame in 1..150 {
                let shift = velocity * f64::from(frame) / 60.0;
                bodies.iter().for_each(|&body| scene.set_pose(body, &Xform::IDENTITY.shifted(shift)).unwrap());
                let stands = walker.state.ground.is_some();
                rise = if stands { 5.0 * f64::from(frame % 50 == 9) } else { rise } - 20.0 / 60.0;
                let wish = DVec3::new(if frame < 70 { 6.0 } else { -6.0 }, 0.0, rise) + velocity * f64::from(!stands);
                walker.mover.step(&scene.update(), &mut walker.state, wish / 60.0, &Filter::default()).unwrap();
                path.push(walker.feet() - shift);
            }
            path
        };
        assert!(path(0.0).iter().zip(path(50.0)).all(|(still, moving)| still.distance(moving) < 1e-3), "case {case}");
    }
}

#[test]
fn no_press_sends_a_mover_into_the_floor_or_throws_it() {
    let rng = &mut rng(2);
    for case in 0..30 {
        let (mut scene, mut walker, stride) =
            (with_floor().0, Walker::new(rng, DVec3::ZERO), rng.random_range(0.01..0.1));
        let press =
            add_box(&mut scene, [-rng.random_range(0.6..3.0), -3.0, 2.5], [3.0, 3.0, 2.5 + rng.random_range(0.1..3.0)]);
        let mut was_crushed = false;
        for travel in (0..).map(|frame| stride * f64::from(frame)).take_while(|&travel| travel < 2.0) {
            scene.set_pose(press, &at(0.0, 0.0, -travel)).unwrap();
            walker.step(&mut scene, DVec3::ZERO);
            assert!(walker.feet().z > -0.02 && walker.state.motion.length() < 2.0 * stride + 0.1, "case {case}");
            was_crushed |= walker.state.is_crushed && walker.state.met.pusher == Some(press);
        }
        assert!(was_crushed, "case {case}");
    }
}

#[test]
fn movers_on_one_spot_part_and_then_rest() {
    for count in 2..5 {
        let mut scene = with_floor().0;
        let steps: Vec<_> = (0..count).map(|_| (add_mover(&mut scene, 0.0), DVec3::Z * -0.005)).collect();
        (0..120).for_each(|_| scene.step_movers(&steps).unwrap());
        let states: Vec<MoverState> = steps.iter().map(|step| *scene.mover(step.0).unwrap().1).collect();
        for (index, own) in states.iter().enumerate() {
            assert!(
                own.position.truncate().length() < 0.62 * f64::from(count) && own.motion.length() < 1e-6,
                "{own:?}"
            );
            assert!(
                own.ground.is_some() && states[..index].iter().all(|other| other.position.distance(own.position) > 0.6)
            );
        }
    }
}

#[test]
fn touches_wait_and_include_a_thin_trigger_that_was_passed() {
    let mut scene = with_floor().0;
    let [gate, goal] =
        [[2.0, 2.01], [5.5, 7.0]].map(|[from, to]| add_box(&mut scene, [from, -2.0, 0.1], [to, 2.0, 3.0]));
    [gate, goal].iter().for_each(|&body| scene.set_trigger(body, true).unwrap());
    let player = add_mover(&mut scene, 0.0);
    assert_eq!(scene.take_touches(), []);
    (0..3).for_each(|_| scene.step_movers(&[(player, DVec3::new(3.0, 0.0, -0.1))]).unwrap());
    let [gate_pair, goal_pair] = [gate, goal].map(|a| BodyPair { a, b: player });
    assert_eq!(scene.take_touches(), [(gate_pair, true), (gate_pair, false), (goal_pair, true), (goal_pair, false)]);
    assert_eq!(scene.take_touches(), []);

    let (ball, mut hits) = (Shape::sphere(DVec3::Z, 0.1).unwrap(), Vec::new());
    scene
        .update()
        .cast_shape_all(&ball, DVec3::X * 10.0, &CastOptions::default(), &Filter::default(), &mut hits)
        .unwrap();
    assert_eq!(Vec::from_iter(hits.iter().map(|hit| hit.0)), [gate, goal, player]);
    assert_near(hits[0].1.time, 0.19, 1e-9);
}

#[test]
fn a_clone_replays_with_the_same_ids_and_states() {
    let mut scene = with_floor().0;
    let first = add_mover(&mut scene, 0.0);
    let play = |mut scene: Scene| {
        let second = add_mover(&mut scene, 2.0);
        assert_eq!(scene.set_mover_height(first, 1.0), Ok(true));
        (0..40)
            .for_each(|_| scene.step_movers(&[(first, DVec3::new(0.1, 0.01, -0.01)), (second, DVec3::NEG_Z)]).unwrap());
        assert_near(scene.collider(first).unwrap().at(&Xform::IDENTITY).unwrap().bounds().max.z, 0.5, 1e-6);
        (second, *scene.mover(first).unwrap().1)
    };
    assert_eq!(play(scene.clone()), play(scene));
}

/// A stored state must open in later releases.
#[cfg(feature = "serde")]
#[test]
fn a_stored_state_opens() {
    let text = include_str!("../data/mover_state_1.json");
    let state: MoverState = serde_json::from_str(text).unwrap();
    assert_eq!(
        (state.position, state.height, state.ground.unwrap().normal),
        (DVec3::new(1.0, 0.0, 0.92), Some(1.8), DVec3::Z)
    );
    assert_eq!(serde_json::from_str::<MoverState>(&serde_json::to_string(&state).unwrap()).unwrap(), state);
}
