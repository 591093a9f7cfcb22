//! Triangle against box: the 13 axes, in the box's frame. Either may be the one that differs by lane.

use super::{Boxes, Corners, Real, UNDERFLOW, V3};

#[inline(always)]
pub(super) fn in_frame<T: Real>(corners: &Corners<T>, frame: &Boxes<T>) -> Corners<T> {
    let (axes, center) = (&frame.axes, frame.center);
    [(corners[0] - center).along(axes), (corners[1] - center).along(axes), (corners[2] - center).along(axes)]
}

/// The gap along each of the box's axes.
#[inline(always)]
fn face_gaps<T: Real>([p, q, r]: Corners<T>, half: V3<T>) -> V3<T> {
    let (low, high) = (p.min(q).min(r), p.max(q).max(r));
    low.max(-high) - half
}

#[inline(always)]
fn gap_along<T: Real>(axis: V3<T>, corners: &Corners<T>, half: V3<T>) -> T {
    let heights = axis.along(corners);
    heights.least().max(-heights.greatest()) - axis.abs().dot(half)
}

/// The gaps along the edge from `from` to `to` crossed with each of the box's axes.
#[inline(always)]
fn edge_gaps<T: Real>(from: V3<T>, to: V3<T>, opposite: V3<T>, half: V3<T>) -> V3<T> {
    let edge = to - from;
    let (near, far) = (edge.cross(from), edge.cross(opposite));
    let (low, high, [x, y, z], [a, b, c]) = (near.min(far), near.max(far), edge.abs().0, half.0);
    let reach = V3([y.mul_add(c, z * b), z.mul_add(a, x * c), x.mul_add(b, y * a)]);
    low.max(-high) - reach
}

/// Positive where they are apart: by all 13 axes, or if `LITE` by the four face axes alone.
#[inline(always)]
pub fn triangle_box_apart<T: Real, const LITE: bool>(corners: &Corners<T>, boxes: &Boxes<T>, slack: T) -> T {
    // The slack goes into the box, so that it grows with each axis's length.
    let half = boxes.half + V3([slack; 3]);
    let corners @ [p, q, r] = in_frame(corners, boxes);
    let mut apart = face_gaps(corners, half).greatest().max(gap_along((q - p).cross(r - p), &corners, half));
    if !LITE {
        apart =
            apart.max(edge_gaps(p, q, r, half).max(edge_gaps(q, r, p, half)).max(edge_gaps(r, p, q, half)).greatest());
    }
    apart - slack.constant(UNDERFLOW)
}

/// The squares of [`edge_gaps`] on unit axes.
#[inline(always)]
fn edge_squares<T: Real>(from: V3<T>, to: V3<T>, opposite: V3<T>, half: V3<T>) -> V3<T> {
    let ([u, v, w], [x, y, z]) = (edge_gaps(from, to, opposite, half).positive_part().0, (to - from).0);
    let (xx, yy, zz) = (x.mul_add(x, x.constant(T::TINY)), y.mul_add(y, x.constant(T::TINY)), z * z);
    V3([u * u / (yy + zz), v * v / (zz + xx), w * w / (xx + yy)])
}

/// Gaps along axes at right angles add as squares. That joins the box's axes with each other, and each of them with
/// the edge axes across it. The triangle's normal stands alone.
#[inline(always)]
pub fn triangle_box_gap<T: Real>(corners: &Corners<T>, boxes: &Boxes<T>) -> T {
    let (corners @ [p, q, r], half) = (in_frame(corners, boxes), boxes.half);
    let (faces, normal) = (face_gaps(corners, half).positive_part(), (q - p).cross(r - p));
    let [x, y, z] = edge_squares(p, q, r, half).max(edge_squares(q, r, p, half)).max(edge_squares(r, p, q, half)).0;
    let [u, v, w] = faces.0;
    let joined = V3([u.mul_add(u, x), v.mul_add(v, y), w.mul_add(w, z)]).greatest().max(faces.square());
    joined.sqrt().max(gap_along(normal, &corners, half) * normal.inverse_length())
}

/// The distance from a point to the box.
#[inline(always)]
pub fn point_box_gap<T: Real>(point: V3<T>, boxes: &Boxes<T>) -> T {
    ((point - boxes.center).along(&boxes.axes).abs() - boxes.half).positive_part().square().sqrt()
}
