//! Tv and Tp, the times of one test of two volumes or triangles: `cargo bench --bench volumes`. Times are for 1,000
//! tests.

use criterion::{BenchmarkGroup, measurement::WallTime};
use fearless_simd::{Level, Simd, SimdBase, dispatch, f32x8};
use microlp::{ComparisonOp, OptimizationDirection, Problem};
use obbtree::glam::{DMat3, DQuat, DVec3};
use obbtree::{Aabb, Kdop, Obb, Sphere, Xform};
use obbtree_benches::Dice;
use obbtree_sat::kernel::{Boxes, Lanes, V3, boxes_apart};
use obbtree_sat::posed::{Posed, Rules};
use parry3d::math::Pose;
use parry3d::query::details::intersection_test_support_map_support_map as gjk;
use parry3d::shape::Cuboid;
use std::hint::black_box;

const TESTS: usize = 1000;
type Group<'g> = BenchmarkGroup<'g, WallTime>;

fn time<T>(group: &mut Group<'_>, name: &str, inputs: &[T], meets: impl Fn(&T) -> bool) {
    group
        .bench_function(name, |bencher| bencher.iter(|| black_box(inputs).iter().filter(|input| meets(input)).count()));
}

/// Pairs of boxes for which `keep` holds. The first of each is at the origin, along the coordinate axes.
fn pairs(keep: impl Fn(&[Obb; 2]) -> bool) -> Vec<[Obb; 2]> {
    let mut dice = Dice::default();
    let pair = || {
        let places = [(DVec3::ZERO, DQuat::IDENTITY), (dice.point() * 2.5, dice.rotation())];
        places.map(|(center, turn)| Obb::new(center, turn, dice.point().abs() + 0.05).expect("the box is valid"))
    };
    std::iter::repeat_with(pair).filter(keep).take(TESTS).collect()
}

fn corners(obb: &Obb) -> [DVec3; 8] {
    std::array::from_fn(|index| obb.corner(index))
}

/// Times a volume on pairs that its own test finds `overlapping`, as a tree's walk would run it.
fn posed<V: Posed>(group: &mut Group<'_>, name: &str, overlapping: bool, sat_lite: bool, fit: impl Fn(&Obb) -> V) {
    let xform = Xform::from_rotation_translation(Dice::default().rotation(), DVec3::ZERO).expect("the pose is valid");
    let (pose, root) = V::prepare(&xform, Rules { slack: 1e-12, sat_lite, sphere_pretest: false });
    let prepared = |[a, b]: &[Obb; 2]| (fit(a), fit(b), fit(b).enter_b(&pose, fit(a).enter_a(&pose, root)));
    let meets = |(a, b, chain): &(V, V, V::Chain)| a.meets(b, &pose, chain);
    time(
        group,
        name,
        &pairs(|pair| meets(&prepared(pair)) == overlapping).iter().map(prepared).collect::<Vec<_>>(),
        meets,
    );
}

/// Whether some point of B's box is in A's.
fn linear_program([a, b]: &[Obb; 2]) -> bool {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let along = b.half_extents().to_array().map(|half| problem.add_var(0.0, (-half, half)));
    for axis in 0..3 {
        let terms = [0, 1, 2].map(|own| (along[own], b.axes()[own][axis]));
        problem.add_constraint(&terms[..], ComparisonOp::Le, a.half_extents()[axis] - b.center()[axis]);
        problem.add_constraint(&terms[..], ComparisonOp::Ge, -a.half_extents()[axis] - b.center()[axis]);
    }
    problem.solve().is_ok()
}

/// Eight boxes as 15 rows.
fn rows(boxes: [&Obb; 8]) -> [[f32; 8]; 15] {
    let vectors = |obb: &Obb| [obb.axes()[0], obb.axes()[1], obb.axes()[2], obb.center(), obb.half_extents()];
    std::array::from_fn(|row| boxes.map(|obb| vectors(obb)[row / 3][row % 3] as f32))
}

#[inline(always)]
fn load<S: Simd>(simd: S, rows: &[[f32; 8]; 15]) -> Boxes<f32x8<S>> {
    let mut vectors = [V3([f32x8::splat(simd, 0.0); 3]); 5];
    for (index, row) in rows.iter().enumerate() {
        vectors[index / 3].0[index % 3] = f32x8::load_array_ref(simd, row);
    }
    Boxes { axes: [vectors[0], vectors[1], vectors[2]], center: vectors[3], half: vectors[4] }
}

fn main() {
    let mut criterion = obbtree_benches::criterion();
    for (name, overlapping) in [("apart", false), ("overlapping", true)] {
        let group = &mut criterion.benchmark_group(name);
        posed(group, "sphere", overlapping, false, |obb| Sphere {
            center: obb.center(),
            radius: obb.half_extents().length(),
        });
        let aligned = |pair: &[Obb; 2]| pair.each_ref().map(|obb| Aabb::around(corners(obb)));
        let meets = |[a, b]: &[Aabb; 2]| a.overlaps(b);
        time(
            group,
            "aabb-unturned",
            &pairs(|pair| meets(&aligned(pair)) == overlapping).iter().map(aligned).collect::<Vec<_>>(),
            meets,
        );
        posed(group, "aabb", overlapping, true, |obb| Aabb::around(corners(obb)));
        posed(group, "18-dop", overlapping, false, |obb| Kdop::<18>::around(corners(obb)));
        posed(group, "sat-lite", overlapping, true, |obb| *obb);
        posed(group, "sat", overlapping, false, |obb| *obb);

        let faces = |pair: &[Obb; 2]| pair.map(|obb| [0, 3, 5].map(|index| obb.corner(index)));
        let meets = |[a, b]: &[[DVec3; 3]; 2]| obbtree::triangles_meet(a, b);
        time(
            group,
            "triangles",
            &pairs(|pair| meets(&faces(pair)) == overlapping).iter().map(faces).collect::<Vec<_>>(),
            meets,
        );

        let boxes = pairs(|[a, b]| a.overlaps(b, &Xform::IDENTITY) == overlapping);
        let eights: Vec<_> = boxes
            .chunks(8)
            .map(|eight| [0, 1].map(|side| rows(std::array::from_fn(|lane| &eight[lane][side]))))
            .collect();
        let level = Level::new();
        time(group, "sat-8-wide", &eights, |[a, b]| {
            dispatch!(level, simd => {
                let zero = f32x8::splat(simd, 0.0);
                boxes_apart::<_, 3>(&load(simd, a), &load(simd, b), zero).at_most(zero) == 0x55
            })
        });
        let for_parry = |pair @ [_, b]: &[Obb; 2]| {
            let turn = DQuat::from_mat3(&DMat3::from_cols(b.axes()[0], b.axes()[1], b.axes()[2]));
            (
                Pose::from_parts(b.center().as_vec3(), turn.as_quat()),
                pair.map(|obb| Cuboid::new(obb.half_extents().as_vec3())),
            )
        };
        time(group, "gjk", &boxes.iter().map(for_parry).collect::<Vec<_>>(), |(pose, [a, b])| gjk(pose, a, b));
        assert!(boxes.iter().all(|pair| linear_program(pair) == overlapping));
        time(group, "linear-program", &boxes, linear_program);
    }
    criterion.final_summary();
}
