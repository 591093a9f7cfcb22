//! The gauge that finds the pairs of triangles that may touch while B moves a little.

use super::each_lane;
use super::gauge::{Gauge, Test};
use super::pair::walk;
use super::placement::{Placement, Site};
use fearless_simd::{SimdBase, f32x8};
use glam::{DMat3, DVec3};
use obbtree_bvh::TreeView;
use obbtree_geom::{Xform, frobenius_norm};
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, Real, V3, Window};
use std::ops::ControlFlow;

/// Gets a triangle of A, one of B and the times between which they may touch, and gives the last time that
/// still matters.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32, u32, [f64; 2]) -> ControlFlow<(), f64>;

/// From time `start` to 1, B's point `p` stays within `margin` of `p + time (velocity + gradient (p - center))`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Flow {
    /// -1 or 0.
    pub start: f64,
    pub center: DVec3,
    pub velocity: DVec3,
    pub gradient: Option<DMat3>,
    pub margin: f64,
    /// Boxes that stay farther than this from `center` do not matter.
    pub radius: Option<f64>,
}

impl Flow {
    /// No vector grows more under the gradient. Its skew part lengthens by its norm over the root of 2.
    pub fn spin(&self) -> f64 {
        let norm = |m: DMat3| frobenius_norm(m - m.transpose()) * 0.354 + frobenius_norm(m + m.transpose()) * 0.501;
        self.gradient.map_or(0.0, norm)
    }

    fn seen_from(&self, site: &Site) -> Self {
        let (center, velocity) = (site.point(self.center), site.vector(self.velocity));
        let gradient = self.gradient.map(|gradient| site.turn * gradient * site.turn.transpose());
        // Rounding and skew in the frame cost under 2e-5 of the margin and of any speed.
        let speed = velocity.length() + gradient.map_or(0.0, frobenius_norm) * (center.length() + 2.0);
        let margin = self.margin / site.unit * (1.0 + 2e-5) + 2e-5 * speed;
        Self { start: self.start, center, velocity, gradient, margin, radius: self.radius.map(|r| r / site.unit) }
    }
}

struct Swept<'s> {
    flow: &'s Flow,
    /// The flow in the frame of each side.
    local: [Flow; 2],
    spin: f64,
    seeks_first: bool,
    /// Keys are times since the start.
    limit: f32,
    visit: Visit<'s>,
}

/// Visits every pair that touches in time, or if `seeks_first` those that may be the first to.
pub(crate) fn for_each_swept(
    trees: [TreeView<'_>; 2],
    xform: &Xform,
    flow: &Flow,
    seeks_first: bool,
    visit: Visit<'_>,
) {
    let (spin, limit) = (flow.spin(), (1.0 - flow.start) as f32);
    let mut gauge = Swept { flow, local: [*flow; 2], spin, seeks_first, limit, visit };
    walk(trees, &Placement::new(trees[0].frame, trees[1].frame, xform), &mut gauge);
}

/// The centroid, and the square of the radius about it.
#[inline(always)]
fn ball<T: Real>(&[p, q, r]: &Corners<T>) -> (V3<T>, T) {
    let center = (p + q + r) * p.0[0].constant(1.0 / 3.0);
    (center, (p - center).square().max((q - center).square()).max((r - center).square()))
}

impl Swept<'_> {
    /// The velocity of the probe relative to the lanes, the margin and the whole window, from the balls around both.
    #[inline(always)]
    fn begin<L: Lanes>(&self, test: &Test<L>, lanes: (V3<L>, L), probe: (V3<L>, L)) -> (V3<L>, L, Window<L>) {
        let (flow, simd, slack) = (&self.local[test.side], test.frame.simd, test.frame.slack());
        let (mut velocity, mut margin) = (V3::<L>::rounded(simd, flow.velocity), slack + slack.constant(flow.margin));
        if let Some(gradient) = flow.gradient {
            let (_, (center, square)) = test.ordered(lanes, probe);
            let rows = [
                V3::rounded(simd, gradient.row(0)),
                V3::rounded(simd, gradient.row(1)),
                V3::rounded(simd, gradient.row(2)),
            ];
            velocity = velocity + (center - V3::rounded(simd, flow.center)).along(&rows);
            margin = square.sqrt().mul_add(slack.constant(self.spin), margin);
        }
        let window = Window { enter: slack.constant(flow.start), exit: slack.constant(1.0) };
        (if test.side == 0 { velocity } else { -velocity }, margin, window)
    }

    /// Also drops the pairs whose `boxes` are outside the flow's radius.
    #[inline(always)]
    fn keys<L: Lanes>(&self, test: &Test<L>, window: Window<L>, boxes: Option<&Boxes<L>>) -> f32x8<L::Simd> {
        let (flow, never) = (&self.local[test.side], window.exit.constant(4.0));
        let mut keys = window.exit.if_less(window.enter, never, window.enter - never.constant(flow.start));
        if let (Some(radius), Some(boxes)) = (flow.radius, boxes) {
            let gap = kernel::point_box_gap(V3::rounded(test.frame.simd, flow.center), boxes);
            keys = (test.frame.slack() + never.constant(radius)).if_less(gap, never, keys);
        }
        keys.narrow()
    }
}

impl Gauge for Swept<'_> {
    const KEYED: bool = true;

    #[inline(always)]
    fn limit(&self) -> f32 {
        self.limit
    }

    #[inline(always)]
    fn seeks_least(&self) -> bool {
        self.seeks_first
    }

    fn start(&mut self, sites: &[Site; 2]) {
        self.local = [self.flow.seen_from(&sites[0]), self.flow.seen_from(&sites[1])];
    }

    #[inline(always)]
    fn boxes<L: Lanes>(&mut self, test: &Test<L>, lanes: &Boxes<L>, probe: &Boxes<L>) -> f32x8<L::Simd> {
        let (velocity, margin, mut window) =
            self.begin(test, (lanes.center, lanes.half.square()), (probe.center, probe.half.square()));
        window.boxes(lanes, probe, velocity, margin);
        self.keys(test, window, Some(lanes))
    }

    #[inline(always)]
    fn triangle_box<L: Lanes, const IN_LANES: bool>(
        &mut self,
        test: &Test<L>,
        triangle: &Corners<L>,
        boxes: &Boxes<L>,
    ) -> f32x8<L::Simd> {
        let balls = [ball(triangle), (boxes.center, boxes.half.square())];
        let (velocity, margin, mut window) =
            self.begin(test, balls[usize::from(!IN_LANES)], balls[usize::from(IN_LANES)]);
        window.triangle_box(triangle, boxes, if IN_LANES { velocity } else { -velocity }, margin);
        self.keys(test, window, Some(boxes))
    }

    #[inline(always)]
    fn sift<L: Lanes>(&mut self, test: &Test<L>, lanes: &Corners<L>, probe: &Corners<L>) -> u32 {
        let (velocity, margin, mut window) = self.begin(test, ball(lanes), ball(probe));
        window.triangle_planes(lanes, probe, velocity, margin);
        window.triangle_outlines(lanes, probe, velocity, margin);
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
        let (velocity, margin, mut window) = self.begin(test, ball(lanes), ball(probes));
        window.triangle_planes(lanes, probes, velocity, margin);
        window.triangle_edges(lanes, probes, velocity, margin);
        let (keys, exits) = (self.keys(test, window, None), window.exit.narrow());
        for lane in each_lane(test.used & keys.at_most(f32x8::splat(test.frame.simd, self.limit))) {
            if keys[lane] <= self.limit {
                let (a, b) = test.ordered(ids[0][lane], ids[1][lane]);
                let times = [f64::from(keys[lane]) + self.flow.start, exits[lane].into()];
                self.limit = ((self.visit)(a, b, times)? - self.flow.start) as f32;
            }
        }
        ControlFlow::Continue(())
    }
}
