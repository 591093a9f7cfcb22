//! Triangle against box: the 13 axes, in the box's frame. Either may be the one that differs by lane.

use super::{Boxes, Corners, Real, UNDERFLOW, V3};

#[inline(always)]
fn in_frame<T: Real>(corners: &Corners<T>, frame: &Boxes<T>) -> Corners<T> {
    let (axes, center) = (&frame.axes, frame.center);
    [(corners[0] - center).along(axes), (corners[1] - center).along(axes), (corners[2] - center).along(axes)]
}

/// The gap along each of the box's axes.
#[inline(always)]
fn face_gaps<T: Real>([p, q, r]: Corners<T>, half: V3<T>) -> V3<T> {
    let (low, high) = (p.min(q).min(r), p.max(q).max(r));
    low.max(V3([-high.0[0], -high.0[1], -high.0[2]])) - half
}

#[inline(always)]
fn gap_along<T: Real>(axis: V3<T>, corners: &Corners<T>, half: V3<T>) -> T {
    let heights = axis.along(corners);
    heights.least().max(-heights.greatest()) - axis.abs().dot(half)
}

/// The gaps along the edge from `from` to `to` crossed with each of the box's axes.
#[inline(always)]
fn edge_gaps<T: Real>(from: V3<T>, to: V3<T>, opposite: V3<T>, half: V3<T>) -> T {
    let edge = to - from;
    let (near, far) = (edge.cross(from), edge.cross(opposite));
    let (low, high, [x, y, z], [a, b, c]) = (near.min(far), near.max(far), edge.abs().0, half.0);
    let reach = V3([y.mul_add(c, z * b), z.mul_add(a, x * c), x.mul_add(b, y * a)]);
    (low.max(V3([-high.0[0], -high.0[1], -high.0[2]])) - reach).greatest()
}

/// Positive where they are apart: by all 13 axes, or if `LITE` by the four face axes alone.
#[inline(always)]
pub fn triangle_box_apart<T: Real, const LITE: bool>(corners: &Corners<T>, boxes: &Boxes<T>, slack: T) -> T {
    // The slack goes into the box, so that it grows with each axis's length.
    let half = boxes.half + V3([slack; 3]);
    let corners @ [p, q, r] = in_frame(corners, boxes);
    let mut apart = face_gaps(corners, half).greatest().max(gap_along((q - p).cross(r - p), &corners, half));
    if !LITE {
        apart = apart.max(edge_gaps(p, q, r, half)).max(edge_gaps(q, r, p, half).max(edge_gaps(r, p, q, half)));
    }
    apart - slack.constant(UNDERFLOW)
}

/// The longer of the gap vector in the box's frame and the gap along the triangle's normal.
#[inline(always)]
pub fn triangle_box_gap<T: Real>(corners: &Corners<T>, boxes: &Boxes<T>) -> T {
    let corners @ [p, q, r] = in_frame(corners, boxes);
    let normal = (q - p).cross(r - p);
    let across = gap_along(normal, &corners, boxes.half) * normal.inverse_length();
    face_gaps(corners, boxes.half).positive_square().sqrt().max(across)
}

/// The distance from a point to the box.
#[inline(always)]
pub fn point_box_gap<T: Real>(point: V3<T>, boxes: &Boxes<T>) -> T {
    ((point - boxes.center).along(&boxes.axes).abs() - boxes.half).positive_square().sqrt()
}
