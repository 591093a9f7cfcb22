use crate::common::*;

#[test]
fn distances_and_margins_agree_with_brute_force() {
    let (rng, mut cache, mut apart) = (&mut rng(1), Cache::default(), 0);
    for case in 0..126 {
        let reach = [1.5, 2.5, 1e3][case % 9 / 4];
        let (a, b, xform) = (mesh(rng, case).tree(), mesh(rng, case / 6).tree(), pose(rng, case, reach));
        let (own, other) = (triangles(&a, &Xform::IDENTITY), triangles(&b, &xform));
        let gaps: Vec<f64> = own.iter().flat_map(|x| other.iter().map(|y| triangle_gap(x, y))).collect();
        let expected = gaps.iter().copied().fold(f64::MAX, f64::min);
        apart += usize::from(expected > 0.0);
        for a in a.at_each_simd_level() {
            let found = distance(&a, &b, &xform);
            assert_near(found.distance, expected, 1e-9);
            assert_eq!(found.distance == 0.0, collide(&a, &b, &xform));
            assert_near(found.point_a.distance(found.point_b), expected, 1e-9);
            assert_near(point_gap(found.point_a, &own[found.triangle_a as usize]), 0.0, 1e-9);
            assert_near(point_gap(found.point_b, &other[found.triangle_b as usize]), 0.0, 1e-9);
            // First with whatever other meshes left in the cache, and then warm.
            assert_eq!([cache.distance(&a, &b, &xform), cache.distance(&a, &b, &xform)], [found; 2]);
            assert_eq!(cache.collide(&a, &b, &xform), expected == 0.0);

            assert_eq!(within(&a, &b, &xform, found.distance), Ok(true));
            assert_eq!(within(&a, &b, &xform, found.distance * 0.999_999), Ok(expected == 0.0));
            let (margin, mut near) = (expected + 0.1234, Vec::new());
            within_all(&a, &b, &xform, margin, &mut near).unwrap();
            assert_eq!(near.len(), gaps.iter().filter(|&&gap| gap <= margin).count());
        }
    }
    assert!((50..120).contains(&apart), "{apart} apart");
}

#[test]
fn limits_and_errors_are_kept() {
    let (rng, a, b, mut inexact) = (&mut rng(2), gear(10, 6).tree(), knot(96, 8).tree(), 0);
    for case in 0..140 {
        let xform = pose(rng, case, 2.0);
        let (exact, mut options) = (distance(&a, &b, &xform).distance, DistanceOptions::default());
        options.limit = (case % 2 == 0).then_some(0.4);
        (options.relative_error, options.absolute_error) = [(0.0, 0.0), (0.5, 0.0), (0.0, 0.2)][case % 3];
        let found = distance_with(&a, &b, &xform, options).unwrap().map(|found| found.distance);
        assert_eq!(found.is_some(), options.limit.is_none_or(|limit| exact <= limit), "case {case}");
        let Some(found) = found else { continue };
        assert!(exact <= found && found <= exact * (1.0 + options.relative_error) + options.absolute_error);
        assert_eq!(found == 0.0, exact == 0.0);
        inexact += usize::from(found > exact);
    }
    assert!(inexact > 0);
}

#[test]
fn worked_distances() {
    let unit = cube(1.0).tree();
    assert_eq!(distance(&unit, &unit, &at(0.0, 1.0, 0.0)).distance, 0.0);
    assert_eq!(distance(&cube(2.0).tree(), &cube(0.5).tree(), &Xform::IDENTITY).distance, 0.75);
    let stretched = Xform::from_scale_rotation_translation([3.0, 1.0, 1.0], DQuat::IDENTITY, [-2.5, 0.0, 0.0]).unwrap();
    assert_eq!(distance(&unit, &unit, &stretched).distance, 0.5);
    assert_eq!([0.1, 0.01].map(|margin| within(&unit, &unit, &at(1.05, 0.0, 0.0), margin)), [Ok(true), Ok(false)]);
    assert!(distance(&unit, &unit, &at(1.0_f64.next_up().next_up(), 0.0, 0.0)).distance > 0.0);
}

#[test]
fn segments_trace_the_curve() {
    let length = |a: &ObbTree, b: &ObbTree, xform: &Xform| {
        let mut segments = Vec::new();
        intersection_segments(a, b, xform, &mut segments);
        let (own, other) = (triangles(a, &Xform::IDENTITY), triangles(b, xform));
        for (segment, end) in segments.iter().flat_map(|segment| segment.ends.map(|end| (segment, end))) {
            assert!(
                point_gap(end, &own[segment.triangles.a as usize])
                    + point_gap(end, &other[segment.triangles.b as usize])
                    < 1e-9
            );
        }
        segments.iter().map(|segment| segment.ends[0].distance(segment.ends[1])).sum::<f64>()
    };
    assert_near(length(&cube(2.0).tree(), &cube(1.0).tree(), &at(0.0, 0.0, 1.0)), 4.0, 1e-12);
    // Here the curve runs along edges of both.
    assert_near(length(&floor(1.0, 4).tree(), &cuboid(Vec3::splat(0.5), 2).tree(), &Xform::IDENTITY), 4.0, 1e-12);
    assert_near(
        length(&sphere(1.0, 32).tree(), &floor(2.0, 3).tree(), &at(0.0, 0.0, 0.6)),
        0.8 * std::f64::consts::TAU,
        5e-3,
    );
    assert!(length(&block([0.0; 3], [2.0; 3]), &block([1.0, 0.0, 0.0], [3.0, 2.0, 2.0]), &Xform::IDENTITY).is_finite());
    let rng = &mut rng(3);
    assert!(
        (0..84)
            .map(|case| length(&mesh(rng, case).tree(), &mesh(rng, case / 6).tree(), &pose(rng, case, 0.5)))
            .sum::<f64>()
            > 10.0
    );
}
