//! The exact test against integer arithmetic, on a lattice so coarse that most pairs are degenerate somehow.

use glam::{DVec3, I64Vec3};
use obbtree_geom::{
    Triangle, area_normal, closest_of_triangles, closest_on_triangle, first_shared_point, gap_along,
    segment_meets_triangle, shared_segment, triangles_meet,
};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Rng};

type Lattice = [I64Vec3; 3];

/// Convex sets are apart exactly if the direction between their nearest features separates them. This tries
/// that direction for every pair of features.
fn meet_in_integers(a: Lattice, b: Lattice) -> bool {
    let edges = |t: Lattice| [t[1] - t[0], t[2] - t[1], t[0] - t[2]];
    let edges = [edges(a), edges(b)].concat();
    let mut axes: Vec<I64Vec3> = edges.iter().flat_map(|&e| edges.iter().map(move |&f| e.cross(f))).collect();
    for offset in a.iter().flat_map(|&p| b.map(|q| q - p)) {
        axes.push(offset);
        axes.extend(edges.iter().map(|&e| e.cross(offset).cross(e)));
    }
    let below = |axis: I64Vec3| a.iter().all(|p| b.iter().all(|q| axis.dot(*p) < axis.dot(*q)));
    !axes.into_iter().any(|axis| below(axis) || below(-axis))
}

fn lattice_pairs(count: usize) -> impl Iterator<Item = [Lattice; 2]> {
    let mut rng = Rng::seed_from_u64(1);
    (0..count).map(move |case| {
        let (side, is_flat) = ([2, 3, 5, 40][case % 4], case % 5 == 0);
        [(); 2].map(|()| {
            let mut t = [(); 3].map(|()| I64Vec3::from([(); 3].map(|()| rng.random_range(0..side))));
            if is_flat {
                t = t.map(|p| p.with_z(p.x - 2 * p.y));
            }
            match rng.random_range(0..10) {
                0 => [t[0]; 3],
                1 => [t[0], t[1], t[1] * 2 - t[0]],
                2 => [t[0], t[0], t[2]],
                _ => t,
            }
        })
    })
}

fn real(t: Lattice) -> Triangle {
    t.map(|p| p.as_dvec3())
}

#[test]
fn the_exact_test_agrees_with_integers() {
    let mut hits = 0;
    for [a, b] in lattice_pairs(60_000) {
        let expected = meet_in_integers(a, b);
        hits += usize::from(expected);
        // An invertible integer map keeps the answer, and makes products overflow a double's 53 bits.
        let shear = |p: I64Vec3| I64Vec3::new(p.x * 100_000_007 + p.y * 99_999_989, p.y * 77_777_777 + p.z, p.z + p.x);
        assert_eq!(triangles_meet(&real(a), &real(b)), expected, "{a:?} {b:?}");
        assert_eq!(triangles_meet(&real(b.map(shear)), &real(a.map(shear))), expected, "{a:?} {b:?}");
        let edge_meets = segment_meets_triangle(a[0].as_dvec3(), a[1].as_dvec3(), &real(b));
        assert_eq!(edge_meets, meet_in_integers([a[0], a[1], a[1]], b), "{a:?} {b:?}");
    }
    assert!((10_000..50_000).contains(&hits), "{hits}");
}

#[test]
fn shared_points_lie_on_both_and_closest_points_span_the_gap() {
    let is_on = |p: DVec3, t: &Triangle| closest_on_triangle(p, t).distance(p) < 1e-9;
    for [a, b] in lattice_pairs(30_000).map(|pair| pair.map(real)) {
        if triangles_meet(&a, &b) {
            let [from, to] = shared_segment(&a, &b);
            assert!([from, to].iter().all(|&p| is_on(p, &a) && is_on(p, &b)), "{a:?} {b:?}");
            assert!((to - from).dot(area_normal(&a).cross(area_normal(&b))) > -1e-6, "{a:?} {b:?}");
            let beyond = to + (to - from) * 1e-3;
            assert!(from.distance(to) < 1e-3 || !(is_on(beyond, &a) && is_on(beyond, &b)), "{a:?} {b:?}");
        } else {
            let [p, q] = closest_of_triangles(&a, &b);
            assert!(is_on(p, &a) && is_on(q, &b));
            assert!((gap_along((q - p).normalize(), &a, &b) - p.distance(q)).abs() < 1e-7, "{a:?} {b:?}");
        }
        if segment_meets_triangle(a[0], a[1], &b) {
            let first = first_shared_point(a[0], a[1], &b);
            assert!(is_on(first, &b) && (first.distance(a[0]) < 1e-9 || !is_on(first.lerp(a[0], 1e-3), &b)));
        }
    }
}
