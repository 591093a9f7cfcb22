//! Distances to triangles. A direction is found as well as rounding allows, and the gap along it is then a lower
//! bound, however good the direction was.

use super::triangles::normal_and_gap;
use super::{Corners, Real, V3};

/// How far `b` lies beyond `a` along `direction`.
#[inline(always)]
pub fn gap_along<T: Real>(direction: V3<T>, a: &Corners<T>, b: &Corners<T>) -> T {
    (direction.along(b).least() - direction.along(a).greatest()) * direction.inverse_length()
}

#[inline(always)]
fn gap_across<T: Real>(own: &Corners<T>, other: &Corners<T>) -> T {
    let (normal, gap) = normal_and_gap(own, other);
    gap * normal.inverse_length()
}

/// The largest gap along the two normals and the line between the centroids.
#[inline(always)]
pub fn triangles_rough_gap<T: Real>(a: &Corners<T>, b: &Corners<T>) -> T {
    shared!(a[0].0[0], {
        let between = (b[0] - a[0]) + (b[1] - a[1]) + (b[2] - a[2]);
        gap_across(a, b).max(gap_across(b, a)).max(gap_along(between, a, b))
    })
}

/// The shortest of the vectors offered.
struct Shortest<T> {
    vector: V3<T>,
    square: T,
}

impl<T: Real> Shortest<T> {
    #[inline(always)]
    fn new(vector: V3<T>) -> Self {
        Self { vector, square: vector.square() }
    }

    #[inline(always)]
    fn offer(&mut self, vector: V3<T>) {
        let square = vector.square();
        self.vector = V3::if_less(square, self.square, vector, self.vector);
        self.square = self.square.min(square);
    }
}

/// A corner, and the edge that leaves it.
#[derive(Clone, Copy)]
struct Edge<T> {
    from: V3<T>,
    along: V3<T>,
    square: T,
    inverse_square: T,
}

impl<T: Real> Edge<T> {
    #[inline(always)]
    fn new(from: V3<T>, to: V3<T>) -> Self {
        let square = (to - from).square();
        let inverse_square = square.constant(1.0) / (square + square.constant(T::TINY));
        Self { from, along: to - from, square, inverse_square }
    }

    #[inline(always)]
    fn all([p, q, r]: Corners<T>) -> [Self; 3] {
        [Self::new(p, q), Self::new(q, r), Self::new(r, p)]
    }

    /// The parameter in [0, 1] of a point, from its offset's dot product with the edge.
    #[inline(always)]
    fn parameter(&self, dot: T) -> T {
        dot.positive_part().min(self.square) * self.inverse_square
    }

    #[inline(always)]
    fn offset_from(&self, point: V3<T>) -> V3<T> {
        self.along.mul_add(self.parameter((point - self.from).dot(self.along)), self.from - point)
    }

    /// From the nearest point of this edge to that of the other.
    #[inline(always)]
    fn offset_to(&self, other: &Self) -> V3<T> {
        let offset = other.from - self.from;
        let (uv, ou, ov) = (self.along.dot(other.along), offset.dot(self.along), offset.dot(other.along));
        let determinant = self.square.mul_add(other.square, -(uv * uv)).positive_part();
        let s = ou.mul_add(other.square, -(ov * uv)).unit_ratio(determinant);
        let t = other.parameter(s.mul_add(uv, -ov));
        let s = self.parameter(t.mul_add(uv, ou));
        self.along.mul_add(-s, other.along.mul_add(t, offset))
    }
}

/// A triangle's plane, with the two vectors that give a point's barycentric coordinates.
struct Face<T> {
    corner: V3<T>,
    edges: [V3<T>; 2],
    duals: [V3<T>; 2],
    square: T,
    inverse_square: T,
}

impl<T: Real> Face<T> {
    #[inline(always)]
    fn new(&[p, q, r]: &Corners<T>) -> Self {
        let (u, v) = (q - p, r - p);
        let normal = u.cross(v);
        let square = normal.square();
        let inverse_square = square.constant(1.0) / (square + square.constant(T::TINY));
        Self { corner: p, edges: [u, v], duals: [v.cross(normal), normal.cross(u)], square, inverse_square }
    }

    /// From `point` to its foot, if that is inside, and otherwise to some other point of the triangle.
    #[inline(always)]
    fn offset_from(&self, point: V3<T>) -> V3<T> {
        let offset = self.corner - point;
        let s = (-offset.dot(self.duals[0])).positive_part().min(self.square);
        let t = (-offset.dot(self.duals[1])).positive_part().min(self.square - s);
        self.edges[0].mul_add(s * self.inverse_square, self.edges[1].mul_add(t * self.inverse_square, offset))
    }
}

/// From a point to the nearest point of the triangle.
#[inline(always)]
pub fn point_triangle_offset<T: Real>(point: V3<T>, corners: &Corners<T>) -> V3<T> {
    shared!(point.0[0], {
        let mut shortest = Shortest::new(Face::new(corners).offset_from(point));
        for edge in &Edge::all(*corners) {
            shortest.offer(edge.offset_from(point));
        }
        shortest.vector
    })
}

/// From a point of a segment to a point of the triangle: the nearest two, unless they cross.
#[inline(always)]
pub fn segment_triangle_offset<T: Real>([from, to]: [V3<T>; 2], corners: &Corners<T>) -> V3<T> {
    shared!(from.0[0], {
        let (face, segment) = (Face::new(corners), Edge::new(from, to));
        let mut shortest = Shortest::new(face.offset_from(from));
        shortest.offer(face.offset_from(to));
        for edge in &Edge::all(*corners) {
            shortest.offer(segment.offset_to(edge));
        }
        shortest.vector
    })
}

/// From a point of `a` to a point of `b`: the nearest two, unless the triangles cross.
#[inline(always)]
pub fn triangles_offset<T: Real>(a: &Corners<T>, b: &Corners<T>) -> V3<T> {
    shared!(a[0].0[0], {
        let (a_face, b_face, a_edges, b_edges) = (Face::new(a), Face::new(b), Edge::all(*a), Edge::all(*b));
        let mut shortest = Shortest::new(b[0] - a[0]);
        for (a_edge, b_corner) in a_edges.iter().zip(b) {
            shortest.offer(b_face.offset_from(a_edge.from));
            shortest.offer(-a_face.offset_from(*b_corner));
            for b_edge in &b_edges {
                shortest.offer(a_edge.offset_to(b_edge));
            }
        }
        shortest.vector
    })
}
