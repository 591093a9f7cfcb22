//! Each pair of kinds of shape, beside parry: `cargo bench -p obbtree-benches --bench shapes`.

use obbtree::glam::{DQuat, DVec3, Vec3};
use obbtree::{AnyShape, Error, Manifolds, Shape, Xform};
use obbtree_benches::{Dice, seconds};
use parry3d::math::Pose;
use parry3d::query::{self, ContactManifold, DefaultQueryDispatcher, PersistentQueryDispatcher};
use parry3d::shape::SharedShape;
use std::hint::black_box;

const POSES: usize = 500;
const MARGIN: f32 = 0.02;

fn twins() -> Result<Vec<(&'static str, AnyShape, SharedShape)>, Error> {
    let (mut dice, end) = (Dice::default(), DVec3::Y * 0.4);
    let points: Vec<Vec3> = (0..24).map(|_| dice.point().normalize().as_vec3() * 0.5).collect();
    Ok(vec![
        ("sphere", Shape::sphere(DVec3::ZERO, 0.5)?.into(), SharedShape::ball(0.5)),
        ("capsule", Shape::capsule(-end, end, 0.3)?.into(), SharedShape::capsule_y(0.4, 0.3)),
        (
            "box",
            Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, [0.3, 0.4, 0.5])?.into(),
            SharedShape::cuboid(0.3, 0.4, 0.5),
        ),
        ("cylinder", Shape::cylinder(-end, end, 0.4)?.into(), SharedShape::cylinder(0.4, 0.4)),
        ("cone", Shape::cone(-end, end, 0.4)?.into(), SharedShape::cone(0.4, 0.4)),
        ("hull", Shape::convex_hull(&points)?.into(), SharedShape::convex_hull(&points).expect("they have a volume")),
    ])
}

/// Poses of B in random directions, with this gap to A.
fn poses(a: &AnyShape, b: &AnyShape, gap: f64) -> Result<Vec<(AnyShape, Pose)>, Error> {
    let mut dice = Dice::default();
    let pose = |_| {
        let (turn, far) = (dice.rotation(), dice.point().normalize() * 3.0);
        let found = a.distance_to_shape(&b.transformed(&Xform::from_rotation_translation(turn, far)?)?);
        let place = far - (found.point_b - found.point_a) * (1.0 - gap / found.distance);
        let moved = b.transformed(&Xform::from_rotation_translation(turn, place)?)?;
        Ok((moved, Pose::from_parts(place.as_vec3(), turn.as_quat())))
    };
    (0..POSES).map(pose).collect()
}

/// Our time in nanoseconds, and how many times as fast that is.
fn race<A, B>(
    cases: &[(AnyShape, Pose)],
    mut ours: impl FnMut(&AnyShape) -> A,
    mut theirs: impl FnMut(&Pose) -> B,
) -> String {
    let ours = seconds(0.03, || cases.iter().for_each(|case| _ = black_box(ours(&case.0))));
    let theirs = seconds(0.03, || cases.iter().for_each(|case| _ = black_box(theirs(&case.1))));
    format!("{:.0} | {:.2}", ours * 1e9 / POSES as f64, theirs / ours)
}

fn main() -> Result<(), Error> {
    let (twins, origin) = (twins()?, &Pose::IDENTITY);
    let (mut manifolds, mut found) = (Manifolds::default(), Vec::<ContactManifold<(), ()>>::new());
    println!("| Pair | Overlap, ns | Times as fast | Distance, ns | Times as fast | Contacts, ns | Times as fast |");
    println!("|---|---|---|---|---|---|---|");
    for (at, (first, a, of_a)) in twins.iter().enumerate() {
        for (second, b, of_b) in &twins[at..] {
            let (apart, sunk) = (poses(a, b, 0.1)?, poses(a, b, -0.01)?);
            let overlap = race(
                &[&apart[..POSES / 2], &sunk[POSES / 2..]].concat(),
                |b| a.collide_shape(b),
                |pose| query::intersection_test(origin, &**of_a, pose, &**of_b),
            );
            let distance =
                race(&apart, |b| a.distance_to_shape(b), |pose| query::distance(origin, &**of_a, pose, &**of_b));
            let contacts = race(
                &sunk,
                |b| a.contacts_with_shape(b, MARGIN.into(), &mut manifolds),
                |pose| {
                    found.clear();
                    DefaultQueryDispatcher.contact_manifolds(pose, &**of_a, &**of_b, MARGIN, &mut found, &mut None)
                },
            );
            println!("| {first} and {second} | {overlap} | {distance} | {contacts} |");
        }
    }
    Ok(())
}
