//! Every pair of kinds, against meshes of the same shapes.

use crate::common::*;

const HERE: &Xform = &Xform::IDENTITY;
/// How far the mesh of a curved shape lies inside it, at most.
const FACETING: f64 = 2e-3;

/// The hull of points on the shape, made from its description alone.
fn meshed(shape: &AnyShape) -> Solid {
    let circle = |center: DVec3, axis: DVec3, radius: f64| {
        let (u, v) = axis.normalize().any_orthonormal_pair();
        (0..96)
            .map(move |step| (f64::from(step) * std::f64::consts::TAU / 96.0).sin_cos())
            .map(move |(sin, cos)| center + (u * cos + v * sin) * radius)
    };
    let core: Vec<DVec3> = match shape.kind() {
        ShapeKind::Sphere { center } => vec![center],
        ShapeKind::Capsule { ends } => ends.into(),
        ShapeKind::Cuboid(cuboid) => (0..8).map(|corner| cuboid.corner(corner)).collect(),
        ShapeKind::Cylinder { ends: [p, q], radius } => {
            circle(p, q - p, radius).chain(circle(q, q - p, radius)).collect()
        }
        ShapeKind::Cone { base, apex, radius } => circle(base, apex - base, radius).chain([apex]).collect(),
        ShapeKind::Hull { points, pose } => points.iter().map(|&point| pose.transform_point(point)).collect(),
        other => panic!("{other:?} has no mesh"),
    };
    let outermost =
        |direction: DVec3| *core.iter().max_by(|x, y| x.dot(direction).total_cmp(&y.dot(direction))).unwrap();
    let rounded =
        sphere(1.0, 24).vertices.into_iter().map(|unit| outermost(unit.as_dvec3()) + unit.as_dvec3() * shape.radius());
    let points: Vec<DVec3> = if shape.radius() > 0.0 { rounded.collect() } else { core.clone() };
    let points: Vec<Vec3> = points.iter().map(|point| point.as_vec3()).collect();
    Solid::from_tree(ObbTree::new(&points, &convex_hull(&points).unwrap()).unwrap())
}

/// Upright or lying, on a grid of quarters, so that many pairs just touch.
fn on_grid(rng: &mut Rng, kind: usize) -> AnyShape {
    let mut quarter = |low: i32, high: i32| f64::from(rng.random_range(low..=high)) / 4.0;
    let (center, radius) = (DVec3::new(quarter(-3, 3), quarter(-3, 3), quarter(-3, 3)), quarter(1, 3));
    let (half, end) =
        (DVec3::new(quarter(1, 3), quarter(1, 3), quarter(1, 3)), DVec3::AXES[kind / 6 % 3] * quarter(1, 3));
    let corners = || (0..8).map(|corner| Obb::around(DVec3::AXES, [center - half, center + half]).corner(corner));
    match kind % 6 {
        0 => Shape::sphere(center, radius).unwrap().into(),
        1 => Shape::capsule(center - end, center + end, radius).unwrap().into(),
        2 => Shape::cuboid(center, DQuat::IDENTITY, half).unwrap().into(),
        3 => Shape::cylinder(center - end, center + end, radius).unwrap().into(),
        4 => Shape::cone(center - end, center + end, radius).unwrap().into(),
        _ => Shape::convex_hull(&corners().collect::<Vec<_>>()).unwrap().into(),
    }
}

#[test]
fn every_pair_of_kinds_agrees_on_touching_and_has_its_contacts_on_its_surfaces() {
    let (rng, mut found, mut overlaps) = (&mut rng(7), Manifolds::default(), 0);
    for case in 0..6480 {
        let pair = if case % 2 == 0 { on_grid } else { any_shape };
        let (a, b) = (pair(rng, case / 2), pair(rng, case / 36));
        assert_eq!(a.collide_shape(&b), a.distance_to_shape(&b).distance == 0.0, "case {case}: {a:?}, {b:?}");
        a.contacts_with_shape(&b, 0.0, &mut found).unwrap();
        for point in found.iter().flat_map(Manifold::points) {
            let off =
                [(&a, point.point_a), (&b, point.point_b)].map(|(own, at)| own.signed_distance(at).unwrap().distance);
            assert!(off[0].max(off[1]) < 3e-3, "case {case}: {off:?} outside {a:?}, {b:?}");
            overlaps += 1;
        }
    }
    assert!(overlaps > 2000, "{overlaps}");
}

#[test]
fn a_ball_on_the_axis_of_a_cone_leaves_by_the_nearest_face() {
    let (rng, mut found) = (&mut rng(8), Manifolds::default());
    for case in 0..200 {
        let (frame, radius, height) = (rigid(rng, 2.0), rng.random_range(0.2..2.0), rng.random_range(0.0..1.0));
        let cone = Shape::cone(DVec3::ZERO, DVec3::Z, radius).unwrap().transformed(&frame).unwrap();
        let ball = Shape::sphere(frame.transform_point(DVec3::Z * height), 0.1).unwrap();
        ball.contacts_with_shape(&cone, 0.0, &mut found).unwrap();
        let least = f64::min(height, (1.0 - height) * radius / radius.hypot(1.0));
        assert!((found[0].depth() - 0.1 - least).abs() < 1e-5, "case {case}: {found:?}");
    }
}

#[test]
fn every_kind_slides_on_a_box_or_a_hull_without_a_hit() {
    let rng = &mut rng(9);
    for case in 0..1080 {
        let slab = Obb::around(DVec3::AXES, [DVec3::new(-8.0, -8.0, -1.0), DVec3::new(8.0, 8.0, 0.0)]);
        let corners: Vec<DVec3> = (0..8).map(|corner| slab.corner(corner)).collect();
        let ground: AnyShape =
            if case / 18 % 2 == 0 { Shape::from(slab).into() } else { Shape::convex_hull(&corners).unwrap().into() };
        let rounding = [0.0, 0.25][case / 36 % 2];
        let shape = on_grid(rng, case).rounded(rounding).unwrap();
        let lowest = Shape::plane(DVec3::Z * -9.0, DVec3::Z).unwrap().distance_to_shape(&shape).distance - 9.0;
        let shape = moved(&shape, DVec3::Z * (-lowest - [0.0, 0.01][case / 72 % 2]));
        let shift = if case / 144 % 2 == 0 { point(rng, 3.0).with_z(0.0) } else { DVec3::AXES[case / 288 % 2] };
        assert_eq!(
            shape.cast_against_shape(shift, &ground, &CastOptions::default()).unwrap(),
            None,
            "case {case}: {shape:?}"
        );
        assert!(
            shape.cast_against_shape(shift.with_z(-0.001), &ground, &CastOptions::default()).unwrap().is_some(),
            "case {case}"
        );
    }
}

#[test]
fn pairs_of_shapes_agree_with_their_meshes() {
    let (rng, mut found, mut overlaps) = (&mut rng(1), Manifolds::default(), 0);
    let shapes: Vec<(AnyShape, Solid)> =
        (0..14).map(|kind| any_shape(rng, kind)).map(|shape| (shape.clone(), meshed(&shape))).collect();
    for case in 0..588 {
        let ((a, mesh_a), (b, mesh_b), xform) = (&shapes[case % 14], &shapes[case / 14 % 14], rigid(rng, 0.6));
        let b = &b.transformed(&xform).unwrap();
        let gap = a.distance_to_shape(b).distance;
        a.contacts_with_shape(b, 9.0, &mut found).unwrap();
        assert_eq!(a.collide_shape(b), gap == 0.0, "case {case}");
        if let Some(overlap) = penetration(mesh_a, mesh_b, &xform) {
            overlaps += 1;
            assert!(gap == 0.0 && found[0].depth() < overlap.depth + 8.0 * FACETING, "case {case}");
            let shift = found[0].normal() * (found[0].depth() + 1e-5);
            assert!(!collide_solids(mesh_a, mesh_b, &Xform::from_translation(shift).unwrap().compose(&xform).unwrap()));
        } else {
            assert_near(gap, distance(mesh_a.tree(), mesh_b.tree(), &xform).distance, 8.0 * FACETING);
            assert_near(-found[0].depth().min(0.0), gap, 1e-6);
        }
    }
    assert!((150..450).contains(&overlaps), "{overlaps} overlap");
}

#[test]
fn a_cast_against_a_shape_ends_in_touch_and_misses_nothing() {
    let (rng, mut hits) = (&mut rng(2), 0);
    for case in 0..980 {
        let (from, b) = (point(rng, 1.0).normalize() * 2.5, any_shape(rng, case / 7));
        let (a, shift) = (moved(&any_shape(rng, case), from), (point(rng, 0.7) - from) * 2.0);
        let gap_at = |time: f64| moved(&a, shift * time).distance_to_shape(&b).distance;
        let impact = a.cast_against_shape(shift, &b, &CastOptions::default()).unwrap();
        let end = impact.map_or(1.0, |impact| impact.time);
        assert!((0..100).all(|step| gap_at(end * f64::from(step) / 100.0) > 0.0), "case {case}");
        if let Some(impact) = impact {
            hits += 1;
            assert!(gap_at(end) < 1e-7 && gap_at(end + 1e-4) == 0.0, "case {case}");
            assert_near(b.signed_distance(impact.point).unwrap().distance, 0.0, 1e-6);
        }
    }
    assert!((300..900).contains(&hits), "{hits} hit");
}

#[test]
fn rays_and_points_agree_with_the_mesh_of_a_shape() {
    let rng = &mut rng(3);
    for kind in 0..14 {
        let shape = any_shape(rng, kind);
        let mesh = meshed(&shape);
        for _ in 0..100 {
            let (target, origin) = (point(rng, 0.4), point(rng, 1.0).normalize() * 3.0);
            let expected = mesh.signed_distance(target, HERE).unwrap().distance;
            assert_near(shape.signed_distance(target).unwrap().distance, expected, 4.0 * FACETING);
            let ray = Ray::new(origin, target - origin).unwrap();
            match (ray.cast_shape(&shape), ray.cast(mesh.tree(), HERE)) {
                (None, on_mesh) => assert_eq!(on_mesh, None),
                (Some(hit), on_mesh) => {
                    assert!(
                        on_mesh.is_none_or(|other| hit.t <= other.t + 1e-6) && hit.normal.dot(ray.direction()) < 0.0
                    );
                    assert_near(mesh.signed_distance(hit.point, HERE).unwrap().distance, 0.0, 4.0 * FACETING);
                }
            }
        }
    }
}

#[test]
fn a_plane_meets_every_shape() {
    let (ground, mut found) = (Shape::plane(DVec3::ZERO, DVec3::Z).unwrap(), Manifolds::default());
    let can = Shape::cylinder([0.0, 0.0, 1.0], [1.0, 0.0, 1.0], 0.25).unwrap();
    assert_near(can.distance_to_shape(&ground).distance, 0.75, 1e-12);
    let impact = can.cast_against_shape(DVec3::NEG_Z, &ground, &CastOptions::default()).unwrap();
    assert_near(impact.unwrap().time, 0.75, 1e-12);
    ground.contacts_with_shape(&can.transformed(&at(0.0, 0.0, -0.8)).unwrap(), 0.0, &mut found).unwrap();
    assert_eq!((found[0].normal(), found[0].points().len()), (DVec3::Z, 2));
    assert_near(found[0].depth(), 0.05, 1e-12);
    assert!(ground.contacts_with_shape(&ground, 0.0, &mut found).is_err());
    let stretch = Xform::from_scale_rotation_translation([2.0, 1.0, 1.0], DQuat::IDENTITY, DVec3::ZERO).unwrap();
    assert!(matches!(can.transformed(&stretch), Err(Error::Unsupported { .. })));
}
