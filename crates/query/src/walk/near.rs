//! The gauge that finds the pairs of triangles that may be within a distance.

use super::candidates::Candidates;
use super::each_lane;
use super::excerpt::{are_plain, for_each_pair_of_trees};
use super::flow::Part;
use super::gauge::{Gauge, Test};
use super::pair::walk;
use super::placement::{Placement, Site};
use super::side::Side;
use fearless_simd::{Simd, SimdBase, f32x8};
use glam::{DMat3, DVec3};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::Xform;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, V3};
use std::ops::ControlFlow;

/// Gets a triangle of A and one of B, and gives the distance within which pairs still matter.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32, u32) -> ControlFlow<(), f64>;

/// Which of the pairs within the distance a query is after.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Any,
    All,
    /// The visitor's word rules out more than the lanes can, so it is asked at once.
    NearEnough,
    /// With the offset from A to B across a pair that is known to be near, if there is one.
    Nearest(Option<DVec3>),
}

struct Near<'n, 'v, K> {
    goal: Goal,
    /// From A's frame to that of each side's steps.
    turns: [DMat3; 2],
    /// For each side's steps: the unit direction from probe to lanes across the nearest pair so far, if that is wide.
    across: Option<[DVec3; 2]>,
    candidates: &'n mut Candidates<'v, K, (u32, u32)>,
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
        let visit = &mut |(a, b)| visit(a, b);
        let candidates = &mut Candidates::new(reach, |distance: f64| placement.key(distance.max(0.0)), visit);
        walk(trees, placement, &mut Near { goal, turns: [DMat3::IDENTITY; 2], across: None, candidates });
        _ = candidates.finish();
    }
}

/// Of the sum of the radii: the limits that count as narrow, and as wide.
const NARROW: f32 = 0.005;
const WIDE: f32 = 0.01;

/// Keys that pass a narrow limit, except where `apart` is positive.
#[inline(always)]
fn passes_unless<L: Lanes>(apart: L) -> f32x8<L::Simd> {
    let zero = apart.constant(0.0);
    zero.if_less(apart, apart.constant(1.0), zero).narrow()
}

impl<K: Fn(f64) -> f32> Near<'_, '_, K> {
    /// A fixed and narrow limit, as a length in the step's frame. The overlap tests prune as well with it, for less.
    #[inline(always)]
    fn narrow_reach<L: Lanes>(&self, test: &Test<L>) -> Option<L> {
        let is_narrow = const { !L::IS_F64 } && !self.seeks_least() && self.candidates.limit < NARROW;
        if is_narrow { Some(test.frame.reach_of(self.candidates.limit)) } else { None }
    }

    /// Across a wide gap, the pairs around the nearest are best told from it along its own direction.
    #[inline(always)]
    fn keys<L: Lanes>(&self, test: &Test<L>, mut gap: L, lanes: Part<'_, L>, probe: Part<'_, L>) -> f32x8<L::Simd> {
        if let Some(across) = &self.across {
            let direction = V3::rounded(test.frame.simd, across[test.side]);
            gap = gap.max(lanes.span(direction)[0] - probe.span(direction)[1]);
        }
        test.frame.at_least(gap)
    }

    /// `offset` goes from probe to lanes in a step of that side.
    #[inline(never)]
    fn aim(&mut self, side: Side, offset: DVec3) {
        let other = self.turns[side.other()] * (self.turns[side].transpose() * -offset);
        let mut across = [other.normalize_or_zero(); 2];
        across[side] = offset.normalize_or_zero();
        self.across = Some(across);
    }
}

impl<K: Fn(f64) -> f32> Gauge for Near<'_, '_, K> {
    type Fast<S: Simd> = f32x8<S>;
    const IS_HOT: bool = true;
    const KEYED: bool = true;
    const LONGEST_STRIDE: f32 = 0.005;

    #[inline(always)]
    fn limit(&self) -> f32 {
        self.candidates.limit
    }

    #[inline(always)]
    fn seeks_least(&self) -> bool {
        matches!(self.goal, Goal::NearEnough | Goal::Nearest(_))
    }

    fn start(&mut self, sites: &[Site; 2]) {
        self.turns = [sites[0].turn, sites[1].turn];
        if let Goal::Nearest(Some(offset)) = self.goal
            && self.candidates.limit > WIDE
        {
            self.aim(Side::A, self.turns[0] * -offset);
        }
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
        self.keys(test, kernel::boxes_gap(probe, lanes), Part::Box(lanes), Part::Box(probe))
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
        let parts = (Part::Triangle(triangle), Part::Box(boxes));
        let (lanes, probe) = if IN_LANES { parts } else { (parts.1, parts.0) };
        self.keys(test, kernel::triangle_box_gap(triangle, boxes), lanes, probe)
    }

    #[inline(always)]
    fn sift<L: Lanes>(&mut self, test: &Test<L>, lanes: &Corners<L>, probe: &Corners<L>) -> u32 {
        let rough =
            self.keys(test, kernel::triangles_rough_gap(probe, lanes), Part::Triangle(lanes), Part::Triangle(probe));
        rough.at_most(f32x8::splat(test.frame.simd, self.candidates.limit))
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
        if self.seeks_least() {
            let mosts = frame.at_most(offset.square().sqrt());
            let least = test.least(mosts);
            let is_nearer = least < self.candidates.limit;
            self.candidates.lower_limit(least);
            if self.candidates.limit <= WIDE {
                self.across = None;
            } else if is_nearer {
                let lane = (test.used & mosts.at_most(f32x8::splat(frame.simd, least))).trailing_zeros() as usize % 8;
                let V3([x, y, z]) = offset;
                self.aim(
                    test.side,
                    DVec3::new(x.narrow()[lane].into(), y.narrow()[lane].into(), z.narrow()[lane].into()),
                );
            }
        }
        for lane in each_lane(test.used & keys.at_most(f32x8::splat(frame.simd, self.candidates.limit))) {
            let pair = test.ordered(ids[0][lane], ids[1][lane]);
            // A pair that may meet would end the walk.
            if matches!(self.goal, Goal::Nearest(_)) && keys[lane] > 0.0 {
                self.candidates.visit_later(pair, keys[lane])?;
            } else {
                self.candidates.visit(pair)?;
            }
        }
        ControlFlow::Continue(())
    }
}
