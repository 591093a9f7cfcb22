use crate::common::*;

const TOLERANCE: f64 = 1e-4;

/// No sample before the impact touches, and at the impact the gap is within the tolerance.
#[track_caller]
fn assert_first(impact: Option<Impact>, touches_at: impl Fn(f64) -> bool, gap_at: impl Fn(f64) -> f64, case: usize) {
    let first = (0..=400).map(|step| f64::from(step) / 400.0).find(|&time| touches_at(time));
    assert!(
        impact.map_or(2.0, |impact| impact.time) <= first.unwrap_or(2.0),
        "case {case}: {impact:?} is after {first:?}"
    );
    if let Some(impact) = impact {
        assert!(
            !impact.ran_out && impact.normal.is_normalized() && gap_at(impact.time) <= TOLERANCE,
            "case {case}: {impact:?}"
        );
    }
}

#[test]
fn a_sweep_never_passes_a_contact_that_sampling_finds() {
    let (rng, mut hits) = (&mut rng(1), 0);
    for case in 0..252 {
        let (a, b, from) = (mesh(rng, case).tree(), mesh(rng, case / 6).tree(), pose(rng, case, 4.0));
        let to = if case % 5 == 0 { from.matrix() } else { pose(rng, case, 1.0).matrix() };
        let motion = Motion::new(&from, &Xform::new(to, point(rng, 1.0) - from.translation()).unwrap()).unwrap();
        assert!(motion.at(1.0).matrix().abs_diff_eq(to, 1e-12) && motion.at(0.0) == from);
        for a in a.at_each_simd_level() {
            let impact = sweep(&a, &b, &motion, TOLERANCE).unwrap();
            assert_first(
                impact,
                |time| collide(&a, &b, &motion.at(time)),
                |time| distance(&a, &b, &motion.at(time)).distance,
                case,
            );
        }
        hits += usize::from(sweep(&a, &b, &motion, TOLERANCE).unwrap().is_some_and(|impact| impact.time > 0.0));
    }
    assert!(hits > 120, "{hits} hits");
}

#[test]
fn nor_does_that_of_a_shape() {
    let (rng, mut hits) = (&mut rng(2), 0);
    for case in 0..378 {
        let (tree, xform, from) = (mesh(rng, case / 3).tree(), pose(rng, case, 0.3), rigid(rng, 3.0));
        let (p, q, radius) = (point(rng, 0.5), point(rng, 0.5), rng.random_range(0.0..0.3));
        let to = Xform::from_rotation_translation(rotation(rng), point(rng, 1.0) - from.translation()).unwrap();
        let motion = Motion::new(&from, &to).unwrap();
        let shape = |pose: Xform| match case % 3 {
            0 => Shape::sphere(pose.transform_point(p), radius).unwrap(),
            1 => Shape::capsule(pose.transform_point(p), pose.transform_point(q), radius).unwrap(),
            _ => Shape::cuboid(pose.transform_point(p), DQuat::from_mat3(&pose.matrix()), q.abs()).unwrap(),
        };
        let impact = shape(Xform::IDENTITY).sweep(&tree, &xform, &motion, TOLERANCE).unwrap();
        let gap_at = |time: f64| shape(motion.at(time)).distance(&tree, &xform).distance;
        assert_first(impact, |time| shape(motion.at(time)).collide(&tree, &xform), gap_at, case);
        hits += usize::from(impact.is_some_and(|impact| impact.time > 0.0));
    }
    assert!(hits > 150, "{hits} hits");
}

#[test]
fn cubes_do_not_tunnel_far_from_the_origin_or_at_any_scale() {
    for (offset, unit) in [(0.0, 1.0), (1e4, 1.0), (0.0, 2_f64.powi(-20)), (0.0, 2_f64.powi(20))] {
        let tree = cube(2.0 * unit as f32).map(|vertex| vertex + offset).tree();
        let motion = Motion::new(&at(0.0, 0.0, -8.0 * unit), &Xform::IDENTITY).unwrap();
        let impact = sweep(&tree, &tree, &motion, 1e-6 * unit).unwrap().unwrap();
        assert!((0.749_999..=0.75).contains(&impact.time) && impact.normal.abs_diff_eq(-DVec3::Z, 1e-4), "{impact:?}");
        assert_near(impact.point.z, f64::from(offset) - unit, 1e-9 * unit);
    }
    let bullet = Motion::new(&at(0.1, 0.0, 1e6), &at(0.1, 0.0, -1e6)).unwrap();
    let impact = Shape::sphere(DVec3::ZERO, 1e-3)
        .unwrap()
        .sweep(&floor(1.0, 4).tree(), &Xform::IDENTITY, &bullet, 1e-6)
        .unwrap()
        .unwrap();
    assert!((impact.time - (0.5 - 5e-10)).abs() < 1e-12 && impact.normal == -DVec3::Z, "{impact:?}");
}

#[test]
fn a_spinning_rod_meets_the_post() {
    let (post, rod) = (block([-0.01, 0.99, -1.0], [0.01, 1.01, 1.0]), block([0.0, -0.01, -0.01], [2.0, 0.01, 0.01]));
    let turned = Xform::from_rotation_translation(DQuat::from_rotation_z(170_f64.to_radians()), DVec3::ZERO).unwrap();
    let impact = sweep(&post, &rod, &Motion::new(&Xform::IDENTITY, &turned).unwrap(), 1e-6).unwrap().unwrap();
    // The rod's side, 0.01 from its axis, reaches the post's corner.
    let angle = 0.99_f64.atan2(0.01) - (0.01 / 0.99_f64.hypot(0.01)).asin();
    assert_near(impact.time * 170_f64.to_radians(), angle, 2e-6);
}

#[test]
fn starting_in_contact_is_time_zero_and_sliding_just_above_is_a_miss() {
    let (ground, unit) = (floor(8.0, 64).tree(), cube(1.0).tree());
    let time = |from: Xform, to: Xform| {
        sweep(&ground, &unit, &Motion::new(&from, &to).unwrap(), TOLERANCE).unwrap().map(|impact| impact.time)
    };
    assert_eq!([0.4, 0.5].map(|z| time(at(0.0, 0.0, z), at(0.0, 0.0, 3.0))), [Some(0.0); 2]);
    assert_eq!(time(at(0.0, 0.0, 0.5), at(0.0, 0.0, 0.5)), Some(0.0));
    assert_eq!(time(at(-5.0, 0.1, 0.500_001), at(5.0, 0.3, 0.500_001)), None);
    assert_eq!(time(at(0.0, 0.0, 0.500_001), at(0.0, 0.0, 3.0)), None);
}

#[test]
fn endless_grazing_runs_out_and_says_so() {
    let spun =
        |angle: f64| Xform::from_rotation_translation(DQuat::from_rotation_z(angle), [0.0, 0.0, 0.5 + 1e-11]).unwrap();
    let impact =
        sweep(&floor(2.0, 1).tree(), &cube(1.0).tree(), &Motion::new(&spun(0.0), &spun(3.0)).unwrap(), 0.0).unwrap();
    assert!(impact.is_some_and(|impact| impact.ran_out && impact.time < 1.0), "{impact:?}");
}
