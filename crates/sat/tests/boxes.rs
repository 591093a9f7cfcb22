//! The box tests, on worked cases and against an oracle that uses no separating axes.

use fearless_simd::{Level, SimdBase, dispatch, f32x8};
use glam::{DMat3, DQuat, DVec3};
use obbtree_geom::{Xform, segment_meets_triangle};
use obbtree_sat::kernel::{
    Boxes, V3, boxes_apart, boxes_gap, boxes_roughly_apart, point_box_gap, triangle_box_gap, triangle_box_roughly_apart,
};
use obbtree_sat::{Kdop, Obb};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

fn scalar(obb: &Obb) -> Boxes<f64> {
    Boxes { axes: obb.axes().map(V3::from), center: obb.center().into(), half: obb.half_extents().into() }
}

/// Convex bodies meet if one holds a corner of the other, or an edge of one crosses a face of the other.
fn meet(a: &Obb, b: &Obb, xform: &Xform) -> bool {
    let (own, other) = (
        [0, 1, 2, 3, 4, 5, 6, 7].map(|at| a.corner(at)),
        [0, 1, 2, 3, 4, 5, 6, 7].map(|at| xform.transform_point(b.corner(at))),
    );
    let steps = || (0..8).flat_map(|at| [(at, 1, 2), (at, 2, 4), (at, 4, 1)]);
    let pierces = |x: &[DVec3; 8], y: &[DVec3; 8]| {
        steps().any(|(from, step, _)| {
            steps().any(|(at, u, v)| segment_meets_triangle(x[from], x[from ^ step], &[y[at], y[at ^ u], y[at ^ v]]))
        })
    };
    let in_b = Xform::between(*xform, Xform::IDENTITY).unwrap().transform_point(a.center());
    a.contains(other[0]) || b.contains(in_b) || pierces(&own, &other) || pierces(&other, &own)
}

#[test]
fn crossed_edges_need_the_ninth_to_fifteenth_axes() {
    let quarter = std::f64::consts::FRAC_PI_4;
    let a = Obb::new(DVec3::ZERO, DQuat::from_rotation_x(quarter), DVec3::ONE).unwrap();
    for (gap, is_apart) in [(1e-3, true), (-1e-3, false)] {
        let b = Obb::new(DVec3::Z * (8_f64.sqrt() + gap), DQuat::from_rotation_y(quarter), DVec3::ONE).unwrap();
        assert_eq!(boxes_apart::<f64, 3>(&scalar(&a), &scalar(&b), 0.0) > 0.0, is_apart);
        assert!(boxes_apart::<f64, 0>(&scalar(&a), &scalar(&b), 0.0) < 0.0);
        assert!((boxes_gap(&scalar(&a), &scalar(&b)) - gap.max(0.0)).abs() < 1e-12);
    }
}

#[test]
fn touching_boxes_with_parallel_edges_are_not_dropped() {
    for turn in (0..500).map(|step| DQuat::from_scaled_axis(DVec3::new(1.0, 2.0, 0.5) * f64::from(step))) {
        let [a, b] = [0.0, 2.0].map(|x| Obb::new(turn * DVec3::new(x, x, 0.0), turn, DVec3::ONE).unwrap());
        assert!(a.overlaps(&b, &Xform::IDENTITY) && boxes_apart::<f64, 3>(&scalar(&a), &scalar(&b), 1e-14) <= 0.0);
    }
}

#[test]
fn one_box_eight_boxes_and_stretched_boxes_agree_with_the_oracle() {
    let (mut rng, mut hits) = (Xoshiro256PlusPlus::seed_from_u64(1), 0);
    let mut vector = || DVec3::from_array(std::array::from_fn(|_| rng.random_range(-1.0..1.0)));
    for _ in 0..1500 {
        let [a, b] =
            [0; 2].map(|_| Obb::new(vector(), DQuat::from_scaled_axis(vector() * 3.0), vector().abs()).unwrap());
        let expected = meet(&a, &b, &Xform::IDENTITY);
        hits += usize::from(expected);
        assert_eq!(boxes_apart::<f64, 3>(&scalar(&a), &scalar(&b), 0.0) <= 0.0, expected);
        assert!(!expected || boxes_apart::<f64, 0>(&scalar(&a), &scalar(&b), 0.0) <= 0.0);
        let apart = dispatch!(Level::new(), simd => {
            let lanes = |v: DVec3| V3::<f32x8<_>>::rounded(simd, v);
            let [a, b] = [a, b].map(|obb| Boxes { axes: obb.axes().map(lanes), center: lanes(obb.center()), half: lanes(obb.half_extents()) });
            boxes_apart::<_, 3>(&a, &b, f32x8::splat(simd, 0.0)).to_array()
        });
        assert_eq!(apart.map(|gap| gap <= 0.0), [expected; 8]);
        let skewed = Xform::new(DMat3::from_cols(vector(), vector(), vector()), vector()).unwrap();
        assert_eq!(a.overlaps(&b, &skewed), meet(&a, &b, &skewed));
    }
    assert!((300..1200).contains(&hits), "{hits} hits");
}

#[test]
fn the_rough_kernels_keep_what_meets_and_rule_out_most_else() {
    let (mut rng, mut apart, mut ruled_out) = (Xoshiro256PlusPlus::seed_from_u64(2), 0, 0);
    let mut vector = || DVec3::from_array(std::array::from_fn(|_| rng.random_range(-1.0..1.0)));
    for case in 0..3000 {
        let [a, b] =
            [0; 2].map(|_| Obb::new(vector(), DQuat::from_scaled_axis(vector() * 3.0), vector().abs()).unwrap());
        // Every other triangle is a needle, whose short edge takes turns.
        let mut corners = [vector(), vector(), vector()];
        if case % 2 == 0 {
            corners[case % 3] = corners[(case + 1) % 3] + vector() * 1e-13;
        }
        let triangle = corners.map(V3::from);
        let rough = [
            boxes_roughly_apart(&scalar(&a), &scalar(&b), 1e-14),
            triangle_box_roughly_apart(&triangle, &scalar(&a), 1e-14),
        ];
        for (meets, rough) in [meet(&a, &b, &Xform::IDENTITY), a.overlaps_triangle(&corners)].into_iter().zip(rough) {
            assert!(!meets || rough <= 0.0, "case {case}");
            (apart, ruled_out) = (apart + usize::from(!meets), ruled_out + usize::from(rough > 0.0));
        }
        let nearest_corner =
            corners.map(|corner| point_box_gap(corner.into(), &scalar(&a))).into_iter().fold(9.0, f64::min);
        let most = if a.overlaps_triangle(&corners) { 0.0 } else { nearest_corner };
        assert!(triangle_box_gap(&triangle, &scalar(&a)) <= most + 1e-14, "case {case}");
    }
    assert!(apart > 1000 && 10 * ruled_out > 7 * apart, "{ruled_out} of {apart}");
}

#[test]
fn one_diagonal_slab_separates_dops() {
    let (corner, beyond) = (Kdop::<14>::around(DVec3::AXES), Kdop::<14>::around([DVec3::splat(0.4)]));
    assert!(!corner.overlaps(&beyond) && Kdop::<18>::around(DVec3::AXES).contains(DVec3::splat(0.4)));
}
