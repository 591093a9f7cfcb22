//! Queries do not allocate. This is a program of its own, since it replaces the allocator.

use obbtree::glam::{DQuat, DVec3};
use obbtree::*;
use obbtree_examples::{gear, knot, sphere};
use std::hint::black_box;
use std::ops::Range;

/// Each step has a pose of its own, and every other one is stretched.
fn pose(step: i32) -> Xform {
    let (rotation, height) = (DQuat::from_rotation_x(f64::from(step)), 2.4 * (f64::from(step) * 0.618).fract());
    let scale = [1.0 + f64::from(step % 2) * 0.1, 1.0, 1.0];
    Xform::from_scale_rotation_translation(scale, rotation, DVec3::Z * height).unwrap()
}

fn allocations(steps: Range<i32>, mut ask: impl FnMut(&Xform)) -> u64 {
    allocation_counter::measure(|| steps.for_each(|step| ask(&pose(step)))).count_total
}

fn pairs_of_solids() -> [[Solid; 2]; 2] {
    [[gear(16, 12), knot(192, 16)], [sphere(1.0, 6), sphere(0.999, 6)]]
        .map(|meshes| meshes.map(|mesh| Solid::new(mesh.tree()).unwrap()))
}

#[test]
fn queries_do_not_allocate_even_at_first() {
    const ROOM: usize = 1 << 16;
    let (mut pairs, mut segments) = (Vec::with_capacity(ROOM), Vec::with_capacity(ROOM));
    let (mut hits, mut touched) = (Vec::with_capacity(ROOM), Vec::with_capacity(ROOM));
    let (ray, ball) = (Ray::new(DVec3::Y * 0.6, DVec3::Z).unwrap(), Shape::sphere(DVec3::X, 0.5).unwrap());
    for [solid_a, solid_b] in pairs_of_solids() {
        let (a, b) = (solid_a.tree(), solid_b.tree());
        // A mesh's connected parts are found once, at their first need.
        allocations(0..40, |xform| _ = black_box(collide_solids(&solid_a, &solid_b, xform)));
        let counts = [
            allocations(0..40, |xform| collide_all(a, b, xform, &mut pairs)),
            allocations(0..40, |xform| intersection_segments(a, b, xform, &mut segments)),
            allocations(0..40, |xform| ray.cast_all(b, xform, &mut hits)),
            allocations(0..40, |xform| ball.collide_all(b, xform, &mut touched)),
            allocations(0..40, |xform| _ = black_box(ball.cast(DVec3::Z, b, xform, &CastOptions::default()))),
            allocations(0..40, |xform| _ = black_box(collide_solids(&solid_a, &solid_b, xform))),
            allocations(0..40, |xform| _ = black_box((within(a, b, xform, 0.1), ball.distance(b, xform)))),
            allocations(0..40, |xform| {
                _ = black_box(sweep(a, b, &Motion::new(xform, &Xform::IDENTITY).unwrap(), 1e-4))
            }),
        ];
        assert_eq!(counts, [0; 8]);
        // The search in `f64`, which ties call for, keeps a stack for each thread.
        let [first, on_new_poses] =
            [0..40, 40..80].map(|steps| allocations(steps, |xform| _ = black_box(distance(a, b, xform))));
        assert!(first < 12 && on_new_poses == 0, "{first}, and then {on_new_poses}");
    }
    assert!([pairs.len(), segments.len(), hits.len(), touched.len()].iter().all(|&len| len > 0));
}

#[test]
fn contacts_allocate_only_for_a_harder_pose_than_any_before() {
    for [a, b] in pairs_of_solids() {
        let mut manifolds = Manifolds::default();
        let mut ask = |xform: &Xform| contacts(a.tree(), b.tree(), xform, 0.0, &mut manifolds).unwrap();
        let (first, on_new_poses) = (allocations(0..40, &mut ask), allocations(40..80, &mut ask));
        assert!(first > 10 && on_new_poses <= 4, "{first}, and then {on_new_poses}");
        assert_eq!(allocations(0..80, &mut ask), 0);
    }
}

#[test]
fn a_warm_scene_and_mover_allocate_nothing() {
    let (mut scene, all) = (Scene::new(), &Filter::default());
    scene.insert(obbtree_examples::level().tree().into(), &Xform::IDENTITY).unwrap();
    for at in (0..400).map(f64::from) {
        let pose = Xform::from_translation([(at * 0.618).fract() * 30.0 - 15.0, at * 0.075 - 15.0, 0.3]).unwrap();
        scene.insert_shape(Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, [0.3; 3]).unwrap(), &pose).unwrap();
    }
    let mut options = MoverOptions::default();
    options.up = DVec3::Z;
    let (mut mover, mut state) = (Mover::capsule(0.3, 1.8, options).unwrap(), MoverState::at([0.0, 0.0, 0.5]));
    let (mut bodies, mut hits, mut manifolds) =
        (Vec::with_capacity(1 << 12), Vec::with_capacity(1 << 12), Vec::with_capacity(1 << 12));
    let mut ask = |xform: &Xform| {
        let (now, heading) = (scene.update(), xform.transform_vector(DVec3::Y).with_x(0.2));
        mover.step(&now, &mut state, heading.with_z(-0.1), all).unwrap();
        let (ray, ball) = (Ray::new(state.position, heading).unwrap(), Shape::sphere(state.position, 1.0).unwrap());
        black_box((now.first_hit(&ray, all), now.any_hit(&ray, all), now.nearest_to_shape(&ball, 9.0, all)).0);
        black_box(now.cast_shape(&ball, heading, &CastOptions::default(), all).unwrap());
        now.all_hits(&ray, all, &mut hits);
        now.overlaps(&ball, all, &mut bodies);
        now.shape_contacts(&ball, 0.0, all, &mut manifolds).unwrap();
    };
    // Only the working memory of contacts grows, for a harder place than any before.
    let (first, on_new_poses) = (allocations(0..60, &mut ask), allocations(60..360, &mut ask));
    assert!(first > 0 && on_new_poses <= 8, "{first}, and then {on_new_poses}");
}
