//! The simplex of GJK: up to three points of a Minkowski difference, and their point nearest to the origin.

use super::core::Core;
use glam::DVec3;

/// A point of the Minkowski difference: a point of A, and the offset from there to a point of B.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub from: DVec3,
    pub offset: DVec3,
}

impl Vertex {
    /// The one whose offset is least along a direction.
    #[inline(always)]
    pub fn least_along(a: &Core<'_>, b: &Core<'_>, direction: DVec3) -> Self {
        let from = a.support(direction);
        Self { from, offset: b.support(-direction) - from }
    }
}

/// The nearest point of the simplex of a new vertex and up to two old ones.
#[derive(Clone, Copy)]
struct Nearest {
    square: f64,
    /// The old vertices, and their weights.
    kept: [usize; 2],
    weights: [f64; 2],
    count: usize,
}

pub(super) struct Simplex {
    vertices: [Vertex; 3],
    count: usize,
    /// Those of the second and third vertex at the nearest point.
    weights: [f64; 2],
    /// The nearest point, taken from the simplex's normal where it has one. That keeps its direction in a tiny gap.
    pub offset: DVec3,
    /// The square of the nearest point's length. It is infinite while that is not known.
    square: f64,
}

pub(super) enum Growth {
    Nearer,
    /// Rounding allows no more progress, and the simplex is as it was.
    Stalled,
    /// The origin is inside, and this point of A is also in B.
    Encloses(DVec3),
}

impl Simplex {
    #[inline]
    pub fn new(vertex: Vertex) -> Self {
        Self {
            vertices: [vertex; 3],
            count: 1,
            weights: [0.0; 2],
            offset: vertex.offset,
            square: vertex.offset.length_squared(),
        }
    }

    /// The nearest point, as a blend of the vertices.
    #[inline]
    pub fn nearest(&self) -> Vertex {
        let ([p, q, r], [u, v]) = (self.vertices, self.weights);
        let blend = |p: DVec3, q: DVec3, r: DVec3| p + (q - p) * u + (r - p) * v;
        Vertex { from: blend(p.from, q.from, r.from), offset: blend(p.offset, q.offset, r.offset) }
    }

    /// Moves B. The nearest point is unknown until the next vertex is added.
    #[inline]
    pub fn translate(&mut self, by: DVec3) {
        self.vertices.iter_mut().for_each(|vertex| vertex.offset += by);
        self.square = f64::INFINITY;
    }

    /// Becomes the nearest of the simplices that have `new` and some of the old vertices.
    #[inline]
    pub fn add(&mut self, new: Vertex) -> Growth {
        let (apex, edges) = (new.offset, self.vertices.map(|vertex| vertex.offset - new.offset));
        let mut best = Nearest { square: apex.length_squared(), kept: [0; 2], weights: [0.0; 2], count: 0 };
        // Each candidate is measured at its own blend, so a badly rounded one cannot seem nearer than it is.
        let mut offer = |kept: [usize; 2], weights: [f64; 2], count: usize| {
            let square = (apex + edges[kept[0]] * weights[0] + edges[kept[1]] * weights[1]).length_squared();
            if square <= best.square {
                best = Nearest { square, kept, weights, count };
            }
        };
        for (index, edge) in edges.iter().enumerate().take(self.count) {
            let (along, square) = (-apex.dot(*edge), edge.length_squared());
            if along > 0.0 {
                offer([index; 2], [(along / square).min(1.0), 0.0], 1);
            }
        }
        let mut volumes = [0.0; 3];
        for (opposite, [i, j]) in
            [[1, 2], [2, 0], [0, 1]].into_iter().enumerate().filter(|(_, [i, j])| *i.max(j) < self.count)
        {
            let normal = edges[i].cross(edges[j]);
            let (across, square) = (apex.cross(normal), normal.length_squared());
            let (u, v) = (edges[j].dot(across), -edges[i].dot(across));
            volumes[opposite] = -apex.dot(normal);
            if u > 0.0 && v > 0.0 && u + v <= square {
                offer([i, j], [u / square, v / square], 2);
            }
        }
        if self.count == 3
            && let Some(point) = self.shared_point(new, edges, volumes.into(), best.square)
        {
            return Growth::Encloses(point);
        }
        if best.square >= self.square {
            return Growth::Stalled;
        }
        let [u, v] = best.kept.map(|index| edges[index]);
        self.offset = match best.count {
            1 if best.weights[0] < 1.0 => u.cross(apex).cross(u) / u.length_squared(),
            1 => apex + u,
            2 => u.cross(v) * (u.cross(v).dot(apex) / u.cross(v).length_squared()),
            _ => apex,
        };
        self.vertices = [new, self.vertices[best.kept[0]], self.vertices[best.kept[1]]];
        (self.count, self.weights, self.square) = (best.count + 1, best.weights, best.square);
        Growth::Nearer
    }

    /// A point that the bodies share, if the tetrahedron with `new` holds the origin. `volumes` are the weights of the
    /// old vertices there, times that of the tetrahedron.
    #[inline]
    fn shared_point(&self, new: Vertex, [u, v, w]: [DVec3; 3], volumes: DVec3, square_outside: f64) -> Option<DVec3> {
        let weights = volumes / u.dot(v.cross(w));
        if !(weights.cmpge(DVec3::ZERO).all() && weights.element_sum() <= 1.0) {
            return None;
        }
        let [p, q, r] = self.vertices.map(|vertex| vertex.from - new.from);
        let blend = |[p, q, r]: [DVec3; 3]| p * weights.x + q * weights.y + r * weights.z;
        // A flat tetrahedron gives weights that mean nothing.
        ((new.offset + blend([u, v, w])).length_squared() <= 0.25 * square_outside).then(|| new.from + blend([p, q, r]))
    }
}
