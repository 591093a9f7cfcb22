//! A line against eight boxes, and against eight triangles.

use super::local::{FARTHEST, Rounded};
use fearless_simd::{Simd, SimdBase, SimdFloat, f32x8};
use obbtree_bvh::node::{Leaf, Node};
use obbtree_sat::kernel::{Lanes, Real, V3};

/// The depth of a miss.
pub(super) const NEVER: f64 = 4.0;

/// A [`Rounded`] line in every lane.
#[derive(Clone, Copy)]
pub(super) struct LineLanes<S: Simd> {
    middle: V3<f32x8<S>>,
    heading: V3<f32x8<S>>,
    axes: [usize; 3],
    shear: V3<f32x8<S>>,
    translation: [f32x8<S>; 2],
    slack: f32x8<S>,
    start: f32x8<S>,
}

/// Triangles as seen along a line, which hits those that have it on the same side of all three edges.
pub(super) struct Projected<S: Simd> {
    depths: V3<f32x8<S>>,
    /// The signed area between the line and each edge.
    areas: V3<f32x8<S>>,
    /// Moving the corners by the slack changes each area by less than this.
    error: f32x8<S>,
    /// Positive where the areas differ in sign.
    outside: f32x8<S>,
}

impl<S: Simd> Projected<S> {
    #[inline(always)]
    pub fn misses_all(&self) -> bool {
        self.outside.at_most(self.error) == 0
    }
}

/// One coordinate of the three corners.
#[inline(always)]
fn coordinates<S: Simd>(simd: S, leaf: &Leaf, axis: usize) -> V3<f32x8<S>> {
    let [p, q, r] = &leaf.corners;
    V3([f32x8::load(simd, &p[axis]), f32x8::load(simd, &q[axis]), f32x8::load(simd, &r[axis])])
}

impl<S: Simd> LineLanes<S> {
    #[inline(always)]
    pub fn new(simd: S, line: &Rounded) -> Self {
        Self {
            middle: V3::splat(simd, line.middle),
            heading: V3::splat(simd, line.heading),
            axes: line.axes,
            shear: V3::splat(simd, line.shear),
            translation: [f32x8::splat(simd, line.translation[0]), f32x8::splat(simd, line.translation[1])],
            slack: f32x8::splat(simd, line.slack),
            start: f32x8::splat(simd, line.start),
        }
    }

    /// The depths at which it enters the boxes.
    #[inline(always)]
    pub fn boxes(&self, node: &Node) -> f32x8<S> {
        let [enter, exit] = self.spans(node, self.start.constant(FARTHEST));
        exit.if_less(enter, enter.constant(NEVER), enter)
    }

    /// The depths up to `limit` between which it is in the boxes. A line along a face has infinite depths for it. Only
    /// right on the padded face are they NaN, and then the box may pass or not.
    #[inline(always)]
    pub fn spans(&self, node: &Node, limit: f32x8<S>) -> [f32x8<S>; 2] {
        let boxes = node.boxes::<f32x8<S>>(self.slack.simd);
        let (offset, velocity) = ((boxes.center - self.middle).along(&boxes.axes), self.heading.along(&boxes.axes));
        let (mut enter, mut exit) = (self.start, limit);
        for axis in 0..3 {
            let (offset, inverse_speed) = (offset.0[axis], enter.constant(1.0) / velocity.0[axis]);
            let reach = (boxes.half.0[axis] + self.slack).copysign(velocity.0[axis]);
            (enter, exit) =
                (Real::max((offset - reach) * inverse_speed, enter), Real::min((offset + reach) * inverse_speed, exit));
        }
        [enter, exit]
    }

    #[inline(always)]
    pub fn project(&self, leaf: &Leaf) -> Projected<S> {
        let (simd, [shear_x, shear_y, sign]) = (self.slack.simd, self.shear.0);
        let depths = coordinates(simd, leaf, self.axes[2]) * sign;
        let x = depths.mul_add(shear_x, coordinates(simd, leaf, self.axes[0]) - V3([self.translation[0]; 3]));
        let y = depths.mul_add(shear_y, coordinates(simd, leaf, self.axes[1]) - V3([self.translation[1]; 3]));
        let (areas, error) = (x.cross(y), (x.abs().sum() + y.abs().sum() + self.slack) * self.slack);
        Projected { depths, areas, error, outside: Real::min(-areas.least(), areas.greatest()) }
    }

    /// Lower bounds on the depths of the possible hits, and upper bounds on those of the sure ones.
    #[inline(always)]
    pub fn hits(&self, Projected { depths, areas, error, outside }: Projected<S>) -> [f32x8<S>; 2] {
        // The areas weigh the corners' depths. Their error counts for less, the more squarely the line meets.
        let (total, tiny) = (areas.sum(), error.constant(<f32x8<S> as Real>::TINY));
        let depth = areas.dot(depths) * total / (total * total + tiny);
        let sure_total = (Real::abs(total) - error * 6.0).positive_part() + tiny;
        let depth_error = (depths - V3([depth; 3])).abs().sum() * (error / sure_total) + self.slack * 2.0;
        let first = Real::max(depths.least() - self.slack, depth - depth_error);
        let last = Real::min(depths.greatest() + self.slack, depth + depth_error);
        let never = error.constant(NEVER);
        [
            error.if_less(outside, never, last.if_less(self.start, never, first)),
            outside.if_less(-error, self.start.if_less(first, last, never), never),
        ]
    }
}
