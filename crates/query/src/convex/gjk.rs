//! The distance between two convex bodies, by the method of Gilbert, Johnson and Keerthi.

use super::core::Core;
use glam::{DMat3, DVec3};
use obbtree_geom::{area_normal, barycentrics};

/// A polytope needs under ten steps. A curved one gains about half a digit with each.
const MAX_STEPS: usize = 64;
/// As a fraction of the lengths involved: a gap under this is rounding, and so is a gain.
const ROUNDING: f64 = 1e-14;

/// A point of the Minkowski difference: a point of A, and the offset from there to a point of B.
#[derive(Clone, Copy)]
struct Vertex {
    from: DVec3,
    offset: DVec3,
}

impl Vertex {
    /// The one whose offset is least along a direction.
    #[inline]
    fn least_along(a: &Core<'_>, b: &Core<'_>, direction: DVec3) -> Self {
        let from = a.support(direction);
        Self { from, offset: b.support(-direction) - from }
    }

    fn blend(vertices: &[Self], weights: &[f64]) -> Self {
        let mut sum = vertices[0];
        for (vertex, weight) in vertices.iter().zip(weights).skip(1) {
            sum.from += (vertex.from - vertices[0].from) * weight;
            sum.offset += (vertex.offset - vertices[0].offset) * weight;
        }
        sum
    }
}

/// Up to three vertices, and their shortest blend.
#[derive(Clone, Copy)]
struct Simplex {
    vertices: [Vertex; 3],
    count: usize,
    shortest: Vertex,
    /// The shortest offset, taken from the simplex's normal where it has one. That keeps its direction in a tiny gap.
    offset: DVec3,
}

impl Simplex {
    fn of_point(vertex: Vertex) -> Self {
        Self { vertices: [vertex; 3], count: 1, shortest: vertex, offset: vertex.offset }
    }

    fn of_edge(p: Vertex, q: Vertex) -> Option<Self> {
        let along = q.offset - p.offset;
        let share = -p.offset.dot(along) / along.length_squared();
        let offset = along.cross(p.offset).cross(along) / along.length_squared();
        let vertices = [p, q, q];
        (0.0..=1.0).contains(&share).then(|| Self {
            vertices,
            count: 2,
            shortest: Vertex::blend(&vertices, &[0.0, share]),
            offset,
        })
    }

    fn of_face(vertices: [Vertex; 3]) -> Option<Self> {
        let corners = vertices.map(|vertex| vertex.offset);
        let (weights, normal) = (barycentrics(DVec3::ZERO, &corners), area_normal(&corners));
        weights.cmpge(DVec3::ZERO).all().then(|| {
            let shortest = Vertex::blend(&vertices, &weights.to_array());
            Self {
                vertices,
                count: 3,
                shortest,
                offset: normal * (normal.dot(shortest.offset) / normal.length_squared()),
            }
        })
    }

    /// The best of the simplices that have `new` and some of these vertices.
    fn with(&self, new: Vertex) -> Self {
        let (mut best, vertices) = (Self::of_point(new), &self.vertices[..self.count]);
        for (at, &vertex) in vertices.iter().enumerate() {
            let faces = vertices[..at].iter().map(|&other| Self::of_face([new, vertex, other]));
            for other in faces.chain([Self::of_edge(new, vertex)]).flatten() {
                if other.square() <= best.square() {
                    best = other;
                }
            }
        }
        best
    }

    /// The simplex after B has moved.
    fn translated(&self, by: DVec3) -> Self {
        let moved = |at: usize| Vertex { offset: self.vertices[at].offset + by, ..self.vertices[at] };
        let first = Self::of_point(moved(0));
        let edge = Self { vertices: [moved(0), moved(1), moved(1)], count: 2, ..first };
        let others = [(self.count > 1).then(|| first.with(moved(1))), (self.count > 2).then(|| edge.with(moved(2)))];
        let nearer = |x: Self, y: Self| if y.square() < x.square() { y } else { x };
        others.into_iter().flatten().fold(first, nearer)
    }

    fn square(&self) -> f64 {
        self.shortest.offset.length_squared()
    }

    /// A point that the bodies share, if the tetrahedron with `new` holds the origin.
    fn shared_point(&self, new: Vertex) -> Option<DVec3> {
        let [p, q, r] = (self.count == 3).then_some(self.vertices)?;
        let edges = DMat3::from_cols(p.offset - new.offset, q.offset - new.offset, r.offset - new.offset);
        let weights = (edges.determinant() != 0.0).then(|| edges.inverse() * -new.offset)?;
        let blend = Vertex::blend(&[new, p, q, r], &[0.0, weights.x, weights.y, weights.z]);
        let is_inside = weights.cmpge(DVec3::ZERO).all() && weights.element_sum() <= 1.0;
        (is_inside && blend.offset.length_squared() < 0.25 * self.offset.length_squared()).then_some(blend.from)
    }
}

/// The distance, and the nearest points of A and of B. With a `reach`, it stops as soon as the distance that it has is
/// on the same side of that as the true one.
pub(super) fn gap(a: &Core<'_>, b: &Core<'_>, reach: Option<f64>) -> (f64, [DVec3; 2]) {
    let first = match b {
        Core::Triangle(triangle) => {
            let normal = area_normal(triangle).normalize_or(DVec3::Z);
            let toward = if normal.dot(triangle[0] - a.center()) < 0.0 { -normal } else { normal };
            let first = Vertex::least_along(a, b, toward);
            // Over the face the answer is exact at once, however curved A is.
            let height = toward.dot(triangle[0] - first.from);
            if height > 0.0 && barycentrics(first.from, triangle).cmpge(DVec3::ZERO).all() {
                return (height, [first.from, first.from + toward * height]);
            }
            first
        }
        _ => Vertex::least_along(a, b, b.center() - a.center()),
    };
    let (mut simplex, mut size) = (Simplex::of_point(first), first.offset.length());
    for _ in 0..MAX_STEPS {
        let (length, new) = (simplex.offset.length(), Vertex::least_along(a, b, simplex.offset));
        size = size.max(new.offset.length());
        if length <= ROUNDING * size || (simplex.offset - new.offset).dot(simplex.offset) <= ROUNDING * size * length {
            break;
        }
        if reach.is_some_and(|reach| length < reach || new.offset.dot(simplex.offset) > reach * length) {
            break;
        }
        if let Some(point) = simplex.shared_point(new) {
            return (0.0, [point; 2]);
        }
        let next = simplex.with(new);
        if next.square() >= simplex.square() {
            break;
        }
        simplex = next;
    }
    let Vertex { from, offset } = simplex.shortest;
    if offset.length() <= ROUNDING * size { (0.0, [from; 2]) } else { (offset.length(), [from, from + offset]) }
}

/// Where [`cast`] stopped.
pub(super) struct Reached {
    pub time: f64,
    /// From A to B. There is none if they were within reach at once.
    pub normal: Option<DVec3>,
    /// On B.
    pub point: DVec3,
}

/// The first time between two at which A, moving by `shift`, is within `reach` of B, give or take `precision`. It
/// advances whenever a step of GJK finds a separating plane, so it is never late.
pub(super) fn cast(
    [a, b]: [&Core<'_>; 2],
    shift: DVec3,
    [reach, precision]: [f64; 2],
    [mut time, until]: [f64; 2],
) -> Option<Reached> {
    let vertex = |direction: DVec3, time: f64| {
        let Vertex { from, offset } = Vertex::least_along(a, b, direction);
        Vertex { from, offset: offset - shift * time }
    };
    let mut simplex = Simplex::of_point(vertex(b.center() - a.center() - shift * time, time));
    let mut normal = None;
    for _ in 0..2 * MAX_STEPS {
        let length = simplex.offset.length();
        if length <= reach + precision {
            break;
        }
        let direction = simplex.offset / length;
        let mut new = vertex(direction, time);
        let (gap, speed) = (direction.dot(new.offset) - reach, direction.dot(shift));
        let advances = gap > 0.5 * precision;
        if advances {
            if speed <= 0.0 || gap > speed * (until - time) {
                return None;
            }
            let moved = shift * -(gap / speed);
            (time, normal) = (time + gap / speed, Some(direction));
            (simplex, new.offset) = (simplex.translated(moved), new.offset + moved);
        }
        if simplex.shared_point(new).is_some() {
            break;
        }
        let next = simplex.with(new);
        if next.square() < simplex.square() {
            simplex = next;
        } else if !advances {
            break;
        }
    }
    let Vertex { from, offset } = simplex.shortest;
    // With a gap left between the cores, the last direction is the best.
    let normal = normal.map(|last| if reach > 1e6 * precision { simplex.offset.normalize_or(last) } else { last });
    Some(Reached { time, normal, point: from + offset + shift * time })
}
