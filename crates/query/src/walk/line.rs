//! The seeker that finds the triangles that a ray may meet.

use super::placement::FAST_SLACK;
use super::single::{Seeker, walk};
use fearless_simd::{Simd, SimdBase, dispatch, f32x8};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_bvh::node::{Node, Packet};
use obbtree_geom::{Xform, frobenius_norm};
use obbtree_sat::kernel::{Corners, Real, V3, Window};
use std::ops::ControlFlow;

/// Gets a triangle, and gives the last `t` that still matters.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32) -> ControlFlow<(), f64>;

/// The points `origin + t direction`, in a tree's local frame. An affine map keeps `t`, so any pose is as fast.
/// Keys are lengths along the line, from where it passes the centre.
pub(crate) struct Line {
    middle: DVec3,
    heading: DVec3,
    middle_t: f64,
    speed: f64,
    slack: f64,
}

impl Line {
    /// The line, unless it misses the mesh's bounding sphere.
    #[inline]
    pub fn new(origin: DVec3, direction: DVec3, mesh: &ObbTree, xform: &Xform) -> Option<Self> {
        Self::widened(origin, direction, mesh, xform, 0.0)
    }

    /// A line that also finds the triangles within `widening` of it, in the mesh's own lengths.
    #[inline]
    pub fn widened(origin: DVec3, direction: DVec3, mesh: &ObbTree, xform: &Xform, widening: f64) -> Option<Self> {
        let (frame, inverse) = (mesh.view().frame, xform.matrix().inverse());
        let (per_unit, offset) = (1.0 / frame.unit, origin - xform.translation());
        let (start, velocity) = ((inverse * offset - frame.center) * per_unit, inverse * direction * per_unit);
        let speed = velocity.length();
        let (heading, pace) = (velocity * (1.0 / speed), 1.0 / speed);
        let ahead = -start.dot(heading);
        // The exact test sees vertices and a far end that were rounded in A's frame.
        let (growth, scale) = (frobenius_norm(inverse), xform.max_scale());
        let coordinates = (origin.abs() + offset.abs() + (frame.center.abs() + frame.unit) * scale).element_sum();
        let slack = FAST_SLACK + (1e-15 * coordinates * growth * (growth * scale) + widening) * per_unit;
        let middle = start + heading * ahead;
        let is_near = middle.length_squared() <= (frame.radius * per_unit + slack).powi(2);
        // With this much slack everything passes, wherever the line is.
        let (middle, fine_slack) = if slack > 1.0 { (DVec3::ZERO, 8.0) } else { (middle, slack) };
        is_near.then_some(Self { middle, heading, middle_t: ahead * pace, speed, slack: fine_slack })
    }

    /// A power of two at which the line has left the mesh behind.
    #[inline]
    pub fn beyond_t(&self) -> f64 {
        let t = self.middle_t.max(0.0) + (1.0 + self.slack) / self.speed;
        2.0 * obbtree_geom::power_of_two_below(t * 1.001)
    }

    #[inline]
    fn key(&self, t: f64) -> f32 {
        ((t - self.middle_t) * self.speed).clamp(-2.0, 2.0) as f32
    }

    /// Visits every triangle that the line meets from 0 to `max_t`, and some others.
    pub fn for_each_crossed(&self, mesh: &ObbTree, max_t: f64, visit: Visit<'_>) {
        let tree = mesh.view();
        dispatch!(tree.level, simd => {
            let (u, v) = self.heading.any_orthonormal_pair();
            let axes = [V3::rounded(simd, u), V3::rounded(simd, v), V3::rounded(simd, self.heading)];
            let (middle, slack) = (V3::rounded(simd, self.middle), f32x8::splat(simd, self.slack as f32));
            let (start, limit) = (f32x8::splat(simd, self.key(0.0)), self.key(max_t));
            walk(simd, tree, &mut Caster { line: self, axes, middle, slack, start, limit, visit });
        });
    }
}

struct Caster<'c, 'v, S: Simd> {
    line: &'c Line,
    /// Two axes across the line, and its heading.
    axes: [V3<f32x8<S>>; 3],
    middle: V3<f32x8<S>>,
    slack: f32x8<S>,
    start: f32x8<S>,
    limit: f32,
    visit: Visit<'v>,
}

const NEVER: f64 = 4.0;

impl<S: Simd> Seeker<S> for Caster<'_, '_, S> {
    #[inline(always)]
    fn limit(&self) -> f32 {
        self.limit
    }

    #[inline(always)]
    fn boxes(&mut self, node: &Node) -> f32x8<S> {
        let mut window = Window { enter: self.start, exit: self.start.constant(2.0) };
        window.ray(&node.boxes(self.slack.simd), self.middle, self.axes[2], self.slack);
        window.exit.if_less(window.enter, self.start.constant(NEVER), window.enter)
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
        let keys = (depths.greatest() + self.slack).if_less(self.start, never, depths.least() - self.slack);
        error.if_less(Real::min(-areas.least(), areas.greatest()), never, keys)
    }

    #[inline(always)]
    fn visit(&mut self, triangle: u32) -> ControlFlow<()> {
        self.limit = self.line.key((self.visit)(triangle)?);
        ControlFlow::Continue(())
    }
}
