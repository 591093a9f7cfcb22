//! What rapier's own code expects of a dispatcher and a shape.

use obbtree::glam::{Quat, Vec3};
use obbtree_examples::{Mesh, cube, floor, knot};
use obbtree_rapier::{Dispatcher, MeshShape};
use rapier3d::parry::query::{ContactManifold, PersistentQueryDispatcher, QueryDispatcher, ShapeCastOptions};
use rapier3d::parry::shape::{Cuboid, HalfSpace};
use rapier3d::prelude::*;

fn shape(mesh: &Mesh) -> SharedShape {
    MeshShape::from_tree(mesh.tree()).into()
}

fn world() -> PhysicsWorld {
    let mut world = PhysicsWorld::new();
    (world.gravity, world.narrow_phase) = (Vec3::Z * -9.81, NarrowPhase::with_query_dispatcher(Dispatcher));
    world
}

fn above(height: f32) -> Pose {
    Pose::from_translation(Vec3::Z * height)
}

/// Each point's data is a number, in place of rapier's impulses.
fn update(pose: &Pose, a: &SharedShape, b: &SharedShape, manifolds: &mut Vec<ContactManifold<(), f32>>) {
    Dispatcher.contact_manifolds(pose, &**a, &**b, 0.02, manifolds, &mut None).unwrap();
}

fn depth(pose: &Pose, a: &SharedShape, b: &SharedShape) -> Option<f32> {
    let mut manifolds = Vec::new();
    update(pose, a, b, &mut manifolds);
    manifolds.iter().flat_map(|manifold| &manifold.points).map(|point| -point.dist).reduce(f32::max)
}

#[test]
fn manifolds_forget_the_compound_that_a_collider_was() {
    let (slab, mut manifolds) = (SharedShape::cuboid(9.0, 9.0, 0.5), Vec::new());
    let compound = SharedShape::compound(vec![(above(-0.1), SharedShape::cuboid(0.5, 0.5, 0.4))]);
    update(&above(0.99), &slab, &compound, &mut manifolds);
    assert!(manifolds[0].subshape_pos2().is_some());
    update(&above(0.99), &slab, &shape(&cube(1.0)), &mut manifolds);
    assert!(manifolds.len() == 1 && manifolds[0].subshape_pos2().is_none());
}

#[test]
fn impulses_last_while_there_is_one_manifold_and_not_past_clusters() {
    let corner = shape(&floor(9.0, 1).joined(&floor(9.0, 1).map(|at| Vec3::new(-1.0, at.x, at.y))));
    let (block, mut manifolds) = (shape(&cube(1.0)), Vec::new());
    let mut impulses_at = |x: f32| {
        update(&Pose::from_translation(Vec3::new(x, 0.0, 0.499)), &corner, &block, &mut manifolds);
        let points = manifolds.iter_mut().flat_map(|manifold| &mut manifold.points);
        (points.map(|point| std::mem::replace(&mut point.data, 1.0)).sum::<f32>(), manifolds.len())
    };
    assert_eq!([-0.47, -0.471, -0.49, -0.47].map(&mut impulses_at), [(0.0, 1), (4.0, 1), (4.0, 2), (0.0, 1)]);
}

#[test]
fn odd_shapes_have_contacts() {
    let upright = Pose::from_rotation(Quat::from_rotation_x(std::f32::consts::FRAC_PI_2));
    let floors = [
        SharedShape::compound(vec![
            (above(1.0), SharedShape::ball(0.0)),
            (upright, SharedShape::new(HalfSpace::new(Vec3::Y))),
        ]),
        SharedShape::compound(vec![(upright, SharedShape::cylinder(0.0, 3.0))]),
        SharedShape::new(Cuboid::new(Vec3::new(-3.0, 3.0, 0.0))),
    ];
    for (case, ground) in floors.iter().enumerate() {
        let pose = Pose::from_translation(Vec3::new(1.0, 0.0, 0.49));
        assert!(
            depth(&pose, ground, &shape(&cube(1.0))).is_some_and(|depth| (depth - 0.01).abs() < 1e-4),
            "case {case}"
        );
    }
}

#[test]
fn a_one_sided_trimesh_is_open_from_behind() {
    let (Mesh { vertices, triangles }, block) = (floor(9.0, 2), shape(&cube(1.0)));
    for (flags, is_open) in
        [(TriMeshFlags::FIX_INTERNAL_EDGES, true), (TriMeshFlags::FIX_INTERNAL_EDGES_TWO_SIDED, false)]
    {
        let ground = SharedShape::trimesh_with_flags(vertices.clone(), triangles.clone(), flags).unwrap();
        assert_eq!([0.49, -0.49].map(|height| depth(&above(height), &ground, &block).is_none()), [false, is_open]);
    }
}

#[test]
fn a_sheet_lands_on_a_sheet_at_any_speed() {
    for step in 0..40 {
        let (mut world, speed) = (world(), 1.0 + 0.1 * step as f32);
        world.insert(RigidBodyBuilder::fixed(), ColliderBuilder::new(shape(&floor(9.0, 2))));
        let falling = RigidBodyBuilder::dynamic().pose(above(0.2)).linvel(Vec3::NEG_Z * speed).gravity_scale(0.0);
        let (body, _) = world.insert(falling, ColliderBuilder::new(shape(&floor(1.0, 2))));
        (0..40).for_each(|_| world.step());
        assert!(world.bodies[body].translation().z > -0.01, "at {speed} m/s");
    }
}

#[test]
fn a_scaled_copy_answers_as_the_scaled_mesh_does() {
    let (mesh, near) = (knot(48, 6), |x: f32, y: f32| (x - y).abs() <= 2e-3 * y.abs().max(1.0));
    for scale in [Vec3::splat(2.5), Vec3::new(0.5, 2.0, 1.0), Vec3::new(-1.5, 1.5, 1.5)] {
        let copy = SharedShape(shape(&mesh).scale_dyn(scale, 0).unwrap().into());
        let mut baked = mesh.clone().map(|vertex| vertex * scale);
        baked.triangles.iter_mut().filter(|_| scale.x < 0.0).for_each(|triangle| triangle.swap(0, 1));
        let baked = shape(&baked);
        let (found, expected) = (copy.mass_properties(2.0), baked.mass_properties(2.0));
        assert!(
            near(found.mass(), expected.mass())
                && found.reconstruct_inertia_matrix().abs_diff_eq(expected.reconstruct_inertia_matrix(), 1e-2)
        );
        let small = SharedShape(shape(&cube(2.0)).scale_dyn(Vec3::splat(0.4), 0).unwrap().into());
        for other in [SharedShape::ball(0.6), small] {
            let answers = |own: &SharedShape, is_first: bool| {
                let ([a, b], sign) = if is_first { ([own, &other], 1.0) } else { ([&other, own], -1.0) };
                let (start, velocity) = (above(3.0 * sign), Vec3::NEG_Z * sign + Vec3::X * 0.1 * sign);
                let hit =
                    Dispatcher.cast_shapes(&start, velocity, &**a, &**b, ShapeCastOptions::default()).unwrap().unwrap();
                let sunk = Pose::from_translation(start.translation + velocity * (hit.time_of_impact + 0.01));
                let gap = Dispatcher.distance(&start, &**a, &**b).unwrap().distance;
                [
                    hit.time_of_impact,
                    gap,
                    10.0 * depth(&sunk, a, b).unwrap(),
                    own.distance_to_local_point(Vec3::ONE, true),
                ]
            };
            for is_first in [true, false] {
                let (found, expected) = (answers(&copy, is_first), answers(&baked, is_first));
                assert!((0..4).all(|at| near(found[at], expected[at])), "{scale}: {found:?} for {expected:?}");
            }
        }
    }
}

#[test]
fn a_cast_reports_the_wall_ahead_and_not_the_one_that_it_leaves() {
    let wall = |x: f32| floor(9.0, 1).map(|at| Vec3::new(x, at.x, at.y));
    let (level, ball) = (shape(&floor(9.0, 1).joined(&wall(-0.499))), SharedShape::ball(0.5));
    let options = ShapeCastOptions { stop_at_penetration: false, ..Default::default() };
    let hit =
        Dispatcher.cast_shapes(&above(0.4999), Vec3::new(1.0, 0.0, -0.1), &*level, &*ball, options).unwrap().unwrap();
    assert!(hit.normal1.abs_diff_eq(Vec3::Z, 1e-6), "{hit:?}");
}

/// The way that `docs/embedding.md` gives.
#[test]
fn a_saved_world_goes_on_in_a_new_one() {
    let (mut old, meshes) = (world(), [shape(&floor(9.0, 2)), shape(&cube(1.0))]);
    old.insert(RigidBodyBuilder::fixed(), ColliderBuilder::new(meshes[0].clone()).user_data(0));
    old.insert(
        RigidBodyBuilder::dynamic().pose(above(0.6)).linvel(Vec3::X * 6.0),
        ColliderBuilder::new(meshes[1].clone()).user_data(1),
    );
    (0..20).for_each(|_| old.step());

    let (mut colliders, mut bytes) = (old.colliders.clone(), Vec::new());
    colliders.iter_mut().for_each(|(_, collider)| collider.set_shape(SharedShape::ball(1.0)));
    ciborium::into_writer(&(&old.bodies, &colliders), &mut bytes).unwrap();

    let ((bodies, colliders), mut new): ((RigidBodySet, ColliderSet), _) =
        (ciborium::from_reader(&bytes[..]).unwrap(), world());
    for (_, body) in bodies.iter() {
        let handle = new.bodies.insert(body.clone());
        for mut collider in body.colliders().iter().map(|&collider| colliders[collider].clone()) {
            collider.set_shape(meshes[collider.user_data as usize].clone());
            new.colliders.insert_with_parent(collider, handle, &mut new.bodies);
        }
    }
    let [ends, restored] = [old, new].map(|mut world| {
        (0..120).for_each(|_| world.step());
        world.bodies.iter().map(|(_, body)| body.translation()).sum::<Vec3>()
    });
    assert!(restored.abs_diff_eq(ends, 0.05) && (ends.z - 0.5).abs() < 0.01, "{restored} for {ends}");
}
