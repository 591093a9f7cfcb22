//! The axes that each kind of core is tested on. Cheap axes come first, and dearer ones only while they may still pay.

use super::local::LocalCore;
use super::separator::{Separator, splat, splat_vector};
use super::support::{Ball, Frustum, Points, Support, Zonotope};
use crate::traversal::dispatch::part;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, Real, V3};

/// With fewer small boxes left than this, entering them is cheaper than more axes.
const MANY_BOXES: u32 = 3;

/// The lanes that are in use, and the limit that their lower bounds are held against.
#[derive(Clone, Copy)]
pub(super) struct Open<L: Lanes> {
    pub simd: L::Simd,
    pub used: u32,
    pub limit: f32,
}

impl<L: Lanes> Open<L> {
    /// How many lanes a test has not yet ruled out.
    #[inline(always)]
    fn count(self, test: &impl Separator<L>) -> u32 {
        (self.used & test.lower_bounds().at_most(splat(self.simd, self.limit))).count_ones()
    }
}

/// From the nearest point of the segment between `-half` and `half` to a point.
#[inline(always)]
fn offset_from_segment<T: Real>(half: V3<T>, point: V3<T>) -> V3<T> {
    let (square, along) = (half.square(), half.dot(point));
    point - half * (along.min(square).max(-square) / (square + square.constant(T::TINY)))
}

#[inline(always)]
fn relative<L: Lanes>(test: &impl Separator<L>, &[p, q, r]: &Corners<L>) -> Corners<L> {
    [test.relative(p), test.relative(q), test.relative(r)]
}

impl LocalCore<'_> {
    /// Tests eight boxes, whose centres are given from that of the core. `size` is about its radius.
    #[inline(always)]
    pub fn test_boxes<L: Lanes>(&self, size: f32, open: Open<L>, boxes: &Boxes<L>, test: &mut impl Separator<L>) {
        let simd = open.simd;
        // A box that is larger than the core has better axes than the core has.
        let small = Open { used: open.used & boxes.half.0[0].at_most(splat(simd, size)), ..open };
        match self {
            Self::Point => Zonotope(simd, &[]).add_box_axes(boxes, test),
            Self::Segment { half } => {
                let core = Zonotope(simd, std::array::from_ref(half));
                core.add_box_axes(boxes, test);
                if small.used != 0 && small.count(test) >= MANY_BOXES {
                    let radial = offset_from_segment(splat_vector(simd, half), test.relative(boxes.center));
                    core.add_for_boxes(radial, boxes, test);
                }
            }
            Self::Parallelepiped { arms, normals } => {
                Zonotope(simd, arms).add_box_axes(boxes, test);
                if small.used != 0 && small.count(test) >= MANY_BOXES {
                    for normal in normals {
                        Zonotope(simd, arms).add_for_boxes(splat_vector(simd, normal), boxes, test);
                    }
                }
            }
            Self::Frustum { half, spokes, normal, radii } => {
                let core = Frustum(simd, half, spokes, radii);
                core.add_box_axes(boxes, test);
                if small.used != 0 && small.count(test) >= MANY_BOXES {
                    let radial = offset_from_segment(splat_vector(simd, half), test.relative(boxes.center));
                    for axis in [splat_vector(simd, normal), radial] {
                        core.add_for_boxes(axis, boxes, test);
                    }
                }
            }
            Self::Hull { points, columns, radius } => {
                Ball(splat(simd, *radius)).add_box_axes(boxes, test);
                if open.count(test) > 0 {
                    let [x, y, thinnest] = boxes.axes;
                    for axis in [thinnest, test.relative(boxes.center), x, y] {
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
    pub fn test_triangles<L: Lanes, T: Separator<L>>(&self, open: Open<L>, corners: &Corners<L>, test: &mut T) {
        let simd = open.simd;
        // For a round shape that moves, each nearest direction is a step of Newton's method toward the true time.
        let rounds = if T::MOVES { 2 } else { 1 };
        match self {
            Self::Point => part!(simd, {
                let core = Zonotope(simd, &[]);
                core.add_normal(corners, test);
                for round in 0..rounds {
                    if open.count(test) > round {
                        core.add(
                            kernel::point_triangle_offset(V3([splat(simd, 0.0); 3]), &relative(test, corners)),
                            corners,
                            test,
                        );
                    }
                }
            }),
            Self::Segment { half } => part!(simd, {
                let (core, half) = (Zonotope(simd, std::array::from_ref(half)), splat_vector(simd, half));
                core.add_normal(corners, test);
                for round in 0..rounds {
                    if open.count(test) > round {
                        let seen = relative(test, corners);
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
                for normal in normals {
                    core.add(splat_vector(simd, normal), corners, test);
                }
                for arm in arms {
                    if open.count(test) > u32::from(!T::MOVES) {
                        core.add_edges(splat_vector(simd, arm), corners, test);
                    }
                }
            }),
            Self::Frustum { half, spokes, normal, radii } => part!(simd, {
                let (core, half, normal) =
                    (Frustum(simd, half, spokes, radii), splat_vector(simd, half), splat_vector(simd, normal));
                core.add_normal(corners, test);
                if open.count(test) == 0 {
                    return;
                }
                core.add(normal, corners, test);
                core.add_edges(half, corners, test);
                for round in 0..rounds {
                    if open.count(test) > round {
                        let seen = relative(test, corners);
                        let nearest = kernel::segment_triangle_offset([-half, half], &seen);
                        core.add(normal.cross(nearest).cross(half), corners, test);
                    }
                }
            }),
            Self::Hull { points, columns, .. } => part!(simd, {
                let core = Points(simd, points, columns);
                core.add_normal(corners, test);
                if open.count(test) > 0 {
                    core.add(
                        kernel::point_triangle_offset(V3([splat(simd, 0.0); 3]), &relative(test, corners)),
                        corners,
                        test,
                    );
                }
                if T::MOVES && open.count(test) > 1 {
                    core.add_edges(test.velocity(), corners, test);
                }
            }),
        }
    }
}
