//! The adapter against what parry gives for a `TriMesh`, and against what rapier expects of it.

use obbtree::glam::{Quat, Vec3};
use obbtree_examples::{Mesh, cube, cuboid, floor, ring, sphere};
use obbtree_rapier::{Dispatcher, MeshShape};
use rapier3d::parry::query::{
    ClosestPoints, DefaultQueryDispatcher as Parry, PointQuery, QueryDispatcher, Ray, RayCast, ShapeCastOptions,
};
use rapier3d::parry::shape::{Shape, TriMesh};
use rapier3d::parry::utils::Array2;
use rapier3d::prelude::*;

fn ours(mesh: &Mesh) -> MeshShape {
    MeshShape::from_tree(mesh.tree())
}

fn theirs(mesh: &Mesh) -> TriMesh {
    TriMesh::new(mesh.vertices.clone(), mesh.triangles.clone()).unwrap()
}

fn collider(mesh: &Mesh) -> ColliderBuilder {
    ColliderBuilder::new(ours(mesh).into())
}

fn world() -> PhysicsWorld {
    let mut world = PhysicsWorld::new();
    (world.gravity, world.narrow_phase) = (Vec3::Z * -9.81, NarrowPhase::with_query_dispatcher(Dispatcher));
    world
}

fn inverted(mut mesh: Mesh) -> Mesh {
    mesh.triangles.iter_mut().for_each(|triangle| triangle.swap(0, 1));
    mesh
}

/// Each reaches 0.25 from its centre along z.
fn convex_partners() -> Vec<SharedShape> {
    let (corners, upright) =
        (cube(0.5).vertices, Pose::from_rotation(Quat::from_rotation_x(std::f32::consts::FRAC_PI_2)));
    let halves = [-0.2, 0.2].map(|x| (Pose::from_translation(Vec3::X * x), SharedShape::cuboid(0.15, 0.25, 0.25)));
    vec![
        SharedShape::ball(0.25),
        SharedShape::convex_hull(&corners).unwrap(),
        SharedShape::round_cuboid(0.2, 0.2, 0.2, 0.05),
        SharedShape::cylinder(0.3, 0.25),
        SharedShape::round_cylinder(0.3, 0.2, 0.05),
        SharedShape::compound(vec![(upright, SharedShape::cone(0.25, 0.4))]),
        SharedShape::compound(halves.into()),
    ]
}

/// Each has its top in the plane z = 0.
fn foreign_floors() -> [ColliderBuilder; 3] {
    let (grid, z_up) = (floor(20.0, 40), Vec3::X * std::f32::consts::FRAC_PI_2);
    [
        ColliderBuilder::new(SharedShape::new(rapier3d::parry::shape::HalfSpace::new(Vec3::Z))),
        ColliderBuilder::heightfield(Array2::new(41, 41, vec![0.0; 41 * 41]), Vec3::new(40.0, 1.0, 40.0))
            .rotation(z_up),
        ColliderBuilder::trimesh(grid.vertices, grid.triangles).unwrap(),
    ]
}

#[test]
fn nothing_hops_on_a_flat_floor_of_many_triangles() {
    let on_ours = convex_partners().into_iter().map(|shape| (collider(&floor(20.0, 40)), ColliderBuilder::new(shape)));
    for (case, (ground, body)) in
        on_ours.chain(foreign_floors().map(|ground| (ground, collider(&cube(0.5))))).enumerate()
    {
        let (mut world, velocity) = (world(), Vec3::new(4.0, 0.7, 0.0));
        world.insert(RigidBodyBuilder::fixed(), ground.friction(0.0));
        let (body, _) =
            world.insert(RigidBodyBuilder::dynamic().translation(Vec3::Z * 0.25).linvel(velocity), body.friction(0.0));
        for _ in 0..120 {
            world.step();
            assert!(
                world.bodies[body].linvel().abs_diff_eq(velocity, 0.05),
                "case {case}: {}",
                world.bodies[body].linvel()
            );
        }
    }
}

#[test]
fn a_fast_mesh_stays_above_every_kind_of_floor() {
    for (case, ground) in foreign_floors().into_iter().enumerate() {
        let mut world = world();
        world.insert(RigidBodyBuilder::fixed(), ground);
        let fired =
            RigidBodyBuilder::dynamic().translation(Vec3::Z * 5.3).linvel(Vec3::Z * -100.0).angvel(Vec3::X * 5.0);
        let (body, _) = world.insert(fired.ccd_enabled(true), collider(&ring(0.3, 0.1, 16, 8)));
        for _ in 0..60 {
            world.step();
            assert!(world.bodies[body].translation().z > 0.0, "case {case}");
        }
    }
}

#[test]
fn a_body_on_a_floor_does_not_pass_through_a_wall_of_the_same_mesh() {
    let level = floor(99.0, 1).joined(&cuboid(Vec3::new(0.01, 99.0, 20.0), 1));
    for (lane, body) in
        (0..8).flat_map(|lane| [ColliderBuilder::ball(0.1), collider(&cube(0.2))].map(|body| (lane, body)))
    {
        let mut world = world();
        world.insert(RigidBodyBuilder::fixed(), collider(&level));
        let start = Vec3::new(-3.0 + 0.047 * lane as f32, 0.0, 0.099);
        let (body, _) = world.insert(
            RigidBodyBuilder::dynamic().translation(start).linvel(Vec3::X * 20.0).ccd_enabled(true),
            body.friction(0.0),
        );
        (0..12).for_each(|_| world.step());
        assert!((-1.0..0.0).contains(&world.bodies[body].translation().x), "lane {lane}");
    }
}

#[test]
fn soft_ccd_stops_two_fast_meshes_that_meet() {
    let mut world = world();
    let [left, right] = [-1.0, 1.0].map(|side| {
        let body = RigidBodyBuilder::dynamic().translation(Vec3::X * 2.2 * side).linvel(Vec3::X * -30.0 * side);
        world.insert(body.soft_ccd_prediction(0.6), collider(&sphere(0.1, 6))).0
    });
    (0..10).for_each(|_| world.step());
    assert!(world.bodies[left].translation().x < world.bodies[right].translation().x);
}

#[test]
fn density_is_of_the_volume_wherever_there_is_an_inside() {
    let (closed, mut open) = (sphere(1.0, 8), sphere(1.0, 8));
    open.triangles.pop();
    let mass = |mesh: &Mesh| ours(mesh).mass_properties(2.0).mass();
    assert!([open, inverted(closed.clone())].iter().all(|mesh| (mass(mesh) / mass(&closed) - 1.0).abs() < 0.01));
    assert!((mass(&floor(1.0, 2)) - 8.0).abs() < 1e-4);
}

#[test]
fn a_room_is_hollow_and_a_solid_is_not_whatever_is_in_it() {
    let (solid, room, ray) = (ours(&cube(4.0)), ours(&inverted(cube(4.0))), Ray::new(Vec3::ZERO, Vec3::X));
    assert_eq!([&solid, &room].map(|host| host.cast_local_ray(&ray, 9.0, true)), [Some(0.0), Some(2.0)]);
    let meshes = [ours(&cube(0.5)).into(), ours(&floor(0.3, 1)).into(), SharedShape::new(theirs(&cube(0.5)))];
    for (case, guest) in convex_partners().into_iter().chain(meshes).enumerate() {
        let senses =
            |a: &dyn Shape, b: &dyn Shape| Dispatcher.intersection_test(&Pose::IDENTITY, a, b).unwrap().intersecting;
        assert_eq!(
            [&solid, &room].map(|host| [senses(host, &*guest), senses(&*guest, host)]),
            [[true; 2], [false; 2]],
            "case {case}"
        );
    }
}

#[test]
fn rays_points_and_manifolds_name_the_triangles_that_parry_does() {
    let mesh = floor(2.0, 4);
    let (own, other) = (ours(&mesh), theirs(&mesh));
    for place in [Vec3::new(0.3, 0.6, 1.0), Vec3::new(-1.2, 0.1, -1.0), Vec3::new(1.7, -1.1, 1.0)] {
        let ray = Ray::new(place, Vec3::NEG_Z * place.z);
        let [found, expected] =
            [&own as &dyn Shape, &other].map(|shape| shape.cast_local_ray_and_get_normal(&ray, 9.0, true).unwrap());
        assert_eq!(
            (found.feature, found.subshape, found.normal),
            (expected.feature, expected.subshape, expected.normal)
        );
        assert!(own.cast_local_ray(&ray, 0.99, true).is_none());
        let [nearest, parrys] =
            [&own as &dyn PointQuery, &other].map(|shape| shape.project_local_point_and_get_feature(place));
        assert_eq!((nearest.0.subshape, nearest.1), (parrys.0.subshape, parrys.1));

        let mut world = world();
        let (_, ground) = world.insert(RigidBodyBuilder::fixed(), collider(&mesh));
        let (_, ball) =
            world.insert(RigidBodyBuilder::dynamic().translation(place.with_z(0.049)), ColliderBuilder::ball(0.05));
        world.step();
        let manifold = &world.narrow_phase.contact_pair(ground, ball).unwrap().manifolds()[0];
        let sensed = Dispatcher
            .intersection_test(&Pose::from_translation(place.with_z(0.049)), &own, &*SharedShape::ball(0.05))
            .unwrap();
        assert_eq!([manifold.subshape1 + manifold.subshape2, sensed.subshape1], [expected.subshape; 2]);
    }
}

#[test]
fn distances_contacts_and_casts_match_parrys_in_either_order() {
    let (mesh, small) = (ring(1.0, 0.3, 12, 6), cube(0.5));
    let (own, other) = (ours(&mesh), theirs(&mesh));
    let meshes = [
        (ours(&small).into(), SharedShape::new(theirs(&small))),
        (SharedShape::new(theirs(&small)), SharedShape::new(theirs(&small))),
    ];
    for (case, (partner, twin)) in
        convex_partners().into_iter().map(|shape| (shape.clone(), shape)).chain(meshes).enumerate()
    {
        let pose =
            Pose::from_parts(Vec3::new(1.0, 0.2, 1.5), Quat::from_scaled_axis(Vec3::new(0.3, 0.5 + case as f32, 0.1)));
        let orders: [(Pose, Vec3, [&dyn Shape; 4]); 2] = [
            (pose, Vec3::NEG_Z, [&own, &*partner, &other, &*twin]),
            (pose.inverse(), pose.rotation.inverse() * Vec3::Z, [&*partner, &own, &*twin, &other]),
        ];
        for (pose, velocity, [a, b, p, q]) in orders {
            let (found, expected) = (
                Dispatcher.contact(&pose, a, b, 9.0).unwrap().unwrap(),
                Parry.contact(&pose, p, q, 9.0).unwrap().unwrap(),
            );
            assert!(
                (found.dist - expected.dist).abs() < 2e-3 && found.point1.abs_diff_eq(expected.point1, 0.03),
                "case {case}"
            );
            assert!(found.normal2.abs_diff_eq(expected.normal2, 0.03), "case {case}");
            assert_eq!(Dispatcher.distance(&pose, a, b).unwrap().distance, found.dist);
            assert_eq!(
                Dispatcher.closest_points(&pose, a, b, 9.0),
                Ok(ClosestPoints::WithinMargin(found.point1, found.point2))
            );
            assert_eq!(Dispatcher.closest_points(&pose, a, b, 0.1), Ok(ClosestPoints::Disjoint));
            for target_distance in [0.0, 0.1] {
                let options = ShapeCastOptions { target_distance, ..ShapeCastOptions::default() };
                let hit = Dispatcher.cast_shapes(&pose, velocity, a, b, options).unwrap().unwrap();
                let reached = Pose::from_parts(pose.translation + velocity * hit.time_of_impact, pose.rotation);
                assert!(
                    (Parry.distance(&reached, p, q).unwrap().distance - target_distance).abs() < 2e-3,
                    "case {case}"
                );
                assert!((hit.witness1.distance(reached * hit.witness2) - target_distance).abs() < 2e-3, "case {case}");
            }
        }
    }
}

#[test]
fn a_cast_that_starts_in_contact_may_slide_along_but_not_in() {
    let (level, ball) = (ours(&floor(9.0, 2).joined(&cuboid(Vec3::new(0.01, 9.0, 2.0), 1))), SharedShape::ball(0.5));
    let time = |velocity: Vec3, stop_at_penetration: bool| {
        let (pose, options) = (
            Pose::from_translation(Vec3::new(-3.0, 0.0, 0.499)),
            ShapeCastOptions { stop_at_penetration, ..Default::default() },
        );
        Dispatcher
            .cast_shapes(&pose, velocity, &level, &*ball, options)
            .unwrap()
            .map(|hit| (hit.time_of_impact * 100.0).round())
    };
    let found = [time(Vec3::X, true), time(Vec3::X, false), time(Vec3::NEG_Z, false), time(Vec3::Z, false)];
    assert_eq!(found, [Some(0.0), Some(249.0), Some(0.0), None]);
}
