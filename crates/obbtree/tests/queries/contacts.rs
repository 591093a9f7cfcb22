use crate::common::*;

fn found(a: &ObbTree, b: &ObbTree, xform: &Xform, margin: f64) -> Vec<Manifold> {
    let mut manifolds = Manifolds::default();
    contacts(a, b, xform, margin, &mut manifolds).unwrap();
    manifolds.to_vec()
}

fn of_shape(shape: Result<Shape, Error>, mesh: &ObbTree, margin: f64) -> Vec<Manifold> {
    let mut manifolds = Manifolds::default();
    shape.unwrap().contacts(mesh, &Xform::IDENTITY, margin, &mut manifolds).unwrap();
    manifolds.to_vec()
}

/// There is one patch, with this normal and with `count` points of this depth.
#[track_caller]
fn assert_flat(manifolds: &[Manifold], normal: DVec3, depth: f64, count: usize) {
    let [manifold] = manifolds else { panic!("expected one manifold: {manifolds:?}") };
    assert!(manifold.normal().abs_diff_eq(normal, 1e-6) && manifold.points().len() == count, "{manifold:?}");
    manifold.points().iter().for_each(|point| assert_near(point.depth, depth, 1e-6 * depth.abs().max(1.0)));
}

#[test]
fn a_sunk_or_hovering_cube_has_its_four_corners() {
    let (slab, unit) = (block([-2.0, -2.0, -1.0], [2.0, 2.0, 0.0]), cube(1.0).tree());
    for (depth, margin) in [(0.01, 0.0), (0.01, 0.05), (0.1, 0.0), (0.0, 0.0), (-0.01, 0.02)] {
        let manifolds = found(&slab, &unit, &at(0.0, 0.0, 0.5 - depth), margin);
        assert_flat(&manifolds, DVec3::Z, depth, 4);
        assert!(
            manifolds[0]
                .points()
                .iter()
                .all(|point| point.point_b.abs().abs_diff_eq(DVec3::new(0.5, 0.5, depth.abs()), 1e-6))
        );
        assert_flat(&found(&unit, &slab, &at(0.0, 0.0, depth - 0.5), margin), -DVec3::Z, depth, 4);
    }
    assert_eq!(found(&slab, &unit, &at(0.0, 0.0, 0.51), 0.005), []);
}

#[test]
fn aligned_cubes_part_along_their_offset() {
    let unit = cube(1.0).tree();
    for direction in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        for (apart, margin) in [(0.9, 0.0), (0.9, 0.02), (1.0, 0.0), (1.0, 0.02), (1.01, 0.02)] {
            let manifolds = found(&unit, &unit, &Xform::from_translation(direction * apart).unwrap(), margin);
            let [manifold] = manifolds[..] else { panic!("{manifolds:?}") };
            assert!(manifold.normal().abs_diff_eq(direction, 1e-6) && manifold.points().len() == 4, "{manifold:?}");
            assert_near(manifold.depth(), 1.0 - apart, 1e-6);
        }
    }
    assert_flat(
        &found(&block([0.0; 3], [2.0; 3]), &block([1.0, 0.0, 0.0], [3.0, 2.0, 2.0]), &Xform::IDENTITY, 0.0),
        DVec3::X,
        1.0,
        4,
    );
}

#[test]
fn units_mirrors_and_distance_from_the_origin_change_nothing() {
    for unit in [-20, 20].map(|power| 2_f64.powi(power)) {
        let tree = cube(unit as f32).tree();
        assert_flat(&found(&tree, &tree, &at(0.9 * unit, 0.0, 0.0), 0.0), DVec3::X, 0.1 * unit, 4);
    }
    let mirrored =
        Xform::from_scale_rotation_translation([1.0, -2.0, 1.0], DQuat::IDENTITY, [1e4, 1e4, 1e4 + 0.99]).unwrap();
    assert_flat(
        &found(&cube(1.0).map(|vertex| vertex + 1e4).tree(), &cube(1.0).tree(), &mirrored, 0.01),
        DVec3::Z,
        0.01,
        4,
    );
}

#[test]
fn inner_edges_give_no_ghost_normals() {
    let (ground, unit, ball) = (floor(4.0, 16).tree(), cube(1.0).tree(), sphere(0.5, 8).tree());
    for (step, margin) in (0..80).map(|step| (f64::from(step), [0.0, 0.1][step as usize % 2])) {
        let (x, y, turn) =
            (step / 32.0, (step / 8.0).floor() / 16.0, DQuat::from_rotation_z((step / 16.0).floor() * 0.3));
        let (center, pose) = (DVec3::new(x, y, 0.49), Xform::from_rotation_translation(turn, [x, y, 0.49]).unwrap());
        assert_flat(&found(&ground, &unit, &pose, margin), DVec3::Z, 0.01, 4);
        assert_flat(&of_shape(Shape::sphere(center, 0.5), &ground, margin), -DVec3::Z, 0.01, 1);
        assert_flat(
            &of_shape(Shape::capsule(center, center + turn * DVec3::X, 0.5), &ground, margin),
            -DVec3::Z,
            0.01,
            2,
        );
        assert_flat(&of_shape(Shape::cuboid(center, turn, [0.5; 3]), &ground, margin), -DVec3::Z, 0.01, 4);
        let [round] = found(&ground, &ball, &pose, margin)[..] else { panic!("step {step}") };
        assert!(round.normal().abs_diff_eq(DVec3::Z, 1e-9) && (round.depth() - 0.01).abs() < 1e-7);
    }
}

#[test]
fn planes_and_buried_cores_push_out_along_the_face() {
    let ground = floor(4.0, 16).tree();
    assert_flat(&of_shape(Shape::plane([7.0, 0.0, -0.49], DVec3::Z), &cube(1.0).tree(), 0.0), DVec3::Z, 0.01, 4);
    assert_flat(&of_shape(Shape::sphere([0.1, 0.2, -0.1], 0.5), &ground, 0.0), -DVec3::Z, 0.6, 1);
    assert_flat(&of_shape(Shape::capsule([0.1, 0.2, -0.05], [0.1, 0.2, 1.0], 0.02), &ground, 0.0), -DVec3::Z, 0.07, 1);
}

#[test]
fn a_ring_on_a_floor_is_one_patch() {
    let manifolds = found(&floor(4.0, 5).tree(), &ring(1.0, 0.2, 32, 12).tree(), &at(0.1, 0.0, 0.18), 0.0);
    let [manifold] = manifolds[..] else { panic!("{manifolds:?}") };
    assert!(manifold.normal().z > 0.999_999 && manifold.points().len() == 4);
    assert_near(manifold.depth(), 0.02, 1e-6);
}

#[test]
fn the_highest_peak_within_a_crater_gives_the_depth() {
    // The rim is what crosses the slab. The peak at the centre is wholly inside it.
    for (peak, depth) in [(0.08, 0.08), (0.3, 0.3), (0.03, 0.05)] {
        let height = |vertex: Vec3| [peak, 0.01, 0.01, 0.05].get((4.0 * vertex.abs().max_element()) as usize).copied();
        let crater = floor(2.0, 16).map(|vertex| vertex.with_z(height(vertex).unwrap_or(-0.1))).tree();
        let manifolds = found(&crater, &block([-1.6, -1.7, 0.0], [1.7, 1.6, 3.0]), &Xform::IDENTITY, 0.0);
        let manifold = manifolds[0];
        assert!(manifold.normal().abs_diff_eq(DVec3::Z, 1e-6) && manifold.points().len() >= 3, "{manifold:?}");
        assert_near(manifold.depth(), depth, 1e-6);
    }
}

#[test]
fn each_wall_of_a_corner_is_a_patch() {
    let mut room = cuboid(Vec3::splat(2.0), 3);
    room.triangles.iter_mut().for_each(|triangle| triangle.swap(0, 1));
    let room = room.tree();
    for (yaw, depth) in [(0.0_f64, 0.02), (0.4, 0.02), (0.0, -0.02), (0.4, -0.02)] {
        let center = DVec3::new(-2.0 + 0.5 * (yaw.cos() + yaw.sin()) - depth, 0.1, -1.5 - 0.5 * depth);
        let pose = Xform::from_rotation_translation(DQuat::from_rotation_z(yaw), center).unwrap();
        let round = of_shape(Shape::sphere([-1.5 - depth, 0.1, center.z], 0.5), &room, 0.05);
        for (mut manifolds, sign) in [(found(&room, &cube(1.0).tree(), &pose, 0.05), 1.0), (round, -1.0)] {
            manifolds.sort_by(|x, y| x.normal().z.abs().total_cmp(&y.normal().z.abs()));
            let [wall, ground] = manifolds[..] else { panic!("{manifolds:?}") };
            assert!(
                wall.normal().abs_diff_eq(DVec3::X * sign, 1e-6) && ground.normal().abs_diff_eq(DVec3::Z * sign, 1e-6)
            );
            assert_near(wall.depth(), depth, 1e-6);
            assert_near(ground.depth(), 0.5 * depth, 1e-6);
        }
    }
}

#[test]
fn triangle_ids_last_while_a_body_creeps() {
    let (ground, unit) = (floor(4.0, 16).tree(), cube(1.0).tree());
    let ids = |step: i32| {
        let manifolds =
            found(&ground, &unit, &at(0.13 + 1e-3 * f64::from(step), 0.31, 0.49 + 1e-4 * f64::from(step)), 0.01);
        manifolds[0].points().iter().map(|point| (point.triangle_a, point.triangle_b)).collect::<Vec<_>>()
    };
    (1..20).for_each(|step| assert_eq!(ids(step), ids(0)));
}

fn convex(rng: &mut Rng, kind: usize) -> ObbTree {
    let (count, sides) = ([8, 30, 300][kind % 3], (point(rng, 0.4) + 0.8).as_vec3());
    let points: Vec<Vec3> = (0..count).map(|_| point(rng, 1.0).normalize().as_vec3() * sides).collect();
    if kind % 4 == 3 {
        cuboid(sides, 1 + kind as u32 % 5).tree()
    } else {
        ObbTree::new(&points, &convex_hull(&points).unwrap()).unwrap()
    }
}

#[test]
fn convex_meshes_have_their_gap_or_a_depth_that_parts_them() {
    let rng = &mut rng(1);
    for case in 0..1500 {
        let (a, b, start) = (convex(rng, case), convex(rng, case / 4), pose(rng, case % 5 / 2 * 2, 1.0));
        let start = Xform::new(start.matrix(), start.translation().normalize_or(DVec3::X) * 9.0).unwrap();
        let (gap, push) = (distance(&a, &b, &start), rng.random_range(-0.02..0.08));
        let moved = |from: &Xform, by: DVec3| Xform::new(from.matrix(), from.translation() + by).unwrap();
        let xform = moved(&start, (gap.point_a - gap.point_b) * (1.0 + push / gap.distance));
        let manifolds = found(&a, &b, &xform, 0.03);
        assert_eq!(within(&a, &b, &xform, 0.03), Ok(!manifolds.is_empty()), "case {case}");
        let Some(manifold) = manifolds.first() else { continue };
        // The check lets a ten-thousandth of the size pass.
        let out = moved(&xform, manifold.normal() * (manifold.depth() + 3e-4));
        assert!(!manifold.is_local() && (manifolds.len() > 1 || !collide(&a, &b, &out)), "case {case}: {manifold:?}");
        assert!(manifold.depth() <= 1.5 * push.max(0.0) + 1e-4, "case {case}: {} for {push}", manifold.depth());
        assert!(push > 0.0 || (manifold.depth() - push).abs() < 3e-4, "case {case}: {push}, {manifold:?}");
    }
}

#[test]
fn any_overlap_gives_finite_contacts_at_every_level() {
    let (rng, mut with_contacts) = (&mut rng(2), 0);
    for case in 0..126 {
        let (a, b, xform) = (mesh(rng, case).tree(), mesh(rng, case / 6).tree(), pose(rng, case, 0.8));
        for manifolds in a.at_each_simd_level().iter().map(|a| found(a, &b, &xform, 0.02)) {
            let are_solids = [case, case / 6].iter().all(|kind| (2..5).contains(&(kind % 6)));
            with_contacts += usize::from(!manifolds.is_empty());
            assert!(!(are_solids && collide(&a, &b, &xform) && manifolds.is_empty()), "case {case}");
            for (manifold, point) in
                manifolds.iter().flat_map(|manifold| manifold.points().iter().map(move |point| (manifold, point)))
            {
                assert!(
                    manifold.normal().is_normalized()
                        && point.point_a.is_finite()
                        && (-0.021..5.0).contains(&point.depth),
                    "case {case}"
                );
            }
        }
    }
    assert!(with_contacts > 60, "{with_contacts} have contacts");
}
