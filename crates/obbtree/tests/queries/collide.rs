use crate::common::*;
use obbtree::binary::{BinaryOptions, Bvh, Volume, binary_collide_all};
use std::ops::ControlFlow;

fn built(mesh: &Mesh, split: Split) -> ObbTree {
    let mut options = BuildOptions::default();
    options.split = split;
    ObbTree::with_options(&mesh.vertices, &mesh.triangles, options).unwrap()
}

#[test]
fn every_level_mode_and_split_agrees_with_brute_force() {
    let (rng, mut hits) = (&mut rng(1), 0);
    for case in 0..252 {
        let split = [Split::Cost, Split::Mean, Split::Median][case / 84];
        let (a, b, xform) = (built(&mesh(rng, case), split), built(&mesh(rng, case / 6), split), pose(rng, case, 1.0));
        let expected = pairs_where(&a, &b, &xform, triangles_meet);
        hits += usize::from(!expected.is_empty());
        for a in a.at_each_simd_level() {
            assert_eq!(sorted_pairs(&a, &b, &xform), expected, "case {case}");
            assert_eq!(collide(&a, &b, &xform), !expected.is_empty(), "case {case}");
            for sat_lite in [false, true] {
                let (mut options, mut pairs) = (CollideOptions::default(), Vec::new());
                options.sat_lite = sat_lite;
                let report = collide_with(&a, &b, &xform, options, Some(&mut pairs));
                pairs.sort();
                assert_eq!(
                    (pairs, report.verdict.may_collide()),
                    (expected.clone(), !expected.is_empty()),
                    "case {case}"
                );
            }
        }
    }
    assert!((100..240).contains(&hits), "{hits} hits");
}

fn assert_binary_agrees<V: Volume>(a: &Mesh, b: &Mesh, xform: &Xform, expected: &[TrianglePair]) {
    let [a, b] = [a, b].map(|mesh| Bvh::<V>::new(&mesh.vertices, &mesh.triangles).unwrap());
    for (sat_lite, sphere_pretest) in [(false, false), (true, false), (false, true)] {
        let (mut options, mut pairs) = (BinaryOptions::default(), Vec::new());
        (options.sat_lite, options.sphere_pretest) = (sat_lite, sphere_pretest);
        let report = binary_collide_all(&a, &b, xform, options, &mut pairs);
        pairs.sort();
        assert_eq!(pairs, expected, "{}", std::any::type_name::<V>());
        assert!(report.volume_tests >= report.triangle_tests && report.triangle_tests >= pairs.len() as u64);
    }
}

#[test]
fn every_kind_of_binary_tree_gives_the_same_pairs() {
    let rng = &mut rng(2);
    for case in 0..84 {
        let (a, b, xform) = (mesh(rng, case), mesh(rng, case / 6), pose(rng, case, 0.7));
        let expected = sorted_pairs(&a.tree(), &b.tree(), &xform);
        assert_binary_agrees::<Obb>(&a, &b, &xform, &expected);
        assert_binary_agrees::<Aabb>(&a, &b, &xform, &expected);
        assert_binary_agrees::<Sphere>(&a, &b, &xform, &expected);
        assert_binary_agrees::<Kdop<14>>(&a, &b, &xform, &expected);
        assert_binary_agrees::<Kdop<18>>(&a, &b, &xform, &expected);
        assert_binary_agrees::<Kdop<26>>(&a, &b, &xform, &expected);
    }
}

#[test]
fn grazing_poses_far_away_and_of_unequal_sizes_stay_exact() {
    let rng = &mut rng(3);
    for case in 0..84 {
        let (offset, scale) = ([0.0, 1e4][case % 2], [1.0, 1e-3, 1e-7][case % 3]);
        let (a, b) = (mesh(rng, case / 2).map(|v| v + offset).tree(), mesh(rng, case / 12).tree());
        // A corner of B lands on an edge of A, to within rounding.
        let ([p, q, _], matrix) = (triangles(&a, &Xform::IDENTITY)[0], pose(rng, case, 1.0).matrix() * scale);
        let xform = Xform::new(matrix, p.midpoint(q) - matrix * b.vertices()[0].as_dvec3()).unwrap();
        assert_eq!(sorted_pairs(&a, &b, &xform), pairs_where(&a, &b, &xform, triangles_meet), "case {case}");
    }
}

#[test]
fn units_change_no_pair() {
    let (a, b, xform) = (gear(10, 4), knot(48, 6), rigid(&mut rng(4), 0.3));
    let expected = sorted_pairs(&a.tree(), &b.tree(), &xform);
    assert!(expected.len() > 50);
    for unit in [-40, -20, 20, 40].map(|power| 2_f32.powi(power)) {
        let [a, b] = [&a, &b].map(|mesh| mesh.clone().map(|vertex| vertex * unit).tree());
        let xform = Xform::new(xform.matrix(), xform.translation() * f64::from(unit)).unwrap();
        assert_eq!(sorted_pairs(&a, &b, &xform), expected);
    }
}

#[test]
fn touching_and_coplanar_cubes_collide() {
    let unit = block([0.0; 3], [1.0; 3]);
    assert!(collide(&unit, &block([0.0, 1.0, 0.0], [1.0, 2.0, 1.0]), &Xform::IDENTITY));
    assert!(!collide(&unit, &unit, &at(0.0, 1.0_f64.next_up(), 0.0)));
    assert!(collide(&block([0.0; 3], [2.0; 3]), &block([1.0, 0.0, 0.0], [3.0, 2.0, 2.0]), &Xform::IDENTITY));
}

#[test]
fn a_triangle_without_area_is_its_point() {
    let (cube, dot) = (cube(1.0).tree(), ObbTree::new(&[Vec3::ZERO], &[[0; 3]]).unwrap());
    assert_eq!([10.0, 0.0, 0.5].map(|x| collide(&cube, &dot, &at(x, 0.0, 0.0))), [false, false, true]);
}

#[test]
fn a_visitor_can_stop() {
    let (tree, mut seen) = (knot(48, 6).tree(), 0);
    collide_each(&tree, &tree, &Xform::IDENTITY, |_| {
        seen += 1;
        if seen == 3 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    assert_eq!(seen, 3);
}

#[test]
fn a_spent_budget_is_undecided() {
    let (outer, inner, mut options) = (sphere(1.0, 16).tree(), sphere(0.99, 16).tree(), CollideOptions::default());
    let whole = collide_with(&outer, &inner, &Xform::IDENTITY, options, None);
    assert_eq!((whole.verdict, whole.ran_out), (Verdict::Apart, false));
    options.budget = Some(500);
    let cut = collide_with(&outer, &inner, &Xform::IDENTITY, options, None);
    assert_eq!((cut.verdict, cut.verdict.may_collide(), cut.ran_out), (Verdict::Undecided, true, true));
    assert!((500..=628).contains(&(cut.volume_tests + cut.triangle_tests)));
    options.budget = Some(whole.volume_tests + whole.triangle_tests + 1);
    assert_eq!(collide_with(&outer, &inner, &Xform::IDENTITY, options, None), whole);
}

#[test]
fn full_stacks_drop_nothing() {
    let heap = ObbTree::new(&[Vec3::ZERO, Vec3::X, Vec3::Y], &[[0, 1, 2]; 700]).unwrap();
    let upright = Xform::from_rotation_translation(DQuat::from_rotation_x(1.0), [0.1, 0.1, -0.1]).unwrap();
    let (mut pairs, mut near) = (sorted_pairs(&heap, &heap, &upright), Vec::new());
    pairs.dedup();
    within_all(&heap, &heap, &upright, 0.1, &mut near).unwrap();
    assert_eq!([pairs.len(), near.len()], [700 * 700; 2]);
}

/// Every place looks as promising as any other, so the search fills its list.
#[test]
fn one_spike_between_close_shells_is_found() {
    let (rng, outer, inner) = (&mut rng(6), sphere(1.0, 24).tree(), sphere(0.99, 20));
    for case in 0..20 {
        let (tip, xform) = (inner.vertices[rng.random_range(0..inner.vertices.len())], rigid(rng, 1e-4));
        let is_hit = case % 4 > 0;
        let spiked = inner.clone().map(|vertex| if is_hit && vertex == tip { vertex * 1.011 } else { vertex }).tree();
        for outer in outer.at_each_simd_level() {
            assert_eq!(collide(&outer, &spiked, &xform), is_hit, "case {case}");
            assert_eq!(within(&outer, &spiked, &xform, 1e-3), Ok(is_hit), "case {case}");
        }
    }
}

#[test]
fn batches_answer_each_pose_in_order() {
    let (rng, a, b) = (&mut rng(5), gear(10, 4).tree(), knot(48, 6).tree());
    let poses: Vec<Xform> = (0..200).map(|index| rigid(rng, if index < 50 { 1e3 } else { 1.5 })).collect();
    let hits: Vec<bool> = poses.iter().map(|pose| collide(&a, &b, pose)).collect();
    let gaps: Vec<Distance> = poses.iter().map(|pose| distance(&a, &b, pose)).collect();
    let expected = (hits.iter().position(|&hit| hit), hits, gaps);
    for threads in [1, 3] {
        let found = || (first_collision(&a, &b, &poses), collide_batch(&a, &b, &poses), distance_batch(&a, &b, &poses));
        assert_eq!(on_threads(threads, found), expected);
    }
    assert_eq!((expected.0 >= Some(50), first_collision(&a, &b, &poses[..50])), (true, None));
}

/// The scene uses no sines, so that it has the same bits on every platform.
#[test]
fn the_pairs_of_a_fixed_scene_are_pinned() {
    let bumpy = |seed: f32| cuboid(Vec3::ONE, 12).map(|p| p / (p.length() + 0.3 * (p.x * p.y + seed * p.z).abs()));
    let poses = (0..14).map(|step| {
        let (turn, stretch) = (DQuat::from_xyzw(1.0, f64::from(step), 2.0, 3.0), 1.0 + f64::from(step % 2) / 4.0);
        Xform::from_scale_rotation_translation([stretch, 1.0, 1.0], turn, [f64::from(step) / 8.0, 0.0, 0.25]).unwrap()
    });
    let hash = |a: &ObbTree, b: &ObbTree, pairs_of: &dyn Fn(&ObbTree, &ObbTree, &Xform) -> Vec<TrianglePair>| {
        let words = poses.clone().flat_map(|pose| pairs_of(a, b, &pose)).flat_map(|pair| [pair.a, pair.b]);
        words.fold(0xcbf2_9ce4_8422_2325_u64, |hash, word| (hash ^ u64::from(word)).wrapping_mul(0x100_0000_01b3))
    };
    const PINNED: u64 = 12_410_547_333_008_707_626;
    for threads in [1, 2, 5] {
        let (a, b) = on_threads(threads, || (bumpy(0.5).tree(), bumpy(-1.0).tree()));
        a.at_each_simd_level().iter().for_each(|a| assert_eq!(hash(a, &b, &sorted_pairs), PINNED));
    }
    let by_brute_force = |a: &ObbTree, b: &ObbTree, pose: &Xform| pairs_where(a, b, pose, triangles_meet);
    assert_eq!(hash(&bumpy(0.5).tree(), &bumpy(-1.0).tree(), &by_brute_force), PINNED);
}
