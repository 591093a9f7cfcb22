//! The gauge that finds the pairs of triangles that may be within a distance.

use super::batch::{Batch, Opened, Ready, open_all, raise_all};
use super::candidates::{self, Candidates};
use super::each_lane;
use super::excerpt::{are_plain, for_each_pair_of_trees};
use super::flow::Part;
use super::gaps::{Across, Narrow};
use super::gauge::{Bounds, Gauge, Test};
use super::pair::walk;
use super::placement::{Placement, Site};
use super::side::Side;
use fearless_simd::{Simd, SimdBase, f32x8};
use glam::{DMat3, DVec3};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::Xform;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, V3};
use std::ops::ControlFlow;

/// A triangle of A and one of B.
#[derive(Clone, Copy)]
pub(crate) struct NearPair {
    pub a: u32,
    pub b: u32,
    /// False if the lanes have shown a gap.
    pub may_meet: bool,
}

/// Gives the distance within which pairs still matter.
pub(crate) type Visit<'v> = candidates::Visit<'v, NearPair>;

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
    /// The direction across the nearest pair so far, if that is wide.
    across: Option<Across>,
    candidates: &'n mut Candidates<'v, K, NearPair>,
}

/// Visits every pair within `reach` that the goal needs, and some others.
pub(crate) fn for_each_near([a, b]: [&ObbTree; 2], xform: &Xform, mut reach: f64, goal: Goal, visit: Visit<'_>) {
    if are_plain(a, b, xform) {
        return for_each_near_in([a.view(), b.view()], xform, reach, goal, visit);
    }
    _ = for_each_pair_of_trees([a, b], xform, reach, &mut |trees| {
        let mut flow = ControlFlow::Continue(reach);
        for_each_near_in(trees, xform, reach, goal, &mut |pair| {
            flow = visit(pair);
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
        let candidates = &mut Candidates::new(reach, |distance: f64| placement.key(distance.max(0.0)), visit);
        walk(&trees, placement, &mut Near { goal, turns: [DMat3::IDENTITY; 2], across: None, candidates });
        _ = candidates.finish();
    }
}

/// Of the sum of the radii: the limits that count as narrow, and as wide.
const NARROW: f32 = 0.012;
const WIDE: f32 = 0.01;

impl<K: Fn(f64) -> f32> Near<'_, '_, K> {
    /// `offset` goes from probe to lanes in a step of that side.
    #[inline(never)]
    fn aim(&mut self, side: Side, offset: DVec3) {
        let other = self.turns[side.other()] * (self.turns[side].transpose() * -offset);
        let mut across = [other.normalize_or_zero(); 2];
        across[side] = offset.normalize_or_zero();
        self.across = Some(Across(across));
    }
}

impl<K: Fn(f64) -> f32> Bounds for Near<'_, '_, K> {
    const KEYED: bool = true;

    #[inline(always)]
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd> {
        test.frame.at_least(kernel::boxes_gap(probe, lanes))
    }

    #[inline(always)]
    fn triangle_box<L: Lanes, const IN_LANES: bool>(
        &mut self,
        test: &Test<L>,
        triangle: &Corners<L>,
        boxes: &Boxes<L>,
    ) -> f32x8<L::Simd> {
        test.frame.at_least(kernel::triangle_box_gap(triangle, boxes))
    }
}

impl<K: Fn(f64) -> f32> Gauge for Near<'_, '_, K> {
    type Fast<S: Simd> = f32x8<S>;
    const MAY_SEEK_ANY: bool = true;
    const IS_HOT: bool = true;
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
    fn open<L: Lanes, const KIND: usize>(&mut self, batch: &[Ready<L>], opened: &mut Batch<Opened<L::Simd>>) {
        if const { !L::IS_F64 } && !self.seeks_least() && self.candidates.limit < NARROW {
            return open_all::<L, KIND>(&mut Narrow(self.candidates.limit), batch, opened);
        }
        open_all::<L, KIND>(self, batch, opened);
        if let Some(across) = &mut self.across {
            raise_all::<L, KIND>(across, batch, opened);
        }
    }

    #[inline(always)]
    fn sift<L: Lanes>(&mut self, test: &Test<L>, lanes: &Corners<L>, probe: &Corners<L>) -> u32 {
        let mut rough = test.frame.at_least(kernel::triangles_rough_gap(probe, lanes));
        if let Some(across) = &self.across {
            rough = SimdBase::max(rough, across.keys(test, Part::Triangle(lanes), Part::Triangle(probe)));
        }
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
            let (a, b) = test.ordered(ids[0][lane], ids[1][lane]);
            let pair = NearPair { a, b, may_meet: keys[lane] <= 0.0 };
            // A pair that may meet would end the walk.
            if matches!(self.goal, Goal::Nearest(_)) && !pair.may_meet {
                self.candidates.visit_later(pair, keys[lane])?;
            } else {
                self.candidates.visit(pair)?;
            }
        }
        ControlFlow::Continue(())
    }
}
