//! A line in a tree's local frame, with the bound on its rounding.

use super::Line;
use glam::{DMat3, DVec3};
use obbtree_bvh::local::LocalFrame;
use obbtree_geom::error_bounds::FAST_SLACK;
use obbtree_geom::{Xform, frobenius_norm};

/// Depths beyond this are outside the tree.
pub(super) const FARTHEST: f64 = 2.0;
/// A line through the unit ball has its middle within root 2 on each axis.
const WIDEST: f64 = 1.5;

/// A line in a tree's local frame: the points `middle + depth * heading`. An affine map keeps `t`, so any pose is as
/// fast. A depth is a point's coordinate on the axis that the line follows most, so that no square root is needed.
/// Depths are this query's lower bounds.
pub(super) struct Local {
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
    pub fn new(&Line { origin, direction, widening, .. }: &Line, frame: &LocalFrame, xform: &Xform) -> Option<Self> {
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
    pub fn bound_of(&self, t: f64) -> f32 {
        (self.start + t * self.speed).clamp(-FARTHEST, FARTHEST) as f32
    }

    #[inline(always)]
    pub fn rounded(&self) -> Rounded {
        let (middle, heading) = (self.middle.as_vec3().to_array(), self.heading.as_vec3().to_array());
        let axes = [[1, 2, 0], [2, 0, 1], [0, 1, 2]][self.axis];
        Rounded {
            middle,
            heading,
            axes,
            shear: [-heading[axes[0]], -heading[axes[1]], 1.0_f32.copysign(heading[axes[2]])],
            translation: [middle[axes[0]], middle[axes[1]]],
            slack: self.slack as f32,
            start: self.bound_of(0.0),
        }
    }
}

/// A [`Local`] line as the lanes take it.
#[derive(Clone, Copy, Default)]
pub(super) struct Rounded {
    pub middle: [f32; 3],
    pub heading: [f32; 3],
    /// The two axes across the line, and that of the depths.
    pub axes: [usize; 3],
    /// The shear that maps the line onto its main axis, for the two axes across; and the sign of the depths.
    pub shear: [f32; 3],
    /// Where the line is on the two axes across, after that shear.
    pub translation: [f32; 2],
    pub slack: f32,
    pub start: f32,
}
