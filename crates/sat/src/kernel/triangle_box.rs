//! Triangle against box: the 13 axes, in the box's frame. Either may be the one that differs by lane.

use super::{Boxes, Corners, Real, V3};
use obbtree_geom::error_bounds::UNDERFLOW;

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

/// The gaps along `edge` crossed with each of the box's axes. The edge starts at `from`, and `area` is half its cross
/// product with the way from there to the third corner.
#[inline(always)]
fn edge_gaps<T: Real>(from: V3<T>, edge: V3<T>, area: V3<T>, half: V3<T>) -> V3<T> {
    let (middle, [x, y, z], [a, b, c]) = (edge.cross_add(from, area), edge.abs().0, half.0);
    let [u, v, w] = (middle.abs() - area.abs()).0;
    V3([(-y).mul_add(c, (-z).mul_add(b, u)), (-z).mul_add(a, (-x).mul_add(c, v)), (-x).mul_add(b, (-y).mul_add(a, w))])
}

/// Each edge, and its [`edge_gaps`]. An area is taken from its own edge, so that its error shrinks with that axis.
#[inline(always)]
fn all_edge_gaps<T: Real>([p, q, r]: Corners<T>, half: V3<T>) -> [(V3<T>, V3<T>); 3] {
    let (u, v, w) = (q - p, r - p, r - q);
    let midway = u * half.0[0].constant(0.5);
    let area = midway.cross(v);
    [(u, edge_gaps(p, u, area, half)), (v, edge_gaps(p, v, -area, half)), (w, edge_gaps(q, w, midway.cross(w), half))]
}

/// Positive where they are apart, by the four face axes and the triangle's edges crossed with the box's first `EDGES`
/// axes. So 3 gives all 13 axes; see [`boxes_apart`](super::boxes_apart) for 2.
#[inline(always)]
pub fn triangle_box_apart<T: Real, const EDGES: usize>(corners: &Corners<T>, boxes: &Boxes<T>, slack: T) -> T {
    // The slack goes into the box, so that it grows with each axis's length.
    let half = boxes.half + V3([slack; 3]);
    let corners @ [p, q, r] = in_frame(corners, boxes);
    let normal = ((q - p) * slack.constant(0.5)).cross(r - p);
    let mut apart = face_gaps(corners, half).greatest().max(gap_along(normal, &corners, half));
    let [(_, u), (_, v), (_, w)] = all_edge_gaps(corners, half);
    for axis in 0..EDGES {
        apart = apart.max(u.0[axis].max(v.0[axis]).max(w.0[axis]));
    }
    apart - slack.constant(UNDERFLOW)
}

/// A triangle in a box's frame, as a corner and the two edges from it. That takes fewer steps than three corners do,
/// and rounds the other two once more.
struct Fan<T> {
    corner: V3<T>,
    edges: [V3<T>; 2],
    /// As long as the area.
    normal: V3<T>,
    half: V3<T>,
}

impl<T: Real> Fan<T> {
    #[inline(always)]
    fn new(&[p, q, r]: &Corners<T>, Boxes { axes, center, .. }: &Boxes<T>, half: V3<T>) -> Self {
        let (u, v) = ((q - p).along(axes), (r - p).along(axes));
        Self { corner: (p - *center).along(axes), edges: [u, v], normal: (u * half.0[0].constant(0.5)).cross(v), half }
    }

    /// The gap along each of the box's axes.
    #[inline(always)]
    fn face_gaps(&self) -> V3<T> {
        let ([u, v], zero) = (self.edges, V3([self.half.0[0].constant(0.0); 3]));
        (self.corner + u.min(v).min(zero)).max(-(self.corner + u.max(v).max(zero))) - self.half
    }

    /// The edges are at right angles to the normal, but for its rounding.
    #[inline(always)]
    fn gap_along_normal(&self) -> T {
        let Self { corner, edges: [u, v], normal, half } = *self;
        normal.dot(corner).abs() - normal.abs().dot_add(half, normal.dot(u).abs() + normal.dot(v).abs())
    }

    /// As [`all_edge_gaps`].
    #[inline(always)]
    fn edge_gaps(&self) -> [(V3<T>, V3<T>); 3] {
        let Self { corner, edges: [u, v], normal, half } = *self;
        let (w, midway) = (v - u, u * half.0[0].constant(0.5));
        [
            (u, edge_gaps(corner, u, normal, half)),
            (v, edge_gaps(corner, v, -normal, half)),
            (w, edge_gaps(corner, w, w.cross(midway), half)),
        ]
    }
}

/// Like [`triangle_box_apart`] with 2, and quicker. It needs some slack.
#[inline(always)]
pub fn triangle_box_roughly_apart<T: Real>(corners: &Corners<T>, boxes: &Boxes<T>, slack: T) -> T {
    shared!(slack, {
        let fan = Fan::new(corners, boxes, boxes.half + V3([slack; 3]));
        let [(_, u), (_, v), (_, w)] = fan.edge_gaps();
        let [x, y, _] = u.max(v).max(w).0;
        fan.face_gaps().greatest().max(fan.gap_along_normal()).max(x.max(y)) - slack.constant(UNDERFLOW)
    })
}

/// The squares of [`edge_gaps`] on unit axes.
#[inline(always)]
fn edge_squares<T: Real>((edge, gaps): (V3<T>, V3<T>)) -> V3<T> {
    let ([u, v, w], [x, y, z]) = (gaps.positive_part().0, edge.0);
    let (xx, yy, zz) = (x.mul_add(x, x.constant(T::TINY)), y.mul_add(y, x.constant(T::TINY)), z * z);
    V3([u * u / (yy + zz), v * v / (zz + xx), w * w / (xx + yy)])
}

/// Gaps along axes at right angles add as squares. That joins the box's axes with each other, and each of them with
/// the edge axes across it. The triangle's normal stands alone.
#[inline(always)]
pub fn triangle_box_gap<T: Real>(corners: &Corners<T>, boxes: &Boxes<T>) -> T {
    shared!(boxes.half.0[0], {
        let fan = Fan::new(corners, boxes, boxes.half);
        let (faces, [first, second, third]) = (fan.face_gaps().positive_part(), fan.edge_gaps());
        let [x, y, z] = edge_squares(first).max(edge_squares(second)).max(edge_squares(third)).0;
        let [u, v, w] = faces.0;
        let joined = V3([u.mul_add(u, x), v.mul_add(v, y), w.mul_add(w, z)]).greatest().max(faces.square());
        joined.sqrt().max(fan.gap_along_normal() * fan.normal.inverse_length())
    })
}

/// The distance from a point to the box.
#[inline(always)]
pub fn point_box_gap<T: Real>(point: V3<T>, boxes: &Boxes<T>) -> T {
    point_box_square_gap(point, boxes).sqrt()
}

/// The square of [`point_box_gap`].
#[inline(always)]
pub fn point_box_square_gap<T: Real>(point: V3<T>, boxes: &Boxes<T>) -> T {
    ((point - boxes.center).along(&boxes.axes).abs() - boxes.half).positive_part().square()
}
