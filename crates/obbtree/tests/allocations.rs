//! Queries do not allocate. This is a program of its own, since it replaces the allocator.

use obbtree::glam::{DQuat, DVec3};
use obbtree::*;
use obbtree_examples::{gear, knot, sphere};
use std::hint::black_box;

#[test]
fn queries_do_not_allocate() {
    for (a, b) in [(gear(16, 12), knot(192, 16)), (sphere(1.0, 6), sphere(0.999, 6))] {
        let (mut pairs, mut segments, mut hits, mut touched) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut manifolds = Manifolds::default();
        let (a, b) = (Solid::new(a.tree()).unwrap(), Solid::new(b.tree()).unwrap());
        let mut ask = |step: i32| {
            let (turn, shift) = (DQuat::from_rotation_x(f64::from(step)), DVec3::Z * 0.3 * f64::from(step));
            let xform =
                &Xform::from_scale_rotation_translation([1.0 + f64::from(step % 2) * 0.1, 1.0, 1.0], turn, shift)
                    .unwrap();
            black_box(collide_solids(&a, &b, xform));
            let (a, b, ray, ball) = (
                a.tree(),
                b.tree(),
                Ray::new(DVec3::Y * 0.6, DVec3::Z).unwrap(),
                Shape::sphere(DVec3::X, 0.5).unwrap(),
            );
            pairs.clear();
            segments.clear();
            hits.clear();
            touched.clear();
            collide_all(a, b, xform, &mut pairs);
            intersection_segments(a, b, xform, &mut segments);
            ray.cast_all(b, xform, &mut hits);
            ball.collide_all(b, xform, &mut touched);
            contacts(a, b, xform, 0.0, &mut manifolds).unwrap();
            black_box((
                collide(a, b, xform),
                distance(a, b, xform),
                within(a, b, xform, 0.1).unwrap(),
                ball.distance(b, xform),
            ));
            black_box(sweep(a, b, &Motion::new(xform, &Xform::IDENTITY).unwrap(), 1e-4).unwrap());
        };
        // The first rounds grow the caller's lists, some of which swap places.
        let first = allocation_counter::measure(|| (0..3).flat_map(|_| 0..8).for_each(&mut ask));
        let again = allocation_counter::measure(|| (0..8).for_each(&mut ask));
        assert!(first.count_total > 0);
        assert_eq!(again.count_total, 0);
    }
}
