//! The queries of a point on the fast path: the triangles within a distance, and those that may be nearest.
//!
//! Their lower bounds are squares of lengths in the tree's own frame, so that no step takes a root in its lanes.

use super::traverse::{TreeQuery, traverse};
use crate::traversal::dispatch::{self, Job};
use crate::traversal::space::placement::LocalPoint;
use arrayvec::ArrayVec;
use fearless_simd::{Select, Simd, SimdBase, SimdMask, f32x8, u32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{Leaf, Node};
use obbtree_sat::kernel::{self, Corners, Lanes, Real, V3};
use std::ops::ControlFlow;

/// So many leaves wait for the limit to fall, before their triangles are visited.
const MAX_WAITING: usize = 8;

/// Gets some triangles, and gives the distance within which others still matter.
pub(crate) type VisitAll<'v> = &'v mut dyn FnMut(&[u32]) -> ControlFlow<(), f64>;

/// Visits every triangle within `reach`, or if `seeks_nearest` those that may be nearest. It gives what the visitor
/// last returned.
#[inline]
pub(super) fn for_each_near(
    point: LocalPoint,
    tree: TreeView<'_>,
    reach: f64,
    seeks_nearest: bool,
    visit: VisitAll<'_>,
) -> ControlFlow<(), f64> {
    let flow = &mut ControlFlow::Continue(reach);
    dispatch::run_in_f32(tree.level, Query { point: &point, tree, reach, seeks_nearest, visit, flow });
    *flow
}

struct Query<'q> {
    point: &'q LocalPoint,
    tree: TreeView<'q>,
    reach: f64,
    seeks_nearest: bool,
    visit: VisitAll<'q>,
    flow: &'q mut ControlFlow<(), f64>,
}

impl Query<'_> {
    #[inline(always)]
    fn bound_of(&self, distance: f64) -> f32 {
        let &LocalPoint { per_unit, slack, stretch, .. } = self.point;
        (((distance.max(0.0) * per_unit + slack) * stretch).powi(2) as f32).min(f32::MAX)
    }
}

impl Job for Query<'_> {
    type Fast<S: Simd> = f32x8<S>;
    const IS_HOT: bool = true;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let (&LocalPoint { place, slack, stretch, .. }, tree) = (self.point, self.tree);
        // A computed length is widened once to bound the true one, and once more to bound those computed for it.
        let widening = [stretch * stretch, 2.0 * slack * stretch].map(|number| number as f32);
        let (limit, waiting) = (self.bound_of(self.reach), &mut ArrayVec::new());
        let probe = &mut Probe { place: V3::rounded(simd, place), widening, limit, waiting, query: self };
        traverse(simd, tree, probe);
        probe.visit_waiting();
    }
}

struct Probe<'q, 'w, S: Simd> {
    place: V3<f32x8<S>>,
    /// The factor and term that turn the computed length to some triangle into a limit.
    widening: [f32; 2],
    limit: f32,
    /// The lower bounds and ids of leaves. Taking their lanes apart would cost branches that cannot be predicted.
    waiting: &'w mut ArrayVec<(f32x8<S>, u32x8<S>), MAX_WAITING>,
    query: Query<'q>,
}

impl<S: Simd> Probe<'_, '_, S> {
    #[inline(always)]
    fn visit_waiting(&mut self) {
        let (mut triangles, mut count) = ([0; 8 * MAX_WAITING], 0);
        for &(lower_bounds, ids) in self.waiting.iter() {
            let open = lower_bounds.simd_le(self.limit);
            ids.compress(open).store_slice(&mut triangles[count..count + 8]);
            count += open.to_bitmask().count_ones() as usize;
        }
        self.waiting.clear();
        if count > 0 {
            *self.query.flow = (self.query.visit)(&triangles[..count]);
            self.limit = match *self.query.flow {
                ControlFlow::Continue(reach) => self.query.bound_of(reach).min(self.limit),
                ControlFlow::Break(()) => -1.0,
            };
        }
    }
}

/// The square of how far the triangles lie beyond the origin along `direction`, which bounds their distance.
#[inline(always)]
fn square_gap_along<T: Real>(direction: V3<T>, corners: &Corners<T>) -> T {
    let height = direction.along(corners).least().positive_part();
    height * height / direction.dot_add(direction, height.constant(T::TINY))
}

impl<S: Simd> TreeQuery<S> for Probe<'_, '_, S> {
    #[inline(always)]
    fn limit(&self) -> f32 {
        self.limit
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
        let (rough, never) =
            (square_gap_along(corners[0] + corners[1] + corners[2], &corners), f32x8::splat(simd, f32::INFINITY));
        if rough.at_most(f32x8::splat(simd, self.limit())) == 0 {
            return never;
        }
        let offset = kernel::point_triangle_offset(V3::splat(simd, [0.0; 3]), &corners);
        if self.query.seeks_nearest {
            let length = offset.square().reduce_min().sqrt() * self.widening[0] + self.widening[1];
            self.limit = if length * length < self.limit { length * length } else { self.limit };
        }
        let lower_bounds = leaf.in_use(simd).select(square_gap_along(offset, &corners), never);
        self.waiting.push((lower_bounds, u32x8::load_array_ref(simd, &leaf.ids)));
        if self.waiting.is_full() {
            self.visit_waiting();
        }
        never
    }

    #[inline(always)]
    fn visit(&mut self, _: u32, _: f32) -> ControlFlow<()> {
        unreachable!("every triangle waits with its leaf")
    }
}
