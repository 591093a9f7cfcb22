//! The gauge that finds the pairs of triangles that may touch while B moves a little.

use super::dispatch::part;
use super::each_lane;
use super::excerpt::layer_pairs;
use super::flow::{Flow, Part};
use super::gauge::{Bounds, Gauge, Test};
use super::pair::walk;
use super::placement::{Placement, Site};
use super::side::Side;
use fearless_simd::{Simd, SimdBase, f32x8};
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, Unfused, V3, Window};
use std::ops::ControlFlow;

/// Gets a triangle of A, one of B and the times between which they may touch, and gives the last time that
/// still matters.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32, u32, [f64; 2]) -> ControlFlow<(), f64>;

/// Keys are times since the start, which is at -1.
const WHOLE_SLICE: f32 = 2.0;
const NEVER: f64 = 4.0;

pub(super) struct Swept<'s> {
    flow: &'s Flow,
    /// The flow in the frame of each side.
    local: [Flow; 2],
    spin: f64,
    limit: f32,
    visit: Visit<'s>,
}

/// Visits the pairs that may be the first to touch, in the same order on every machine. A break ends one layer.
pub(crate) fn for_each_swept([a, b]: [&ObbTree; 2], xform: &Xform, flow: &Flow, visit: Visit<'_>) {
    let gauge = &mut Swept::new(flow, visit);
    for trees in layer_pairs(a, b) {
        walk(&trees, &Placement::new(trees[0].frame, trees[1].frame, xform), gauge);
    }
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

    /// Empties the window of the pairs that turn clear of each other.
    #[inline(always)]
    fn close_if_clear<L: Lanes>(&self, test: &Test<L>, window: &mut Window<L>, lanes: Part<'_, L>, probe: Part<'_, L>) {
        if self.flow.gradient.is_some() {
            let ((a, b), simd, slack) = (test.ordered(lanes, probe), test.frame.simd, test.frame.slack());
            let clearance = part!(simd, self.local[test.side].clearance(simd, a, b, slack));
            window.exit = slack.constant(0.0).if_less(clearance, slack.constant(-NEVER), window.exit);
        }
    }

    /// Also drops the pairs whose `boxes` are outside the focus.
    #[inline(always)]
    fn keys<L: Lanes>(&self, test: &Test<L>, window: Window<L>, boxes: Option<&Boxes<L>>) -> f32x8<L::Simd> {
        let never = window.exit.constant(NEVER);
        let mut keys = window.exit.if_less(window.enter, never, window.enter + never.constant(1.0));
        if let (Some((center, radius)), Some(boxes)) = (self.local[test.side].focus, boxes) {
            let gap = kernel::point_box_gap(V3::rounded(test.frame.simd, center), boxes);
            keys = (test.frame.slack() + never.constant(radius)).if_less(gap, never, keys);
        }
        keys.narrow()
    }
}

impl Bounds for Swept<'_> {
    const KEYED: bool = true;

    #[inline(always)]
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd> {
        let (velocity, margin, mut window) = self.begin(test, Part::Box(lanes), Part::Box(probe));
        window.boxes(lanes, probe, velocity, margin);
        self.close_if_clear(test, &mut window, Part::Box(lanes), Part::Box(probe));
        self.keys(test, window, Some(lanes))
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
        self.keys(test, window, Some(boxes))
    }
}

impl Gauge for Swept<'_> {
    type Fast<S: Simd> = Unfused<S>;

    #[inline(always)]
    fn limit(&self) -> f32 {
        self.limit
    }

    #[inline(always)]
    fn seeks_least(&self) -> bool {
        true
    }

    fn start(&mut self, sites: &[Site; 2]) {
        self.local = [self.flow.seen_from(&sites[0]), self.flow.seen_from(&sites[1])];
    }

    #[inline(always)]
    fn sift<L: Lanes>(&mut self, test: &Test<L>, lanes: &Corners<L>, probe: &Corners<L>) -> u32 {
        let (velocity, margin, mut window) = self.begin(test, Part::Triangle(lanes), Part::Triangle(probe));
        window.triangle_planes(lanes, probe, velocity, margin);
        window.triangle_outlines(lanes, probe, velocity, margin);
        self.close_if_clear(test, &mut window, Part::Triangle(lanes), Part::Triangle(probe));
        self.keys(test, window, None).at_most(f32x8::splat(test.frame.simd, self.limit))
    }

    #[inline(always)]
    fn settle<L: Lanes>(
        &mut self,
        test: &Test<L>,
        lanes: &Corners<L>,
        probes: &Corners<L>,
        ids: [&[u32; 8]; 2],
    ) -> ControlFlow<()> {
        let (velocity, margin, mut window) = self.begin(test, Part::Triangle(lanes), Part::Triangle(probes));
        window.triangle_planes(lanes, probes, velocity, margin);
        window.triangle_edges(lanes, probes, velocity, margin);
        let (keys, exits) = (self.keys(test, window, None), window.exit.narrow());
        for lane in each_lane(test.used & keys.at_most(f32x8::splat(test.frame.simd, self.limit))) {
            if keys[lane] <= self.limit {
                self.visit(
                    test.ordered(ids[0][lane], ids[1][lane]),
                    [f64::from(keys[lane]) - 1.0, exits[lane].into()],
                )?;
            }
        }
        ControlFlow::Continue(())
    }
}
