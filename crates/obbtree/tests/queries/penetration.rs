use crate::common::*;
use crate::twins::*;

#[track_caller]
fn assert_frees(a: &Solid, b: &Solid, xform: &Xform, found: &Penetration) {
    let moved = Xform::new(xform.matrix(), xform.translation() + found.direction * found.depth).unwrap();
    assert!(found.direction.is_normalized() && !collide_solids(a, b, &moved), "{found:?}");
    assert!(point_gap(found.point_a, &triangles(a.tree(), &Xform::IDENTITY)[found.triangle_a as usize]) < 1e-9);
    assert!(point_gap(found.point_b, &triangles(b.tree(), xform)[found.triangle_b as usize]) < 1e-9);
}

#[test]
fn worked_depths_hold_for_every_twin() {
    let small = Solid::new(cube(1.0).tree()).unwrap();
    for (name, twin) in twins(&cube(2.0), &mut rng(1)) {
        let large = Solid::from_tree(twin.tree());
        for x in [if name == "cracked" { 1.49 } else { 1.5 }, 1.4, 0.6, 0.3] {
            let xform = at(x, 0.1, -0.2);
            let found = penetration(&large, &small, &xform).expect(name);
            assert_frees(&large, &small, &xform, &found);
            assert!((found.direction * found.depth).abs_diff_eq(DVec3::X * (1.5 - x), 1e-3), "{name} {x}: {found:?}");
            assert_eq!(signed_distance(&large, &small, &xform).distance, -found.depth);
            if name == "clean" {
                assert_near(found.depth, 1.5 - x, 1e-6);
                assert_near(penetration(&small, &large, &xform).unwrap().depth, 1.5 - x, 1e-6);
            }
        }
        assert_eq!(penetration(&large, &small, &at(1.6, 0.0, 0.0)), None);
        assert_near(signed_distance(&large, &small, &at(1.75, 0.0, 0.0)).distance, 0.25, 1e-6);
    }
}

#[test]
fn convex_depths_are_within_a_hundredth_of_the_minkowski_difference() {
    let (rng, mut tried) = (&mut rng(2), 0);
    for case in 0..60 {
        let [p, q] = [0; 2].map(|_| {
            let sides = point(rng, 0.45) + 0.55;
            (0..[6, 30][case % 2]).map(|_| (point(rng, 1.0) * sides).as_vec3()).collect::<Vec<_>>()
        });
        let [a, b] =
            [&p, &q].map(|points| Solid::from_tree(ObbTree::new(points, &convex_hull(points).unwrap()).unwrap()));
        let xform = pose(rng, case, 0.3);
        let differences: Vec<Vec3> =
            p.iter().flat_map(|x| q.iter().map(move |y| x - xform.transform_point(y.as_dvec3()).as_vec3())).collect();
        let height = |face: &[u32; 3]| {
            let [u, v, w] = face.map(|index| differences[index as usize].as_dvec3());
            (v - u).cross(w - u).try_normalize().map_or(f64::MAX, |normal| normal.dot(u))
        };
        let depth = convex_hull(&differences).unwrap().iter().map(height).fold(f64::MAX, f64::min);
        let Some(found) = penetration(&a, &b, &xform) else {
            assert!(depth < 1e-6);
            continue;
        };
        tried += 1;
        assert_frees(&a, &b, &xform, &found);
        assert!((depth - 1e-5..1.01 * depth + 1e-5).contains(&found.depth), "case {case}: {} for {depth}", found.depth);
    }
    assert!(tried > 40);
}

#[test]
fn concave_depths_are_near_those_of_a_dense_search() {
    let (rng, a, b) = (&mut rng(3), Solid::from_tree(gear(10, 4).tree()), Solid::from_tree(knot(48, 6).tree()));
    let mut overlapping = 0;
    for xform in (0..12).map(|_| rigid(rng, 0.5)).collect::<Vec<_>>() {
        let found = penetration(&a, &b, &xform);
        assert_eq!(found.is_some(), collide_solids(&a, &b, &xform));
        let Some(found) = found else { continue };
        overlapping += 1;
        assert_frees(&a, &b, &xform, &found);
        for shift in (0..3000).map(|_| point(rng, 1.0).normalize() * found.depth * rng.random_range(0.7..0.95)) {
            assert!(
                collide_solids(&a, &b, &Xform::new(xform.matrix(), xform.translation() + shift).unwrap()),
                "{found:?}: {shift}"
            );
        }
    }
    assert!(overlapping >= 10, "{overlapping} overlap");
}

#[test]
fn a_warm_start_follows_the_way_out_and_finds_a_shorter_one() {
    let (large, small, mut last) = (Solid::from_tree(cube(2.0).tree()), Solid::from_tree(cube(1.0).tree()), None);
    for step in 0..60 {
        let (x, y) = (0.8, 0.5 + 0.01 * f64::from(step));
        let found = penetration_from(&large, &small, &at(x, y, 0.0), last.as_ref()).unwrap();
        assert_frees(&large, &small, &at(x, y, 0.0), &found);
        assert_near(found.depth, 1.5 - x.max(y), if (30..40).contains(&step) { 0.09 } else { 1e-5 });
        last = Some(found);
    }
    assert_near(penetration_from(&large, &small, &at(0.0, 0.0, -1.4), last.as_ref()).unwrap().depth, 0.1, 1e-5);
}
