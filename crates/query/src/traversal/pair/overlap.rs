//! The pair query that finds the pairs of triangles that may meet.

use super::bounds::{Bounds, Test};
use super::query::{PairQuery, Scheduler};
use super::subtrees::{are_plain, for_each_pair_of_trees};
use super::traverse::traverse;
use crate::traversal::lanes::each_lane;
use crate::traversal::space::placement::Placement;
use fearless_simd::{Simd, f32x8};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::{Xform, triangles_meet};
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes};
use std::ops::ControlFlow;

/// Counts a traversal's tests, and may cut it short. `()` does neither, at no cost.
pub(crate) trait Meter {
    const MAY_BE_LITE: bool = false;
    fn is_lite(&self) -> bool {
        false
    }
    fn count(&mut self, _box_tests: u32, _triangle_tests: u32) {}
    fn is_spent(&mut self) -> bool {
        false
    }
}

impl Meter for () {}

/// Gets the triangles of A and of B that meet.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32, u32) -> ControlFlow<()>;

struct Overlap<'o, M> {
    a: &'o ObbTree,
    b: &'o ObbTree,
    xform: &'o Xform,
    wants_one: bool,
    meter: &'o mut M,
    visit: Visit<'o>,
}

/// Visits each pair that meets. `wants_one` orders the traversal to reach some pair soon, rather than all.
pub(crate) fn for_each_meeting<M: Meter>(
    a: &ObbTree,
    b: &ObbTree,
    xform: &Xform,
    wants_one: bool,
    meter: &mut M,
    visit: Visit<'_>,
) {
    if are_plain(a, b, xform) {
        return for_each_meeting_in([a.view(), b.view()], [a, b], xform, wants_one, meter, visit);
    }
    for_each_pair_of_trees([a, b], xform, 0.0, &mut |trees, _| {
        let mut flow = ControlFlow::Continue(());
        for_each_meeting_in(trees, [a, b], xform, wants_one, meter, &mut |i, j| {
            flow = visit(i, j);
            flow
        });
        flow.map_continue(|()| 0.0)
    });
}

/// The same, among the triangles of two trees over those meshes.
#[inline(never)]
pub(crate) fn for_each_meeting_in<M: Meter>(
    trees: [TreeView<'_>; 2],
    [a, b]: [&ObbTree; 2],
    xform: &Xform,
    wants_one: bool,
    meter: &mut M,
    visit: Visit<'_>,
) {
    let placement = Placement::new(trees[0].frame, trees[1].frame, xform);
    if !placement.is_beyond(0.0) {
        traverse(&trees, &placement, &mut Overlap { a, b, xform, wants_one, meter, visit });
    }
}

/// The exact test of A's triangle `i` and B's triangle `j`.
#[inline(never)]
pub(crate) fn pair_meets(a: &ObbTree, b: &ObbTree, xform: &Xform, i: u32, j: u32) -> bool {
    triangles_meet(&a.corners(i), &xform.transform_triangle(b.corners(j)))
}

impl<M: Meter> Bounds for Overlap<'_, M> {
    const LIMIT_FALLS: bool = false;

    #[inline(always)]
    fn count(&mut self, box_tests: u32) {
        self.meter.count(box_tests, 0);
    }

    #[inline(always)]
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd> {
        self.meter.count(test.used.count_ones(), 0);
        if const { M::MAY_BE_LITE } && self.meter.is_lite() {
            return kernel::boxes_apart::<L, 0>(probe, lanes, test.frame.slack()).narrow();
        }
        kernel::boxes_roughly_apart(probe, lanes, test.frame.slack()).narrow()
    }

    #[inline(always)]
    fn triangle_box<L: Lanes, const IN_LANES: bool>(
        &mut self,
        test: &Test<L>,
        triangle: &Corners<L>,
        boxes: &Boxes<L>,
    ) -> f32x8<L::Simd> {
        self.meter.count(test.used.count_ones(), 0);
        if const { M::MAY_BE_LITE } && self.meter.is_lite() {
            return kernel::triangle_box_apart::<L, 0>(triangle, boxes, test.frame.slack()).narrow();
        }
        kernel::triangle_box_roughly_apart(triangle, boxes, test.frame.slack()).narrow()
    }
}

impl<M: Meter> PairQuery for Overlap<'_, M> {
    type Fast<S: Simd> = f32x8<S>;
    const IS_HOT: bool = !M::MAY_BE_LITE;

    #[inline(always)]
    fn limit(&self) -> f32 {
        0.0
    }

    #[inline(always)]
    fn scheduler(&self) -> Scheduler {
        if self.wants_one { Scheduler::BestFirst } else { Scheduler::DepthFirst }
    }

    #[inline(always)]
    fn is_spent(&mut self) -> bool {
        self.meter.is_spent()
    }

    #[inline(always)]
    fn early_out<L: Lanes>(&mut self, test: &Test<L>, lanes: &Corners<L>, probe: &Corners<L>) -> u32 {
        self.meter.count(0, test.used.count_ones());
        let slack = test.frame.slack();
        kernel::planes_apart(probe, lanes, slack).at_most(slack.constant(0.0))
    }

    #[inline(always)]
    fn full_test<L: Lanes>(
        &mut self,
        test: &Test<L>,
        lanes: &Corners<L>,
        probes: &Corners<L>,
        ids: [&[u32; 8]; 2],
    ) -> ControlFlow<()> {
        let (score, error) = kernel::triangles_cross(probes, lanes, test.frame.slack());
        let unsure = score.at_most(error);
        for lane in each_lane(test.used & (-error).at_most(score)) {
            let (a, b) = test.ordered(ids[0][lane], ids[1][lane]);
            if unsure >> lane & 1 == 0 || pair_meets(self.a, self.b, self.xform, a, b) {
                (self.visit)(a, b)?;
            }
        }
        ControlFlow::Continue(())
    }
}
