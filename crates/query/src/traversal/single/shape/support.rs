//! The projections of each kind of core, which lies about the origin.

use super::local::Vector;
use super::separator::{Interval, Separator, splat, splat_vector};
use obbtree_sat::kernel::{Boxes, Corners, Lanes, V3};

pub(super) trait Support<L: Lanes>: Copy {
    /// From the projection of the other body on an axis, the interval in which the two overlap.
    fn widen(&self, axis: V3<L>, other: Interval<L>) -> Interval<L>;

    #[inline(always)]
    fn add_box_axes(&self, boxes: &Boxes<L>, test: &mut impl Separator<L>) {
        let (axes, middle, half) = (&boxes.axes, boxes.center.along(&boxes.axes).0, boxes.half.0);
        let intervals = [
            self.widen(axes[0], Interval { middle: middle[0], half: half[0] }),
            self.widen(axes[1], Interval { middle: middle[1], half: half[1] }),
            self.widen(axes[2], Interval { middle: middle[2], half: half[2] }),
        ];
        test.add_frame(axes, intervals);
    }

    #[inline(always)]
    fn add_for_boxes(&self, axis: V3<L>, boxes: &Boxes<L>, test: &mut impl Separator<L>) {
        test.add(axis, self.widen(axis, Interval { middle: axis.dot(boxes.center), half: boxes.reach(axis) }));
    }

    #[inline(always)]
    fn add(&self, axis: V3<L>, corners: &Corners<L>, test: &mut impl Separator<L>) {
        let heights = axis.along(corners);
        test.add(axis, self.widen(axis, between(heights.least(), heights.greatest())));
    }

    #[inline(always)]
    fn add_normal(&self, corners @ &[p, q, r]: &Corners<L>, test: &mut impl Separator<L>) {
        self.add((q - p).cross(r - p), corners, test);
    }

    /// The triangle's edges crossed with a direction.
    #[inline(always)]
    fn add_edges(&self, with: V3<L>, corners @ &[p, q, r]: &Corners<L>, test: &mut impl Separator<L>) {
        for edge in [q - p, r - q, p - r] {
            self.add(edge.cross(with), corners, test);
        }
    }
}

#[inline(always)]
fn between<L: Lanes>(low: L, high: L) -> Interval<L> {
    Interval { middle: (low + high) * low.constant(0.5), half: (high - low) * low.constant(0.5) }
}

/// For a core whose own projection runs from `low` to `high`.
#[inline(always)]
fn widen_by<L: Lanes>(low: L, high: L, other: Interval<L>) -> Interval<L> {
    let own = between(low, high);
    Interval { middle: other.middle - own.middle, half: other.half + own.half }
}

/// The sum of `N` segments, given by half of each: a point, a segment or a parallelepiped.
#[derive(Clone, Copy)]
pub(super) struct Zonotope<'z, S, const N: usize>(pub S, pub &'z [Vector; N]);

impl<L: Lanes, const N: usize> Support<L> for Zonotope<'_, L::Simd, N> {
    #[inline(always)]
    fn widen(&self, axis: V3<L>, mut other: Interval<L>) -> Interval<L> {
        for arm in self.1 {
            other.half = other.half + axis.dot(splat_vector(self.0, arm)).abs();
        }
        other
    }
}

/// With the half of the axis, the spokes and the radii of [`LocalCore::Frustum`](super::local::LocalCore::Frustum).
#[derive(Clone, Copy)]
pub(super) struct Frustum<'f, S>(pub S, pub &'f Vector, pub &'f [Vector; 2], pub &'f [f32; 2]);

impl<L: Lanes> Support<L> for Frustum<'_, L::Simd> {
    #[inline(always)]
    fn widen(&self, axis: V3<L>, other: Interval<L>) -> Interval<L> {
        let Self(simd, half, [u, v], &[first, last]) = *self;
        let V3([height, u, v]) = axis.along(&[splat_vector(simd, half), splat_vector(simd, u), splat_vector(simd, v)]);
        let rim = u.mul_add(u, v.mul_add(v, u.constant(L::TINY))).sqrt();
        if first == last {
            return Interval { half: rim.mul_add(splat(simd, first), other.half + height.abs()), ..other };
        }
        let (first, last) = (rim * splat(simd, first), rim * splat(simd, last));
        widen_by((-height - first).min(height - last), (first - height).max(height + last), other)
    }
}

/// The points of a hull, and the columns of the matrix that moves them.
#[derive(Clone, Copy)]
pub(super) struct Points<'p, S>(pub S, pub &'p [Vector], pub &'p [Vector; 3]);

impl<L: Lanes> Support<L> for Points<'_, L::Simd> {
    #[inline(always)]
    fn widen(&self, axis: V3<L>, other: Interval<L>) -> Interval<L> {
        let Self(simd, points, [x, y, z]) = *self;
        let own_axis = axis.along(&[splat_vector(simd, x), splat_vector(simd, y), splat_vector(simd, z)]);
        // The centre is inside, and has a height of 0.
        let (mut low, mut high) = (splat::<L>(simd, 0.0), splat::<L>(simd, 0.0));
        for point in points {
            let height = own_axis.dot(splat_vector(simd, point));
            (low, high) = (low.min(height), high.max(height));
        }
        widen_by(low, high, other)
    }
}

/// A ball of this radius, for a first look at a hull.
#[derive(Clone, Copy)]
pub(super) struct Ball<L>(pub L);

impl<L: Lanes> Support<L> for Ball<L> {
    #[inline(always)]
    fn widen(&self, axis: V3<L>, other: Interval<L>) -> Interval<L> {
        Interval { half: self.0.mul_add(axis.dot_add(axis, self.0.constant(L::TINY)).sqrt(), other.half), ..other }
    }
}
