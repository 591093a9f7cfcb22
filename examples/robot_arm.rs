//! Proves an arm's paths free of obstacles and of itself: `cargo run --release -p obbtree-examples --example
//! robot_arm`.

use obbtree::Xform;
use obbtree_examples::{floor, knot};
use obbtree_robot::{LoadOptions, MotionOptions, Object, Robot, RobotError};

/// The turns of the turret, shoulder and elbow, in degrees.
type Waypoint = [f64; 3];

const START: Waypoint = [0.0, 50.0, 60.0];
const GOAL: Waypoint = [180.0, 50.0, 60.0];
const PATHS: [(&str, &[Waypoint]); 3] = [
    ("straight across", &[START, GOAL]),
    ("over the top", &[START, [0.0, 10.0, 30.0], [180.0, 10.0, 30.0], GOAL]),
    ("folded up", &[START, [0.0, 10.0, 60.0], [0.0, -10.0, 176.0]]),
];

fn cell() -> Result<Robot, RobotError> {
    let mut robot =
        Robot::load(concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/arm/arm.urdf"), &LoadOptions::default())?;
    robot.add("the table", Object::Mesh(floor(3.0, 8).tree().into()), &Xform::IDENTITY)?;
    let knot = knot(192, 16).map(|vertex| vertex * 0.5).tree();
    robot.add("the knot", Object::Mesh(knot.into()), &Xform::from_translation([0.0, 1.5, 0.7])?)?;
    Ok(robot)
}

fn report(robot: &Robot, path: &[Waypoint]) -> Result<String, RobotError> {
    let path: Vec<_> = path.iter().map(|turns| [&turns.map(f64::to_radians)[..], &[0.3, 0.05]].concat()).collect();
    let mut options = MotionOptions::default();
    options.margin = 0.01;
    Ok(match robot.check_path(&path, &options)? {
        Some(hit) => format!("{} comes within 1 cm of {} at time {:.3}", hit.pair[0], hit.pair[1], hit.time),
        None => "proven to keep 1 cm clear".to_owned(),
    })
}

fn main() -> Result<(), RobotError> {
    let robot = cell()?;
    for (name, path) in PATHS {
        println!("{name}: {}", report(&robot, path)?);
    }
    Ok(())
}

#[test]
fn only_the_way_over_the_top_is_free() {
    let reports = PATHS.map(|(_, path)| report(&cell().unwrap(), path).unwrap());
    assert!(reports[0].contains("the knot") && reports[1].starts_with("proven"), "{reports:?}");
    assert!(reports[2].contains("turret") || reports[2].contains("upper_arm"), "{reports:?}");
}
