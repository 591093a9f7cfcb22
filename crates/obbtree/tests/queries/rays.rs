use crate::common::*;

#[test]
fn rays_and_segments_agree_with_brute_force() {
    let (rng, mut hits) = (&mut rng(1), 0);
    for case in 0..84 {
        let (tree, xform) = (mesh(rng, case).tree(), pose(rng, case, 0.5));
        let (moved, levels) = (triangles(&tree, &xform), tree.at_each_simd_level());
        for shot in 0..60 {
            let (from, to) = (point(rng, [2.0, 1e3][shot % 5 / 4]), point(rng, 0.7));
            let (ray, end) = if shot % 2 == 0 {
                (Ray::segment(from, to), to)
            } else {
                (Ray::new(from, to - from), from.lerp(to, 1e3))
            };
            let expected: Vec<u32> =
                (0..moved.len() as u32).filter(|&at| triangles_meet(&[from, end, end], &moved[at as usize])).collect();
            let (ray, tree, mut all) = (ray.unwrap(), &levels[shot % levels.len()], Vec::new());
            ray.cast_all(tree, &xform, &mut all);
            assert!(all.is_sorted_by_key(|hit| hit.t));
            assert_eq!((ray.cast(tree, &xform), ray.collide(tree, &xform)), (all.first().copied(), !all.is_empty()));
            for hit in &all {
                let [a, b, c] = moved[hit.triangle as usize];
                assert!(from.lerp(to, hit.t).abs_diff_eq(DMat3::from_cols(a, b, c) * hit.barycentrics, 1e-7));
                assert!(hit.normal.is_normalized() && hit.normal.dot(b - a).abs() < 1e-7);
            }
            all.sort_by_key(|hit| hit.triangle);
            assert!(all.iter().map(|hit| hit.triangle).eq(expected), "case {case}");
            hits += all.len();
        }
    }
    assert!(hits > 2000);
}

#[test]
fn no_ray_slips_through_a_vertex_or_edge() {
    let rng = &mut rng(2);
    for case in 0..14 {
        let offset = Vec3::splat([0.0, 1e4][case % 2]);
        let (tree, xform) = (sphere(1.0, 6).map(|vertex| vertex + offset).tree(), pose(rng, case, 1e6));
        let origin = xform.transform_point(offset.as_dvec3() + point(rng, 0.3));
        for target in triangles(&tree, &xform)
            .into_iter()
            .flat_map(|[a, b, c]| [a, b, c, a.midpoint(b), b.midpoint(c), c.midpoint(a)])
        {
            let hit = Ray::new(origin, target - origin).unwrap().cast(&tree, &xform).unwrap();
            assert_near(hit.t, 1.0, 1e-6);
            assert!(hit.normal.dot(target - origin) > 0.0, "the normal points out, under a mirror too");
        }
    }
}

#[test]
fn rays_that_graze_start_or_end_on_a_surface_hit() {
    let t = |ray: Result<Ray, Error>| ray.unwrap().cast(&floor(1.0, 4).tree(), &Xform::IDENTITY).map(|hit| hit.t);
    assert_eq!(t(Ray::new([-3.0, 0.1, 0.0], [2.0, 0.0, 0.0])), Some(1.0));
    assert_eq!(t(Ray::new([0.1, 0.2, 0.0], DVec3::Z)), Some(0.0));
    assert_eq!(t(Ray::segment([0.3, 0.0, 1.0], [0.1, 0.2, 0.0])), Some(1.0));
    assert_eq!(t(Ray::segment([0.3, 0.0, 1.0], [0.1, 0.2, 1e-30])), None);
    assert_eq!(t(Ray::new([0.1, 0.2, 1e15], -DVec3::Z)), Some(1e15));
}

#[test]
fn normals_have_unit_length_in_any_units() {
    for unit in [-20, 20].map(|power| 2_f64.powi(power)) {
        let hit =
            Ray::new(DVec3::X * unit, -DVec3::X).unwrap().cast(&cube(unit as f32).tree(), &Xform::IDENTITY).unwrap();
        assert_eq!((hit.t, hit.normal), (0.5 * unit, DVec3::X));
    }
}

#[test]
fn the_first_hit_is_found_among_sheets_that_f32_cannot_tell_apart() {
    let (rng, sheet) = (&mut rng(3), floor(1.0, 5));
    for spacing in [1e-9, 1e-6, 1e-5, 1e-3] {
        // Heights in no order, so that the first in the tree is not the first along the ray.
        let heights = [3.0, 0.0, 4.0, 1.0, 2.0].map(|level| level * spacing);
        let raised = |height: f32| sheet.clone().map(|vertex| vertex.with_z(height));
        let stack = heights[1..].iter().fold(raised(heights[0]), |stack, &height| stack.joined(&raised(height)));
        for tree in stack.tree().at_each_simd_level() {
            for shot in 0..200 {
                let (from, slant) = (point(rng, 0.5), point(rng, 0.2) * f64::from(shot % 2));
                for (start, speed, level) in [(1.0, -1.0, 2), (-1.0, 1.0, 1), (1.5 * f64::from(spacing), 1.0, 4)] {
                    let hit = Ray::new(from.with_z(start), slant.with_z(speed)).unwrap().cast(&tree, &Xform::IDENTITY);
                    let hit = hit.unwrap();
                    assert_eq!(hit.triangle as usize / sheet.triangles.len(), level);
                    assert_near(hit.t, (f64::from(heights[level]) - start) / speed, 1e-14);
                }
            }
        }
    }
}

#[test]
fn a_batch_gives_each_ray_its_own_answer() {
    let rng = &mut rng(9);
    for case in 0..14 {
        let (tree, xform) = (mesh(rng, case).tree(), pose(rng, case, 0.3));
        let ray = |index: usize| {
            let (from, to) = (point(rng, 2.0), point(rng, 0.8));
            [Ray::new(from, to - from), Ray::segment(from, to), Ray::new(to, DVec3::Z)][index % 3].unwrap()
        };
        let rays: Vec<Ray> = (0..[0, 1, 33, 2500][case % 4]).map(ray).collect();
        let expected: Vec<_> = rays.iter().map(|ray| ray.cast(&tree, &xform)).collect();
        for tree in tree.at_each_simd_level() {
            assert!(on_threads(3, || cast_batch(&rays, &tree, &xform)) == expected, "case {case}");
        }
        assert!(tree.triangle_count() < 100 || rays.len() < 100 || expected.iter().any(Option::is_some), "case {case}");
    }
}

#[test]
fn a_batch_agrees_where_rays_tie_graze_or_meet_many_leaves() {
    let (rng, sheet) = (&mut rng(10), floor(1.0, 6));
    let stack = (1..40)
        .fold(sheet.clone(), |stack, level| stack.joined(&sheet.clone().map(|own| own.with_z(level as f32 * 1e-8))));
    for tree in [stack, soup(rng, 3000), sphere(1.0, 8), sheet].map(|mesh| mesh.tree()) {
        let ray = |at: usize| {
            let [a, b, c] = tree.corners(rng.random_range(0..tree.triangle_count() as u32));
            let (from, to) =
                ([point(rng, 2.0), a + (a - c) * 9.0][at % 2], [a, a.midpoint(b), (a + b + c) / 3.0][at % 3]);
            [Ray::new(from, to - from), Ray::segment(from, to), Ray::new(from, to - from).ok()?.up_to(1.0)][at % 7 % 3]
                .ok()
        };
        let rays: Vec<Ray> = (0..1500).filter_map(ray).collect();
        let expected: Vec<_> = rays.iter().map(|ray| ray.cast(&tree, &Xform::IDENTITY)).collect();
        assert!(cast_batch(&rays, &tree, &Xform::IDENTITY) == expected && expected.iter().flatten().count() > 500);
    }
}

#[test]
fn a_batch_in_a_scene_agrees_with_single_rays() {
    let (rng, mut scene, level) = (&mut rng(11), Scene::new(), std::sync::Arc::new(bowl(24, 8).tree()));
    scene.insert_shape(Shape::sphere(DVec3::ZERO, 0.2).unwrap(), &at(0.2, 0.0, 0.3)).unwrap();
    // The twins tie on every ray.
    let twins = [(); 2].map(|()| scene.insert(level.clone(), &Xform::IDENTITY).unwrap());
    (0..20).for_each(|_| _ = scene.insert(cube(0.1).tree().into(), &rigid(rng, 1.0)).unwrap());
    let rays: Vec<Ray> = (0..3000).map(|_| Ray::new(point(rng, 0.5), point(rng, 1.0)).unwrap()).collect();
    let snapshot = scene.update();
    for excluded in [&[][..], &twins[..1], &twins] {
        let mut filter = Filter::default();
        filter.excluded = excluded;
        assert!(
            snapshot.cast_batch(&rays, &filter).into_iter().eq(rays.iter().map(|ray| snapshot.first_hit(ray, &filter)))
        );
    }
}
