//! The pair query that finds the pairs of triangles that may touch while B moves a little.

use super::bounds::{Bounds, Test};
use super::query::{PairQuery, Scheduler};
use super::traverse::traverse;
use crate::traversal::dispatch::part;
use crate::traversal::lanes::each_lane;
use crate::traversal::space::flow::Flow;
use crate::traversal::space::layers::for_each_pair_of_layers;
use crate::traversal::space::part::Part;
use crate::traversal::space::placement::{FramePose, Placement};
use crate::traversal::space::side::Side;
use fearless_simd::{Simd, SimdBase, f32x8};
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
use obbtree_sat::kernel::{Boxes, Corners, Lanes, Unfused, V3, Window};
use std::ops::ControlFlow;

/// Gets a triangle of A, one of B and the times between which they may touch, and gives the last time that
/// still matters.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32, u32, [f64; 2]) -> ControlFlow<(), f64>;

/// Lower bounds are times since the start of the slice, which runs from -1 to 1.
const WHOLE_SLICE: f32 = 2.0;
const NEVER: f64 = 4.0;

pub(crate) struct Swept<'s> {
    flow: &'s Flow,
    /// The flow in the frame of each side.
    local: [Flow; 2],
    spin: f64,
    limit: f32,
    visit: Visit<'s>,
}

/// Visits the pairs that may be the first to touch, in the same order on every machine. A break ends one layer.
pub(crate) fn for_each_swept([a, b]: [&ObbTree; 2], xform: &Xform, flow: &Flow, visit: Visit<'_>) {
    let query = &mut Swept::new(flow, visit);
    _ = for_each_pair_of_layers([a, b], 0.0, |trees, _| {
        traverse(&trees, &Placement::new(trees[0].frame, trees[1].frame, xform), query);
        ControlFlow::Continue(0.0)
    });
}

impl<'s> Swept<'s> {
    pub fn new(flow: &'s Flow, visit: Visit<'s>) -> Self {
        Self { flow, local: [*flow; 2], spin: flow.spin(), limit: WHOLE_SLICE, visit }
    }

    pub fn visit(&mut self, (a, b): (u32, u32), times: [f64; 2]) -> ControlFlow<()> {
        self.limit = ((self.visit)(a, b, times)? + 1.0) as f32;
        ControlFlow::Continue(())
    }

    /// The velocity of the probe relative to the lanes, the margin and the whole window.
    #[inline(always)]
    fn begin<L: Lanes>(&self, test: &Test<L>, lanes: Part<'_, L>, probe: Part<'_, L>) -> (V3<L>, L, Window<L>) {
        let (flow, simd, slack) = (&self.local[test.side], test.frame.simd, test.frame.slack());
        let mut velocity = V3::<L>::rounded(simd, flow.velocity);
        let mut margin = slack + slack.constant(flow.margin + flow.bend);
        if let Some(gradient) = flow.gradient {
            let (_, (center, square)) = test.ordered(lanes.ball(), probe.ball());
            let rows = [
                V3::rounded(simd, gradient.row(0)),
                V3::rounded(simd, gradient.row(1)),
                V3::rounded(simd, gradient.row(2)),
            ];
            velocity = velocity + (center - V3::rounded(simd, flow.center)).along(&rows);
            margin = square.sqrt().mul_add(slack.constant(self.spin), margin);
        }
        let window = Window { enter: slack.constant(-1.0), exit: slack.constant(1.0) };
        (if test.side == Side::A { velocity } else { -velocity }, margin, window)
    }

    /// Empties the window of the pairs that a plane keeps apart throughout a rotation.
    #[inline(always)]
    fn close_if_clear<L: Lanes>(&self, test: &Test<L>, window: &mut Window<L>, lanes: Part<'_, L>, probe: Part<'_, L>) {
        if self.flow.gradient.is_some() {
            let ((a, b), simd, slack) = (test.ordered(lanes, probe), test.frame.simd, test.frame.slack());
            let clearance = part!(simd, self.local[test.side].clearance(simd, a, b, slack));
            window.exit = slack.constant(0.0).if_less(clearance, slack.constant(-NEVER), window.exit);
        }
    }

    #[inline(always)]
    fn lower_bounds<L: Lanes>(window: Window<L>) -> f32x8<L::Simd> {
        let never = window.exit.constant(NEVER);
        window.exit.if_less(window.enter, never, window.enter + never.constant(1.0)).narrow()
    }
}

impl Bounds for Swept<'_> {
    const LIMIT_FALLS: bool = true;

    #[inline(always)]
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd> {
        let (velocity, margin, mut window) = self.begin(test, Part::Box(lanes), Part::Box(probe));
        window.boxes(lanes, probe, velocity, margin);
        self.close_if_clear(test, &mut window, Part::Box(lanes), Part::Box(probe));
        Self::lower_bounds(window)
    }

    #[inline(always)]
    fn triangle_box<L: Lanes, const IN_LANES: bool>(
        &mut self,
        test: &Test<L>,
        triangle: &Corners<L>,
        boxes: &Boxes<L>,
    ) -> f32x8<L::Simd> {
        let parts = (Part::Triangle(triangle), Part::Box(boxes));
        let (lanes, probe) = if IN_LANES { parts } else { (parts.1, parts.0) };
        let (velocity, margin, mut window) = self.begin(test, lanes, probe);
        window.triangle_box(triangle, boxes, if IN_LANES { velocity } else { -velocity }, margin);
        self.close_if_clear(test, &mut window, lanes, probe);
        Self::lower_bounds(window)
    }
}

impl PairQuery for Swept<'_> {
    type Fast<S: Simd> = Unfused<S>;
    const MAY_GO_BEST_FIRST: bool = false;

    #[inline(always)]
    fn limit(&self) -> f32 {
        self.limit
    }

    #[inline(always)]
    fn scheduler(&self) -> Scheduler {
        Scheduler::Deferring
    }

    fn start(&mut self, poses: &[FramePose; 2]) {
        self.local = [self.flow.seen_from(&poses[0]), self.flow.seen_from(&poses[1])];
    }

    #[inline(always)]
    fn early_out<L: Lanes>(&mut self, test: &Test<L>, lanes: &Corners<L>, probe: &Corners<L>) -> u32 {
        let (velocity, margin, mut window) = self.begin(test, Part::Triangle(lanes), Part::Triangle(probe));
        window.triangle_planes(lanes, probe, velocity, margin);
        window.triangle_outlines(lanes, probe, velocity, margin);
        self.close_if_clear(test, &mut window, Part::Triangle(lanes), Part::Triangle(probe));
        Self::lower_bounds(window).at_most(f32x8::splat(test.frame.simd, self.limit))
    }

    #[inline(always)]
    fn full_test<L: Lanes>(
        &mut self,
        test: &Test<L>,
        lanes: &Corners<L>,
        probes: &Corners<L>,
        ids: [&[u32; 8]; 2],
    ) -> ControlFlow<()> {
        let (velocity, margin, mut window) = self.begin(test, Part::Triangle(lanes), Part::Triangle(probes));
        window.triangle_planes(lanes, probes, velocity, margin);
        window.triangle_edges(lanes, probes, velocity, margin);
        let (lower_bounds, exits) = (Self::lower_bounds(window), window.exit.narrow());
        for lane in each_lane(test.used & lower_bounds.at_most(f32x8::splat(test.frame.simd, self.limit))) {
            if lower_bounds[lane] <= self.limit {
                self.visit(
                    test.ordered(ids[0][lane], ids[1][lane]),
                    [f64::from(lower_bounds[lane]) - 1.0, exits[lane].into()],
                )?;
            }
        }
        ControlFlow::Continue(())
    }
}
