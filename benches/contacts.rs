//! The cost of contacts, solids and caches, on a gear and a knot, and with ten times their triangles:
//! `cargo bench -p obbtree-benches --bench contacts [FILTER]`. Each time is the best of a few runs of one call.

use obbtree::glam::{DQuat, DVec3};
use obbtree::{Cache, ContactMemory, Error, Manifolds, Motion, ObbTree, Ray, Solid, Xform};
use obbtree_benches::{Dice, approaches};
use obbtree_examples::{cube, floor, gear, knot};
use std::hint::black_box;
use std::time::Instant;

const RUNS: usize = 3;
const FRAMES: usize = 100;

/// Prints the mean and the worst microseconds of a call.
fn time<T, R>(name: &str, inputs: &[T], mut call: impl FnMut(&T) -> R) {
    if std::env::args().skip(1).any(|filter| !filter.starts_with('-') && !name.contains(&filter)) {
        return;
    }
    let mut best = vec![f64::MAX; inputs.len()];
    for _ in 0..RUNS {
        for (input, best) in inputs.iter().zip(&mut best) {
            let start = Instant::now();
            black_box(call(input));
            *best = best.min(1e6 * start.elapsed().as_secs_f64());
        }
    }
    let (mean, worst) = (best.iter().sum::<f64>() / best.len() as f64, best.iter().copied().fold(0.0, f64::max));
    println!("| {name} | {mean:.1} | {worst:.0} |");
}

/// Frames in which B wanders about a pose, by up to `step` along each axis and as many radians a frame.
fn wandering(dice: &mut Dice, start: &Xform, step: f64) -> Result<Vec<Xform>, Error> {
    let (mut rotation, mut place) = (DQuat::from_mat3(&start.matrix()), start.translation());
    let frame = |_| {
        (rotation, place) = (DQuat::from_scaled_axis(dice.point() * step) * rotation, place + dice.point() * step);
        Xform::from_rotation_translation(rotation, place)
    };
    (0..FRAMES).map(frame).collect()
}

fn contacts(a: &ObbTree, b: &ObbTree) -> Result<(), Error> {
    let (mut manifolds, mut dice, size) = (Manifolds::default(), Dice::default(), 2.0 * a.ball(&Xform::IDENTITY).1);
    let cases = [
        ("resting", 0.002, 0.01),
        ("sunk", 0.02, 0.002),
        ("deep", 0.1, 0.002),
        ("margin of 4%", 0.002, 0.04 * size),
        ("margin of 40%", 0.002, 0.4 * size),
    ];
    for (name, push, margin) in cases {
        time(name, &approaches(a, b, 32, push), |xform| obbtree::contacts(a, b, xform, margin, &mut manifolds));
    }
    for (name, step) in [("resting, with memory", 1e-4), ("sliding, with memory", 2e-3)] {
        let paths = approaches(a, b, 32, 0.002).into_iter().map(|start| wandering(&mut dice, &start, step));
        let (frames, mut memory) = (paths.collect::<Result<Vec<_>, _>>()?.concat(), ContactMemory::default());
        time(name, &frames, |xform| memory.contacts(a, b, xform, 0.01, &mut manifolds));
    }
    let random = std::iter::repeat_with(|| Xform::from_rotation_translation(dice.rotation(), dice.point())).flatten();
    let overlapping: Vec<Xform> = random.filter(|xform| obbtree::collide(a, b, xform)).take(1000).collect();
    time("random overlap", &overlapping, |xform| obbtree::contacts(a, b, xform, 0.01, &mut manifolds));
    solids(a, b, &overlapping[..50])
}

fn solids(a: &ObbTree, b: &ObbTree, overlapping: &[Xform]) -> Result<(), Error> {
    let (solids, mut dice) = ([a, b].map(Solid::from_tree), Dice::default());
    time("penetration", overlapping, |xform| obbtree::penetration(&solids[0], &solids[1], xform));
    time("penetration, shallow", &approaches(a, b, 32, 0.02), |xform| {
        obbtree::penetration(&solids[0], &solids[1], xform)
    });
    let nudge = DVec3::splat(0.005);
    let starts: Vec<_> = overlapping
        .iter()
        .map(|xform| (xform, obbtree::penetration(&solids[0], &solids[1], &xform.shifted(nudge))))
        .collect();
    time("penetration, warm", &starts, |(xform, last)| {
        obbtree::penetration_from(&solids[0], &solids[1], xform, last.as_ref())
    });

    time("building the knot's tree", &[b], |tree| ObbTree::new(tree.vertices(), tree.triangles()));
    time("the same, with its solid", &[b], |tree| {
        ObbTree::new(tree.vertices(), tree.triangles()).map(Solid::from_tree)
    });
    let open = Solid::from_tree(ObbTree::new(b.vertices(), &b.triangles()[b.triangle_count() / 20..])?);
    let points: Vec<DVec3> = (0..2000).map(|_| dice.point() * b.bounds().half_extents().min_element()).collect();
    time("ray from a point", &points, |&point| Ray::new(point, DVec3::X).map(|ray| ray.cast(b, &Xform::IDENTITY)));
    time("point in the knot", &points, |&point| solids[1].contains(point, &Xform::IDENTITY));
    time("point in the cut knot", &points, |&point| open.contains(point, &Xform::IDENTITY));
    Ok(())
}

/// B circles A and turns, in 2,000 frames, now through it and now past it.
fn coherence(a: &ObbTree, b: &ObbTree) -> Result<(), Error> {
    let pose = |frame: u32| {
        let time = f64::from(frame) / 600.0;
        let place = DQuat::from_rotation_z(time) * DVec3::new(1.5 + 0.5 * (3.0 * time).sin(), 0.0, 0.3);
        Xform::from_rotation_translation(DQuat::from_scaled_axis(DVec3::new(0.3, 0.9, 0.2) * time), place)
    };
    let path = (0..2000).map(pose).collect::<Result<Vec<_>, _>>()?;
    // Each run starts anew, so that all pay in the same frames.
    let cached = |name: &str, frames: &[Xform], query: &dyn Fn(&mut Cache, &Xform) -> f64| {
        let (mut cache, numbered) = (Cache::default(), frames.iter().enumerate().collect::<Vec<_>>());
        time(name, &numbered, |&(frame, xform)| {
            if frame == 0 {
                cache = Cache::default();
            }
            query(&mut cache, xform)
        });
    };
    let (hits, misses): (Vec<Xform>, Vec<Xform>) = path.iter().partition(|xform| obbtree::collide(a, b, xform));
    for (name, frames) in [("hits", &hits), ("misses", &misses)] {
        time(&format!("path, collide, {name}"), frames, |xform| obbtree::collide(a, b, xform));
        cached(&format!("path, collide, {name}, cached"), frames, &|cache, xform| cache.collide(a, b, xform).into());
    }
    time("path, distance", &misses, |xform| obbtree::distance(a, b, xform));
    cached("path, distance, cached", &misses, &|cache, xform| cache.distance(a, b, xform).distance);
    Ok(())
}

/// A body of 1 mm that hovers just over rolling ground, which is 2 m wide and then 2 km.
fn terrain() -> Result<(), Error> {
    let (grain, mut dice) = (knot(192, 16).map(|vertex| vertex * 5e-4).tree(), Dice::default());
    for (name, half) in [("1 mm over 2 m of ground", 1.0), ("1 mm over 2 km of ground", 1e3)] {
        let ground =
            floor(1.0, 256).map(|flat| flat.with_z(0.05 * (9.0 * flat.x).sin() * (7.0 * flat.y).cos()) * half).tree();
        let mut hovering = || {
            let hit = Ray::new((dice.point() * 0.9).with_z(1.0) * f64::from(half), -DVec3::Z)
                .ok()?
                .cast(&ground, &Xform::IDENTITY)?;
            Xform::from_rotation_translation(dice.rotation(), hit.point + DVec3::Z * 6e-4).ok()
        };
        let poses: Vec<Xform> = (0..200).filter_map(|_| hovering()).collect();
        time(name, &poses, |xform| obbtree::collide(&ground, &grain, xform));
    }
    Ok(())
}

fn sweeps() -> Result<(), Error> {
    let (ground, block) = (floor(4.0, 64).tree(), cube(1.0).tree());
    for (name, turn) in [("box sliding over a floor", 0.0), ("the same, turning", 0.02)] {
        let end = Xform::from_rotation_translation(DQuat::from_rotation_z(turn), [0.1, 0.0, 0.5001])?;
        let motion = Motion::new(&Xform::from_translation([0.0, 0.0, 0.5001])?, &end)?;
        time(name, &[motion; 10], |motion| obbtree::sweep(&ground, &block, motion, 1e-5));
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    for [a, b] in
        [[gear(16, 12), knot(192, 16)], [gear(16, 120), knot(608, 50)]].map(|pair| pair.map(|mesh| mesh.tree()))
    {
        println!("\n| {} and {} triangles | mean, µs | worst |\n|---|---|---|", a.triangle_count(), b.triangle_count());
        contacts(&a, &b)?;
        coherence(&a, &b)?;
    }
    terrain()?;
    sweeps()
}
