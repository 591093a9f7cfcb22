use crate::common::*;

/// The solid angle that the mesh covers, over 4 pi (Van Oosterom and Strackee).
fn winding_number(triangles: &[Triangle], point: DVec3) -> f64 {
    let angle = |triangle: &Triangle| {
        let [a, b, c] = triangle.map(|corner| (corner - point).normalize());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    triangles.iter().map(angle).sum::<f64>() / std::f64::consts::TAU
}

#[test]
fn containment_agrees_with_the_winding_number_whatever_the_winding() {
    let (rng, mut inside) = (&mut rng(1), 0);
    for case in 0..21 {
        let (mut mesh, xform) = ([gear(8, 4), knot(48, 6), bowl(12, 4)][case / 7].clone(), pose(rng, case, 0.2));
        let moved = triangles(&mesh.tree(), &xform);
        mesh.triangles.iter_mut().filter(|_| rng.random_bool(0.5)).for_each(|triangle| triangle.swap(0, 1));
        let solid = Solid::new(mesh.tree()).unwrap();
        for target in (0..150).map(|_| xform.transform_point(point(rng, 0.6))) {
            let expected = winding_number(&moved, target).abs() > 0.5;
            assert_eq!(solid.contains(target, &xform), Ok(expected));
            inside += usize::from(expected);
        }
    }
    assert!(inside > 200);
}

#[test]
fn lattice_points_in_line_with_edges_are_told_exactly() {
    let solid = Solid::new(cuboid(Vec3::splat(2.0), 4).tree()).unwrap();
    for target in
        (0..2197).map(|at| DVec3::new(f64::from(at % 13), f64::from(at / 13 % 13), f64::from(at / 169)) / 2.0 - 3.0)
    {
        assert_eq!(solid.contains(target, &Xform::IDENTITY), Ok(target.abs().max_element() <= 2.0), "{target}");
    }
    let mirror = Xform::from_scale_rotation_translation([1.0, -1.0, 1.0], DQuat::IDENTITY, DVec3::ZERO).unwrap();
    assert_eq!(Solid::new(block([0.0; 3], [2.0; 3])).unwrap().contains([1.0, -1.0, 1.0], &mirror), Ok(true));
}

#[test]
fn solids_collide_when_any_part_is_inside() {
    let solid = |mesh: Mesh| Solid::new(mesh.tree()).unwrap();
    let (large, small, still) = (solid(cube(2.0)), solid(cube(0.5)), &Xform::IDENTITY);
    assert!(!collide(large.tree(), small.tree(), still));
    assert!(collide_solids(&large, &small, still) && collide_solids(&small, &large, still));
    let two_parts = solid(cube(0.5).map(|vertex| vertex + 9.0).joined(&cube(0.5)));
    assert!(collide_solids(&large, &two_parts, still) && collide_solids(&two_parts, &large, still));
    assert!(!collide_solids(&large, &two_parts, &at(4.0, 0.0, 0.0)));
    assert!(!collide_solids(&solid(cube(2.0).joined(&cube(1.0))), &small, still), "a cavity is outside");
}

#[test]
fn an_open_mesh_is_no_solid() {
    let mut mesh = cube(1.0);
    mesh.triangles.pop();
    assert!(matches!(Solid::new(mesh.tree()), Err(Error::NotClosed { .. })));
}

fn crossings(mesh: &Mesh) -> Vec<TrianglePair> {
    let mut pairs = Vec::new();
    self_intersections(&mesh.tree(), &mut pairs);
    pairs.sort();
    pairs
}

#[test]
fn clean_meshes_do_not_cross_themselves() {
    for mesh in [gear(10, 8), knot(96, 12), bowl(24, 6), floor(1.0, 12), cuboid(Vec3::ONE, 5)] {
        assert_eq!(crossings(&mesh), []);
    }
}

/// Neighbours share more than their common corners if and only if they still meet once those are cut off one of them.
fn crossings_by_cutting(mesh: &Mesh, fraction: f64) -> Vec<TrianglePair> {
    let meets_beyond_corners = |a: &Triangle, b: &Triangle| {
        let (shared, own): (Vec<DVec3>, Vec<DVec3>) = a.iter().partition(|corner| b.contains(corner));
        let cut = shared.iter().flat_map(|from| own.iter().map(move |to| from + (to - from) * fraction));
        let rest: Vec<DVec3> = own.iter().copied().chain(cut).collect();
        let count = rest.len();
        own.is_empty()
            || (0..count).any(|at| triangles_meet(&[rest[at], rest[(at + 1) % count], rest[(at + 2) % count]], b))
    };
    let mut expected = pairs_where(&mesh.tree(), &mesh.tree(), &Xform::IDENTITY, meets_beyond_corners);
    expected.retain(|pair| pair.a < pair.b);
    expected
}

#[test]
fn crumpled_fans_cross_themselves_where_brute_force_finds_it() {
    let (rng, mut folded) = (&mut rng(3), 0);
    for (sides, reach) in [(40, 0.2), (100, 0.05), (200, 0.03), (200, 0.5)] {
        for flatten in [Vec3::ONE, Vec3::new(1.0, 1.0, 0.0)] {
            let mut mesh = can(sides, 0.6, 0.25);
            mesh.vertices.iter_mut().for_each(|vertex| *vertex += point(rng, reach).as_vec3() * flatten);
            let expected = crossings_by_cutting(&mesh, 1.0 / 4096.0);
            let is_in_a_fan = |triangle: u32| matches!(triangle % 4, 0 | 3);
            folded += expected.iter().filter(|pair| is_in_a_fan(pair.a) && is_in_a_fan(pair.b)).count();
            assert_eq!(crossings(&mesh), expected, "{sides} sides, moved by {reach} times {flatten}");
            // A power of two changes no crossing, and makes slivers that `f32` can hardly tell apart.
            mesh.vertices.iter_mut().for_each(|vertex| vertex.y /= 1024.0);
            assert_eq!(crossings(&mesh), expected, "the same, as slivers");
        }
    }
    assert!(folded > 500);
}

/// On a small lattice, a cut of 2^-12 is small enough.
#[test]
fn self_intersections_agree_with_cutting_off_what_is_shared() {
    let (rng, mut folded) = (&mut rng(2), 0);
    for _ in 0..200 {
        let vertices: Vec<Vec3> = (0..9).map(|_| point(rng, 1.49).round().as_vec3()).collect();
        let mut mesh =
            Mesh { triangles: (0..14).map(|_| std::array::from_fn(|_| rng.random_range(0..9))).collect(), vertices };
        let has_area = |[a, b, c]: [Vec3; 3]| (b - a).cross(c - a) != Vec3::ZERO;
        mesh.triangles.retain(|triangle| has_area(triangle.map(|index| mesh.vertices[index as usize])));
        let expected = crossings_by_cutting(&mesh, 1.0 / 4096.0);
        folded += expected.len();
        assert_eq!(crossings(&mesh), expected);
    }
    assert!(folded > 500);
}

#[test]
fn needles_count_only_beyond_what_they_share() {
    let vertices = vec![Vec3::ZERO, Vec3::X * 4.0, Vec3::Y * 4.0, Vec3::X * 2.0, Vec3::new(1.0, 1.0, 0.0), Vec3::Z];
    let count =
        |needle: [u32; 3]| crossings(&Mesh { vertices: vertices.clone(), triangles: vec![[0, 1, 2], needle] }).len();
    assert_eq!([[0, 3, 1], [0, 0, 0], [0, 5, 5], [0, 4, 4], [0, 3, 3]].map(count), [0, 0, 0, 1, 1]);
}
