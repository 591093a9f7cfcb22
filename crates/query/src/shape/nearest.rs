//! The point of a mesh that is nearest to a point.

use crate::Distance;
use crate::traversal::single::convex::for_each_nearest;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Xform, closest_on_triangle, nearest_corner};
use std::hint::select_unpredictable;
use std::ops::ControlFlow;

/// The gap if it is at most `reach`, and otherwise some larger one. The lowest triangle wins a tie.
///
/// Mostly the nearest point is a vertex, and all of its triangles tie. Those are compared without a branch.
pub(super) fn distance_from_point(point: DVec3, mesh: &ObbTree, xform: &Xform, reach: f64) -> Distance {
    let mut best = Distance::UNKNOWN;
    let transform = xform.triangle_transformer();
    for_each_nearest(point, mesh, xform, reach, &mut |triangles| {
        // The bits of a distance sort as it does.
        let rank =
            |nearest: DVec3, triangle: u32| u128::from(point.distance(nearest).to_bits()) << 32 | u128::from(triangle);
        let (mut first, mut others) = ((u128::MAX, 0), 0_u64);
        for (at, &triangle) in triangles.iter().enumerate() {
            let corners = transform(mesh.corners(triangle));
            let (corner, is_nearest) = nearest_corner(point, &corners);
            let own = select_unpredictable(is_nearest, rank(corners[corner], triangle), u128::MAX);
            first = (own.min(first.0), select_unpredictable(own < first.0, corner, first.1));
            others |= u64::from(!is_nearest) << at;
        }
        let mut offer = |nearest: DVec3, triangle: u32| {
            best.offer(Distance::new(point.distance(nearest), [point, nearest], 0, triangle))
        };
        if first.0 != u128::MAX {
            let triangle = first.0 as u32;
            offer(xform.transform_point(mesh.position(mesh.triangles()[triangle as usize][first.1])), triangle);
        }
        while others != 0 {
            let triangle = triangles[others.trailing_zeros() as usize];
            offer(closest_on_triangle(point, &transform(mesh.corners(triangle))), triangle);
            others &= others - 1;
        }
        ControlFlow::Continue(best.distance)
    });
    best
}
