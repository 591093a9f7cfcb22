//! The minimum translation of two convex bodies, by the expanding polytope algorithm.
//!
//! A polytope grows inside their Minkowski difference, always at its face nearest to the origin. That face bounds the
//! depth from below, and every direction that is tried bounds it from above.

use super::axes::Axis;
use super::core::Core;
use arrayvec::ArrayVec;
use glam::DVec3;
use obbtree_geom::area_normal;

/// Bounds the cost where a curved body has many equally good directions.
const MAX_VERTICES: usize = 64;
const MAX_FACES: usize = 2 * MAX_VERTICES;
/// As a fraction of the sizes: the search ends when its two bounds are this close.
const PRECISION: f64 = 1e-7;

#[derive(Clone, Copy)]
struct Face {
    corners: [u8; 3],
    /// Outward.
    normal: DVec3,
    /// Of its plane over the origin. It is negative while the origin is still outside.
    height: f64,
}

struct Polytope {
    vertices: ArrayVec<DVec3, MAX_VERTICES>,
    faces: ArrayVec<Face, MAX_FACES>,
}

impl Polytope {
    /// A tetrahedron of support points. There is none if the difference is flat.
    fn new(mut support: impl FnMut(DVec3) -> DVec3, first: DVec3) -> Option<Self> {
        let (p, q) = (support(first), support(-first));
        let along = (q - p).try_normalize()?;
        let mut farther_of = |direction: DVec3| {
            let [x, y] = [support(direction), support(-direction)];
            if direction.dot(x - p) >= -direction.dot(y - p) { x } else { y }
        };
        let r = farther_of(along.any_orthonormal_vector());
        let normal = area_normal(&[p, q, r]).try_normalize()?;
        let s = farther_of(normal);
        let vertices = if normal.dot(s - p) < 0.0 { [p, q, r, s] } else { [q, p, r, s] };
        let mut polytope = Self { vertices: ArrayVec::from_iter(vertices), faces: ArrayVec::new() };
        [[0, 1, 2], [1, 0, 3], [2, 1, 3], [0, 2, 3]].into_iter().try_for_each(|corners| polytope.add_face(corners))?;
        Some(polytope)
    }

    fn add_face(&mut self, corners: [u8; 3]) -> Option<()> {
        let triangle = corners.map(|corner| self.vertices[usize::from(corner)]);
        let normal = area_normal(&triangle).try_normalize()?;
        self.faces.try_push(Face { corners, normal, height: normal.dot(triangle[0]) }).ok()
    }

    /// Replaces the faces that see the vertex from over `tolerance` by a cone to it. `None` if it is full or
    /// degenerate.
    fn add_vertex(&mut self, vertex: DVec3, tolerance: f64) -> Option<()> {
        self.vertices.try_push(vertex).ok()?;
        let mut horizon = ArrayVec::<[u8; 2], { 3 * MAX_FACES }>::new();
        self.faces.retain(|&mut Face { corners: [p, q, r], normal, height }| {
            let stays = normal.dot(vertex) <= height + tolerance;
            for [from, to] in [[p, q], [q, r], [r, p]].into_iter().filter(|_| !stays) {
                match horizon.iter().position(|&edge| edge == [to, from]) {
                    Some(twin) => _ = horizon.swap_remove(twin),
                    None => horizon.push([from, to]),
                }
            }
            stays
        });
        let apex = self.vertices.len() as u8 - 1;
        horizon.into_iter().try_for_each(|[from, to]| self.add_face([from, to, apex]))
    }
}

/// An axis of less overlap than `start`, or that itself, and a lower bound on the depth. It ends once the two are within
/// `share` of the depth.
pub(crate) fn improve(a: &Core<'_>, b: &Core<'_>, start: Axis, share: f64) -> (Axis, f64) {
    let (mut best, precision) = (start, PRECISION * (a.size() + b.size()));
    let support = |best: &mut Axis, normal: DVec3| {
        let vertex = a.support(normal) - b.support(-normal);
        if -normal.dot(vertex) > best.gap + precision {
            *best = Axis { normal, gap: -normal.dot(vertex) };
        }
        vertex
    };
    let Some(mut polytope) = Polytope::new(|normal| support(&mut best, normal), start.normal) else {
        return (best, 0.0);
    };
    let mut least = 0.0;
    while let Some(&nearest) = polytope.faces.iter().reduce(|x, y| if y.height < x.height { y } else { x }) {
        let vertex = support(&mut best, nearest.normal);
        least = nearest.height;
        if -best.gap <= least + share * least + 2.0 * precision
            || polytope.add_vertex(vertex, 1e-3 * precision).is_none()
        {
            break;
        }
    }
    (best, least)
}
