//! A clash is an overlap with a point deeper than the tolerance. Each depth here is known from how the parts were placed.

use crate::common::*;

const TOLERANCE: f64 = 0.004;

fn depth_of(parts: [&Mesh; 2], of_b: &Xform, frame: &Xform) -> Option<f64> {
    let poses = [*frame, frame.compose(of_b).unwrap()];
    let parts = [0, 1].map(|at| Posed::new(Collider::mesh(parts[at].tree()), &poses[at]).unwrap());
    let report = clashes(&parts, None, &ClashOptions::default().with_tolerance(TOLERANCE)).unwrap();
    report.clashes.first().map(|clash| -clash.distance)
}

#[test]
fn a_sunk_part_clashes_by_at_least_half_its_depth_and_a_shallow_one_does_not() {
    let rng = &mut rng(1);
    for case in 0..120 {
        let detail = rng.random_range(1..9);
        let slab = cuboid(Vec3::new(4.0, 4.0, 1.0), detail).map(|at| at - Vec3::Z);
        let part =
            [sphere(0.7, detail + 1), cuboid(Vec3::splat(0.5), detail), ring(0.6, 0.2, 16, 8), can(12, 0.3, 0.8)]
                [case % 4]
                .clone();
        let turn = if case % 3 == 0 { DQuat::IDENTITY } else { rotation(rng) };
        let lowest = part.vertices.iter().map(|at| (turn * at.as_dvec3()).z).fold(f64::MAX, f64::min);
        for depth in [0.0, 0.4 * TOLERANCE, rng.random_range(2.5 * TOLERANCE..0.3)] {
            let pose = Xform::from_rotation_translation(turn, point(rng, 1.0).with_z(-lowest - depth)).unwrap();
            let found = depth_of([&slab, &part], &pose, &rigid(rng, 50.0));
            let is_right =
                if depth < TOLERANCE { found.is_none() } else { found.is_some_and(|own| own >= 0.5 * depth) };
            assert!(is_right, "case {case}: {found:?} for {depth}");
        }
    }
}

#[test]
fn duplicates_clash_and_a_block_in_an_inner_corner_does_not() {
    let rng = &mut rng(2);
    for case in 0..20 {
        let part = [sphere(0.7, 2 + case), cuboid(Vec3::new(0.5, 0.3, 0.9), 1 + case), ring(0.6, 0.2, 8 + case, 8)]
            [case as usize % 3]
            .clone();
        let found = depth_of([&part, &part], &Xform::IDENTITY, &rigid(rng, 50.0));
        assert!(found.is_some_and(|depth| depth > 0.08), "case {case}: {found:?}");
        let corner = blocks([[[-1.0, -2.0, -1.0], [3.0, 2.0, 0.0]], [[-1.0, -2.0, 0.0], [0.0, 2.0, 3.0]]]);
        let pose = Xform::from_translation(DVec3::new(0.5, 0.0, 0.5) + point(rng, 0.2 * TOLERANCE)).unwrap();
        assert_eq!(
            depth_of([&corner, &cuboid(Vec3::splat(0.5), 1 + case)], &pose, &rigid(rng, 50.0)),
            None,
            "case {case}"
        );
    }
}

#[test]
fn a_far_part_does_not_widen_the_default_tolerance() {
    let part = |x: f64| Posed::new(Collider::mesh(cube(1.0).tree()), &at(x, 0.1, 0.1)).unwrap();
    let report = clashes(&[part(0.0), part(0.99), part(2e4)], None, &ClashOptions::default()).unwrap();
    assert_eq!(Vec::from_iter(report.clashes.iter().map(|clash| clash.parts)), [[0, 1]]);
}
