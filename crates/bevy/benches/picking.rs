//! Rays beside `MeshRayCast`, and the cost of a frame: `cargo bench -p bevy_obbtree`.

#[allow(dead_code, unused_imports, reason = "the tests use more of it")]
#[path = "../tests/app/common.rs"]
mod common;

use bevy_camera::primitives::MeshAabb;
use bevy_camera::visibility::{InheritedVisibility, ViewVisibility};
use bevy_picking::prelude::*;
use common::*;
use std::hint::black_box;
use std::time::Instant;

const RAYS: usize = 200;

/// The least microseconds of some runs.
fn microseconds(mut work: impl FnMut()) -> f64 {
    let run = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64() * 1e6
    };
    (0..10).map(run).fold(f64::MAX, f64::min)
}

/// Spawns copies of a mesh at one density, and gives them and the half-size of the cube that they fill.
fn scatter(app: &mut App, mesh: &shapes::Mesh, count: usize) -> (Vec<Entity>, f32) {
    let (rng, mesh, reach) = (&mut rng(1), mesh_of(mesh), 2.5 * (count as f32 - 1.0).cbrt() + 0.01);
    let looks = (
        mesh.get_aabb().expect("it has positions"),
        add(app, mesh),
        InheritedVisibility::VISIBLE,
        ViewVisibility::default(),
    );
    let mut place =
        || Transform::from_translation(point(rng, reach)).with_rotation(Quat::from_scaled_axis(point(rng, 3.0)));
    ((0..count).map(|_| spawn(app, (looks.clone(), place()))).collect(), reach + 1.0)
}

fn race(name: &str, mesh: &shapes::Mesh, count: usize) {
    let (rng, mut app) = (&mut rng(2), app(ObbtreePickingPlugin));
    let reach = scatter(&mut app, mesh, count).1;
    settle(&mut app);
    let rays: Vec<Ray3d> =
        (0..RAYS).map(|_| ray(point(rng, 1.0).normalize() * 2.0 * reach, point(rng, reach))).collect();
    let times = move |mut ours: ExactRayCast, mut theirs: MeshRayCast| {
        let settings = &MeshRayCastSettings::default().with_visibility(RayCastVisibility::Visible);
        let own = microseconds(|| rays.iter().for_each(|&ray| _ = black_box(ours.cast_ray(ray, settings))));
        [own, microseconds(|| rays.iter().for_each(|&ray| _ = black_box(theirs.cast_ray(ray, settings))))]
    };
    let [ours, theirs] = app.world_mut().run_system_once(times).expect("it runs").map(|time| time / RAYS as f64);
    println!("| {name} | {ours:.2} | {theirs:.0} | {:.0} |", theirs / ours);
}

/// A frame of 10,000 entities, of which so many move.
fn frame<M>(plugins: impl bevy_app::Plugins<M>, moving: usize) -> f64 {
    let mut app = app(plugins);
    let entities = scatter(&mut app, &shapes::ring(1.0, 0.3, 16, 8), 10_000).0;
    entities.iter().for_each(|&entity| _ = app.world_mut().entity_mut(entity).insert(Collider::Mesh));
    settle(&mut app);
    microseconds(|| {
        for &entity in &entities[..moving] {
            app.world_mut().get_mut::<Transform>(entity).expect("it has one").translation.x += 0.01;
        }
        app.update();
    })
}

fn main() {
    println!("| A ray at | `ExactRayCast`, µs | `MeshRayCast`, µs | Times as fast |\n|---|---|---|---|");
    race("One mesh of 100,000 triangles", &shapes::ring(1.0, 0.3, 400, 125), 1);
    race("10,000 meshes of 256", &shapes::ring(1.0, 0.3, 16, 8), 10_000);
    println!("\n| A frame of 10,000 entities, µs | None moves | 1,000 move |\n|---|---|---|");
    println!("| Without the plugins | {:.0} | {:.0} |", frame((), 0), frame((), 1000));
    println!(
        "| With colliders and their touches | {:.0} | {:.0} |",
        frame(ObbtreePlugin, 0),
        frame(ObbtreePlugin, 1000)
    );
    println!("| With picking | {:.0} | {:.0} |", frame(ObbtreePickingPlugin, 0), frame(ObbtreePickingPlugin, 1000));
}
