use crate::common::*;

const HERE: &Xform = &Xform::IDENTITY;

fn manifolds(shape: &Shape<impl Form>, mesh: &ObbTree, margin: f64) -> Manifolds {
    let mut found = Manifolds::default();
    shape.contacts(mesh, HERE, margin, &mut found).unwrap();
    found
}

#[test]
fn following_the_contacts_frees_a_shape_at_any_depth() {
    let (rng, mut freed) = (&mut rng(1), 0);
    for case in 0..840 {
        let (tree, shape) = (mesh(rng, 2 + case % 3).tree(), moved(&any_shape(rng, case), point(rng, 0.8)));
        let (inside, found) = (Solid::from_tree(&tree), manifolds(&shape, &tree, 1.0));
        let depth = found.iter().map(Manifold::depth).fold(-1.0, f64::max);
        assert_eq!(
            shape.collide(&tree, HERE) || inside.contains(shape.distance(&tree, HERE).point_a, HERE).unwrap(),
            depth >= 0.0
        );
        if depth > 0.0 && !found[0].is_local() {
            // Normals within 2.5 degrees are merged, so the shift may be that much off.
            let shift = found.separation(1e-3 + 0.05 * depth).or(found.separation(1e-4)).unwrap();
            assert!(!moved(&shape, -shift).collide(&tree, HERE), "case {case}");
            freed += 1;
        }
    }
    assert!(freed > 400, "{freed} were freed");
}

#[test]
fn both_faces_of_a_shallow_valley_have_a_contact() {
    for degrees in [10.0_f32, 20.0, 30.0, 45.0, 60.0] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let corners = [[0.0, -9.0, 0.0], [0.0, 9.0, 0.0], [-9.0, 0.0, 0.0], [5.0 * cos, 0.0, 5.0 * sin]];
        let valley = ObbTree::new(&corners, &[[0, 1, 2], [0, 3, 1]]).unwrap();
        let found =
            manifolds(&Shape::sphere(Vec3::new((0.4 * cos - 0.42) / sin, 0.0, 0.4), 0.4).unwrap(), &valley, 0.04);
        assert_eq!(found.len(), 2, "{degrees} degrees");
        assert_near(found[0].depth(), 0.0, 1e-6);
        assert_near(found[1].depth(), -0.02, 1e-6);
    }
}

#[test]
fn a_crack_is_no_way_out_for_a_ball() {
    let pair = blocks([[[-2.0, -1.0, -2.0], [-2e-4, 1.0, 0.0]], [[2e-4, -1.0, -2.0], [2.0, 1.0, 0.0]]]).tree();
    for step in 0..40 {
        for depth in [0.05, 0.7] {
            let found = manifolds(&Shape::sphere([0.002 * f64::from(step), 0.1, -depth], 0.1).unwrap(), &pair, 0.0);
            let push = found.separation(0.0).unwrap();
            assert!(push.abs_diff_eq(DVec3::NEG_Z * (depth + 0.1), 0.02), "step {step}: {push}");
        }
    }
}

#[test]
fn a_closed_room_that_is_only_a_surface_keeps_a_capsule_inside() {
    let (room, mut found, mut options) = (cube(6.0).tree(), Manifolds::default(), ContactOptions::default());
    let player = Shape::capsule([0.0, 0.0, -2.75], [0.0, 0.0, -1.5], 0.3).unwrap();
    options.is_surface = true;
    player.contacts_with(&room, HERE, &options, None, &mut found).unwrap();
    assert_eq!((found.len(), found[0].normal()), (1, DVec3::NEG_Z));
    assert_near(found[0].depth(), 0.05, 1e-12);
    assert_near(manifolds(&player, &room, 0.0)[0].depth(), 1.8, 1e-3);
}

#[test]
fn a_memory_tells_a_cone_from_a_cylinder() {
    let (ground, mut memory, mut found) = (floor(9.0, 1).tree(), ContactMemory::default(), Manifolds::default());
    for (shape, points) in
        [(Shape::cylinder(DVec3::Z, DVec3::ZERO, 0.5), 4), (Shape::cone(DVec3::Z, DVec3::ZERO, 0.5), 1)]
    {
        shape
            .unwrap()
            .contacts_with(&ground, &at(0.0, 0.0, 0.01), &Default::default(), Some(&mut memory), &mut found)
            .unwrap();
        assert_eq!(found[0].points().len(), points);
    }
}

#[test]
fn every_shape_rests_on_a_fine_floor_with_one_upright_normal() {
    let (ground, rng) = (floor(2.0, 80).tree(), &mut rng(2));
    let far_below = Shape::plane(DVec3::NEG_Z * 9.0, DVec3::Z).unwrap();
    for case in 0..140 {
        let (shape, depth) = (any_shape(rng, case), [0.001, 0.02][case % 2]);
        let lowest = shape.distance_to_shape(&far_below).distance - 9.0;
        let found = manifolds(&moved(&shape, point(rng, 0.5).with_z(-lowest - depth)), &ground, 0.0);
        assert!(found.len() == 1 && found[0].normal().z < -0.999_999, "case {case}: {found:?}");
        assert_near(found[0].depth(), depth, 1e-7);
    }
}
