//! The pair query that finds the pairs of triangles that may be within a distance.

use super::batch::{Batch, Opened, Ready, open_all, raise_all};
use super::bounds::{Bounds, Test};
use super::gaps::{Across, Narrow};
use super::query::{PairQuery, Scheduler};
use super::subtrees::{are_plain, for_each_pair_of_trees};
use super::traverse::traverse;
use crate::traversal::candidates::{self, Candidates};
use crate::traversal::lanes::each_lane;
use crate::traversal::space::part::Part;
use crate::traversal::space::placement::{FramePose, Placement};
use crate::traversal::space::side::Side;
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
    /// The nearest, within an allowed error. The visitor lowers the limit more than the lanes can, so it is called at
    /// once.
    NearEnough,
    /// The nearest. It holds the offset from A to B across a pair that is known to be near, if there is one.
    Nearest(Option<DVec3>),
}

struct Near<'n, 'v, K> {
    goal: Goal,
    /// From A's frame to that of each side's steps.
    rotations: [DMat3; 2],
    /// The direction across the nearest pair so far, if that is wide.
    across: Option<Across>,
    candidates: &'n mut Candidates<'v, K, NearPair>,
}

/// Visits every pair within `reach` that the goal needs, and some others.
pub(crate) fn for_each_near([a, b]: [&ObbTree; 2], xform: &Xform, reach: f64, goal: Goal, visit: Visit<'_>) {
    if are_plain(a, b, xform) {
        _ = for_each_near_in([a.view(), b.view()], xform, reach, goal, visit);
        return;
    }
    for_each_pair_of_trees([a, b], xform, reach, &mut |trees, reach| {
        for_each_near_in(trees, xform, reach.max(0.0), goal, visit)
    });
}

#[inline(never)]
fn for_each_near_in(
    trees: [TreeView<'_>; 2],
    xform: &Xform,
    reach: f64,
    goal: Goal,
    visit: Visit<'_>,
) -> ControlFlow<(), f64> {
    let placement = &Placement::new(trees[0].frame, trees[1].frame, xform);
    if placement.is_beyond(reach) {
        return ControlFlow::Continue(reach);
    }
    let candidates = &mut Candidates::new(reach, |distance: f64| placement.bound_of(distance.max(0.0)), visit);
    traverse(&trees, placement, &mut Near { goal, rotations: [DMat3::IDENTITY; 2], across: None, candidates });
    candidates.finish()
}

/// As a fraction of the sum of the radii: a fixed limit below the first uses [`Narrow`], and any limit above the second
/// also uses [`Across`].
const NARROW: f32 = 0.012;
const WIDE: f32 = 0.01;

impl<K: Fn(f64) -> f32> Near<'_, '_, K> {
    /// Sets the direction for [`Across`] from the nearest pair so far. `offset` goes from the probe to the lanes, in
    /// the frame of `side`.
    #[inline(never)]
    fn aim(&mut self, side: Side, offset: DVec3) {
        let other = self.rotations[side.other()] * (self.rotations[side].transpose() * -offset);
        let mut across = [other.normalize_or_zero(); 2];
        across[side] = offset.normalize_or_zero();
        self.across = Some(Across(across));
    }
}

impl<K: Fn(f64) -> f32> Bounds for Near<'_, '_, K> {
    const LIMIT_FALLS: bool = true;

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

impl<K: Fn(f64) -> f32> PairQuery for Near<'_, '_, K> {
    type Fast<S: Simd> = f32x8<S>;
    const IS_HOT: bool = true;
    const MAX_LOOKAHEAD: f32 = 0.005;

    #[inline(always)]
    fn limit(&self) -> f32 {
        self.candidates.limit
    }

    #[inline(always)]
    fn scheduler(&self) -> Scheduler {
        match self.goal {
            Goal::Any => Scheduler::BestFirst,
            Goal::All => Scheduler::DepthFirst,
            Goal::NearEnough | Goal::Nearest(_) => Scheduler::Deferring,
        }
    }

    fn start(&mut self, poses: &[FramePose; 2]) {
        self.rotations = [poses[0].rotation, poses[1].rotation];
        if let Goal::Nearest(Some(offset)) = self.goal
            && self.candidates.limit > WIDE
        {
            self.aim(Side::A, self.rotations[0] * -offset);
        }
    }

    #[inline(always)]
    fn open<L: Lanes, const KIND: usize>(&mut self, batch: &[Ready<L>], opened: &mut Batch<Opened<L::Simd>>) {
        if const { !L::IS_F64 } && self.scheduler() != Scheduler::Deferring && self.candidates.limit < NARROW {
            return open_all::<L, KIND>(&mut Narrow(self.candidates.limit), batch, opened);
        }
        open_all::<L, KIND>(self, batch, opened);
        if let Some(across) = &mut self.across {
            raise_all::<L, KIND>(across, batch, opened);
        }
    }

    #[inline(always)]
    fn early_out<L: Lanes>(&mut self, test: &Test<L>, lanes: &Corners<L>, probe: &Corners<L>) -> u32 {
        let mut rough = test.frame.at_least(kernel::triangles_rough_gap(probe, lanes));
        if let Some(across) = &self.across {
            rough = SimdBase::max(rough, across.lower_bounds(test, Part::Triangle(lanes), Part::Triangle(probe)));
        }
        rough.at_most(f32x8::splat(test.frame.simd, self.candidates.limit))
    }

    #[inline(always)]
    fn full_test<L: Lanes>(
        &mut self,
        test: &Test<L>,
        lanes: &Corners<L>,
        probes: &Corners<L>,
        ids: [&[u32; 8]; 2],
    ) -> ControlFlow<()> {
        let (frame, offset) = (test.frame, kernel::triangles_offset(probes, lanes));
        let lower_bounds =
            frame.at_least(kernel::gap_along(offset, probes, lanes).max(kernel::triangles_rough_gap(probes, lanes)));
        if self.scheduler() == Scheduler::Deferring {
            let upper_bounds = frame.at_most(offset.square().sqrt());
            let least = test.least(upper_bounds);
            let is_nearer = least < self.candidates.limit;
            self.candidates.lower_limit(least);
            if self.candidates.limit <= WIDE {
                self.across = None;
            } else if is_nearer {
                let lane =
                    (test.used & upper_bounds.at_most(f32x8::splat(frame.simd, least))).trailing_zeros() as usize % 8;
                let V3([x, y, z]) = offset;
                self.aim(
                    test.side,
                    DVec3::new(x.narrow()[lane].into(), y.narrow()[lane].into(), z.narrow()[lane].into()),
                );
            }
        }
        for lane in each_lane(test.used & lower_bounds.at_most(f32x8::splat(frame.simd, self.candidates.limit))) {
            let (a, b) = test.ordered(ids[0][lane], ids[1][lane]);
            let pair = NearPair { a, b, may_meet: lower_bounds[lane] <= 0.0 };
            // A pair that may meet would end the traversal.
            if matches!(self.goal, Goal::Nearest(_)) && !pair.may_meet {
                self.candidates.visit_later(pair, lower_bounds[lane])?;
            } else {
                self.candidates.visit(pair)?;
            }
        }
        ControlFlow::Continue(())
    }
}
