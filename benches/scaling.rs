//! How scenes, batches and building grow with size and with threads: `cargo bench --bench scaling`.

use obbtree::glam::{DQuat, DVec3};
use obbtree::{BodyId, Error, Scene, Xform, collide_batch};
use obbtree_benches::{Dice, approaches, seconds, threads};
use obbtree_examples::{floor, gear, knot};
use std::sync::Arc;

/// The best times on one thread and on two, taken by turns.
fn on_one_and_two<T>(mut work: impl FnMut() -> T + Send) -> [f64; 2] {
    let (pools, mut least) = ([threads(1), threads(2)], [f64::MAX; 2]);
    for index in [0, 1].repeat(6) {
        least[index] = least[index].min(pools[index].install(|| seconds(0.3, &mut work)));
    }
    least
}

/// Knots at one density, in a slab around one large floor.
fn scenes() -> Result<(), Error> {
    println!(
        "| Moving bodies | Colliding pairs | Frame, ms | Per body, µs | On two threads | All still, ms |\n|---|---|---|---|---|---|"
    );
    let (tree, mut dice) = (Arc::new(knot(96, 8).tree()), Dice::default());
    for count in [1_000, 10_000, 100_000] {
        let (mut scene, half_side) = (Scene::new(), 0.5 * f64::from(count).sqrt());
        scene.insert(Arc::new(floor(half_side as f32, 200).tree()), &Xform::IDENTITY)?;
        let mut bodies: Vec<(BodyId, [Xform; 2])> = Vec::new();
        for _ in 0..count {
            let (turn, place): (DQuat, _) = (dice.rotation(), dice.point() * DVec3::new(half_side, half_side, 5.0));
            let poses = [
                Xform::from_rotation_translation(turn, place)?,
                Xform::from_rotation_translation(turn, place + dice.point() * 0.05)?,
            ];
            bodies.push((scene.insert(tree.clone(), &poses[0])?, poses));
        }
        let mut frame = 0;
        let [one, two] = on_one_and_two(|| {
            frame += 1;
            bodies
                .iter()
                .try_for_each(|(id, poses)| scene.set_pose(*id, &poses[frame % 2]))
                .map(|()| scene.update().colliding_pairs())
        });
        // The timing may end on either pose.
        bodies.iter().try_for_each(|(id, poses)| scene.set_pose(*id, &poses[0]))?;
        let pairs = (0..3).map(|_| scene.update().colliding_pairs().len()).fold(0, usize::max);
        let still = threads(1).install(|| seconds(0.2, || scene.update().colliding_pairs()));
        println!(
            "| {count} | {pairs} | {:.1} | {:.1} | {:.2}x | {:.2} |",
            one * 1e3,
            one * 1e6 / f64::from(count),
            one / two,
            still * 1e3
        );
    }
    Ok(())
}

fn batches() {
    let (a, b) = (gear(16, 12).tree(), knot(192, 16).tree());
    let poses = approaches(&a, &b, 2000, -0.01);
    let [one, two] = on_one_and_two(|| collide_batch(&a, &b, &poses));
    println!("\nA batch of {} poses: {:.1} ms, and {:.2}x as fast on two threads\n", poses.len(), one * 1e3, one / two);
}

/// The process's greatest resident size so far, in bytes, on Linux.
fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok().map(|kibibytes: f64| kibibytes * 1024.0)
}

fn building() {
    println!("| Triangles | Build, ns each | Tree, bytes each | Peak, bytes each |\n|---|---|---|---|");
    for (along, across) in [(1250, 40), (4000, 125), (12_500, 400)] {
        let (mesh, mut bytes) = (knot(along, across), 0);
        // Once each: repeats would give the small mesh warm memory, while large ones always take fresh pages.
        let (count, time) =
            (mesh.triangles.len() as f64, threads(1).install(|| seconds(0.0, || bytes = mesh.tree().memory_bytes())));
        println!(
            "| {count} | {:.0} | {:.0} | {:.0} |",
            time * 1e9 / count,
            bytes as f64 / count,
            peak_memory().unwrap_or(f64::NAN) / count
        );
    }
    println!();
}

fn main() -> Result<(), Error> {
    // Building comes first, while it alone has set the peak.
    building();
    scenes()?;
    batches();
    Ok(())
}
