//! Every pair of kinds of shape, against parry.

use obbtree::glam::{DQuat, DVec3, Quat, Vec3};
use obbtree::{AnyShape, CastOptions, Manifolds, Shape, Xform};
use rapier3d::parry::query::{self, ShapeCastOptions};
use rapier3d::prelude::{Pose, SharedShape};

/// parry works in `f32`, and stops its iterations early.
const TOLERANCE: f64 = 1e-2;

fn kinds() -> [(AnyShape, SharedShape); 6] {
    let (top, corners) = (DVec3::Y * 0.4, [Vec3::X * 0.5, Vec3::Y * 0.4, Vec3::Z * 0.6, Vec3::splat(-0.3)]);
    [
        (Shape::sphere(DVec3::ZERO, 0.3).unwrap().into(), SharedShape::ball(0.3)),
        (Shape::capsule(-top, top, 0.2).unwrap().into(), SharedShape::capsule_y(0.4, 0.2)),
        (
            Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, [0.2, 0.3, 0.4]).unwrap().into(),
            SharedShape::cuboid(0.2, 0.3, 0.4),
        ),
        (Shape::cylinder(-top, top, 0.3).unwrap().into(), SharedShape::cylinder(0.4, 0.3)),
        (Shape::cone(-top, top, 0.3).unwrap().into(), SharedShape::cone(0.4, 0.3)),
        (Shape::convex_hull(&corners).unwrap().into(), SharedShape::convex_hull(&corners).unwrap()),
    ]
}

#[test]
fn distances_depths_and_casts_agree_with_parry() {
    let (kinds, mut found, mut counts) = (kinds(), Manifolds::default(), [0; 2]);
    for case in 0..720 {
        let ((a, their_a), (b, their_b)) = (&kinds[case % 6], &kinds[case / 6 % 6]);
        let wave = |rate: f32| Vec3::new(1.0, 1.618, 2.414).map(|phase| (phase * rate * (case + 1) as f32).sin());
        let pose = Pose::from_parts(wave(1.0) * 0.7, Quat::from_scaled_axis(wave(3.7) * 2.0));
        let b = &b.transformed(&Xform::from_rotation_translation(pose.rotation, pose.translation).unwrap()).unwrap();
        let theirs = query::contact(&Pose::IDENTITY, &**their_a, &pose, &**their_b, 9.0).unwrap().unwrap();
        a.contacts_with_shape(b, 9.0, &mut found).unwrap();
        assert!((found[0].depth() + f64::from(theirs.dist)).abs() < TOLERANCE, "case {case}: {found:?}, {theirs:?}");
        assert!((a.distance_to_shape(b).distance - f64::from(theirs.dist.max(0.0))).abs() < TOLERANCE, "case {case}");
        counts[usize::from(a.collide_shape(b))] += 1;
        if !a.collide_shape(b) {
            let (shift, options) = (pose.translation * 2.0, ShapeCastOptions::with_max_time_of_impact(1.0));
            let theirs = query::cast_shapes(&Pose::IDENTITY, shift, &**their_a, &pose, Vec3::ZERO, &**their_b, options);
            let ours = a.cast_against_shape(shift, b, &CastOptions::default()).unwrap().unwrap();
            assert!((ours.time - f64::from(theirs.unwrap().unwrap().time_of_impact)).abs() < TOLERANCE, "case {case}");
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}
