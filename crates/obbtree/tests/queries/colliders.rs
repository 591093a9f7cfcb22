//! All kinds of collider agree with each other, and keep one rule of inside.

use crate::common::*;
use crate::twins::{flipped, twins, without};

fn any_collider(rng: &mut Rng, kind: usize) -> Collider {
    let (size, detail) = (rng.random_range(0.1..2.0), rng.random_range(2..8));
    let mesh = [sphere(1.0, detail), cuboid(Vec3::new(1.0, 0.6, 0.3), detail), ring(0.8, 0.3, 4 * detail, 6)];
    let tree = mesh[kind / 5 % 3].clone().map(|at| at * size).tree();
    match kind % 5 {
        0 => Collider::surface(tree),
        1 => Collider::mesh(tree),
        2 => Collider::mesh(tree).rounded(0.1).unwrap(),
        3 => Collider::cloud(&tree.positions(), 0.05).unwrap(),
        _ => any_shape(rng, kind / 5).into(),
    }
}

#[test]
fn collisions_distances_contacts_and_scenes_agree_for_every_pair_of_kinds() {
    let (rng, mut found, mut hits) = (&mut rng(1), Manifolds::default(), 0);
    for case in 0..750 {
        let (a, b, poses) = (any_collider(rng, case), any_collider(rng, case / 15), [rigid(rng, 1.0), rigid(rng, 1.0)]);
        let mut scene = Scene::new();
        _ = [(&a, &poses[0]), (&b, &poses[1])].map(|(own, pose)| scene.insert_collider(own.clone(), pose).unwrap());
        let (a, b) = (a.at(&poses[0]).unwrap(), b.at(&poses[1]).unwrap());
        let (collides, gap) = (a.collide(&b), a.distance(&b).distance);
        a.contacts(&b, 0.0, None, &mut found).unwrap();
        let verdicts = [gap == 0.0, b.collide(&a), !found.is_empty(), scene.update().any_collision().is_some()];
        assert_eq!(verdicts, [collides; 4], "case {case}");
        assert_near(b.distance(&a).distance, gap, 1e-7);
        assert!(a.within(&b, gap + 1e-6).unwrap() && (gap < 1e-6 || !a.within(&b, gap - 1e-6).unwrap()), "case {case}");
        hits += usize::from(collides);
    }
    assert!((200..600).contains(&hits), "{hits} collide");
}

#[test]
fn the_distance_of_solids_that_are_apart_is_that_of_their_triangles() {
    let rng = &mut rng(2);
    for case in 0..300 {
        let (a, b) = (any_collider(rng, 1 + 5 * case), any_collider(rng, 1 + 5 * (case / 3)));
        let pose = rigid(rng, 0.1).shifted(point(rng, 1.0).normalize() * 5.0);
        let exact = distance(a.tree().unwrap(), b.tree().unwrap(), &pose).distance;
        let (a, b) = (a.at(&Xform::IDENTITY).unwrap(), b.at(&pose).unwrap());
        assert_near(a.distance(&b).distance, exact, 1e-9);
        assert!(
            a.signed_distance(&b, exact + 1e-6).unwrap().is_some()
                && a.signed_distance(&b, exact - 1e-6).unwrap().is_none()
        );
    }
}

#[test]
fn a_mesh_holds_what_is_within_it_unless_it_is_a_room_or_wide_open() {
    let rng = &mut rng(3);
    for case in 0..12 {
        let ball = sphere(4.0, rng.random_range(4..9));
        let mut hosts: Vec<_> =
            twins(&ball, rng).into_iter().map(|(name, twin)| (name, twin, name != "inside out")).collect();
        hosts.push(("small hole", without(&ball, |middle| middle.z > 3.85), true));
        hosts.push(("tote", without(&ball, |middle| middle.z > 1.5), false));
        let (pose, guest) = (rigid(rng, 9.0), any_collider(rng, case));
        let inner = guest.at(&pose).unwrap();
        for (name, mesh, holds) in hosts {
            let (host, surface) = (Collider::mesh(mesh.tree()), Collider::surface(mesh.tree()));
            assert!(!surface.at(&pose).unwrap().collide(&inner), "{name}");
            assert_eq!(host.at(&pose).unwrap().collide(&inner), holds, "{name}");
            assert_eq!(host.rounded(0.1).unwrap().at(&pose).unwrap().collide(&inner), holds, "{name}, padded");
            let mut scene = Scene::new();
            let trigger = scene.insert_collider(surface, &pose).unwrap();
            scene.set_trigger(trigger, true).unwrap();
            scene.insert_collider(guest.clone(), &pose).unwrap();
            assert_eq!(scene.update().any_collision().is_some(), holds, "{name}, as a trigger");
        }
        assert!(Collider::solid(flipped(&ball).tree()).at(&pose).unwrap().collide(&inner));
        let below = Collider::from(Shape::plane(DVec3::Z * 5.0, DVec3::Z).unwrap());
        assert!(below.at(&pose).unwrap().collide(&inner));
    }
}

#[test]
fn a_room_stays_hollow_whatever_stands_in_it() {
    let (rng, mut found) = (&mut rng(5), Manifolds::default());
    for case in 0..90 {
        let (half, size) = (point(rng, 1.0).as_vec3() + 4.0, 10_f32.powf(rng.random_range(-2.0..2.0)));
        let mut level = flipped(&cuboid(half, rng.random_range(1..6)));
        if case % 3 == 1 {
            level.triangles[0].reverse();
        } else if case % 3 == 2 {
            level.triangles.truncate(level.triangles.len() - 1);
        }
        for _ in 0..case % 5 {
            // It is afloat, or partly in a wall, and clear of the guest.
            let place = (point(rng, 1.0).as_vec3() * half).with_z(rng.random_range(0.0..half.z));
            let prop = [cube(1.5), sphere(1.0, 4), knot(32, 5)][rng.random_range(0..3)].clone();
            level = level.joined(&prop.map(|at| at + place));
        }
        let (pose, size, floor) = (rigid(rng, 9.0), f64::from(size), f64::from(-half.z));
        let room = Collider::mesh(level.map(|at| at * size as f32).tree());
        let ball = |z: f64| Collider::from(Shape::sphere(DVec3::new(0.3, -0.4, z) * size, 0.3 * size).unwrap());
        let room = room.at(&pose).unwrap();
        assert!(!room.collide(&ball(floor + 0.5).at(&pose).unwrap()), "case {case}");
        room.contacts(&ball(floor + 0.29).at(&pose).unwrap(), 0.0, None, &mut found).unwrap();
        assert_near(found[0].depth() / size, 0.01, 1e-4);
    }
    // A part that is inside out beside its like is no room.
    let pair = Collider::mesh(flipped(&cube(2.2)).joined(&cube(2.0).map(|at| at + Vec3::X * 3.0)).tree());
    let pea = Collider::from(Shape::sphere([0.0; 3], 0.1).unwrap());
    assert!(pair.at(&Xform::IDENTITY).unwrap().collide(&pea.at(&Xform::IDENTITY).unwrap()));
}

#[test]
fn the_volume_of_a_mess_is_that_of_the_points_which_it_contains() {
    let rng = &mut rng(4);
    for case in 0..9 {
        let (shift, detail) = (point(rng, 0.7).as_vec3(), rng.random_range(3..8));
        let other =
            [cube(1.2), sphere(0.25, 3), flipped(&sphere(0.25, 3))][case % 3].clone().map(|at| at + shift * 0.6);
        let clean = sphere(1.0, detail).joined(&other);
        let mesh = [clean.clone(), without(&clean, |middle| middle.x > 0.85), flipped(&clean)][case / 3].clone();
        let solid = Solid::from_tree(mesh.tree());
        let inside = (0..20_000).filter(|_| solid.contains(point(rng, 1.1), &Xform::IDENTITY).unwrap()).count();
        let sampled = inside as f64 / 20_000.0 * 2.2_f64.powi(3);
        assert_near(solid.mass_properties().unwrap().mass, sampled, 0.05 * sampled);
    }
}
