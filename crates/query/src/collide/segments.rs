//! The curve along which two surfaces cross.

use crate::{TrianglePair, collide_each};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Xform, shared_segment, sort_plainly};
use std::ops::ControlFlow;

/// A piece of the intersection of two meshes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// Its ends in A's frame. They are equal where the triangles touch in a point.
    pub ends: [DVec3; 2],
    /// The triangles that share it.
    pub triangles: TrianglePair,
}

/// Appends the segments along which A and B intersect, in the order of their triangles.
///
/// A segment that lies on an edge is given once, though the triangles on both sides have it.
/// Triangles that overlap in one plane give the longest chord of their overlap.
pub fn intersection_segments(a: &ObbTree, b: &ObbTree, xform: &Xform, segments: &mut Vec<Segment>) {
    let start = segments.len();
    collide_each(a, b, xform, |triangles| {
        let ends = shared_segment(&a.corners(triangles.a), &xform.transform_triangle(b.corners(triangles.b)));
        segments.push(Segment { ends, triangles });
        ControlFlow::Continue(())
    });
    // Twins have the same ends to within rounding.
    let grain = a.view().frame.radius * 1e-10;
    let key = |segment: &Segment| {
        let [p, q] = segment.ends.map(|end| ((end - a.view().frame.center) / grain).round().as_i64vec3().to_array());
        (p.min(q), p.max(q))
    };
    segments[start..].sort_unstable_by_key(|segment| (key(segment), segment.triangles));
    let mut kept = start;
    for index in start..segments.len() {
        if kept == start || key(&segments[kept - 1]) != key(&segments[index]) {
            segments[kept] = segments[index];
            kept += 1;
        }
    }
    segments.truncate(kept);
    sort_plainly(&mut segments[start..], |x, y| x.triangles.cmp(&y.triangles));
}
