//! The faces around each edge.

use super::sorted_by_vertex;

/// An edge as one triangle runs along it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct HalfEdge {
    low: u32,
    high: u32,
    /// Twice the triangle, plus 1 if it runs from `low` to `high`.
    owner: u32,
}

impl HalfEdge {
    fn new(from: u32, to: u32, triangle: u32) -> Self {
        Self { low: from.min(to), high: from.max(to), owner: 2 * triangle + u32::from(from < to) }
    }

    /// The lower vertex, and the higher.
    pub fn ends(self) -> [u32; 2] {
        [self.low, self.high]
    }

    pub fn triangle(self) -> usize {
        (self.owner / 2) as usize
    }

    /// 1 from the lower vertex to the higher, and -1 the other way.
    pub fn direction(self) -> i32 {
        if self.owner % 2 == 1 { 1 } else { -1 }
    }
}

pub(super) struct Edges(Vec<HalfEdge>);

impl Edges {
    pub fn new(corners: &[[u32; 3]], is_face: impl Fn(usize) -> bool, vertex_count: usize) -> Self {
        let halves = (0_u32..).zip(corners).filter(|&(triangle, _)| is_face(triangle as usize)).flat_map(
            |(triangle, &[a, b, c])| [(a, b), (b, c), (c, a)].map(|(from, to)| HalfEdge::new(from, to, triangle)),
        );
        Self(sorted_by_vertex(halves, |half| half.low, vertex_count))
    }

    /// The halves of one edge after another.
    pub fn iter(&self) -> impl Iterator<Item = &[HalfEdge]> {
        self.0.chunk_by(|x, y| x.ends() == y.ends())
    }

    /// The ends of the edges that have one face, with repeats.
    pub fn open_vertices(&self) -> impl Iterator<Item = u32> {
        self.iter().filter(|shared| shared.len() == 1).flat_map(|shared| shared[0].ends())
    }
}
