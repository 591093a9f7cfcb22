//! The arm of `assets/`, against worked values, all pairs, differences and dense sampling.

use obbtree::glam::{DQuat, DVec3, Vec3};
use obbtree::{Collider, Shape, Xform};
use obbtree_examples::{cube, cuboid, knot};
use obbtree_robot::{LoadOptions, MotionOptions, Object, Robot, RobotError};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};
use std::f64::consts::{FRAC_PI_2, PI};

const UPRIGHT: [f64; 5] = [0.0; 5];
/// The arm lies along x, at a height of 0.4. Its fingers end at x = 2.12.
const LEVEL: [f64; 5] = [0.0, FRAC_PI_2, 0.0, 0.0, 0.0];

fn at(x: f64, y: f64, z: f64) -> Xform {
    Xform::from_translation([x, y, z]).unwrap()
}

fn ball(radius: f64) -> Object {
    Object::Shape(Shape::sphere(DVec3::ZERO, radius).unwrap().into())
}

fn arm() -> Robot {
    let urdf = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/arm/arm.urdf");
    let mut robot = Robot::load(urdf, &LoadOptions::default()).unwrap();
    robot.set_ignored("left_finger", "right_finger", true).unwrap();
    robot
}

/// One obstacle of each kind, and a tool in the hand.
fn cell() -> Robot {
    let (mut robot, rng) = (arm(), &mut Rng::seed_from_u64(1));
    let cloud: Vec<DVec3> = (0..200).map(|_| DVec3::from_array(rng.random()) * 0.6).collect();
    let floor = Shape::plane([0.0, 0.0, -0.3], DVec3::Z).unwrap();
    let post = Shape::cone([0.0; 3], [0.0, 0.2, 1.5], 0.2).unwrap();
    robot.add("floor", Object::Shape(floor.into()), &Xform::IDENTITY).unwrap();
    robot.add("post", Object::Shape(post.into()), &at(0.2, -1.2, 0.0)).unwrap();
    robot.add("knot", Object::Mesh(knot(48, 6).map(|at| at * 0.5).tree().into()), &at(0.0, 1.3, 1.0)).unwrap();
    robot.add("cloud", Collider::cloud(&cloud, 0.02).unwrap(), &at(-1.6, 0.0, 0.8)).unwrap();
    robot.attach("tool", "left_finger", Object::Mesh(cube(0.1).tree().into()), &at(0.0, 0.3, 0.2)).unwrap();
    robot
        .set_base_pose(&Xform::from_rotation_translation(DQuat::from_rotation_x(0.1), [0.1, 0.0, 0.0]).unwrap())
        .unwrap();
    robot
}

fn sample(robot: &Robot, rng: &mut Rng) -> Vec<f64> {
    robot.limits().iter().map(|&[low, high]| rng.random_range(low..high)).collect()
}

fn between(start: &[f64], end: &[f64], time: f64) -> Vec<f64> {
    start.iter().zip(end).map(|(start, end)| start + (end - start) * time).collect()
}

fn gap(robot: &Robot, q: &[f64]) -> f64 {
    robot.distance(q, f64::INFINITY).unwrap().unwrap().distance
}

#[test]
fn links_are_where_trigonometry_puts_them() {
    let (mut robot, q) = (arm(), [0.5, 0.3, 0.4, 0.2, 0.07]);
    assert_eq!(robot.joint_names(), ["yaw", "shoulder", "elbow", "pitch", "grip"]);
    assert_eq!(robot.limits()[..2], [[-PI, PI], [-2.0, 2.0]]);
    assert_eq!(robot.joint_values(&q).unwrap()[5], ("grip_twin", -0.07));
    robot.set_base_pose(&at(1.0, 2.0, 3.0)).unwrap();
    // The flange turns the fingers' y to the wrist's -x.
    let out = 0.3_f64.sin() + 0.9 * 0.7_f64.sin() + 0.05 * 0.9_f64.sin() + 0.07 * 0.9_f64.cos();
    let up = 0.4 + 0.3_f64.cos() + 0.9 * 0.7_f64.cos() + 0.05 * 0.9_f64.cos() - 0.07 * 0.9_f64.sin();
    let (name, pose) = robot.link_names().zip(robot.link_poses(&q).unwrap()).last().unwrap();
    let expected = DVec3::new(1.0 + out * 0.5_f64.cos(), 2.0 + out * 0.5_f64.sin(), 3.0 + up);
    assert!(name == "right_finger" && pose.translation().abs_diff_eq(expected, 1e-14), "{pose:?}");
}

#[test]
fn obstacles_come_move_and_go() {
    let mut robot = arm();
    robot.add("ball", ball(0.1), &at(0.5, 0.0, 0.62)).unwrap();
    let found = robot.distance(&LEVEL, 1.0).unwrap().unwrap();
    assert_eq!(found.pair, ["upper_arm", "ball"]);
    assert!((found.distance - 0.05).abs() < 1e-7 && found.points[1].abs_diff_eq(DVec3::new(0.5, 0.0, 0.52), 1e-9));
    assert_eq!(robot.distance(&LEVEL, 0.04).unwrap(), None);
    assert_eq!([0.049, 0.051].map(|margin| robot.collide(&LEVEL, margin).unwrap().is_some()), [false, true]);
    robot.set_pose("ball", &at(1.5, 0.0, 0.5)).unwrap();
    assert_eq!(robot.colliding_pairs(&LEVEL, 0.0).unwrap(), [["forearm", "ball"]]);
    robot.set_ignored("ball", "forearm", true).unwrap();
    assert_eq!(robot.collide(&LEVEL, 0.0).unwrap(), None);
    let object = robot.remove("ball").unwrap();
    robot.add("ball", object, &at(1.5, 0.0, 0.5)).unwrap();
    assert!(robot.collide(&LEVEL, 0.0).unwrap().is_some(), "a new object of an old name is not ignored");
    robot.set_pose("ball", &at(0.25, 0.0, 0.0)).unwrap();
    assert_eq!(robot.collide(&UPRIGHT, 0.0).unwrap(), None, "the base is not tested against obstacles");
}

#[test]
fn obstacles_and_links_are_solid() {
    let mut robot = arm();
    robot.add("crumb", ball(0.01), &at(0.0, 0.0, 1.0)).unwrap();
    assert_eq!(robot.collide(&UPRIGHT, 0.0).unwrap(), Some(["upper_arm", "crumb"]));
    robot.remove("crumb").unwrap();
    robot.add("block", Object::Mesh(cube(9.0).tree().into()), &Xform::IDENTITY).unwrap();
    assert_eq!(robot.colliding_pairs(&UPRIGHT, 0.0).unwrap().len(), 6);
    assert!(robot.distance(&UPRIGHT, 1.0).unwrap().unwrap().distance < 0.0);
}

#[test]
fn the_least_distance_is_that_of_all_pairs_and_its_gradient_that_of_differences() {
    let (robot, rng, mut free) = (cell(), &mut Rng::seed_from_u64(2), 0);
    let names: Vec<&str> = robot.objects(&UPRIGHT).unwrap().iter().map(|object| object.0).collect();
    for _ in 0..150 {
        let q = sample(&robot, rng);
        let found = robot.distance(&q, f64::INFINITY).unwrap().unwrap();
        assert_eq!(found.distance <= 0.0, robot.collide(&q, 0.0).unwrap().is_some());
        if found.distance <= 0.0 {
            continue;
        }
        free += 1;
        assert!((found.points[0].distance(found.points[1]) - found.distance).abs() < 1e-9);
        assert_eq!(robot.collide(&q, found.distance - 1e-7).unwrap(), None);
        assert!(robot.colliding_pairs(&q, found.distance + 1e-7).unwrap().contains(&found.pair));
        for (joint, slope) in found.gradient.iter().enumerate() {
            let moved =
                |by: f64| gap(&robot, &Vec::from_iter((0..5).map(|at| q[at] + if at == joint { by } else { 0.0 })));
            let slopes = [(found.distance - moved(-1e-5)) / 1e-5, (moved(1e-5) - found.distance) / 1e-5];
            // Where two places tie for nearest, the slopes on the two sides differ, and the gradient is between them.
            let (low, high) = (slopes[0].min(slopes[1]), slopes[0].max(slopes[1]));
            assert!((low - 2e-3..high + 2e-3).contains(slope), "{found:?}: joint {joint} has {slopes:?}");
        }
        // The two beams against the knot, with no culling.
        let objects = robot.objects(&q).unwrap();
        let mesh = |name: &str| {
            let (_, object, pose) = &objects[names.iter().position(|own| *own == name).unwrap()];
            (object.tree().unwrap().clone(), *pose)
        };
        for ((a, at_a), (b, at_b)) in ["upper_arm", "forearm", "tool"].map(|link| (mesh(link), mesh("knot"))) {
            assert!(obbtree::distance(&a, &b, &Xform::between(at_a, at_b).unwrap()).distance > found.distance - 1e-12);
        }
    }
    assert!((30..140).contains(&free), "{free}");
}

#[test]
fn no_sample_before_a_motions_time_is_within_the_margin() {
    let (robot, rng, mut outcomes) = (cell(), &mut Rng::seed_from_u64(3), [0; 2]);
    for case in 0..240 {
        let (start, far, mut options) = (sample(&robot, rng), sample(&robot, rng), MotionOptions::default());
        let end = between(&start, &far, [0.1, 0.4, 1.0][case % 3]);
        options.margin = [0.0, 0.015][case % 2];
        let hit = robot.check_motion(&start, &end, &options).unwrap();
        let time = hit.map_or(1.0, |hit| hit.time);
        if let Some(hit) = hit {
            assert!(!hit.ran_out && gap(&robot, &between(&start, &end, time)) <= options.margin + options.tolerance);
        }
        for step in (0..200).filter(|_| time > 0.0) {
            let q = between(&start, &end, time * f64::from(step) / 199.0);
            assert_eq!(robot.collide(&q, options.margin).unwrap(), None, "case {case}, step {step}");
        }
        outcomes[usize::from(hit.is_some())] += usize::from(time > 0.0);
    }
    assert!(outcomes.iter().all(|&count| count > 25), "{outcomes:?}");
}

#[test]
fn a_speck_on_the_path_of_any_link_is_found() {
    let (robot, rng, mut tried) = (arm(), &mut Rng::seed_from_u64(4), 0);
    for case in 0..300 {
        let (start, end, time) = (sample(&robot, rng), sample(&robot, rng), rng.random());
        let objects = robot.objects(&between(&start, &end, time)).unwrap();
        let (_, object, pose) = objects[1 + case % (objects.len() - 1)];
        let corner = match (object.tree(), object.shape()) {
            (Some(tree), _) => tree.positions()[rng.random_range(0..tree.vertices().len())],
            (_, Some(shape)) => shape.signed_distance(DVec3::from_array(rng.random()) * 20.0 - 10.0).unwrap().point_b,
            _ => unreachable!(),
        };
        let mut world = robot.clone();
        world.add("speck", ball(1e-9), &Xform::from_translation(pose.transform_point(corner)).unwrap()).unwrap();
        let hit = world.check_motion(&start, &end, &MotionOptions::default()).unwrap().unwrap();
        assert!(hit.time <= time, "case {case}: {hit:?} for {time}");
        tried += usize::from(hit.pair[1] == "speck");
    }
    assert!(tried > 200, "{tried}");
}

#[test]
fn a_foil_that_sampling_misses_stops_a_path_at_the_worked_time() {
    let (mut robot, options) = (arm(), MotionOptions::default());
    let foil = cuboid(Vec3::new(0.005, 1e-4, 0.2), 1).tree();
    robot.add("foil", Object::Mesh(foil.into()), &at(2.11, 0.0, 0.4)).unwrap();
    let turned = |yaw: f64| [yaw, FRAC_PI_2, 0.0, 0.0, 0.0];
    let path = [turned(-2.0), turned(-1.0), turned(1.0)];
    assert!((0..50).all(|step| robot.collide(&turned(-0.98 + 0.04 * f64::from(step)), 0.0).unwrap().is_none()));
    // A finger's side is 0.025 from the arm's line, and first meets the foil's inner edge.
    let (hit, yaw) = (robot.check_path(&path, &options).unwrap().unwrap(), -(0.0251_f64 / 2.105).asin());
    let expected = 1.0 + 0.5 * (yaw + 1.0);
    assert!(hit.pair[1] == "foil" && (0.0..1e-4).contains(&(expected - hit.time)), "{hit:?} for {expected}");
    assert_eq!(robot.check_path(&path[..2], &options).unwrap(), None);
    assert_eq!(robot.check_path(&[LEVEL], &options).unwrap().map(|hit| hit.time), Some(0.0));
}

#[test]
fn a_long_graze_ends_at_the_cap_and_says_so() {
    let (mut robot, mut options) = (arm(), MotionOptions::default());
    robot
        .add("floor", Object::Shape(Shape::plane([0.0, 0.0, 0.2 - 1e-9], DVec3::Z).unwrap().into()), &Xform::IDENTITY)
        .unwrap();
    options.tolerance = 1e-12;
    let hit = robot.check_motion(&UPRIGHT, &[3.0, 0.0, 0.0, 0.0, 0.0], &options).unwrap().unwrap();
    assert!(hit.ran_out && hit.pair == ["turret", "floor"], "{hit:?}");
}

#[test]
fn bad_arguments_are_named() {
    let (mut robot, mut options) = (cell(), MotionOptions::default());
    options.tolerance = 0.0;
    let doubled = Xform::from_scale_rotation_translation([2.0; 3], DQuat::IDENTITY, [0.0; 3]).unwrap();
    let plane = Object::Shape(Shape::plane([0.0; 3], DVec3::Z).unwrap().into());
    let errors: [(Option<RobotError>, &str); 11] = [
        (robot.collide(&[0.0; 4], 0.0).err(), "expected 5 joint values, found 4"),
        (robot.distance(&[f64::NAN; 5], 1.0).err(), "joint value"),
        (robot.distance(&UPRIGHT, f64::NAN).err(), "limit"),
        (robot.collide(&UPRIGHT, -1.0).err(), "margin"),
        (robot.check_motion(&UPRIGHT, &LEVEL, &options).err(), "tolerance"),
        (robot.check_path(&[UPRIGHT; 0], &options).err(), "waypoint"),
        (robot.add("palm", ball(1.0), &Xform::IDENTITY).err(), "already"),
        (robot.set_pose("knot", &doubled).err(), "scale"),
        (robot.remove("palm").err(), "\"palm\""),
        (robot.set_ignored("palm", "moon", true).err(), "\"moon\""),
        (robot.attach("sky", "palm", plane, &Xform::IDENTITY).err(), "plane"),
    ];
    for (error, words) in errors {
        assert!(error.as_ref().is_some_and(|error| error.to_string().contains(words)), "{error:?} for {words}");
    }
}

#[test]
fn near_pairs_are_those_within_the_limit_and_their_jacobian_is_that_of_differences() {
    let (robot, rng, mut rows) = (cell(), &mut Rng::seed_from_u64(5), [0, 0]);
    for _ in 0..60 {
        let (q, step) = (sample(&robot, rng), Vec::from_iter((0..5).map(|_| rng.random_range(-1e-7..1e-7))));
        let near = robot.distances(&q, 0.3).unwrap();
        assert_eq!(Vec::from_iter(near.iter().map(|own| own.pair)), robot.colliding_pairs(&q, 0.3).unwrap());
        let later = robot.distances(&Vec::from_iter(q.iter().zip(&step).map(|(x, y)| x + y)), 0.4).unwrap();
        for own in near.iter().filter(|own| own.distance > 0.0) {
            let change = later.iter().find(|other| other.pair == own.pair).unwrap().distance - own.distance;
            let expected: f64 = own.gradient.iter().zip(&step).map(|(x, y)| x * y).sum();
            rows[usize::from((change - expected).abs() > 1e-9)] += 1;
        }
    }
    // A gap between parallel faces has no derivative.
    assert!(rows[0] > 200 && 10 * rows[1] < rows[0], "{rows:?}");
}

#[test]
fn a_motion_is_free_just_where_it_is_proven_and_one_that_only_leaves_is_free() {
    let (robot, rng, options, mut free) = (cell(), &mut Rng::seed_from_u64(6), &MotionOptions::default(), 0);
    for _ in 0..100 {
        let start = sample(&robot, rng);
        let end = between(&start, &sample(&robot, rng), 0.4);
        let is_free = robot.is_motion_free(&start, &end, options).unwrap();
        assert_eq!(is_free, robot.check_motion(&start, &end, options).unwrap().is_none());
        free += usize::from(is_free);
    }
    assert!((10..90).contains(&free), "{free}");
    for gap in [1e-5, 1e-6, 1e-8] {
        let mut robot = arm();
        robot.attach("part", "palm", ball(0.3), &Xform::IDENTITY).unwrap();
        robot.set_touching("part", &["forearm", "left_finger", "right_finger"]).unwrap();
        let center = robot.objects(&LEVEL).unwrap().last().unwrap().2.translation();
        robot.add("table", ball(1.0), &at(center.x, center.y, center.z - 1.3 - gap)).unwrap();
        let lifted = between(&LEVEL, &UPRIGHT, 0.3);
        assert_eq!(robot.check_motion(&LEVEL, &lifted, options).unwrap(), None, "{gap}");
        assert!(!robot.is_motion_free(&LEVEL, &between(&LEVEL, &UPRIGHT, -0.01), options).unwrap());
    }
}

#[test]
fn an_obstacle_is_picked_up_and_put_down_where_it_is() {
    let (mut robot, place) =
        (arm(), |robot: &Robot, q: &[f64]| robot.objects(q).unwrap().last().unwrap().2.translation());
    robot.add("part", ball(0.04), &at(2.1, 0.0, 0.4)).unwrap();
    assert!(robot.collide(&LEVEL, 0.0).unwrap().is_some());
    robot.attach_obstacle("part", "palm", &LEVEL, &["left_finger", "right_finger"]).unwrap();
    assert!(robot.collide(&LEVEL, 0.0).unwrap().is_none() && robot.object_names().eq([("part", Some("palm"))]));
    assert!(place(&robot, &UPRIGHT).abs_diff_eq(DVec3::Z * 2.5, 1e-6));
    robot.detach("part", &UPRIGHT).unwrap();
    assert!(
        place(&robot, &LEVEL).abs_diff_eq(DVec3::Z * 2.5, 1e-6)
            && robot.tested_pairs().contains(&["left_finger", "part"])
    );
}

#[test]
fn a_cloud_needs_a_radius_and_may_have_holes_the_robot_or_nothing_in_it() {
    let (mut robot, here) = (arm(), &Xform::IDENTITY);
    let points = [DVec3::NAN, DVec3::Z, DVec3::new(1.0, 0.0, 0.4)];
    assert!(robot.set_cloud("frame", &points, 0.0, here, None).is_err());
    let hits = |robot: &Robot| [UPRIGHT, LEVEL].map(|q| robot.collide(&q, 0.0).unwrap().is_some());
    robot.set_cloud("frame", &points, 0.01, here, None).unwrap();
    assert_eq!(hits(&robot), [true, true]);
    robot.set_cloud("frame", &points, 0.01, here, Some((&UPRIGHT, 0.02))).unwrap();
    assert_eq!(hits(&robot), [false, true]);
    robot.set_cloud("frame", &points[..1], 0.01, here, None).unwrap();
    assert_eq!(hits(&robot), [false, false]);
}

#[test]
fn the_robot_and_the_world_may_have_margins_of_their_own() {
    let mut robot = arm();
    robot.add("ball", ball(0.1), &at(1.0, 0.0, 1.0)).unwrap();
    robot.set_self_margin(Some(0.0)).unwrap();
    assert!(robot.colliding_pairs(&UPRIGHT, 2.0).unwrap().iter().all(|pair| pair[1] == "ball"));
    robot.set_self_margin(Some(2.0)).unwrap();
    let pairs = robot.colliding_pairs(&UPRIGHT, 0.0).unwrap();
    assert!(!pairs.is_empty() && pairs.iter().all(|pair| pair[1] != "ball"));
}
