//! The seeker that finds the triangles that a ray may meet.

use super::dispatch::{self, Job};
use super::placement::FAST_SLACK;
use super::single::{Seeker, walk};
use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};
use glam::{DMat3, DVec3};
use obbtree_bvh::local::LocalFrame;
use obbtree_bvh::node::{Node, Packet};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::{Xform, frobenius_norm};
use obbtree_sat::kernel::{Corners, Lanes, Real, V3};
use std::ops::ControlFlow;

/// Gets a triangle, and gives the last `t` that still matters.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32) -> ControlFlow<(), f64>;

/// The points `origin + t direction`, for `t` from 0 to `max_t`.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub origin: DVec3,
    pub direction: DVec3,
    pub max_t: f64,
    /// Triangles within this of the line count too, in the mesh's own lengths.
    pub widening: f64,
}

impl Line {
    pub fn endless(origin: DVec3, direction: DVec3) -> Self {
        Self { origin, direction, max_t: f64::INFINITY, widening: 0.0 }
    }

    /// Visits every triangle that the line meets, and some others.
    #[inline]
    pub fn for_each_crossed(&self, mesh: &ObbTree, xform: &Xform, visit: Visit<'_>) {
        let mut flow = ControlFlow::Continue(self.max_t);
        for tree in mesh.layers() {
            if let Some(line) = &Local::new(self, tree.frame, xform) {
                dispatch::run_in_f32(tree.level, Cast { line, tree, visit, flow: &mut flow });
            }
        }
    }
}

/// A line in a tree's local frame. An affine map keeps `t`, so any pose is as fast. Keys are lengths along the line,
/// from where it passes the centre.
struct Local {
    middle: DVec3,
    heading: DVec3,
    middle_t: f64,
    speed: f64,
    slack: f64,
}

impl Local {
    /// The line, unless it misses the tree's bounding sphere.
    #[inline(always)]
    fn new(&Line { origin, direction, widening, .. }: &Line, frame: &LocalFrame, xform: &Xform) -> Option<Self> {
        let (per_unit, offset, scale) = (1.0 / frame.unit, origin - xform.translation(), xform.max_scale());
        let (own_origin, own_direction, growth) = if xform.matrix() == DMat3::IDENTITY {
            (offset, direction, 2.0)
        } else {
            let inverse = xform.matrix().inverse();
            (inverse * offset, inverse * direction, frobenius_norm(inverse))
        };
        let (start, velocity) = ((own_origin - frame.center) * per_unit, own_direction * per_unit);
        let speed = velocity.length();
        let (heading, pace) = (velocity * (1.0 / speed), 1.0 / speed);
        let ahead = -start.dot(heading);
        // The exact test sees vertices that were rounded in A's frame.
        let coordinates = (origin.abs() + offset.abs() + (frame.center.abs() + frame.unit) * scale).element_sum();
        let slack = FAST_SLACK + (1e-15 * coordinates * growth * (growth * scale) + widening) * per_unit;
        let middle = start + heading * ahead;
        let is_near = middle.length_squared() <= (frame.radius * per_unit + slack).powi(2);
        // With this much slack everything passes, wherever the line is.
        let (middle, fine_slack) = if slack > 1.0 { (DVec3::ZERO, 8.0) } else { (middle, slack) };
        is_near.then_some(Self { middle, heading, middle_t: ahead * pace, speed, slack: fine_slack })
    }

    #[inline]
    fn key(&self, t: f64) -> f32 {
        ((t - self.middle_t) * self.speed).clamp(-2.0, 2.0) as f32
    }
}

struct Cast<'c, 'v> {
    line: &'c Local,
    tree: TreeView<'c>,
    visit: Visit<'v>,
    /// The visitor's last word.
    flow: &'c mut ControlFlow<(), f64>,
}

impl Job for Cast<'_, '_> {
    type Fast<S: Simd> = f32x8<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let (ControlFlow::Continue(max_t), line) = (*self.flow, self.line) else { return };
        let (u, v) = line.heading.any_orthonormal_pair();
        let axes = [V3::rounded(simd, u), V3::rounded(simd, v), V3::rounded(simd, line.heading)];
        let (middle, slack) = (V3::rounded(simd, line.middle), f32x8::splat(simd, line.slack as f32));
        let (start, limit) = (f32x8::splat(simd, line.key(0.0)), line.key(max_t));
        walk(simd, self.tree, &mut Caster { cast: self, axes, middle, slack, start, limit });
    }
}

struct Caster<'c, 'v, S: Simd> {
    cast: Cast<'c, 'v>,
    /// Two axes across the line, and its heading.
    axes: [V3<f32x8<S>>; 3],
    middle: V3<f32x8<S>>,
    slack: f32x8<S>,
    start: f32x8<S>,
    limit: f32,
}

const NEVER: f64 = 4.0;
/// Added to every speed, so that none is zero.
const CREEP: f64 = 1e-27;

impl<S: Simd> Seeker<S> for Caster<'_, '_, S> {
    #[inline(always)]
    fn limit(&self) -> f32 {
        self.limit
    }

    #[inline(always)]
    fn boxes(&mut self, node: &Node) -> f32x8<S> {
        let boxes = node.boxes::<f32x8<S>>(self.slack.simd);
        let (offset, velocity) = ((boxes.center - self.middle).along(&boxes.axes), self.axes[2].along(&boxes.axes));
        let (mut enter, mut exit) = (self.start, self.start.constant(2.0));
        for axis in 0..3 {
            let pace = enter.constant(1.0) / (velocity.0[axis] + enter.constant(CREEP).copysign(velocity.0[axis]));
            let (middle, reach) = (offset.0[axis] * pace, (boxes.half.0[axis] + self.slack) * Real::abs(pace));
            (enter, exit) = (Real::max(enter, middle - reach), Real::min(exit, middle + reach));
        }
        exit.if_less(enter, enter.constant(NEVER), enter)
    }

    /// Seen along the line, it passes all three edges on one hand. Moving the corners by the slack changes each
    /// area by less than `error`.
    #[inline(always)]
    fn triangles(&mut self, packet: &Packet) -> f32x8<S> {
        let [p, q, r]: Corners<f32x8<S>> = packet.triangles(self.slack.simd);
        let [p, q, r] = [
            (p - self.middle).along(&self.axes),
            (q - self.middle).along(&self.axes),
            (r - self.middle).along(&self.axes),
        ];
        let (x, y) = (V3([p.0[0], q.0[0], r.0[0]]), V3([p.0[1], q.0[1], r.0[1]]));
        let (areas, error) = (x.cross(y), (x.abs().sum() + y.abs().sum() + self.slack) * self.slack);
        let (depths, never) = (V3([p.0[2], q.0[2], r.0[2]]), error.constant(NEVER));
        let outside = Real::min(-areas.least(), areas.greatest());
        if outside.at_most(error) == 0 {
            return never;
        }
        // The areas weigh the corners' depths. Their error counts for less, the more squarely the line meets.
        let (total, tiny) = (areas.sum(), error.constant(<f32x8<S> as Real>::TINY));
        let depth = areas.dot(depths) * total / (total * total + tiny);
        let sure_total = (Real::abs(total) - error * 6.0).positive_part() + tiny;
        let doubt = (depths - V3([depth; 3])).abs().sum() * error / sure_total + self.slack * 2.0;
        let first = Real::max(depths.least() - self.slack, depth - doubt);
        let last = Real::min(depths.greatest() + self.slack, depth + doubt);
        error.if_less(outside, never, last.if_less(self.start, never, first))
    }

    #[inline(always)]
    fn visit(&mut self, triangle: u32, _: f32) -> ControlFlow<()> {
        *self.cast.flow = (self.cast.visit)(triangle);
        self.limit = self.limit.min(self.cast.line.key((*self.cast.flow)?));
        ControlFlow::Continue(())
    }
}
