//! Cylinders, cones, hulls and rounding, against meshes of the same solids and against worked values.

use crate::common::*;

/// The corners of a frustum along z, from -0.5 to 0.5.
fn rims(radii: [f64; 2]) -> Vec<Vec3> {
    let corner = |step: u32| {
        let (end, angle) = (step as usize % 2, f64::from(step / 2) * std::f64::consts::TAU / 400.0);
        DVec3::new(radii[end] * angle.cos(), radii[end] * angle.sin(), end as f64 - 0.5).as_vec3()
    };
    (0..800).map(corner).collect()
}

fn assert_like_its_mesh(shape: &Shape<impl Form + Clone>, corners: &[Vec3], error: f64) {
    let (rng, own, other) =
        (&mut rng(1), ObbTree::new(corners, &convex_hull(corners).unwrap()).unwrap(), knot(32, 5).tree());
    let (rounded, mut manifolds) = (shape.clone().rounded(0.1).unwrap(), Manifolds::default());
    let mut apart = 0;
    for case in 0..60 {
        let xform = rigid(rng, 1.6);
        let gap = distance(&own, &other, &xform).distance;
        assert_near(shape.distance(&other, &xform).distance, gap, error);
        assert_near(rounded.distance(&other, &xform).distance, (gap - 0.1).max(0.0), error);
        assert!(
            (0.0..=error).contains(&gap) && gap > 0.0 || shape.collide(&other, &xform) == (gap == 0.0),
            "case {case}"
        );
        if gap > 0.1 {
            apart += 1;
            rounded.contacts(&other, &xform, gap, &mut manifolds).unwrap();
            assert_near(manifolds[0].depth(), 0.1 - gap, error + 1e-5);
            let end = Xform::from_rotation_translation(rotation(rng), xform.translation()).unwrap();
            let motion = Motion::new(&Xform::IDENTITY, &end).unwrap();
            let time = shape.sweep(&other, &xform, &motion, 1e-5).unwrap().map(|impact| impact.time);
            let gap_at = |time: f64| distance(&own, &other, &Xform::between(motion.at(time), xform).unwrap()).distance;
            assert!((0..20).all(|step| gap_at(time.unwrap_or(1.0) * f64::from(step) / 20.0) > 0.0), "case {case}");
            assert!(time.is_none_or(|time| gap_at(time) <= error + 1e-5), "case {case}");
        }
    }
    assert!((10..60).contains(&apart), "{apart} apart");
}

#[test]
fn each_shape_answers_as_a_mesh_of_it_does() {
    let (base, top) = ([0.0, 0.0, -0.5], [0.0, 0.0, 0.5]);
    assert_like_its_mesh(&Shape::cylinder(base, top, 0.3).unwrap(), &rims([0.3; 2]), 2e-5);
    assert_like_its_mesh(&Shape::cone(base, top, 0.4).unwrap(), &rims([0.4, 0.0]), 2e-5);
    let rng = &mut rng(2);
    for count in [5, 200] {
        let points: Vec<Vec3> = (0..count).map(|_| point(rng, 0.3).as_vec3()).collect();
        assert_like_its_mesh(&Shape::convex_hull(&points).unwrap(), &points, 1e-9);
    }
}

#[test]
fn they_rest_on_a_floor_with_one_patch_that_spans_what_touches() {
    let (ground, mut manifolds) = (floor(4.0, 16).tree(), Manifolds::default());
    let mut check = |ask: &dyn Fn(&mut Manifolds) -> Result<(), Error>, count: usize| {
        ask(&mut manifolds).unwrap();
        let [manifold] = manifolds[..] else { panic!("{manifolds:?}") };
        assert!(manifold.normal().abs_diff_eq(-DVec3::Z, 1e-6) && manifold.points().len() == count, "{manifold:?}");
        manifold.points().iter().for_each(|point| assert_near(point.depth, 0.01, 1e-6));
    };
    for step in 0..20 {
        let (pose, low) = (at(0.03 * f64::from(step), 0.07 * f64::from(step), 0.01), DVec3::ZERO);
        let hull = Shape::convex_hull(&[[0.0, 0.0, 0.1], [1.0, 0.0, 0.1], [0.0, 1.0, 0.1], [0.0, 0.0, 1.0]])
            .unwrap()
            .rounded(0.1)
            .unwrap();
        check(&|found| hull.contacts(&ground, &pose, 0.0, found), 3);
        for (shape, count) in [
            (Shape::cylinder(low, DVec3::Z, 0.4), 4),
            (Shape::cylinder([0.0, 0.0, 0.4], [1.0, 0.3, 0.4], 0.4), 2),
            (Shape::cone(low, DVec3::Z, 0.4), 4),
            (Shape::cone(DVec3::Z, low, 0.4), 1),
        ] {
            check(&|found| shape?.contacts(&ground, &pose, 0.0, found), count);
        }
    }
}

#[test]
fn shapes_without_a_size_or_a_place_are_refused() {
    assert!(Shape::cylinder([1.0; 3], [1.0; 3], 1.0).is_err() && Shape::cone([0.0; 3], [1.0; 3], -1.0).is_err());
    assert_eq!(Shape::convex_hull::<DVec3>(&[]), Err(Error::NoPoints));
    assert!(
        Shape::convex_hull(&[DVec3::NAN]).is_err() && Shape::sphere([0.0; 3], 1.0).unwrap().rounded(f64::NAN).is_err()
    );
}
