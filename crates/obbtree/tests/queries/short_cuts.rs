//! Convex meshes, large hulls, flat faces and batches take ways of their own. Each must give the general answer.

use crate::common::*;
use obbtree::{Cache, Motion, Ray, Solid, any_hit_batch, convex_hull, distance, penetration, sweep};

/// The hull of points on an ellipsoid, as a mesh.
fn pebble(rng: &mut Rng, count: usize) -> Mesh {
    let radii = point(rng, 0.4) + 0.6;
    let vertices: Vec<Vec3> = (0..count).map(|_| (point(rng, 1.0).normalize() * radii).as_vec3()).collect();
    Mesh { triangles: convex_hull(&vertices).unwrap(), vertices }
}

fn least_gap(a: &[Triangle], b: &[Triangle]) -> f64 {
    a.iter().flat_map(|own| b.iter().map(|other| triangle_gap(own, other))).fold(f64::MAX, f64::min)
}

/// The least overlap along the normal of any face, or across any two edges.
fn least_overlap(a: &[Triangle], b: &[Triangle]) -> f64 {
    let edges = |all: &[Triangle]| all.iter().flat_map(|&[p, q, r]| [q - p, r - q, p - r]).collect::<Vec<_>>();
    let (of_a, of_b) = (edges(a), edges(b));
    let faces = a.iter().chain(b).map(|&[p, q, r]| (q - p).cross(r - p));
    let axes = faces.chain(of_a.iter().flat_map(|own| of_b.iter().map(|other| own.cross(*other))));
    let top = |all: &[Triangle], axis: DVec3| all.as_flattened().iter().map(|at| at.dot(axis)).fold(f64::MIN, f64::max);
    let both_ways = axes.filter_map(DVec3::try_normalize).flat_map(|axis| [axis, -axis]);
    both_ways.map(|axis| top(a, axis) + top(b, -axis)).fold(f64::MAX, f64::min)
}

#[test]
fn convex_meshes_have_the_gap_of_their_triangles_and_the_depth_of_their_best_axis() {
    let (rng, mut counts) = (&mut rng(1), [0; 2]);
    for case in 0..120 {
        let [a, b] = [[4, 9, 40][case % 3], [5, 12][case % 2]].map(|count| pebble(rng, count).tree());
        let xform = pose(rng, case, 0.8);
        let (of_a, of_b) = (triangles(&a, &Xform::IDENTITY), triangles(&b, &xform));
        if let Some(found) = penetration(&Solid::from_tree(&a), &Solid::from_tree(&b), &xform) {
            let least = least_overlap(&of_a, &of_b);
            assert!((least..1.01 * least + 1e-5).contains(&found.depth), "case {case}: {found:?} for {least}");
            let last = found.point_b + found.direction * found.depth;
            assert!(last.distance(found.point_a) < 1e-4, "case {case}: {found:?}");
            let mut manifolds = Manifolds::default();
            contacts(&a, &b, &xform, 0.0, &mut manifolds).unwrap();
            let depth = manifolds[0].depth();
            assert!(least < 0.2 || (depth / least - 1.0).abs() < 0.011, "case {case}: contacts {depth} for {least}");
            counts[0] += 1;
        } else {
            let found = distance(&a, &b, &xform);
            assert_near(found.distance, least_gap(&of_a, &of_b), 1e-12);
            assert_eq!(found, Cache::default().distance(&a, &b, &xform));
            counts[1] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 25), "{counts:?}");
}

#[test]
fn a_hull_of_many_corners_is_as_far_from_a_mesh_as_from_its_nearest_triangle() {
    let (rng, mut hits) = (&mut rng(2), 0);
    for case in 0..60 {
        let hull = Shape::convex_hull(&pebble(rng, 150).vertices).unwrap().rounded([0.0, 0.1][case % 2]).unwrap();
        let scale = [0.1, 1.0, 1.0][case % 3];
        let (hull, tree) = (hull.transformed(&rigid(rng, 0.2)).unwrap(), mesh(rng, case).map(|at| at * scale).tree());
        let xform = rigid(rng, 1.8 * f64::from(scale));
        let gap_to = |corners: &Triangle| hull.distance_to_shape(&Shape::convex_hull(corners).unwrap()).distance;
        let least = triangles(&tree, &xform).iter().map(gap_to).fold(f64::MAX, f64::min);
        assert_near(hull.distance(&tree, &xform).distance, least, 1e-9);
        assert_eq!(hull.collide(&tree, &xform), least == 0.0, "case {case}");
        hits += usize::from(least == 0.0);
    }
    assert!((15..50).contains(&hits), "{hits} hits");
}

#[test]
fn a_disc_that_twists_down_onto_another_stops_just_before_it_touches() {
    let rng = &mut rng(3);
    for case in 0..24 {
        let ([a, b], frame) = ([0.9, 1.0].map(|radius| can([40, 150][case % 2], radius, 0.5)), rotation(rng).as_quat());
        let [a, b] = [a, b].map(|mesh| mesh.map(|at| frame * at).tree());
        let (up, last) = ((frame * Vec3::Z).as_dvec3().normalize(), [0.3, 1.001][case / 2 % 2]);
        let turn = DQuat::from_axis_angle(up, rng.random_range(-3.0..3.0));
        let end = Xform::from_rotation_translation(turn, up * last).unwrap();
        let motion = Motion::new(&Xform::from_translation(up * 2.0).unwrap(), &end).unwrap();
        let found = sweep(&a, &b, &motion, 1e-4).unwrap().map(|impact| 2.0 - impact.time * (2.0 - last));
        assert_eq!(found.is_some(), last < 1.0, "case {case}");
        assert!(found.is_none_or(|height| (1.0 - 1e-6..1.0001 + 1e-6).contains(&height)), "case {case}: {found:?}");
    }
}

#[test]
fn a_batch_of_rays_has_any_hit_just_where_each_has_a_first() {
    let rng = &mut rng(4);
    for case in 0..12 {
        let (tree, xform) = (mesh(rng, case).tree(), pose(rng, case, 0.3));
        let ray = |at: usize| {
            let (from, to) =
                (point(rng, 2.0), xform.transform_point(tree.corners((at % tree.triangle_count()) as u32)[0]));
            let to = if at.is_multiple_of(2) { to } else { point(rng, 1.5) };
            [Ray::new(from, to - from), Ray::segment(from, to), Ray::new(from, to - from).unwrap().up_to(0.7)][at % 3]
        };
        let rays: Vec<Ray> = (0..600).map(ray).map(Result::unwrap).collect();
        let expected: Vec<bool> = rays.iter().map(|ray| ray.cast(&tree, &xform).is_some()).collect();
        assert!(expected.contains(&true) && expected.contains(&false));
        assert_eq!(any_hit_batch(&rays, &tree, &xform), expected, "case {case}");
        assert!(rays.iter().map(|ray| ray.collide(&tree, &xform)).eq(expected), "case {case}");
    }
}

#[test]
fn a_stray_triangle_at_any_distance_welds_nothing_of_a_soup() {
    let rng = &mut rng(5);
    for far in [1e2, 1e4, 1e6] {
        let ball = sphere(1.0, 6);
        let loose =
            ball.triangles.as_flattened().iter().map(|&at| ball.vertices[at as usize] + point(rng, 1e-6).as_vec3());
        let vertices: Vec<Vec3> = loose.chain(Vec3::AXES.map(|axis| axis + far)).collect();
        let triangles = (0..vertices.len() as u32 / 3).map(|at| [3 * at, 3 * at + 1, 3 * at + 2]).collect();
        let solid = Solid::from_tree(Mesh { vertices, triangles }.tree());
        for radius in [0.2, 0.9, 1.1, 2.0].repeat(20) {
            let at = point(rng, 1.0).normalize() * radius;
            assert_eq!(solid.contains(at, &Xform::IDENTITY), Ok(radius < 1.0), "{at} with a stray at {far}");
        }
    }
}
