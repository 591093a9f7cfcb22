//! Separating axes for a shape that slides in a straight line: each axis narrows the times at which it may touch.

use super::triangle_box::in_frame;
use super::{Boxes, Corners, Real, V3};

/// Added to every speed, and a hundredfold to every reach, so that an axis of no length rules nothing out.
const MIN_SPEED: f64 = 1e-27;

/// An interval of time within [-1, 1]. Two shapes never touch if `enter > exit`. In each method the second shape moves
/// at `velocity`, and the two count as touching within `margin`.
#[derive(Clone, Copy)]
pub struct Window<T> {
    pub enter: T,
    pub exit: T,
}

impl<T: Real> Window<T> {
    /// Keeps the times at which `low - reach <= speed * time <= high + reach`.
    #[inline(always)]
    fn keep(&mut self, low: T, high: T, reach: T, speed: T) {
        let (zero, reach) = (speed.constant(0.0), reach + speed.constant(100.0 * MIN_SPEED));
        let inverse_speed = speed.constant(1.0) / (speed.abs() + speed.constant(MIN_SPEED));
        self.enter = self.enter.max((speed.if_less(zero, -high, low) - reach) * inverse_speed);
        self.exit = self.exit.min((speed.if_less(zero, -low, high) + reach) * inverse_speed);
    }

    /// A point that starts at `origin`.
    #[inline(always)]
    pub fn ray(&mut self, still: &Boxes<T>, origin: V3<T>, velocity: V3<T>, margin: T) {
        let (offset, velocity) = ((still.center - origin).along(&still.axes), velocity.along(&still.axes));
        for i in 0..3 {
            self.keep(offset.0[i], offset.0[i], still.half.0[i] + margin, velocity.0[i]);
        }
    }

    /// The axes of `own`, and their cross products with the velocity.
    #[inline(always)]
    fn box_axes(&mut self, own: &Boxes<T>, other: &Boxes<T>, offset: V3<T>, velocity: V3<T>, margin: T) {
        let edges = [other.axes[0].along(&own.axes), other.axes[1].along(&own.axes), other.axes[2].along(&own.axes)];
        let (offset, velocity, half) = (offset.along(&own.axes), velocity.along(&own.axes), own.half + V3([margin; 3]));
        let (moment, [u, v, w], b) = (offset.cross(velocity), edges, other.half.0);
        let reach = u.abs().mul_add(b[0], v.abs().mul_add(b[1], w.abs().mul_add(b[2], half)));
        let swept = u.cross(velocity).abs() * b[0];
        let swept = v.cross(velocity).abs().mul_add(b[1], w.cross(velocity).abs().mul_add(b[2], swept));
        for i in 0..3 {
            let (j, k) = ((i + 1) % 3, (i + 2) % 3);
            self.keep(-offset.0[i], -offset.0[i], reach.0[i], velocity.0[i]);
            let across = half.0[j].mul_add(velocity.0[k].abs(), half.0[k].mul_add(velocity.0[j].abs(), swept.0[i]));
            self.exit =
                (across + margin.constant(MIN_SPEED)).if_less(moment.0[i].abs(), margin.constant(-2.0), self.exit);
        }
    }

    #[inline(always)]
    pub fn boxes(&mut self, still: &Boxes<T>, moving: &Boxes<T>, velocity: V3<T>, margin: T) {
        shared!(margin, {
            let offset = moving.center - still.center;
            self.box_axes(still, moving, offset, velocity, margin);
            self.box_axes(moving, still, offset, velocity, margin);
        })
    }

    #[inline(always)]
    fn triangle_box_axis(&mut self, axis: V3<T>, corners: &Corners<T>, half: V3<T>, velocity: V3<T>) {
        let heights = axis.along(corners);
        self.keep(heights.least(), heights.greatest(), axis.abs().dot(half), axis.dot(velocity));
    }

    /// The box's axes, the triangle's normal, and its edges crossed with the velocity.
    #[inline(always)]
    pub fn triangle_box(&mut self, still: &Corners<T>, moving: &Boxes<T>, velocity: V3<T>, margin: T) {
        shared!(margin, {
            let (corners @ [p, q, r], velocity) = (in_frame(still, moving), velocity.along(&moving.axes));
            let (low, high, half) = (p.min(q).min(r), p.max(q).max(r), moving.half + V3([margin; 3]));
            for i in 0..3 {
                self.keep(low.0[i], high.0[i], half.0[i], velocity.0[i]);
            }
            self.triangle_box_axis((q - p).cross(r - p), &corners, half, velocity);
            for edge in [q - p, r - q, p - r] {
                self.triangle_box_axis(edge.cross(velocity), &corners, half, velocity);
            }
        })
    }

    /// One axis of any length.
    #[inline(always)]
    fn triangles_along(&mut self, axis: V3<T>, still: &Corners<T>, moving: &Corners<T>, velocity: V3<T>, margin: T) {
        let (a, b) = (axis.along(still), axis.along(moving));
        let length = axis.dot_add(axis, margin.constant(T::TINY)).sqrt();
        self.keep(a.least() - b.greatest(), a.greatest() - b.least(), margin * length, axis.dot(velocity));
    }

    /// The normals of two triangles, and the velocity.
    #[inline(always)]
    pub fn triangle_planes(&mut self, still: &Corners<T>, moving: &Corners<T>, velocity: V3<T>, margin: T) {
        shared!(margin, {
            let ([u, v, _], [x, y, _]) = (edges(still), edges(moving));
            for axis in [u.cross(v), x.cross(y), velocity] {
                self.triangles_along(axis, still, moving, velocity, margin);
            }
        })
    }

    /// Their edges crossed with the velocity. Along these the speed is mere rounding, so they tell only whether.
    #[inline(always)]
    pub fn triangle_outlines(&mut self, still: &Corners<T>, moving: &Corners<T>, velocity: V3<T>, margin: T) {
        shared!(margin, {
            let mut apart = margin.constant(0.0);
            for edges in [edges(still), edges(moving)] {
                for edge in edges {
                    let axis = edge.cross(velocity);
                    let (a, b) = (axis.along(still), axis.along(moving));
                    let length = axis.dot_add(axis, margin.constant(T::TINY)).sqrt();
                    let reach = margin.mul_add(length, axis.dot(velocity).abs());
                    apart = apart.max((a.least() - b.greatest()).max(b.least() - a.greatest()) - reach);
                }
            }
            self.exit = margin.constant(100.0 * MIN_SPEED).if_less(apart, margin.constant(-2.0), self.exit);
        })
    }

    /// The edges of one crossed with those of the other.
    #[inline(always)]
    pub fn triangle_edges(&mut self, still: &Corners<T>, moving: &Corners<T>, velocity: V3<T>, margin: T) {
        shared!(margin, {
            for other in edges(moving) {
                for own in edges(still) {
                    self.triangles_along(own.cross(other), still, moving, velocity, margin);
                }
            }
        })
    }
}

#[inline(always)]
fn edges<T: Real>(&[p, q, r]: &Corners<T>) -> [V3<T>; 3] {
    [q - p, r - q, p - r]
}
