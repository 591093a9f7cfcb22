//! The axes that each kind of core is tested on. Cheap axes come first, and dearer ones only while they may still pay.

use super::local::{LocalCore, Vector};
use super::separator::{Interval, Separator};
use crate::traversal::dispatch::part;
use fearless_simd::Simd;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, Real, Unfused, V3};

type Lanes3<S> = V3<Unfused<S>>;

/// With fewer boxes left than this, entering them is cheaper than more axes.
const MANY_BOXES: u32 = 3;

/// The projection of a core that lies about the origin.
trait Support<S: Simd>: Copy {
    /// Its least and greatest height along an axis.
    fn span(&self, axis: Lanes3<S>) -> Interval<S>;

    #[inline(always)]
    fn interval(&self, axis: Lanes3<S>, [low, high]: Interval<S>) -> Interval<S> {
        let [own_low, own_high] = self.span(axis);
        [low - own_high, high - own_low]
    }

    #[inline(always)]
    fn add_box_axes(&self, boxes: &Boxes<Unfused<S>>, test: &mut impl Separator<S>) {
        let (axes, middle, half) = (&boxes.axes, boxes.center.along(&boxes.axes), boxes.half);
        let (low, high) = ((middle - half).0, (middle + half).0);
        let intervals = [
            self.interval(axes[0], [low[0], high[0]]),
            self.interval(axes[1], [low[1], high[1]]),
            self.interval(axes[2], [low[2], high[2]]),
        ];
        test.add_frame(axes, intervals);
    }

    #[inline(always)]
    fn add_for_boxes(&self, axis: Lanes3<S>, boxes: &Boxes<Unfused<S>>, test: &mut impl Separator<S>) {
        let (middle, reach) = (axis.dot(boxes.center), boxes.reach(axis));
        test.add(axis, self.interval(axis, [middle - reach, middle + reach]));
    }

    #[inline(always)]
    fn add(&self, axis: Lanes3<S>, corners: &Corners<Unfused<S>>, test: &mut impl Separator<S>) {
        let heights = axis.along(corners);
        test.add(axis, self.interval(axis, [heights.least(), heights.greatest()]));
    }

    #[inline(always)]
    fn add_normal(&self, corners @ &[p, q, r]: &Corners<Unfused<S>>, test: &mut impl Separator<S>) {
        self.add((q - p).cross(r - p), corners, test);
    }

    /// The triangle's edges crossed with a direction.
    #[inline(always)]
    fn add_edges(&self, with: Lanes3<S>, corners @ &[p, q, r]: &Corners<Unfused<S>>, test: &mut impl Separator<S>) {
        for edge in [q - p, r - q, p - r] {
            self.add(edge.cross(with), corners, test);
        }
    }
}

/// The sum of `N` segments about the origin, given by half of each: a point, a segment or a parallelepiped.
#[derive(Clone, Copy)]
struct Zonotope<'z, S, const N: usize>(S, &'z [Vector; N]);

impl<S: Simd, const N: usize> Support<S> for Zonotope<'_, S, N> {
    #[inline(always)]
    fn span(&self, axis: Lanes3<S>) -> Interval<S> {
        let mut reach = Unfused::broadcast(self.0, -0.0);
        for &arm in self.1 {
            reach = reach + axis.dot(V3::splat(self.0, arm)).abs();
        }
        [-reach, reach]
    }
}

#[derive(Clone, Copy)]
struct Frustum<'f, S>(S, &'f Vector, &'f [Vector; 2], &'f [f32; 2]);

impl<S: Simd> Support<S> for Frustum<'_, S> {
    #[inline(always)]
    fn span(&self, axis: Lanes3<S>) -> Interval<S> {
        let Self(simd, &half, &[u, v], &[first, last]) = *self;
        let (height, u, v) =
            (axis.dot(V3::splat(simd, half)), axis.dot(V3::splat(simd, u)), axis.dot(V3::splat(simd, v)));
        let rim = (u * u + v * v + u.constant(Unfused::<S>::TINY)).sqrt();
        let (first, last) = (rim * Unfused::broadcast(simd, first), rim * Unfused::broadcast(simd, last));
        [(-height - first).min(height - last), (first - height).max(height + last)]
    }
}

#[derive(Clone, Copy)]
struct Points<'p, S>(S, &'p [Vector], &'p [Vector; 3]);

impl<S: Simd> Support<S> for Points<'_, S> {
    #[inline(always)]
    fn span(&self, axis: Lanes3<S>) -> Interval<S> {
        let Self(simd, points, &[x, y, z]) = *self;
        let own_axis = axis.along(&[V3::splat(simd, x), V3::splat(simd, y), V3::splat(simd, z)]);
        // The centre is inside, and has a height of 0.
        let (mut low, mut high) = (Unfused::broadcast(simd, 0.0), Unfused::broadcast(simd, 0.0));
        for &point in points {
            let height = own_axis.dot(V3::splat(simd, point));
            (low, high) = (low.min(height), high.max(height));
        }
        [low, high]
    }
}

/// A ball, for a first look at a hull.
#[derive(Clone, Copy)]
struct Ball<S: Simd>(Unfused<S>);

impl<S: Simd> Support<S> for Ball<S> {
    #[inline(always)]
    fn span(&self, axis: Lanes3<S>) -> Interval<S> {
        let reach = self.0 * axis.dot_add(axis, self.0.constant(Unfused::<S>::TINY)).sqrt();
        [-reach, reach]
    }
}

/// The lanes that are in use, and the limit that their lower bounds are held against.
#[derive(Clone, Copy)]
pub(super) struct Open<S: Simd> {
    pub simd: S,
    pub used: u32,
    pub limit: f32,
}

impl<S: Simd> Open<S> {
    /// How many lanes a test has not yet ruled out.
    #[inline(always)]
    fn count(self, test: &impl Separator<S>) -> u32 {
        (self.used & test.lower_bounds().at_most(Unfused::broadcast(self.simd, self.limit))).count_ones()
    }
}

/// From the nearest point of the segment between `-half` and `half` to a point.
#[inline(always)]
fn offset_from_segment<T: Real>(half: V3<T>, point: V3<T>) -> V3<T> {
    let (square, along) = (half.square(), half.dot(point));
    point - half * (along.min(square).max(-square) / (square + square.constant(T::TINY)))
}

#[inline(always)]
fn seen_from<T: Real>(origin: V3<T>, &[p, q, r]: &Corners<T>) -> Corners<T> {
    [p - origin, q - origin, r - origin]
}

impl LocalCore<'_> {
    /// Tests eight boxes, whose centres are given from that of the core.
    #[inline(always)]
    pub fn test_boxes<S: Simd>(&self, open: Open<S>, boxes: &Boxes<Unfused<S>>, test: &mut impl Separator<S>) {
        let simd = open.simd;
        match self {
            Self::Point => Zonotope(simd, &[]).add_box_axes(boxes, test),
            Self::Segment { half } => {
                let core = Zonotope(simd, std::array::from_ref(half));
                core.add_box_axes(boxes, test);
                if open.count(test) >= MANY_BOXES {
                    let radial = offset_from_segment(V3::splat(simd, *half), boxes.center - test.position());
                    core.add_for_boxes(radial, boxes, test);
                }
            }
            Self::Parallelepiped { arms, normals } => {
                Zonotope(simd, arms).add_box_axes(boxes, test);
                if open.count(test) >= MANY_BOXES {
                    for &normal in normals {
                        Zonotope(simd, arms).add_for_boxes(V3::splat(simd, normal), boxes, test);
                    }
                }
            }
            Self::Frustum { half, spokes, normal, radii } => {
                let core = Frustum(simd, half, spokes, radii);
                core.add_box_axes(boxes, test);
                if open.count(test) >= MANY_BOXES {
                    let radial = offset_from_segment(V3::splat(simd, *half), boxes.center - test.position());
                    for axis in [V3::splat(simd, *normal), radial] {
                        core.add_for_boxes(axis, boxes, test);
                    }
                }
            }
            Self::Hull { points, columns, radius } => {
                Ball(Unfused::broadcast(simd, *radius)).add_box_axes(boxes, test);
                if open.count(test) > 0 {
                    let [x, y, thinnest] = boxes.axes;
                    for axis in [thinnest, boxes.center - test.position(), x, y] {
                        Points(simd, points, columns).add_for_boxes(axis, boxes, test);
                        if open.count(test) < MANY_BOXES {
                            break;
                        }
                    }
                }
            }
        }
    }

    /// Tests eight triangles, whose corners are given from the centre of the core.
    #[inline(always)]
    pub fn test_triangles<S: Simd, T: Separator<S>>(&self, open: Open<S>, corners: &Corners<Unfused<S>>, test: &mut T) {
        let simd = open.simd;
        // For a round shape that moves, each nearest direction is a step of Newton's method toward the true time.
        let rounds = if T::MOVES { 2 } else { 1 };
        match self {
            Self::Point => part!(simd, {
                let core = Zonotope(simd, &[]);
                core.add_normal(corners, test);
                for round in 0..rounds {
                    if open.count(test) > round {
                        core.add(kernel::point_triangle_offset(test.position(), corners), corners, test);
                    }
                }
            }),
            Self::Segment { half } => part!(simd, {
                let (core, half) = (Zonotope(simd, std::array::from_ref(half)), V3::splat(simd, *half));
                core.add_normal(corners, test);
                for round in 0..rounds {
                    if open.count(test) > round {
                        let seen = seen_from(test.position(), corners);
                        core.add(kernel::segment_triangle_offset([-half, half], &seen), corners, test);
                    }
                }
            }),
            Self::Parallelepiped { arms, normals } => part!(simd, {
                let core = Zonotope(simd, arms);
                core.add_normal(corners, test);
                if open.count(test) == 0 {
                    return;
                }
                for &normal in normals {
                    core.add(V3::splat(simd, normal), corners, test);
                }
                for &arm in arms {
                    if open.count(test) > u32::from(!T::MOVES) {
                        core.add_edges(V3::splat(simd, arm), corners, test);
                    }
                }
            }),
            Self::Frustum { half, spokes, normal, radii } => part!(simd, {
                let (core, half, normal) =
                    (Frustum(simd, half, spokes, radii), V3::splat(simd, *half), V3::splat(simd, *normal));
                core.add_normal(corners, test);
                if open.count(test) == 0 {
                    return;
                }
                core.add(normal, corners, test);
                core.add_edges(half, corners, test);
                for round in 0..rounds {
                    if open.count(test) > round {
                        let seen = seen_from(test.position(), corners);
                        let nearest = kernel::segment_triangle_offset([-half, half], &seen);
                        core.add(normal.cross(nearest).cross(half), corners, test);
                    }
                }
            }),
            Self::Hull { points, columns, .. } => part!(simd, {
                let core = Points(simd, points, columns);
                core.add_normal(corners, test);
                if open.count(test) > 0 {
                    core.add(kernel::point_triangle_offset(test.position(), corners), corners, test);
                }
                if T::MOVES && open.count(test) > 1 {
                    core.add_edges(test.velocity(), corners, test);
                }
            }),
        }
    }
}
