//! Shapes, scenes and the character controller on a generated level, beside parry and rapier:
//! `cargo bench -p obbtree-benches --bench games`.

use obbtree::glam::{DQuat, DVec3, Vec3};
use obbtree::{
    CastOptions, Error, Filter, Manifolds, Mover, MoverOptions, MoverState, ObbTree, Ray, Scene, Shape, Xform,
};
use obbtree_benches::{Dice, seconds};
use obbtree_examples::level;
use rapier3d::control::{CharacterAutostep, CharacterLength::Absolute, KinematicCharacterController};
use rapier3d::parry::query::{
    self, ContactManifold, DefaultQueryDispatcher, PersistentQueryDispatcher, ShapeCastOptions,
};
use rapier3d::prelude::{ColliderBuilder, PhysicsWorld, Pose, SharedShape};
use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

const HERE: &Xform = &Xform::IDENTITY;
const CAPSULE: &str = "capsule";

/// A shape at a place, and parry's twin about the origin. Each reaches 0.9 below its centre.
fn twins(kind: &str) -> (impl Fn(DVec3) -> Shape, SharedShape) {
    let theirs = match kind {
        "sphere" => SharedShape::ball(0.9),
        "box" => SharedShape::cuboid(0.3, 0.3, 0.9),
        _ => SharedShape::capsule_z(0.6, 0.3),
    };
    let ours = move |at: DVec3| match kind {
        "sphere" => Shape::sphere(at, 0.9),
        "box" => Shape::cuboid(at, DQuat::IDENTITY, [0.3, 0.3, 0.9]),
        _ => Shape::capsule(at - DVec3::Z * 0.6, at + DVec3::Z * 0.6, 0.3),
    };
    (move |at| ours(at).expect("the shape is valid"), theirs)
}

fn pose(at: DVec3) -> Pose {
    Pose::from_translation(at.as_vec3())
}

/// Places 2 cm over the ground, each with a level motion of 4 m.
fn standing(shape: &impl Fn(DVec3) -> Shape, tree: &ObbTree, count: usize) -> Vec<(DVec3, DVec3)> {
    let mut dice = Dice::default();
    let drop = || {
        let (from, heading) = ((dice.point() * 18.0).with_z(8.0), dice.point().with_z(0.0).normalize());
        let impact = shape(from).cast(DVec3::Z * -9.0, tree, HERE, &CastOptions::default()).ok()??;
        Some((from + DVec3::Z * (0.02 - 9.0 * impact.time), heading * 4.0))
    };
    std::iter::repeat_with(drop).flatten().take(count).collect()
}

fn row(name: &str, [ours, theirs]: [f64; 2]) {
    println!("| {name} | {ours:.2} | {theirs:.2} | {:.1} |", theirs / ours);
}

fn race<A, B>(
    name: &str,
    cases: &[(DVec3, DVec3)],
    mut ours: impl FnMut(DVec3, DVec3) -> A,
    mut theirs: impl FnMut(DVec3, DVec3) -> B,
) {
    let ours = seconds(0.2, || cases.iter().for_each(|&(at, shift)| _ = black_box(ours(at, shift))));
    let theirs = seconds(0.2, || cases.iter().for_each(|&(at, shift)| _ = black_box(theirs(at, shift))));
    row(name, [ours, theirs].map(|time| time * 1e6 / cases.len() as f64));
}

fn shapes(tree: &ObbTree, mesh: &SharedShape) {
    let (mut manifolds, mut found) = (Manifolds::default(), Vec::<ContactManifold<(), ()>>::new());
    let (options, origin) = (ShapeCastOptions::with_max_time_of_impact(1.0), &Pose::IDENTITY);
    for kind in ["sphere", CAPSULE, "box"] {
        let (shape, twin) = twins(kind);
        let cases = &standing(&shape, tree, 2000);
        race(
            &format!("Cast of 4 m, {kind}"),
            cases,
            |at, shift| shape(at).cast(shift, tree, HERE, &CastOptions::default()),
            |at, shift| query::cast_shapes(origin, Vec3::ZERO, &**mesh, &pose(at), shift.as_vec3(), &*twin, options),
        );
        race(
            &format!("Overlap, {kind}"),
            cases,
            |at, shift| shape(at + shift).collide(tree, HERE),
            |at, shift| query::intersection_test(origin, &**mesh, &pose(at + shift), &*twin),
        );
        race(
            &format!("Contacts 1 cm deep, {kind}"),
            cases,
            |at, _| shape(at - DVec3::Z * 0.03).contacts(tree, HERE, 0.04, &mut manifolds),
            |at, _| {
                found.clear();
                DefaultQueryDispatcher.contact_manifolds(
                    &pose(at - DVec3::Z * 0.03),
                    &**mesh,
                    &*twin,
                    0.04,
                    &mut found,
                    &mut None,
                )
            },
        );
    }
}

/// Walks a second from each place, and gives the mean and the worst step in µs. Each step counts by its best of three.
fn walk(cases: &[(DVec3, DVec3)], mut step: impl FnMut(Option<DVec3>, DVec3)) -> [f64; 2] {
    let mut times = vec![f64::MAX; 60 * cases.len()];
    for index in (0..3).flat_map(|_| 0..60 * cases.len()) {
        let ((at, velocity), start) = (cases[index / 60], Instant::now());
        step((index % 60 == 0).then_some(at), (velocity - DVec3::Z) / 60.0);
        times[index] = times[index].min(start.elapsed().as_secs_f64() * 1e6);
    }
    [times.iter().sum::<f64>() / times.len() as f64, times.iter().copied().fold(0.0, f64::max)]
}

fn controllers(scene: &mut Scene, world: &PhysicsWorld, cases: &[(DVec3, DVec3)]) -> Result<(), Error> {
    let mut options = MoverOptions::default();
    options.up = DVec3::Z;
    let (mut mover, mut state, now) = (Mover::capsule(0.3, 1.8, options)?, MoverState::at(DVec3::ZERO), scene.update());
    let ours = walk(cases, |start, wish| {
        state = start.map_or(state, MoverState::at);
        mover.step(&now, &mut state, wish, &Filter::default()).expect("the step is valid");
    });
    let autostep =
        CharacterAutostep { max_height: Absolute(0.35), min_width: Absolute(0.1), include_dynamic_bodies: false };
    let controller = KinematicCharacterController {
        up: Vec3::Z,
        offset: Absolute(0.02),
        autostep: Some(autostep),
        snap_to_ground: Some(Absolute(0.3)),
        ..Default::default()
    };
    let (mut place, capsule, pipeline) = (Pose::IDENTITY, twins(CAPSULE).1, world.query_pipeline());
    let theirs = walk(cases, |start, wish| {
        place = start.map_or(place, pose);
        place.translation +=
            controller.move_shape(1.0 / 60.0, &pipeline, &*capsule, &place, wish.as_vec3(), |_| {}).translation;
    });
    row("Controller, mean step", [ours[0], theirs[0]]);
    row("Controller, worst step", [ours[1], theirs[1]]);
    Ok(())
}

fn scenes(tree: Arc<ObbTree>, mesh: SharedShape) -> Result<(), Error> {
    let (mut scene, mut world, (capsule, twin)) = (Scene::new(), PhysicsWorld::new(), twins(CAPSULE));
    let places = standing(&capsule, &tree, 4000);
    scene.insert(tree, HERE)?;
    world.insert_collider(ColliderBuilder::new(mesh), None);
    for &(at, _) in &places[..500] {
        scene.insert_shape(Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, [0.3; 3])?, &Xform::from_translation(at)?)?;
        world.insert_collider(ColliderBuilder::cuboid(0.3, 0.3, 0.3).position(pose(at)), None);
    }
    world.step();
    let (now, pipeline, all, mut bodies) = (scene.update(), world.query_pipeline(), &Filter::default(), Vec::new());
    let is_free = |(at, _): &(DVec3, DVec3)| pipeline.intersect_shape(pose(*at), &*twin).next().is_none();
    let cases: &Vec<_> = &places.into_iter().filter(is_free).collect();
    race(
        "Scene: ray",
        cases,
        |at, shift| Ray::new(at, shift).map(|ray| now.first_hit(&ray, all)),
        |at, shift| pipeline.cast_ray_and_get_normal(&query::Ray::new(at.as_vec3(), shift.as_vec3()), f32::MAX, true),
    );
    race(
        "Scene: cast of 4 m, capsule",
        cases,
        |at, shift| now.cast_shape(&capsule(at), shift, &CastOptions::default(), all),
        |at, shift| {
            pipeline.cast_shape(&pose(at), shift.as_vec3(), &*twin, ShapeCastOptions::with_max_time_of_impact(1.0))
        },
    );
    race(
        "Scene: overlaps, capsule",
        cases,
        |at, shift| {
            bodies.clear();
            now.overlaps(&capsule(at + shift), all, &mut bodies);
        },
        |at, shift| pipeline.intersect_shape(pose(at + shift), &*twin).count(),
    );
    controllers(&mut scene, &world, &cases[..200])
}

/// One body of many moves in each update.
fn waking(count: u32) -> Result<(), Error> {
    let (mut scene, mut dice, ball) = (Scene::new(), Dice::default(), Shape::sphere(DVec3::ZERO, 0.5)?);
    let mut somewhere = || Xform::from_translation(dice.point() * f64::from(count).cbrt());
    let bodies = (0..count).map(|_| scene.insert_shape(ball, &somewhere()?)).collect::<Result<Vec<_>, _>>()?;
    scene.update();
    let mut times = Vec::new();
    for &body in &bodies[..2000] {
        let (pose, start) = (somewhere()?, Instant::now());
        scene.set_pose(body, &pose)?;
        black_box(scene.update());
        times.push(start.elapsed().as_secs_f64() * 1e6);
    }
    let (mean, worst) = (times.iter().sum::<f64>() / times.len() as f64, times.iter().copied().fold(0.0, f64::max));
    println!("\nMoving one body of {count}, with the update: {mean:.1} µs, and {worst:.0} at worst");
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let level = level();
    let (tree, mesh) = (level.tree(), SharedShape::trimesh(level.vertices, level.triangles)?);
    println!("| Query | obbtree, µs | parry or rapier, µs | Times as fast |\n|---|---|---|---|");
    shapes(&tree, &mesh);
    scenes(Arc::new(tree), mesh)?;
    Ok(waking(200_000)?)
}
