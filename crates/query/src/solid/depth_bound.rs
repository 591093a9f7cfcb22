//! A lower bound on the penetration depth of two solids, from balls that fit inside them.
//!
//! A point that is `r` inside one solid and `s` inside the other is the centre of a ball in each, and no translation
//! under `r + s` parts those. That also holds where one of the two is negative: the other ball then holds a point of
//! that solid's surface.

use crate::mesh::Mesh;
use glam::DVec3;

/// The ascent starts from so many vertices of each solid, and takes at most so many steps from each.
const STARTS: usize = 32;
const MAX_STEPS: usize = 6;
/// As fractions of the bound that is sought: the first step, and how far outside a start may lie.
const FIRST_STEP: f64 = 0.5;
const MAX_GAP: f64 = 2.0;

/// No shorter translation parts the solids. The search ends at a bound above `enough`.
///
/// It is 0 unless both are closed, since a ball may leave through a hole.
pub(super) fn least_depth(solids: [Mesh<'_>; 2], enough: f64) -> f64 {
    if !solids.iter().all(|solid| solid.inside().is_some_and(|survey| survey.interior.is_exact())) {
        return 0.0;
    }
    let mut best = 0.0_f64;
    for start in 0..STARTS {
        for own in 0..2 {
            let (solid, other) = (solids[own], solids[1 - own]);
            let vertex = solid.corners((start * (solid.tree.triangle_count() - 1) / STARTS) as u32)[0];
            let on_surface = Depth::of(other, vertex);
            if on_surface.value > -MAX_GAP * enough {
                best = best.max(ascend(solids, vertex, on_surface, enough));
            }
            if best > enough {
                return best;
            }
        }
    }
    best
}

/// The greatest sum of both depths that gradient ascent finds from a point.
fn ascend([a, b]: [Mesh<'_>; 2], mut point: DVec3, mut here: Depth, enough: f64) -> f64 {
    let mut step = FIRST_STEP * enough;
    for _ in 0..MAX_STEPS {
        let Some(direction) = here.gradient.try_normalize().filter(|_| here.value <= enough) else { break };
        let next = point + direction * step;
        let [in_a, in_b] = [a, b].map(|solid| Depth::of(solid, next));
        let there = Depth { value: in_a.value + in_b.value, gradient: in_a.gradient + in_b.gradient };
        if there.value > here.value {
            (point, here) = (next, there);
        } else {
            (step, here.gradient) = (0.5 * step, here.gradient + there.gradient);
        }
    }
    here.value
}

/// How far a point is inside, or minus how far outside.
#[derive(Clone, Copy)]
struct Depth {
    value: f64,
    gradient: DVec3,
}

impl Depth {
    fn of(solid: Mesh<'_>, point: DVec3) -> Self {
        let nearest = solid.signed_distance(point);
        let gradient = (nearest.point_b - point).normalize_or_zero() * nearest.distance.signum();
        Self { value: -nearest.distance, gradient }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Solid;
    use glam::Vec3;
    use obbtree_bvh::ObbTree;
    use obbtree_geom::Xform;

    /// The cube from the origin to 1, with so many of its six faces.
    fn cube(faces: usize) -> Solid {
        let corners = (0..8_u8).map(|bits| Vec3::from_array([1, 2, 4].map(|bit| f32::from(bits & bit != 0))));
        let quads = [[0, 2, 3, 1], [0, 1, 5, 4], [0, 4, 6, 2], [1, 3, 7, 5], [2, 6, 7, 3], [4, 5, 7, 6]];
        let triangles: Vec<[u32; 3]> = quads[..faces].iter().flat_map(|&[p, q, r, s]| [[p, q, r], [p, r, s]]).collect();
        Solid::from_tree(ObbTree::new(&corners.collect::<Vec<_>>(), &triangles).unwrap())
    }

    fn bound(a: &Solid, b: &Solid, shift: DVec3, enough: f64) -> f64 {
        let pose = Xform::from_translation(shift).unwrap();
        least_depth([a.at(&Xform::IDENTITY), b.at(&pose)], enough)
    }

    #[test]
    fn it_never_exceeds_the_depth_of_two_cubes_and_proves_deep_overlaps() {
        let (cube, places) = (cube(6), [-0.97, -0.8, -0.45, 0.23, 0.6, 0.91]);
        for shift in places.map(|x| places.map(|y| places.map(|z| DVec3::new(x, y, z)))).as_flattened().as_flattened() {
            let depth = 1.0 - shift.abs().max_element();
            for enough in [0.05, 0.3, 1.0] {
                let least = bound(&cube, &cube, *shift, enough);
                assert!(least <= depth + 1e-12, "{least} at {shift}");
                assert!(least > enough || depth < 2.0 * enough, "{least} at {shift}");
            }
        }
    }

    #[test]
    fn a_sheet_proves_nothing() {
        assert_eq!(bound(&cube(1), &cube(6), DVec3::splat(-0.5), 0.1), 0.0);
    }
}
