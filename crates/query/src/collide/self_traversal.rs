//! The traversal of a tree against itself. It takes each pair of boxes once, and rules out neighbours in lanes.

use super::fans::{NO_HUB, Rims, VertexIds, rims_of};
use crate::traversal::dispatch::{self, Job, part};
use crate::traversal::lanes::each_lane;
use fearless_simd::{Select, Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{Child, Leaf, NO_TRIANGLE, Node};
use obbtree_geom::error_bounds::{FAST_SLACK, SELF_OFFSET_ERROR};
use obbtree_sat::kernel::{self, Corners, Lanes, Real, V3};

/// Visits each pair of triangles that may share more than their common corners. `corners_of` gives a triangle's
/// vertices, with one number for all that are at one place.
pub(crate) fn for_each_candidate(
    tree: TreeView<'_>,
    corners_of: &dyn Fn(u32) -> [u32; 3],
    visit: &mut dyn FnMut(u32, u32),
) {
    let vertices_in = |leaf: &Leaf| {
        let vertices = leaf.ids.map(|id| if id == NO_TRIANGLE { [NO_HUB; 3] } else { corners_of(id) });
        [0, 1, 2].map(|corner| vertices.map(|vertices| vertices[corner]))
    };
    let vertices: Vec<VertexIds> = tree.leaves.iter().map(vertices_in).collect();
    dispatch::run_in_f32(
        tree.level,
        SelfTraversal { tree, vertices: &vertices, rims: &rims_of(tree, &vertices), visit },
    );
}

/// A node's index, and one of its lanes.
type Place = (u32, usize);

struct SelfTraversal<'o> {
    tree: TreeView<'o>,
    vertices: &'o [VertexIds],
    rims: &'o [Option<Box<Rims>>],
    visit: &'o mut dyn FnMut(u32, u32),
}

impl Job for SelfTraversal<'_> {
    type Fast<S: Simd> = f32x8<S>;

    #[inline(always)]
    fn run<L: Lanes>(mut self, simd: L::Simd) {
        let tree = self.tree;
        let child = |(node, lane): Place| tree.nodes[node as usize].children[lane];
        let size = |(node, lane): Place| tree.nodes[node as usize].half.iter().map(|half| half[lane]).sum::<f32>();
        // A probe, and the node whose lanes from a first one on it is tested against.
        let mut steps: Vec<(Place, Place)> = Vec::new();
        for (index, node) in (0..).zip(tree.nodes) {
            steps.extend(node.used_children().map(|(lane, _)| ((index, lane), (index, lane))));
            while let Some((probe, (node, first))) = steps.pop() {
                for lane in each_lane(part!(simd, self.overlapping(simd, probe, node)) >> first << first) {
                    let other = (node, lane);
                    match (child(probe).is_leaf(), child(other).is_leaf()) {
                        (true, true) => part!(simd, self.compare(simd, [child(probe), child(other)].map(Child::index))),
                        _ if probe == other => {}
                        (false, is_leaf) if is_leaf || size(probe) > size(other) => {
                            steps.push((other, (child(probe).0, 0)))
                        }
                        _ => steps.push((probe, (child(other).0, 0))),
                    }
                }
            }
        }
    }
}

impl SelfTraversal<'_> {
    #[inline(always)]
    fn overlapping<S: Simd>(&self, simd: S, (index, lane): Place, node: u32) -> u32 {
        let rims = |node: u32| self.rims.get(node as usize).and_then(Option::as_deref);
        let (own, others) = (&self.tree.nodes[index as usize], &self.tree.nodes[node as usize]);
        let open = others.used(simd) & overlaps(simd, (own, lane), others);
        let Some((own_rims, other_rims)) = rims(index).filter(|own| own.hubs[lane] != NO_HUB).zip(rims(node)) else {
            return open;
        };
        let elsewhere = u32x8::load_array_ref(simd, &other_rims.hubs).simd_ne(own_rims.hubs[lane]).to_bitmask() as u32;
        open & (elsewhere
            | overlaps(simd, (&own_rims.boxes, lane), others)
            | overlaps(simd, (own, lane), &other_rims.boxes))
    }

    #[inline(always)]
    fn compare<S: Simd>(&mut self, simd: S, [first, second]: [usize; 2]) {
        let (probes, leaf) = (&self.tree.leaves[first], &self.tree.leaves[second]);
        let (lanes, own, vertices) = (leaf.triangles(simd), &self.vertices[first], &self.vertices[second]);
        for at in each_lane(probes.used(simd)) {
            let probe = probes.splat_triangle(simd, at);
            let mut common = [[mask32x8::from_bitmask(simd, 0); 3]; 3];
            for (row, own) in common.iter_mut().zip(own) {
                for (is_common, vertices) in row.iter_mut().zip(vertices) {
                    *is_common = u32x8::load_array_ref(simd, vertices).simd_eq(own[at]);
                }
            }
            let later = if first == second { 0xFE << at } else { 0xFF };
            for lane in each_lane(unseparated(&probe, &lanes, &common, leaf.used(simd) & later)) {
                (self.visit)(probes.ids[at], leaf.ids[lane]);
            }
        }
    }
}

/// A bit for each of the `others` that may overlap the box in one lane of a node.
#[inline(always)]
fn overlaps<S: Simd>(simd: S, (own, lane): (&Node, usize), others: &Node) -> u32 {
    part!(simd, {
        let slack = f32x8::splat(simd, 2.0 * FAST_SLACK as f32);
        kernel::boxes_apart::<_, 2>(&own.splat_box(simd, lane), &others.boxes(simd), slack).at_most(slack.constant(0.0))
    })
}

/// `common[i][j]` tells where corner `i` of one triangle is corner `j` of the other.
type Common<S> = [[mask32x8<S>; 3]; 3];

/// The least of some heights, without those of the corners that are left out.
#[inline(always)]
fn least_but<S: Simd>(heights: V3<f32x8<S>>, left_out: [mask32x8<S>; 3]) -> f32x8<S> {
    let (high, [x, y, z]) = (heights.0[0].constant(1e9), heights.0);
    V3([left_out[0].select(high, x), left_out[1].select(high, y), left_out[2].select(high, z)]).least()
}

#[inline(always)]
fn offsets<T: Real>(corners: &Corners<T>, origin: V3<T>) -> Corners<T> {
    [corners[0] - origin, corners[1] - origin, corners[2] - origin]
}

/// How far `b` lies beyond `a` along a direction, without the corners that they have in common.
#[inline(always)]
fn gap_along<S: Simd>(
    direction: V3<f32x8<S>>,
    [a, b]: [&Corners<f32x8<S>>; 2],
    [of_a, of_b]: [[mask32x8<S>; 3]; 2],
) -> f32x8<S> {
    let (a_heights, b_heights) = (direction.along(a), direction.along(b));
    Real::min(least_but(b_heights, of_b) - a_heights.greatest(), b_heights.least() + least_but(-a_heights, of_a))
}

/// For each corner, the sum of the unit vectors along its two edges.
#[inline(always)]
fn bisectors<T: Real>(&[p, q, r]: &Corners<T>) -> Corners<T> {
    let (pq, qr, rp) = (q - p, r - q, p - r);
    let (pq, qr, rp) = (pq * pq.inverse_length(), qr * qr.inverse_length(), rp * rp.inverse_length());
    [pq - rp, qr - pq, rp - qr]
}

/// A direction from `a` to `b`, no longer than 1, by how they open out from their nearest corners.
#[inline(always)]
fn between_corners<T: Real>(a: &Corners<T>, b: &Corners<T>) -> V3<T> {
    let (of_a, of_b, mut least) = (bisectors(a), bisectors(b), (a[0] - b[0]).square());
    let mut between = of_b[0] - of_a[0];
    for (i, j) in (1..9).map(|pair| (pair / 3, pair % 3)) {
        let square = (a[i] - b[j]).square();
        between = V3::if_less(square, least, of_b[j] - of_a[i], between);
        least = least.min(square);
    }
    between * least.constant(0.25)
}

/// The `open` lanes in which no plane is found that parts the triangles, but for their common corners.
#[inline(always)]
fn unseparated<S: Simd>(a: &Corners<f32x8<S>>, b: &Corners<f32x8<S>>, common: &Common<S>, mut open: u32) -> u32 {
    let [x, y, z] = *common;
    let of_a = [x[0] | x[1] | x[2], y[0] | y[1] | y[2], z[0] | z[1] | z[2]];
    let of_b = [x[0] | y[0] | z[0], x[1] | y[1] | z[1], x[2] | y[2] | z[2]];
    // Triangles with the same three corners are for the exact test.
    let twins = open & ((of_a[0] & of_a[1] & of_a[2]) | (of_b[0] & of_b[1] & of_b[2])).to_bitmask() as u32;
    let (a, b) = (offsets(a, a[0]), offsets(b, a[0]));
    let span = a[1].abs().max(a[2].abs()).max(b[0].abs()).max(b[1].abs()).max(b[2].abs()).sum();
    let error = (span + span.constant(SELF_OFFSET_ERROR)) * span.constant(2.0 * SELF_OFFSET_ERROR);

    // Across the line between the centroids. A direction parts them with at most one common corner in between.
    let undecided = twins | ((of_a[0] & of_a[1]) | (of_a[1] & of_a[2]) | (of_a[2] & of_a[0])).to_bitmask() as u32;
    let between = (b[0] + b[1] + b[2] - a[1] - a[2]) * span.constant(1.0 / 3.0);
    open &= gap_along(between, [&a, &b], [of_a, of_b]).at_most(error) | undecided;
    if open == 0 {
        return 0;
    }
    let normal = a[1].cross(a[2]);
    let heights = normal.along(&b);
    open &= Real::max(least_but(heights, of_b), least_but(-heights, of_b)).at_most(error * span);

    // As seen along the probe's normal, past an edge of either. Any direction would be sound.
    let view = normal * normal.inverse_length();
    let turned = [[x[0], y[0], z[0]], [x[1], y[1], z[1]], [x[2], y[2], z[2]]];
    for (own, other, common) in [(&a, &b, common), (&b, &a, &turned)] {
        let area = view.dot((own[1] - own[0]).cross(own[2] - own[0]));
        let zero = area.constant(0.0);
        let (outward, is_flat) = (V3::if_less(area, zero, -view, view), Real::abs(area).at_most(error));
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            let heights = (own[to] - own[from]).cross(outward).along(&offsets(other, own[from]));
            let ([a, b, c], [d, e, f]) = (common[from], common[to]);
            open &= is_flat | least_but(heights, [a | d, b | e, c | f]).at_most(error);
        }
        if open == 0 {
            return twins;
        }
    }

    // Slivers that meet end to end, as at the rim of a fan, are too thin for all of those.
    if open & !undecided != 0 {
        open &= gap_along(between_corners(&a, &b) * span, [&a, &b], [of_a, of_b]).at_most(error) | undecided;
    }
    open | twins
}
