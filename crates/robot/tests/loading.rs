//! URDF and SRDF files, sound and broken.

use obbtree::{Shape, Xform};
use obbtree_robot::{Geometry, LoadOptions, Object, Robot, RobotError};
use std::path::Path;

const ASSETS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets");

/// The arm with some words of its URDF replaced, far from its package.
fn changed_arm(changes: &[(&str, &str)], srdf: Option<&str>, geometry: Geometry) -> Result<Robot, RobotError> {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), LoadOptions::default());
    let mut text = std::fs::read_to_string(Path::new(ASSETS).join("arm/arm.urdf")).unwrap();
    for (old, new) in [("\"beam.stl", "\"package://arm/beam.stl")].iter().chain(changes) {
        assert!(text.contains(old), "{old}");
        text = text.replace(old, new);
    }
    std::fs::write(folder.path().join("robot.urdf"), text).unwrap();
    options.srdf = srdf.map(|text| (folder.path().join("robot.srdf"), text)).map(|(path, text)| {
        std::fs::write(&path, text).unwrap();
        path
    });
    (options.packages, options.geometry) = (vec![ASSETS.into()], geometry);
    Robot::load(folder.path().join("robot.urdf"), &options)
}

fn tested_pairs(robot: &Robot) -> Vec<String> {
    robot.colliding_pairs(&[0.0; 5], 99.0).unwrap().iter().map(|pair| pair.join(" ")).collect()
}

#[test]
fn each_fault_names_its_file_and_cause() {
    let second_parent =
        r#"<joint name="loop" type="fixed"><parent link="palm"/><child link="turret"/></joint></robot>"#;
    for (old, new, words) in [
        ("arm/beam.stl", "arm/bean.stl", "assets/arm/bean.stl"),
        ("arm/beam.stl", "arm/arm.urdf", "arm.urdf: "),
        ("package://arm", "$(find arm)", "xacro"),
        ("0 0 0.9", "0 0 ${length}", "xacro"),
        ("</robot>", "<xacro:gripper/></robot>", "xacro"),
        ("</robot>", second_parent, "cycle through the link \"turret\""),
        ("<parent link=\"base\"/>", "<parent link=\"palm\"/>", "cycle"),
        ("continuous", "floating", "\"yaw\" is floating"),
        ("<child link=\"wrist\"/>", "<child link=\"risk\"/>", "\"risk\", which does not exist"),
        ("</robot>", "<link name=\"spare\"/></robot>", "no joint connects"),
        ("name=\"elbow\"", "name=\"pitch\"", "two joints"),
        ("mimic joint=\"grip\"", "mimic joint=\"grip_twin\"", "cycle of joints"),
        ("<axis xyz=\"0 0 1\"/>", "<axis xyz=\"0 0 0\"/>", "joint \"yaw\", the axis is zero"),
        ("0 0 0.9", "0 0 nan", "joint \"pitch\""),
        ("radius=\"0.2\" length", "radius=\"-1\" length", "link \"base\", the radius"),
        ("</robot>", "", "cut off"),
    ] {
        let error = changed_arm(&[(old, new)], None, Geometry::Collision).unwrap_err().to_string().replace('\\', "/");
        assert!(error.contains("robot.urdf: ") && error.contains(words), "{new}: {error}");
    }
    let error = changed_arm(&[], Some("<robot><disable_collisions link1='a'/></robot>"), Geometry::Collision);
    assert!(error.unwrap_err().to_string().ends_with("robot.srdf: a <disable_collisions> has no link2"));
}

#[test]
fn what_collisions_do_not_need_may_be_faulty() {
    let nested = format!("<gazebo>{}{}</gazebo></robot>", "<a>".repeat(500), "</a>".repeat(500));
    let changes = [
        ("<?xml", "\u{feff}<?xml"),
        ("<link name=\"wrist\"/>", "<link name=\"wrist\"><inertial><mass/></inertial><visual/></link><material/>"),
        (" effort=\"50\" velocity=\"2\"", ""),
        ("</robot>", &nested),
    ];
    assert_eq!(changed_arm(&changes, None, Geometry::Collision).unwrap().link_names().count(), 8);
}

#[test]
fn an_srdf_replaces_the_rule_of_neighbours() {
    // Seven links have geometry, and six joints lie between them. The bare wrist is part of the palm.
    let plain = tested_pairs(&changed_arm(&[], None, Geometry::Collision).unwrap());
    assert!(plain.len() == 21 - 6 && !plain.contains(&"forearm palm".into()), "{plain:?}");
    let srdf = r#"<robot><enable_collisions link1="base" link2="palm"/><disable_default_collisions link="base"/>
        <disable_collisions link1="palm" link2="turret"/><disable_collisions link1="palm" link2="gone"/></robot>"#;
    let pairs = tested_pairs(&changed_arm(&[], Some(srdf), Geometry::Collision).unwrap());
    assert!(pairs.len() == 21 - 5 - 1 && pairs.contains(&"base palm".into()), "{pairs:?}");
}

#[test]
fn visual_geometry_and_scales_have_their_sizes() {
    let probe = |mut robot: Robot, place: [f64; 3]| {
        robot.add("dot", Object::Shape(Shape::sphere(place, 0.0).unwrap().into()), &Xform::IDENTITY).unwrap();
        robot.set_ignored("left_finger", "right_finger", true).unwrap();
        robot.distance(&[0.0; 5], 9.0).unwrap().unwrap().distance
    };
    assert!((probe(changed_arm(&[], None, Geometry::Visual).unwrap(), [0.0, 0.0, 3.0]) - 0.45).abs() < 1e-12);
    assert!((probe(changed_arm(&[], None, Geometry::Collision).unwrap(), [0.066, 0.0, 2.0]) - 0.01).abs() < 1e-7);
}
