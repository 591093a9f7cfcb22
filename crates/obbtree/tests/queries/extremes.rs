//! Inputs that have their own paths: drift, remoteness, ties, vast differences of size and map coordinates.

use crate::common::*;

/// A box of 2 x 1 x 0.5 around (500000.01, 5400000.02, 0), in format 2.
const FORMAT_2: &[u8] = include_bytes!("../data/box-format-2.obbt");
const SITE: DVec3 = DVec3::new(500_000.01, 5_400_000.02, 0.0);

fn at_site(mesh: &Mesh) -> ObbTree {
    let vertices: Vec<DVec3> = mesh.vertices.iter().map(|vertex| SITE + vertex.as_dvec3()).collect();
    ObbTree::from_f64(&vertices, &mesh.triangles, BuildOptions::default()).unwrap()
}

fn all_corners(tree: &ObbTree, xform: &Xform) -> Vec<Triangle> {
    let positions = tree.positions();
    tree.triangles()
        .iter()
        .map(|triangle| triangle.map(|vertex| xform.transform_point(positions[vertex as usize])))
        .collect()
}

#[track_caller]
fn assert_like_brute_force(a: &ObbTree, b: &ObbTree, xform: &Xform, error: f64) {
    let (own, other, mut pairs, mut least) =
        (all_corners(a, &Xform::IDENTITY), all_corners(b, xform), Vec::new(), f64::MAX);
    for ((a, p), (b, q)) in (0..).zip(&own).flat_map(|p| (0..).zip(&other).map(move |q| (p, q))) {
        pairs.extend(triangles_meet(p, q).then_some(TrianglePair { a, b }));
        least = if pairs.is_empty() { least.min(triangle_gap(p, q)) } else { 0.0 };
    }
    assert_eq!((collide(a, b, xform), sorted_pairs(a, b, xform)), (!pairs.is_empty(), pairs));
    assert_near(distance(a, b, xform).distance, least, error);
    assert!(
        within(a, b, xform, least + error).unwrap()
            && (least < 2.0 * error || !within(a, b, xform, least - error).unwrap())
    );
}

#[test]
fn drifted_stretched_and_remote_poses_are_exact() {
    let (rng, a, b) = (&mut rng(1), ring(0.6, 0.2, 10, 5).tree(), knot(16, 3).tree());
    for case in 0..150 {
        let drift = DMat3::from_cols(point(rng, 1.0), point(rng, 1.0), point(rng, 1.0))
            * [1e-5, 1e-3, 3e-3, 0.4, 20.0][case % 5];
        let start = rigid(rng, [1.5, 1.5, 1e3][case % 3]);
        assert_like_brute_force(
            &a,
            &b,
            &Xform::new(start.matrix() * (DMat3::IDENTITY + drift), start.translation()).unwrap(),
            1e-9,
        );
    }
}

#[test]
fn a_drifted_sweep_stops_just_short() {
    let (rng, a, b) = (&mut rng(2), gear(8, 3).tree(), knot(24, 4).tree());
    let mut hits = 0;
    for case in 0..40 {
        let drift = DMat3::IDENTITY + DMat3::from_cols(point(rng, 1e-3), point(rng, 1e-3), point(rng, 1e-3));
        let [from, to] = [4.0, 0.3]
            .map(|far| Xform::new(DMat3::from_quat(rotation(rng)) * drift, point(rng, 1.0).normalize() * far).unwrap());
        let motion = Motion::new(&from, &to).unwrap();
        let time = sweep(&a, &b, &motion, 1e-5).unwrap().map(|impact| impact.time);
        assert!(
            (0..50).all(|step| !collide(&a, &b, &motion.at(time.unwrap_or(1.0) * f64::from(step) / 49.0))),
            "case {case}"
        );
        assert!(time.is_none_or(|time| distance(&a, &b, &motion.at(time)).distance <= 1e-5), "case {case}");
        assert!(Shape::sphere([0.0; 3], 0.1).unwrap().sweep(&a, &Xform::IDENTITY, &motion, 1e-5).is_ok());
        hits += usize::from(time.is_some_and(|time| time > 0.0));
    }
    assert!(hits > 30, "{hits} hits");
}

#[test]
fn a_shaft_turns_freely_in_its_bore() {
    let tube = |radius: f32| {
        floor(1.0, 48)
            .map(|flat| (obbtree::glam::Vec2::from_angle(flat.x * std::f32::consts::PI) * radius).extend(flat.y))
            .tree()
    };
    let spin = Motion::new(
        &Xform::IDENTITY,
        &Xform::from_rotation_translation(DQuat::from_rotation_z(1.0), [0.0; 3]).unwrap(),
    )
    .unwrap();
    assert_eq!(sweep(&tube(1.01), &tube(1.0), &spin, 1e-4), Ok(None));
    assert!(sweep(&tube(1.001), &tube(1.0), &spin, 1e-5).unwrap().is_some_and(|impact| !impact.ran_out));
}

#[test]
fn parallel_planes_have_their_gap_and_one_witness() {
    let plane = floor(1.0, 24).tree();
    for (gap, tilt) in [1e-3, 1.0, 100.0, 1e9].into_iter().flat_map(|gap| [(gap, 0.0), (gap, 1e-8)]) {
        let xform = Xform::from_rotation_translation(DQuat::from_rotation_x(tilt), [0.0, 0.0, gap]).unwrap();
        let (found, mut cache) = (distance(&plane, &plane, &xform), Cache::default());
        assert_near(found.distance, gap - tilt, 1e-12 * (1.0 + gap));
        cache.distance(&plane, &plane, &at(1.9, 1.9, gap));
        assert_eq!(cache.distance(&plane, &plane, &xform), found);
        plane.at_each_simd_level().iter().for_each(|own| assert_eq!(distance(own, &plane, &xform), found));
    }
}

#[test]
fn a_model_on_a_vast_ground_and_a_grain_on_terrain_are_exact() {
    let (rng, body) = (&mut rng(3), knot(12, 3));
    let grounded = ring(0.6, 0.2, 24, 6).joined(&floor(1e5, 1).map(|corner| corner + Vec3::new(3e4, 0.0, -0.9))).tree();
    let (terrain, grain) =
        (floor(1e3, 6).map(|flat| flat.with_z(0.1 * flat.x)).tree(), body.clone().map(|vertex| vertex * 1e-3).tree());
    assert!(grounded.is_layered() && ObbTree::from_bytes(&grounded.to_bytes()).unwrap().is_layered());
    for _ in 0..30 {
        let (xform, x) = (rigid(rng, 1.2), f64::from(rng.random_range(-2..3)) * 1e3 / 3.0);
        assert_like_brute_force(&grounded, &body.tree(), &xform, 1e-8);
        assert_like_brute_force(&body.tree(), &grounded, &xform, 1e-8);
        let resting = Xform::new(xform.matrix(), DVec3::new(x, 0.0, 0.1 * x) + xform.translation() * 1e-3).unwrap();
        assert_like_brute_force(&terrain, &grain, &resting, 1e-10);
    }
    let ray = Ray::new([0.6, 0.0, 5.0], -DVec3::Z).unwrap();
    assert!(ray.cast(&grounded, &Xform::IDENTITY).is_some_and(|hit| hit.t < 5.0));
    assert_near(nearest_point([9.0, 9.0, 0.1], &grounded, &Xform::IDENTITY).unwrap().distance, 1.0, 1e-6);
}

#[test]
fn models_far_apart_on_one_ground_each_get_a_layer_and_are_exact() {
    let (rng, body, model) = (&mut rng(8), knot(12, 3).tree(), ring(0.6, 0.2, 16, 5));
    let places = [Vec3::ZERO, Vec3::new(5e4, 5e4, 0.0), Vec3::new(-4e4, 9.0, 0.0)];
    let ground = floor(1e5, 1).map(|corner| corner.with_z(-0.9));
    let world = places.iter().fold(ground, |world, &place| world.joined(&model.clone().map(|own| own + place))).tree();
    assert!(world.layers().count() > places.len());
    for place in places.repeat(6) {
        assert_like_brute_force(&world, &body, &rigid(rng, 1.2).shifted(place.into()), 1e-8);
    }
}

#[test]
fn map_coordinates_keep_their_detail() {
    let (rng, a, b) = (&mut rng(4), at_site(&ring(0.6, 0.2, 10, 5)), knot(16, 3));
    for _ in 0..30 {
        assert_like_brute_force(&a, &b.tree(), &rigid(rng, 1.2).shifted(SITE), 1e-8);
    }
    let wide: Vec<DVec3> = b.vertices.iter().map(|vertex| vertex.as_dvec3()).collect();
    assert_eq!(
        ObbTree::from_f64(&wide, &b.triangles, BuildOptions::default()).unwrap().to_bytes(),
        b.tree().to_bytes()
    );
    assert_near(Solid::from_tree(at_site(&cube(0.1))).mass_properties().unwrap().mass, 1e-3, 1e-9);
    assert_eq!(
        ObbTree::from_f64(&[DVec3::NAN], &[[0; 3]], BuildOptions::default()).err(),
        Some(Error::VertexNotFinite { vertex: 0 })
    );
}

#[test]
fn a_file_of_format_2_opens_whole() {
    let (tree, expected) = (ObbTree::from_bytes(FORMAT_2).unwrap(), at_site(&cuboid(Vec3::new(1.0, 0.5, 0.25), 2)));
    assert_eq!(
        (tree.positions(), tree.triangles(), tree.to_bytes()),
        (expected.positions(), expected.triangles(), FORMAT_2.to_vec())
    );
    assert_near(distance(&tree, &tree, &at(0.0, 1.04, 0.0)).distance, 0.04, 1e-8);
}

#[test]
fn a_ray_aimed_exactly_at_a_corner_hits_it_and_one_beside_it_does_not() {
    let (rng, corner) =
        (&mut rng(5), ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]]).unwrap());
    for case in 0..500 {
        // Every other one lies in the triangle's plane, and only grazes the corner.
        let from = point(rng, 1.0).abs() * [DVec3::ONE, DVec3::new(1.0, -1.0, 0.0)][case % 2];
        let hit = Ray::new(from, -from).unwrap().cast(&corner, &Xform::IDENTITY);
        assert!(hit.is_some_and(|hit| (hit.t - 1.0).abs() < 1e-9), "case {case}");
        assert!(
            !Ray::new(from, -from.with_x(from.x.next_up())).unwrap().collide(&corner, &Xform::IDENTITY),
            "case {case}"
        );
    }
}

#[test]
fn barycentrics_give_their_point_on_a_triangle_without_area() {
    let ends = [[0.75, -0.5, 0.25], [0.25, -0.375, 0.75], [0.5, -0.4375, 0.5]];
    let (needle, mut hits) = (ObbTree::new(&ends, &[[0, 1, 2]]).unwrap(), 0);
    for step in 0..2000 {
        let pose =
            Xform::from_rotation_translation(DQuat::from_rotation_z(f64::from(step / 8) / 70.0), [0.0; 3]).unwrap();
        let [a, b, c] = triangles(&needle, &pose)[0];
        let Some(hit) =
            Ray::new(a.lerp(b, f64::from(step % 8) / 8.0).with_z(2.0), -DVec3::Z).unwrap().cast(&needle, &pose)
        else {
            continue;
        };
        assert_near((DMat3::from_cols(a, b, c) * hit.barycentrics).distance(hit.point), 0.0, 1e-7);
        hits += 1;
    }
    assert!(hits > 200, "{hits} hits");
}

#[test]
fn stretched_bodies_in_a_scene_collide_just_when_their_distance_is_0() {
    let body = std::sync::Arc::new(cube(2.0).tree());
    for (width, gap) in (1..40).flat_map(|step| [-1e-9, 0.0, 1e-9].map(|gap| (f64::from(step) * 0.13, gap))) {
        let mut scene = Scene::new();
        let stretched = |x: f64| Xform::new(DMat3::from_diagonal(DVec3::new(width, 1.0, 2.0)), DVec3::X * x).unwrap();
        let [first, _] = [0.0, 2.0 * width + gap].map(|x| scene.insert(body.clone(), &stretched(x)).unwrap());
        let (snapshot, expected) = (scene.update(), gap.max(0.0));
        let found = snapshot.nearest_to_body(first).unwrap().unwrap().1.distance;
        assert_eq!(snapshot.any_collision().is_some(), found == 0.0);
        assert_near(found, expected, 1e-13);
    }
}

#[test]
fn a_cache_changes_no_answer_along_a_path_or_after_a_refit() {
    let (mut a, b, mut cache, mut hits) = (gear(8, 3).tree(), knot(24, 4).tree(), Cache::default(), 0);
    for frame in 0..3000 {
        let time = f64::from(frame) / 500.0;
        let xform =
            Xform::from_rotation_translation(DQuat::from_rotation_y(time), [2.5 * time.cos(), 0.3, 0.2]).unwrap();
        if frame % 700 == 100 {
            a.refit(&gear(8, 3).map(|vertex| vertex * (1.0 + (frame % 3) as f32)).vertices).unwrap();
        }
        assert_eq!(cache.collide(&a, &b, &xform), collide(&a, &b, &xform), "frame {frame}");
        hits += usize::from(collide(&a, &b, &xform));
    }
    assert!((300..2700).contains(&hits));
}

#[test]
fn a_cache_sees_the_first_touch_at_any_speed_and_from_any_start() {
    let (ground, block) = (floor(2.0, 8).tree(), cube(1.0).tree());
    for step in [2, 6, 9, 20].map(|power| 0.5_f64.powi(power)) {
        for first_frame in 1..80 {
            let mut cache = Cache::default();
            for frames_left in (-1..=first_frame).rev() {
                let xform = Xform::from_translation([0.1, 0.2, 0.5 + step * f64::from(frames_left)]).unwrap();
                assert_eq!(cache.collide(&ground, &block, &xform), frames_left <= 0, "{frames_left} of {first_frame}");
            }
        }
    }
}

#[test]
fn self_intersections_of_a_crumpled_sheet_are_those_of_brute_force() {
    let rng = &mut rng(6);
    for reach in [0.0, 0.02, 0.3] {
        let mut mesh = floor(1.0, 12);
        mesh.vertices.iter_mut().for_each(|vertex| *vertex += point(rng, reach).as_vec3());
        let (tree, mut pairs) = (mesh.tree(), Vec::new());
        self_intersections(&tree, &mut pairs);
        let shared = |pair: &TrianglePair| {
            mesh.triangles[pair.a as usize]
                .iter()
                .filter(|vertex| mesh.triangles[pair.b as usize].contains(vertex))
                .count()
        };
        // Shrunk a little, triangles in general position part where they share only corners.
        let shrunk = |[a, b, c]: Triangle| [a, b, c].map(|corner| corner.lerp((a + b + c) / 3.0, 1e-9));
        let corners = triangles(&tree, &Xform::IDENTITY);
        let mut expected = sorted_pairs(&tree, &tree, &Xform::IDENTITY);
        expected.retain(|pair| {
            pair.a < pair.b
                && shared(pair) < 2
                && triangles_meet(&shrunk(corners[pair.a as usize]), &shrunk(corners[pair.b as usize]))
        });
        assert!(pairs == expected && pairs.is_empty() == (reach < 0.1), "{} for {}", pairs.len(), expected.len());
    }
}
