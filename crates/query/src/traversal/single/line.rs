//! The query that finds the triangles that a ray may meet.

use super::traverse::{TreeQuery, traverse};
use crate::traversal::candidates::{Candidates, Visit};
use crate::traversal::dispatch::{self, Job};
use crate::traversal::space::layers::for_each_layer;
use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};
use glam::{DMat3, DVec3};
use obbtree_bvh::local::LocalFrame;
use obbtree_bvh::node::{Leaf, NO_TRIANGLE, Node};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::error_bounds::FAST_SLACK;
use obbtree_geom::{Xform, frobenius_norm};
use obbtree_sat::kernel::{Lanes, Real, V3};
use std::ops::ControlFlow;

/// The points `origin + t direction`, for `t` from 0 to `max_t`.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    pub origin: DVec3,
    pub direction: DVec3,
    pub max_t: f64,
    /// Triangles within this of the line count too, in the mesh's own lengths.
    pub widening: f64,
    /// Whether those behind a triangle that it surely meets may be left out.
    pub seeks_first: bool,
}

/// A triangle that a line may meet.
pub(crate) struct Crossed {
    pub triangle: u32,
    /// Whether the lanes have proved that the line, if it had no far end, meets it. Only set under `seeks_first`.
    pub is_sure: bool,
}

impl Line {
    pub fn endless(origin: DVec3, direction: DVec3) -> Self {
        Self { origin, direction, max_t: f64::INFINITY, widening: 0.0, seeks_first: false }
    }

    /// Visits every triangle that the line meets, and some others. The visitor gives the last `t` that still matters.
    #[inline]
    pub fn for_each_crossed(&self, mesh: &ObbTree, xform: &Xform, visit: Visit<'_, Crossed>) {
        _ = for_each_layer(mesh, self.max_t, |tree, max_t| self.cross(tree, xform, max_t, visit));
    }

    /// Inlined into the loop over layers, it would have the pose's inverse hoisted out of that, even for the identity.
    #[inline(never)]
    fn cross(&self, tree: TreeView<'_>, xform: &Xform, max_t: f64, visit: Visit<'_, Crossed>) -> ControlFlow<(), f64> {
        let Some(line) = &Local::new(self, tree.frame, xform) else { return ControlFlow::Continue(max_t) };
        let candidates = &mut Candidates::new(max_t, |t| line.bound_of(t), visit);
        dispatch::run_in_f32(tree.level, Cast { line, tree, seeks_first: self.seeks_first, candidates });
        candidates.finish()
    }
}

/// Depths beyond this are outside the tree.
const FARTHEST: f64 = 2.0;
const NEVER: f64 = 4.0;
/// A line through the unit ball has its middle within root 2 on each axis.
const WIDEST: f64 = 1.5;

/// A line in a tree's local frame: the points `middle + depth * heading`. An affine map keeps `t`, so any pose is as
/// fast. A depth is a point's coordinate on the axis that the line follows most, so that no square root is needed.
/// Depths are this query's lower bounds.
struct Local {
    middle: DVec3,
    heading: DVec3,
    axis: usize,
    /// The depth at `t = 0`, and its rate of change with `t`.
    start: f64,
    speed: f64,
    slack: f64,
}

impl Local {
    /// The line, unless it passes far from the tree.
    #[inline(always)]
    fn new(&Line { origin, direction, widening, .. }: &Line, frame: &LocalFrame, xform: &Xform) -> Option<Self> {
        let (per_unit, offset, scale) = (frame.per_unit(), origin - xform.translation(), xform.max_scale());
        let (own_origin, own_direction, growth) = if xform.matrix() == DMat3::IDENTITY {
            (offset, direction, 2.0)
        } else {
            let inverse = xform.matrix().inverse();
            (inverse * offset, inverse * direction, frobenius_norm(inverse))
        };
        let (place, speeds) = ((own_origin - frame.center) * per_unit, own_direction.abs());
        let speed = speeds.max_element();
        let axis = usize::from(speeds.x < speed) << usize::from(speeds.y < speed);
        let start = place.to_array()[axis] * 1.0_f64.copysign(own_direction.to_array()[axis]);
        let heading = own_direction * (1.0 / speed);
        let middle = place - heading * start;
        // The exact test sees vertices that were rounded in A's frame.
        let coordinates = (origin.abs() + offset.abs() + (frame.center.abs() + frame.unit) * scale).element_sum();
        // Seen along the line, a length is up to root 2 times as long on each of the other axes.
        let slack = FAST_SLACK + 2.0 * (1e-15 * coordinates * growth * (growth * scale) + widening) * per_unit;
        let line = Self { middle, heading, axis, start, speed: speed * per_unit, slack };
        if middle.abs().max_element() > WIDEST + slack {
            return None;
        }
        if slack > 1.0 {
            std::hint::cold_path();
            // With this much slack everything passes, wherever the line is.
            return Some(Self { middle: DVec3::ZERO, slack: 8.0, ..line });
        }
        Some(line)
    }

    #[inline]
    fn bound_of(&self, t: f64) -> f32 {
        (self.start + t * self.speed).clamp(-FARTHEST, FARTHEST) as f32
    }
}

struct Cast<'c, 'v, K> {
    line: &'c Local,
    tree: TreeView<'c>,
    seeks_first: bool,
    candidates: &'c mut Candidates<'v, K, Crossed>,
}

impl<K: Fn(f64) -> f32> Job for Cast<'_, '_, K> {
    type Fast<S: Simd> = f32x8<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let Self { line, tree, seeks_first, candidates } = self;
        let (middle, heading) = (line.middle.as_vec3().to_array(), line.heading.as_vec3().to_array());
        let axes = [[1, 2, 0], [2, 0, 1], [0, 1, 2]][line.axis];
        let sign = 1.0_f32.copysign(heading[axes[2]]);
        let caster = &mut Caster {
            middle: V3::splat(simd, middle),
            heading: V3::splat(simd, heading),
            axes,
            shear: V3::splat(simd, [-heading[axes[0]], -heading[axes[1]], sign]),
            translation: [f32x8::splat(simd, middle[axes[0]]), f32x8::splat(simd, middle[axes[1]])],
            slack: f32x8::splat(simd, line.slack as f32),
            start: f32x8::splat(simd, line.bound_of(0.0)),
            seeks_first,
            sure: NO_TRIANGLE,
            candidates,
        };
        traverse(simd, tree, caster);
    }
}

struct Caster<'c, 'v, S: Simd, K> {
    middle: V3<f32x8<S>>,
    heading: V3<f32x8<S>>,
    /// The two axes across the line, and that of the depths.
    axes: [usize; 3],
    /// The shear that maps the line onto its main axis, for the two axes across; and the sign of the depths.
    shear: V3<f32x8<S>>,
    /// Where the line is on the two axes across, after that shear.
    translation: [f32x8<S>; 2],
    slack: f32x8<S>,
    start: f32x8<S>,
    seeks_first: bool,
    /// A triangle of the last leaf that the line surely meets.
    sure: u32,
    candidates: &'c mut Candidates<'v, K, Crossed>,
}

/// One coordinate of the three corners.
#[inline(always)]
fn coordinates<S: Simd>(simd: S, leaf: &Leaf, axis: usize) -> V3<f32x8<S>> {
    let [p, q, r] = &leaf.corners;
    V3([f32x8::load(simd, &p[axis]), f32x8::load(simd, &q[axis]), f32x8::load(simd, &r[axis])])
}

impl<S: Simd, K: Fn(f64) -> f32> TreeQuery<S> for Caster<'_, '_, S, K> {
    const IS_THIN: bool = true;

    #[inline(always)]
    fn limit(&self) -> f32 {
        self.candidates.limit
    }

    /// A line along a face has infinite depths for it. Only right on the padded face are they NaN, and then the box
    /// may pass or not.
    #[inline(always)]
    fn boxes(&mut self, node: &Node) -> f32x8<S> {
        let boxes = node.boxes::<f32x8<S>>(self.slack.simd);
        let (offset, velocity) = ((boxes.center - self.middle).along(&boxes.axes), self.heading.along(&boxes.axes));
        let (mut enter, mut exit) = (self.start, self.start.constant(FARTHEST));
        for axis in 0..3 {
            let (offset, inverse_speed) = (offset.0[axis], enter.constant(1.0) / velocity.0[axis]);
            let reach = (boxes.half.0[axis] + self.slack).copysign(velocity.0[axis]);
            (enter, exit) =
                (Real::max((offset - reach) * inverse_speed, enter), Real::min((offset + reach) * inverse_speed, exit));
        }
        exit.if_less(enter, enter.constant(NEVER), enter)
    }

    /// Seen along the line, a hit is on the same side of all three edges. Moving the corners by the slack changes each
    /// area by less than `error`.
    #[inline(always)]
    fn triangles(&mut self, leaf: &Leaf) -> f32x8<S> {
        let (simd, [shear_x, shear_y, sign]) = (self.slack.simd, self.shear.0);
        let depths = coordinates(simd, leaf, self.axes[2]) * sign;
        let x = depths.mul_add(shear_x, coordinates(simd, leaf, self.axes[0]) - V3([self.translation[0]; 3]));
        let y = depths.mul_add(shear_y, coordinates(simd, leaf, self.axes[1]) - V3([self.translation[1]; 3]));
        let (areas, error) = (x.cross(y), (x.abs().sum() + y.abs().sum() + self.slack) * self.slack);
        let (outside, never) = (Real::min(-areas.least(), areas.greatest()), error.constant(NEVER));
        if outside.at_most(error) == 0 {
            return never;
        }
        // The areas weigh the corners' depths. Their error counts for less, the more squarely the line meets.
        let (total, tiny) = (areas.sum(), error.constant(<f32x8<S> as Real>::TINY));
        let depth = areas.dot(depths) * total / (total * total + tiny);
        let sure_total = (Real::abs(total) - error * 6.0).positive_part() + tiny;
        let depth_error = (depths - V3([depth; 3])).abs().sum() * (error / sure_total) + self.slack * 2.0;
        let first = Real::max(depths.least() - self.slack, depth - depth_error);
        let last = Real::min(depths.greatest() + self.slack, depth + depth_error);
        if self.seeks_first {
            let sure = outside.if_less(-error, self.start.if_less(first, last, never), never);
            let lane = sure.at_most(sure.constant(FARTHEST)).trailing_zeros() as usize;
            self.sure = leaf.ids.get(lane).copied().unwrap_or(NO_TRIANGLE);
            self.candidates.lower_limit(sure.reduce_min());
        }
        error.if_less(outside, never, last.if_less(self.start, never, first))
    }

    #[inline(always)]
    fn visit(&mut self, triangle: u32, lower_bound: f32) -> ControlFlow<()> {
        let crossed = Crossed { triangle, is_sure: triangle == self.sure };
        if self.seeks_first {
            self.candidates.visit_later(crossed, lower_bound)
        } else {
            self.candidates.visit(crossed)
        }
    }
}
