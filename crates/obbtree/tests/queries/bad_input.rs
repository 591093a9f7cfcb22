use crate::common::*;
use obbtree::glam::{DMat4, Mat4, Quat};

#[test]
fn a_bad_mesh_is_named() {
    let refusal = |vertices: &[Vec3], triangles: &[[u32; 3]]| ObbTree::new(vertices, triangles).unwrap_err();
    assert_eq!(refusal(&[Vec3::ZERO], &[]), Error::NoTriangles);
    assert_eq!(
        refusal(&[Vec3::ZERO; 3], &[[0, 1, 2], [0, 3, 1]]),
        Error::IndexOutOfRange { triangle: 1, index: 3, vertex_count: 3 }
    );
    assert_eq!(refusal(&[Vec3::ZERO, Vec3::NAN], &[[0, 1, 0]]), Error::VertexNotFinite { vertex: 1 });
    assert_eq!(refusal(&[Vec3::INFINITY], &[[0; 3]]), Error::VertexNotFinite { vertex: 0 });
    assert_eq!(refusal(&[Vec3::splat(1e16)], &[[0; 3]]), Error::VertexTooLarge { vertex: 0 });
}

#[test]
fn a_bad_pose_is_refused() {
    assert_eq!(Xform::from_translation(Vec3::NAN), Err(Error::PoseNotFinite));
    assert_eq!(Xform::from_translation([1e16, 0.0, 0.0]), Err(Error::PoseOutOfRange));
    assert_eq!(Xform::try_from(Mat4::from_scale(Vec3::new(1.0, 0.0, 1.0))), Err(Error::SingularPose));
    assert_eq!(
        Xform::from_rotation_translation(Quat::from_xyzw(0.0, 0.0, 0.0, 0.0), Vec3::ZERO),
        Err(Error::SingularPose)
    );
    assert_eq!(
        Xform::new(DMat3::from_cols(DVec3::X, DVec3::Y, DVec3::X + DVec3::Y), DVec3::ZERO),
        Err(Error::SingularPose)
    );
    assert_eq!(Xform::try_from(DMat4::from_cols_array(&[1.0; 16])), Err(Error::PoseNotAffine));
    assert_eq!(
        Motion::new(&Xform::IDENTITY, &Xform::new(-DMat3::IDENTITY, DVec3::ZERO).unwrap()),
        Err(Error::MotionMirrors)
    );
}

#[test]
fn a_long_quaternion_acts_as_its_rotation() {
    let turn = DQuat::from_rotation_z(std::f64::consts::FRAC_PI_2);
    let moved = Xform::from_rotation_translation(turn * 1.01, DVec3::ZERO).unwrap().transform_point(DVec3::X);
    assert!(moved.abs_diff_eq(DVec3::Y, 1e-15));
}

#[test]
fn between_stays_precise_in_a_large_world() {
    let turn = rotation(&mut rng(1));
    let world = |x: f64| Xform::from_rotation_translation(turn, [1e12 + x, 0.0, 0.0]).unwrap();
    assert_near(Xform::between(world(0.0), world(0.25)).unwrap().translation().length(), 0.25, 1e-15);
}

#[test]
fn bad_numbers_are_refused_by_the_queries_that_take_them() {
    let (tree, still) = (&cube(1.0).tree(), &Xform::IDENTITY);
    for bad in [f64::NAN, f64::INFINITY, -1.0] {
        let mut options = DistanceOptions::default();
        options.relative_error = bad;
        assert_eq!(within(tree, tree, still, bad), Err(Error::BadArgument { what: "margin" }));
        assert!(distance_with(tree, tree, still, options).is_err());
        assert!(contacts(tree, tree, still, bad, &mut Manifolds::default()).is_err());
        assert!(sweep(tree, tree, &Motion::new(still, still).unwrap(), bad).is_err());
        assert!(Shape::sphere(DVec3::ZERO, bad).is_err() && Scene::with_margin(bad).is_err());
        assert!(Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, [1.0, bad, 1.0]).is_err());
    }
    assert!(Ray::new(DVec3::ZERO, DVec3::ZERO).is_err() && Ray::new(DVec3::NAN, DVec3::X).is_err());
    assert!(nearest_point(DVec3::NAN, tree, still).is_err() && Shape::plane(DVec3::ZERO, DVec3::ZERO).is_err());
}

#[test]
fn extreme_scales_and_distances_give_finite_answers() {
    let (rng, mut manifolds) = (&mut rng(2), Manifolds::default());
    for case in 0..300 {
        let mut power = |choices: &[i32]| 10_f64.powi(choices[rng.random_range(0..choices.len())]);
        let (sizes, scale, reach) =
            ([power(&[-30, -12, 0, 12]), power(&[-12, 0, 12])], power(&[-20, -6, 0, 0, 20]), power(&[-12, 0, 14]));
        let [a, b] = sizes.map(|size| soup(rng, 1 + case as u32 % 20).map(|vertex| vertex * size as f32).tree());
        let xform = Xform::new(pose(rng, case, 1.0).matrix() * scale, point(rng, reach)).unwrap();
        let (pairs, gap) = (pairs_where(&a, &b, &xform, triangles_meet), distance(&a, &b, &xform));
        assert_eq!(sorted_pairs(&a, &b, &xform), pairs, "case {case}");
        assert!(gap.distance.is_finite() && (gap.distance == 0.0) != pairs.is_empty(), "case {case}: {gap:?}");
        contacts(&a, &b, &xform, sizes[0], &mut manifolds).unwrap();
        assert!(
            manifolds.iter().all(|found| found.normal().is_normalized() && found.depth().is_finite()),
            "case {case}"
        );
        assert!(nearest_point(point(rng, reach), &b, &xform).unwrap().distance.is_finite(), "case {case}");
    }
}

#[test]
fn a_refusal_names_its_true_cause() {
    let (tree, still) = (&cube(1.0).tree(), &Xform::IDENTITY);
    let scaled = |scale: [f64; 3]| Xform::from_scale_rotation_translation(scale, DQuat::IDENTITY, [0.0; 3]).unwrap();
    let refusal = |shape: Result<Shape, Error>, to: &Xform| {
        shape.unwrap().sweep(tree, still, &Motion::new(still, to).unwrap(), 1e-4).unwrap_err().to_string()
    };
    assert!(refusal(Shape::plane(DVec3::ZERO, DVec3::Z), still).contains("a plane"));
    assert!(refusal(Shape::sphere(DVec3::ZERO, 1.0), &scaled([2.0; 3])).contains("scales"));
    assert!(Motion::new(still, &scaled([1.0, 1.0, 1e-7])).unwrap_err().to_string().contains("stretch"));
    assert!(Motion::new(still, still).unwrap().about(DVec3::NAN).unwrap_err().to_string().contains("pivot"));
    assert_eq!(scaled([1e20; 3]).compose(&scaled([1e20; 3])), Err(Error::PoseOutOfRange));
}

#[test]
fn rays_and_shapes_give_back_what_they_were_made_of() {
    let (tree, ray) = (cube(2.0).tree(), Ray::new([0.0, 0.0, 5.0], [0.0, 0.0, -2.0]).unwrap());
    assert_eq!((ray.origin().z, ray.direction().z, ray.max_t()), (5.0, -2.0, f64::INFINITY));
    let hit_up_to = |max_t: f64| ray.up_to(max_t).unwrap().cast(&tree, &Xform::IDENTITY).map(|hit| hit.t);
    assert_eq!([1.999_999_999, 2.0].map(hit_up_to), [None, Some(2.0)]);
    assert!(!ray.up_to(1.999_999_999).unwrap().collide(&tree, &Xform::IDENTITY) && ray.up_to(f64::NAN).is_err());
    let cone = Shape::cone(DVec3::X, DVec3::Y, 0.5).unwrap().rounded(0.25).unwrap();
    assert_eq!((cone.kind(), cone.radius()), (ShapeKind::Cone { base: DVec3::X, apex: DVec3::Y, radius: 0.5 }, 0.25));
}
