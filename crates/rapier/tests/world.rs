//! Meshes in rapier's world, against where they must come to rest.

use obbtree::glam::{Quat, Vec3};
use obbtree_examples::{Mesh, bowl, cuboid, floor, ring};
use obbtree_rapier::{Dispatcher, MeshShape};
use rapier3d::parry::query::{PointQuery, Ray, RayCast};
use rapier3d::parry::shape::{Cuboid, Shape};
use rapier3d::prelude::{ColliderBuilder, NarrowPhase, PhysicsWorld, Pose, RigidBodyBuilder};

fn shape(mesh: Mesh) -> MeshShape {
    MeshShape::from_tree(mesh.tree())
}

fn collider(mesh: Mesh) -> ColliderBuilder {
    ColliderBuilder::new(shape(mesh).into())
}

/// Where a body is after five seconds, whichever of the two is added first.
fn settled(fixed: ColliderBuilder, falling: ColliderBuilder, start: RigidBodyBuilder) -> [Vec3; 2] {
    [false, true].map(|is_first| {
        let mut world = PhysicsWorld::new();
        (world.gravity, world.narrow_phase) = (Vec3::Z * -9.81, NarrowPhase::with_query_dispatcher(Dispatcher));
        let early = is_first.then(|| world.insert(start.clone(), falling.clone()).0);
        world.insert(RigidBodyBuilder::fixed(), fixed.clone());
        let body = early.unwrap_or_else(|| world.insert(start.clone(), falling.clone()).0);
        (0..300).for_each(|_| world.step());
        world.bodies[body].translation()
    })
}

fn dropped() -> RigidBodyBuilder {
    RigidBodyBuilder::dynamic()
        .pose(Pose::from_parts(Vec3::new(0.1, 0.05, 1.0), Quat::from_rotation_x(0.2)))
        .angular_damping(2.0)
}

#[test]
fn simple_shapes_and_meshes_rest_in_a_bowl() {
    let (dish, base) = (collider(bowl(32, 6).map(|vertex| vertex * 3.0)), 0.21);
    let bodies = [
        ColliderBuilder::ball(0.2),
        ColliderBuilder::capsule_x(0.3, 0.2),
        ColliderBuilder::cuboid(0.4, 0.3, 0.2),
        collider(ring(0.5, 0.2, 24, 12)),
    ];
    for (index, body) in bodies.into_iter().enumerate() {
        assert!(
            settled(dish.clone(), body, dropped()).iter().all(|at| (at.z - base - 0.2).abs() < 0.01),
            "body {index}"
        );
    }
}

#[test]
fn pairs_that_obbtree_does_not_know_go_to_parry() {
    let slab =
        ColliderBuilder::cylinder(5.0, 5.0).rotation(Vec3::X * std::f32::consts::FRAC_PI_2).translation(Vec3::Z * -5.0);
    for body in [collider(cuboid(Vec3::new(0.4, 0.3, 0.2), 1)), ColliderBuilder::ball(0.2)] {
        assert!(settled(slab.clone(), body, dropped()).iter().all(|at| (at.z - 0.2).abs() < 0.02));
    }
}

#[test]
fn a_fast_body_does_not_pass_through_a_thin_floor() {
    for body in [collider(ring(0.3, 0.1, 16, 8)), ColliderBuilder::ball(0.1)] {
        let fired = dropped().translation(Vec3::Z * 5.3).linvel(Vec3::Z * -100.0).linear_damping(1.0).ccd_enabled(true);
        assert!(settled(collider(floor(90.0, 4)), body, fired).iter().all(|at| (at.z - 0.1).abs() < 0.01));
    }
}

#[test]
fn mass_rays_and_points_match_parrys_cuboid() {
    let half = Vec3::new(0.5, 1.0, 2.0);
    let (ours, theirs) = (shape(cuboid(half, 2)), Cuboid::new(half));
    let [found, expected] = [ours.mass_properties(3.0), theirs.mass_properties(3.0)];
    assert!(
        (found.mass() - expected.mass()).abs() < 1e-4
            && found.reconstruct_inertia_matrix().abs_diff_eq(expected.reconstruct_inertia_matrix(), 1e-3)
    );
    for (point, solid) in [Vec3::new(3.0, 0.2, 0.1), Vec3::new(0.3, 0.2, 0.1)]
        .into_iter()
        .flat_map(|point| [(point, false), (point, true)])
    {
        let ray = Ray::new(point, -Vec3::X * 2.0);
        assert!(
            (ours.cast_local_ray(&ray, 9.0, solid).unwrap() - theirs.cast_local_ray(&ray, 9.0, solid).unwrap()).abs()
                < 1e-6
        );
        let [found, expected] = [ours.project_local_point(point, solid), theirs.project_local_point(point, solid)];
        assert!(found.is_inside == expected.is_inside && found.point.abs_diff_eq(expected.point, 1e-6));
    }
}

#[test]
fn the_links_of_a_loaded_chain_stay_out_of_each_other() {
    let (radius, thickness) = (0.2, 0.05);
    let link = collider(ring(radius, thickness, 24, 12));
    for (slope, load) in [(0.0, 5.0), (0.7, 8.0), (1.3, 10.0)] {
        let mut world = PhysicsWorld::new();
        world.narrow_phase = NarrowPhase::with_query_dispatcher(Dispatcher);
        let heading = Quat::from_rotation_z(-slope);
        let mut add = |at: u8| {
            let turn = heading * Quat::from_rotation_x(1.6 * f32::from(at));
            let body = if at == 0 { RigidBodyBuilder::fixed() } else { RigidBodyBuilder::dynamic() };
            let body = body.pose(Pose::from_parts(heading * Vec3::X * 0.29 * f32::from(at), turn));
            world.insert(body, link.clone().mass(if at == 5 { load } else { 1.0 })).0
        };
        let links: Vec<_> = (0..6).map(&mut add).collect();
        (0..240).for_each(|_| world.step());
        let centers: Vec<Vec3> = links.iter().map(|&link| world.bodies[link].translation()).collect();
        let widest = centers.windows(2).map(|two| two[0].distance(two[1])).fold(0.0, f32::max);
        assert!(widest < 2.0 * (radius - thickness) + 0.02, "{widest} apart at a slope of {slope}");
    }
}
