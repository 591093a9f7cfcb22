use crate::common::*;

fn boxes(Mesh { vertices, triangles }: &Mesh) -> [Obb; 6] {
    [
        fit::obb_of_points(vertices),
        fit::obb_of_edges(vertices, triangles),
        fit::obb_of_triangles(vertices, triangles),
        fit::obb_of_hull(vertices),
        fit::upright(vertices, DVec3::Z),
        fit::minimize(vertices),
    ]
    .map(Result::unwrap)
}

fn cloud(vertices: Vec<Vec3>) -> Mesh {
    let count = vertices.len() as u32;
    Mesh { triangles: (0..count).map(|at| [at, (at + 1) % count, (at + 2) % count]).collect(), vertices }
}

/// Solid, flat, collinear, single and repeated points, near the origin and far from it.
fn any_input(rng: &mut Rng, case: usize) -> Mesh {
    let (squash, offset) =
        ([Vec3::ONE, Vec3::ONE, Vec3::new(1.0, 1.0, 0.0), Vec3::X, Vec3::ZERO][case % 5], [0.0, 1e4][case % 7 / 6]);
    let turn = if case.is_multiple_of(4) { rotation(rng) } else { DQuat::IDENTITY };
    mesh(rng, case).map(|vertex| turn.as_quat() * (vertex * squash) + offset)
}

#[test]
fn every_fit_encloses_its_input() {
    let rng = &mut rng(1);
    for case in 0..70 {
        let mesh = any_input(rng, case);
        let points = || mesh.vertices.iter().map(|vertex| vertex.as_dvec3());
        for obb in boxes(&mesh) {
            let [x, y, z] = obb.axes();
            assert!(
                x.cross(y).abs_diff_eq(z, 1e-12) && y.cross(z).abs_diff_eq(x, 1e-12) && z.is_normalized(),
                "case {case}"
            );
            assert!(points().all(|point| obb.contains(point)) && obb.half_extents().length() < 5.0, "case {case}");
        }
        let spheres =
            [fit::smallest_sphere, fit::ritter_sphere, fit::diagonal_sphere].map(|fit| fit(&mesh.vertices).unwrap());
        assert!(spheres.iter().all(|sphere| points().all(|point| sphere.contains(point)) && spheres[0].radius <= sphere.radius + 1e-9));
        let vertices = &mesh.vertices;
        let (aabb, dops) = (
            fit::aabb(vertices).unwrap(),
            (
                fit::kdop::<14>(vertices).unwrap(),
                fit::kdop::<18>(vertices).unwrap(),
                fit::kdop::<26>(vertices).unwrap(),
            ),
        );
        assert!(points().all(|p| p.clamp(aabb.min, aabb.max) == p
            && dops.0.contains(p)
            && dops.1.contains(p)
            && dops.2.contains(p)));
    }
}

#[test]
fn a_hull_is_closed_and_has_no_point_outside() {
    let rng = &mut rng(2);
    for case in 0..140 {
        let points = any_input(rng, case).vertices;
        let hull = ObbTree::new(&points, &convex_hull(&points).unwrap()).unwrap();
        assert!(Solid::new(&hull).is_ok(), "case {case}");
        for [a, b, c] in triangles(&hull, &Xform::IDENTITY) {
            assert!(points.iter().all(|point| (b - a).cross(c - a).dot(point.as_dvec3() - a) <= 1e-12), "case {case}");
        }
        let solid = Solid::new(&hull).unwrap();
        assert!(points.iter().all(|&point| solid.contains(point, &Xform::IDENTITY) == Ok(true)), "case {case}");
    }
    assert_eq!(convex_hull::<Vec3>(&[]), Err(Error::NoPoints));
}

#[test]
fn the_smallest_sphere_has_no_smaller_neighbour() {
    let rng = &mut rng(3);
    for case in 0..70 {
        let points = any_input(rng, case).vertices;
        let sphere = fit::smallest_sphere(&points).unwrap();
        // The radius is convex in the centre, so a local minimum is the minimum.
        for center in (0..200).map(|_| sphere.center + point(rng, 1e-3)) {
            assert!(
                points.iter().any(|point| point.as_dvec3().distance(center) >= sphere.radius - 1e-9),
                "case {case}"
            );
        }
    }
    assert_near(fit::smallest_sphere(&cuboid(Vec3::ONE, 4).vertices).unwrap().radius, 3_f64.sqrt(), 1e-12);
}

#[test]
fn minimize_and_upright_match_a_dense_search() {
    let rng = &mut rng(4);
    for mesh in [gear(7, 4), knot(48, 6), bowl(16, 4), soup(rng, 2), soup(rng, 5), soup(rng, 40)] {
        let points = mesh.moved(Affine3A::from_quat(rotation(rng).as_quat())).vertices;
        let mut corners = convex_hull(&points).unwrap().concat();
        corners.sort();
        corners.dedup();
        let volume =
            |turn: DQuat| Aabb::around(corners.iter().map(|&at| turn * points[at as usize].as_dvec3())).volume();
        let sampled = (0..40_000).map(|_| volume(rotation(rng))).fold(f64::MAX, f64::min);
        assert!(fit::minimize(&points).unwrap().volume() <= sampled * 1.001);
        let turned =
            (0..3000).map(|step| volume(DQuat::from_rotation_z(f64::from(step) / 1900.0))).fold(f64::MAX, f64::min);
        let upright = fit::upright(&points, DVec3::Z).unwrap();
        assert!(upright.axes()[2] == DVec3::Z && (0.998..=1.000_001).contains(&(upright.volume() / turned)));
    }
}

#[test]
fn equal_eigenvalues_do_not_mislead_minimize() {
    let half = fit::minimize(&floor(1.0, 1).vertices).unwrap().half_extents();
    assert_near(4.0 * half.x * half.y, 4.0, 1e-9);
    let rng = &mut rng(5);
    for _ in 0..10 {
        assert_near(
            fit::minimize(&cube(2.0).moved(Affine3A::from_quat(rotation(rng).as_quat())).vertices).unwrap().volume(),
            8.0,
            1e-5,
        );
    }
}

#[test]
fn flat_input_gives_flat_boxes() {
    let rectangle = floor(1.0, 1).map(|vertex| vertex * Vec3::new(1.0, 0.5, 0.0));
    let [points, _, triangles, hull, upright, least] = boxes(&rectangle);
    assert!(
        [points, triangles, hull, upright, least]
            .iter()
            .all(|obb| obb.half_extents().abs_diff_eq(DVec3::new(1.0, 0.5, 0.0), 1e-9))
    );
    let line = cloud(vec![Vec3::ZERO, Vec3::new(3.0, 4.0, 0.0), Vec3::new(6.0, 8.0, 0.0), Vec3::ZERO]);
    assert!(boxes(&line).iter().all(|obb| obb.half_extents().abs_diff_eq(DVec3::X * 5.0, 1e-9)));
    assert!(
        boxes(&cloud(vec![Vec3::ONE; 3]))
            .iter()
            .all(|obb| obb.center() == DVec3::ONE && obb.half_extents().length() < 1e-12)
    );
    assert_eq!(fit::minimize::<Vec3>(&[]), Err(Error::NoPoints));
    assert_eq!(fit::ritter_sphere(&[Vec3::NAN]), Err(Error::VertexNotFinite { vertex: 0 }));
}
