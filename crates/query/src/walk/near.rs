//! The gauge that finds the pairs of triangles that may be within a distance.

use super::each_lane;
use super::excerpt::{are_plain, for_each_pair_of_trees};
use super::gauge::{Gauge, Test};
use super::pair::walk;
use super::placement::Placement;
use fearless_simd::{Simd, SimdBase, f32x8};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::Xform;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes};
use std::ops::ControlFlow;

/// Gets a triangle of A and one of B, and gives the distance within which pairs still matter.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32, u32) -> ControlFlow<(), f64>;

/// Which of the pairs within the distance a query is after.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Any,
    All,
    Nearest,
}

struct Near<'n> {
    placement: &'n Placement<'n>,
    goal: Goal,
    limit: f32,
    visit: Visit<'n>,
}

/// Visits every pair within `reach` that the goal needs, and some others.
pub(crate) fn for_each_near([a, b]: [&ObbTree; 2], xform: &Xform, mut reach: f64, goal: Goal, visit: Visit<'_>) {
    if are_plain(a, b, xform) {
        return for_each_near_in([a.view(), b.view()], xform, reach, goal, visit);
    }
    _ = for_each_pair_of_trees([a, b], xform, reach, &mut |trees| {
        let mut flow = ControlFlow::Continue(reach);
        for_each_near_in(trees, xform, reach, goal, &mut |i, j| {
            flow = visit(i, j);
            flow
        });
        reach = reach.min(flow?.max(0.0));
        ControlFlow::Continue(())
    });
}

#[inline(never)]
fn for_each_near_in(trees: [TreeView<'_>; 2], xform: &Xform, reach: f64, goal: Goal, visit: Visit<'_>) {
    let placement = &Placement::new(trees[0].frame, trees[1].frame, xform);
    if !placement.is_beyond(reach) {
        walk(trees, placement, &mut Near { placement, goal, limit: placement.key(reach), visit });
    }
}

/// Of the sum of the radii.
const NARROW: f32 = 0.005;

/// Keys that pass a narrow limit, except where `apart` is positive.
#[inline(always)]
fn passes_unless<L: Lanes>(apart: L) -> f32x8<L::Simd> {
    let zero = apart.constant(0.0);
    zero.if_less(apart, apart.constant(1.0), zero).narrow()
}

impl Near<'_> {
    /// A fixed and narrow limit, as a length in the step's frame. The overlap tests prune as well with it, for less.
    #[inline(always)]
    fn narrow_reach<L: Lanes>(&self, test: &Test<L>) -> Option<L> {
        let is_narrow = const { !L::IS_F64 } && self.goal != Goal::Nearest && self.limit < NARROW;
        if is_narrow { Some(test.frame.reach_of(self.limit)) } else { None }
    }

    #[inline(never)]
    fn visit(&mut self, a: u32, b: u32) -> ControlFlow<()> {
        let reach = (self.visit)(a, b)?;
        if self.goal == Goal::Nearest {
            self.limit = self.limit.min(self.placement.key(reach.max(0.0)));
        }
        ControlFlow::Continue(())
    }
}

impl Gauge for Near<'_> {
    type Fast<S: Simd> = f32x8<S>;
    const IS_HOT: bool = true;
    const KEYED: bool = true;

    #[inline(always)]
    fn limit(&self) -> f32 {
        self.limit
    }

    #[inline(always)]
    fn seeks_least(&self) -> bool {
        self.goal == Goal::Nearest
    }

    #[inline(always)]
    fn seeks_any(&self) -> bool {
        self.goal == Goal::Any
    }

    #[inline(always)]
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd> {
        if let Some(reach) = self.narrow_reach(test) {
            return passes_unless(kernel::boxes_apart::<L, 2>(probe, lanes, reach));
        }
        test.frame.at_least(kernel::boxes_gap(probe, lanes))
    }

    #[inline(always)]
    fn triangle_box<L: Lanes, const IN_LANES: bool>(
        &mut self,
        test: &Test<L>,
        triangle: &Corners<L>,
        boxes: &Boxes<L>,
    ) -> f32x8<L::Simd> {
        if let Some(reach) = self.narrow_reach(test) {
            return passes_unless(kernel::triangle_box_apart::<L, 2>(triangle, boxes, reach));
        }
        test.frame.at_least(kernel::triangle_box_gap(triangle, boxes))
    }

    #[inline(always)]
    fn sift<L: Lanes>(&mut self, test: &Test<L>, lanes: &Corners<L>, probe: &Corners<L>) -> u32 {
        let rough = test.frame.at_least(kernel::triangles_rough_gap(probe, lanes));
        rough.at_most(f32x8::splat(test.frame.simd, self.limit))
    }

    #[inline(always)]
    fn settle<L: Lanes>(
        &mut self,
        test: &Test<L>,
        lanes: &Corners<L>,
        probes: &Corners<L>,
        ids: [&[u32; 8]; 2],
    ) -> ControlFlow<()> {
        let (frame, offset) = (test.frame, kernel::triangles_offset(probes, lanes));
        let keys =
            frame.at_least(kernel::gap_along(offset, probes, lanes).max(kernel::triangles_rough_gap(probes, lanes)));
        if self.goal == Goal::Nearest {
            self.limit = self.limit.min(test.least(frame.at_most(offset.square().sqrt())));
        }
        for lane in each_lane(test.used & keys.at_most(f32x8::splat(frame.simd, self.limit))) {
            let (a, b) = test.ordered(ids[0][lane], ids[1][lane]);
            self.visit(a, b)?;
        }
        ControlFlow::Continue(())
    }
}
