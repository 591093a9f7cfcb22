//! The distance from a convex body to a triangle, by the method of Gilbert, Johnson and Keerthi.

use super::core::{Core, farthest};
use glam::{DMat3, DVec3};
use obbtree_geom::{Triangle, area_normal, barycentrics};

/// A polytope needs under ten steps. A curved one gains about half a digit with each.
const MAX_STEPS: usize = 64;
/// As a fraction of the lengths involved: a gap under this is rounding, and so is a gain.
const ROUNDING: f64 = 1e-14;

/// A point of the core, and the offset from there to a point of the triangle.
#[derive(Clone, Copy)]
struct Vertex {
    from: DVec3,
    offset: DVec3,
}

impl Vertex {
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
                if other.shortest.offset.length_squared() <= best.shortest.offset.length_squared() {
                    best = other;
                }
            }
        }
        best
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

/// The distance, and the nearest points of the core and of the triangle.
pub(super) fn gap(core: &Core<'_>, triangle: &Triangle) -> (f64, [DVec3; 2]) {
    let vertex = |direction: DVec3| {
        let from = core.support(direction);
        Vertex { from, offset: farthest(triangle, -direction) - from }
    };
    let (normal, inner) = (area_normal(triangle).normalize_or(DVec3::Z), core.support(DVec3::ZERO));
    let toward = if normal.dot(triangle[0] - inner) < 0.0 { -normal } else { normal };
    let first = vertex(toward);
    // Over the face the answer is exact at once, however curved the core is.
    let height = toward.dot(triangle[0] - first.from);
    if height > 0.0 && barycentrics(first.from, triangle).cmpge(DVec3::ZERO).all() {
        return (height, [first.from, first.from + toward * height]);
    }

    let (mut simplex, mut size) = (Simplex::of_point(first), first.offset.length());
    for _ in 0..MAX_STEPS {
        let (length, new) = (simplex.offset.length(), vertex(simplex.offset));
        size = size.max(new.offset.length());
        if length <= ROUNDING * size || (simplex.offset - new.offset).dot(simplex.offset) <= ROUNDING * size * length {
            break;
        }
        if let Some(point) = simplex.shared_point(new) {
            return (0.0, [point; 2]);
        }
        let next = simplex.with(new);
        if next.shortest.offset.length_squared() >= simplex.shortest.offset.length_squared() {
            break;
        }
        simplex = next;
    }
    let Vertex { from, offset } = simplex.shortest;
    if offset.length() <= ROUNDING * size { (0.0, [from; 2]) } else { (offset.length(), [from, from + offset]) }
}
