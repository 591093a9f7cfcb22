//! Holds the kernels and their slack against the exact predicates, on pairs that only just meet or only just miss.
//!
//! `cargo test -p obbtree-query grazing -- --nocapture` prints how much of the slack each kernel needed.

use super::placement::Placement;
use crate::traversal::dispatch::{self, Job};
use fearless_simd::{Simd, f32x8};
use glam::{DMat3, DQuat, DVec3};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::{Xform, triangles_meet};
use obbtree_sat::kernel::{self, Lanes};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const KERNELS: [&str; 9] = [
    "boxes, overlap",
    "boxes, distance",
    "triangle and box, overlap",
    "triangle and box, distance",
    "triangles, planes",
    "triangles, distance",
    "parallelepiped and box",
    "triangles, sure miss",
    "triangles, sure hit",
];
/// The slack is tried in steps of its whole over this.
const STEPS: u32 = 100;

/// Two trees of one triangle each.
struct Trial<'t> {
    trees: [TreeView<'t>; 2],
    placement: Placement<'t>,
    meets: bool,
    /// For each kernel, the most steps of slack that any pair needed for a right answer.
    needed: &'t mut [u32; KERNELS.len()],
}

impl Job for Trial<'_> {
    type Fast<S: Simd> = f32x8<S>;

    fn run<L: Lanes>(self, simd: L::Simd) {
        let (mut frames, _) = self.placement.frames::<L>(simd);
        let stretches =
            (!L::IS_F64 && self.placement.is_stretched()).then(|| self.placement.stretch(frames.each_mut()));
        for (side, frame) in frames.iter().enumerate() {
            let (own, other) = (self.trees[side], self.trees[1 - side]);
            let (own_box, own_triangle) = (frame.boxes(&own.nodes[0]), frame.triangles(&own.leaves[0]));
            let moved_box = frame.move_box(&other.nodes[0], 0).as_box(simd);
            let moved_triangle = frame.move_triangle(&other.leaves[0], 0).as_triangle(simd);
            let offset = kernel::triangles_offset(&moved_triangle, &own_triangle);
            for steps in 0..=STEPS {
                let slack = frame.slack() * frame.slack().constant(f64::from(steps) / f64::from(STEPS));
                let (score, error) = kernel::triangles_cross(&moved_triangle, &own_triangle, slack);
                // Each is positive where its kernel claims a miss, and the last where it claims a hit.
                let mut claims = [
                    kernel::boxes_roughly_apart(&moved_box, &own_box, slack),
                    kernel::boxes_gap(&moved_box, &own_box) - slack,
                    kernel::triangle_box_roughly_apart(&moved_triangle, &own_box, slack)
                        .max(kernel::triangle_box_roughly_apart(&own_triangle, &moved_box, slack)),
                    kernel::triangle_box_gap(&moved_triangle, &own_box)
                        .max(kernel::triangle_box_gap(&own_triangle, &moved_box))
                        - slack,
                    kernel::planes_apart(&moved_triangle, &own_triangle, slack),
                    kernel::gap_along(offset, &moved_triangle, &own_triangle)
                        .max(kernel::triangles_rough_gap(&moved_triangle, &own_triangle))
                        - slack,
                    -slack,
                    -error - score,
                    score - error,
                ];
                // Under a stretch the fast path measures no lengths.
                if let Some(stretches) = &stretches {
                    let whole = stretches[side].parallelepiped(simd, moved_box, &other.nodes[0], 0);
                    for unused in [0, 1, 3, 5] {
                        claims[unused] = -slack;
                    }
                    claims[6] = kernel::parallelepiped_roughly_apart(&whole, &own_box, slack);
                }
                let mut is_right = true;
                for (kernel, claim) in claims.into_iter().enumerate() {
                    if self.meets != (kernel == KERNELS.len() - 1) && claim.at_most(claim.constant(0.0)) & 1 == 0 {
                        self.needed[kernel] = self.needed[kernel].max(steps + 1);
                        is_right = false;
                    }
                }
                if is_right {
                    break;
                }
            }
        }
    }
}

fn point(rng: &mut impl RngExt) -> DVec3 {
    DVec3::from_array(std::array::from_fn(|_| rng.random_range(-1.0..1.0)))
}

/// A corner, a point of an edge or a point of the face.
fn point_on(rng: &mut impl RngExt, [p, q, r]: [DVec3; 3]) -> DVec3 {
    let on_edge = p.lerp(q, rng.random());
    [p, on_edge, on_edge.lerp(r, rng.random())][rng.random_range(0..3)]
}

#[test]
fn no_kernel_needs_all_of_its_slack() {
    let (rng, mut needed, mut meeting) = (&mut Xoshiro256PlusPlus::seed_from_u64(1), [0; KERNELS.len()], 0);
    const CASES: usize = 20_000;
    for case in 0..CASES {
        let [a, b] = [1.0, [1.0, 0.03, 30.0][case % 3]].map(|size| {
            let [p, q, r] = [point(rng), point(rng), point(rng)].map(|corner| corner * size);
            let thinness = [1.0, 1.0, 1e-2, 1e-5][rng.random_range(0..4)];
            ObbTree::new(&[p, q, q.lerp(r, thinness)].map(|corner| corner.as_vec3()), &[[0, 1, 2]]).unwrap()
        });
        let rotation = DMat3::from_quat(DQuat::from_vec4(point(rng).extend(0.5)).normalize());
        let drifted = rotation * DMat3::from_diagonal(point(rng) * 1e-3 + 1.0);
        let turn = DMat3::from_quat(DQuat::from_vec4(point(rng).extend(0.5)).normalize());
        let stretched = rotation * DMat3::from_diagonal(point(rng).map(|own| 1.0 / (own * 20.0 + 0.3))) * turn;
        let matrix = [rotation, rotation.as_mat3().as_dmat3(), drifted, -rotation * 1.7, stretched][case % 5];
        let touching = point_on(rng, a.corners(0)) - matrix * point_on(rng, b.corners(0));
        let xform = &Xform::new(matrix, touching + point(rng) * 1e-12).unwrap();
        let meets = triangles_meet(&a.corners(0), &xform.transform_triangle(b.corners(0)));
        meeting += usize::from(meets);
        for a in a.at_each_simd_level() {
            let placement = Placement::new(a.view().frame, b.view().frame, xform);
            let trial = Trial { trees: [a.view(), b.view()], placement, meets, needed: &mut needed };
            dispatch::run(a.view().level, placement.is_fast_for_overlap() && case % 7 != 0, trial);
        }
    }
    for (kernel, steps) in KERNELS.iter().zip(needed) {
        println!("{kernel}: {}% of the slack", 100 * steps / STEPS);
    }
    assert!((CASES / 5..4 * CASES / 5).contains(&meeting), "{meeting} pairs meet");
    assert!(needed.iter().all(|&steps| steps <= STEPS / 2), "{needed:?}");
    // Boxes have padding of their own. Triangles have none, so these pairs are close enough to show rounding.
    assert!(needed[4] > 0 && needed[5] > 0, "{needed:?}");
}
