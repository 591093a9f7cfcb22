//! The query that finds the triangles that may be within a distance of a point, on the fast path.
//!
//! Its lower bounds are squares of lengths in the tree's own frame, so that no step takes a root in its lanes.

use super::traverse::{TreeQuery, traverse};
use crate::traversal::candidates::{Candidates, Visit};
use crate::traversal::dispatch::{self, Job};
use crate::traversal::space::placement::LocalPoint;
use fearless_simd::{Simd, SimdBase, f32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{Leaf, Node};
use obbtree_sat::kernel::{self, Corners, Lanes, Real, V3};
use std::ops::ControlFlow;

/// As [`for_each_near_in`](super::convex::for_each_near_in).
#[inline]
pub(super) fn for_each_near(
    point: LocalPoint,
    tree: TreeView<'_>,
    reach: f64,
    seeks_nearest: bool,
    visit: Visit<'_>,
) -> ControlFlow<(), f64> {
    let LocalPoint { per_unit, slack, stretch, .. } = point;
    let lower_bound = |distance: f64| (((distance.max(0.0) * per_unit + slack) * stretch).powi(2) as f32).min(f32::MAX);
    let candidates = &mut Candidates::new(reach, lower_bound, visit);
    dispatch::run_in_f32(tree.level, Query { point: &point, tree, seeks_nearest, candidates });
    candidates.finish()
}

struct Query<'q, 'v, K> {
    point: &'q LocalPoint,
    tree: TreeView<'q>,
    seeks_nearest: bool,
    candidates: &'q mut Candidates<'v, K>,
}

impl<K: Fn(f64) -> f32> Job for Query<'_, '_, K> {
    type Fast<S: Simd> = f32x8<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let Self { point: &LocalPoint { place, slack, stretch, .. }, tree, seeks_nearest, candidates } = self;
        // A computed length is widened once to bound the true one, and once more to bound those computed for it.
        let widening = [stretch * stretch, 2.0 * slack * stretch].map(|number| number as f32);
        traverse(simd, tree, &mut Probe { place: V3::rounded(simd, place), widening, seeks_nearest, candidates });
    }
}

struct Probe<'q, 'v, S: Simd, K> {
    place: V3<f32x8<S>>,
    /// The factor and term that turn the computed length to some triangle into a limit.
    widening: [f32; 2],
    seeks_nearest: bool,
    candidates: &'q mut Candidates<'v, K>,
}

/// The square of how far the triangles lie beyond the origin along `direction`, which bounds their distance.
#[inline(always)]
fn square_gap_along<T: Real>(direction: V3<T>, corners: &Corners<T>) -> T {
    let height = direction.along(corners).least().positive_part();
    height * height / direction.dot_add(direction, height.constant(T::TINY))
}

impl<S: Simd, K: Fn(f64) -> f32> TreeQuery<S> for Probe<'_, '_, S, K> {
    #[inline(always)]
    fn limit(&self) -> f32 {
        self.candidates.limit
    }

    #[inline(always)]
    fn boxes(&mut self, node: &Node) -> f32x8<S> {
        kernel::point_box_square_gap(self.place, &node.boxes(self.place.0[0].simd))
    }

    #[inline(always)]
    fn triangles(&mut self, leaf: &Leaf) -> f32x8<S> {
        let simd = self.place.0[0].simd;
        let [p, q, r]: Corners<f32x8<S>> = leaf.triangles(simd);
        let corners = [p - self.place, q - self.place, r - self.place];
        let rough = square_gap_along(corners[0] + corners[1] + corners[2], &corners);
        if rough.at_most(f32x8::splat(simd, self.limit())) == 0 {
            return rough;
        }
        let offset = kernel::point_triangle_offset(V3::splat(simd, [0.0; 3]), &corners);
        if self.seeks_nearest {
            let length = offset.square().reduce_min().sqrt() * self.widening[0] + self.widening[1];
            self.candidates.lower_limit(length * length);
        }
        square_gap_along(offset, &corners)
    }

    #[inline(always)]
    fn visit(&mut self, triangle: u32, lower_bound: f32) -> ControlFlow<()> {
        if self.seeks_nearest {
            self.candidates.visit_later(triangle, lower_bound)
        } else {
            self.candidates.visit(triangle)
        }
    }
}
