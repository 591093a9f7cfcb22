//! How a mesh's triangles hang together: the one place that decides what is welded, repeated, open or connected.

mod edges;
mod faces;
mod sets;
mod shells;
mod weld;

pub use shells::{Shell, Shells};

use crate::Triangle;
use edges::Edges;
use faces::Face;
use glam::DVec3;
use sets::Sets;

/// As fractions of the median open edge: the widths of crack to try on a mesh whose triangles have all come apart.
const SOUP_WIDTHS: [f64; 3] = [0.004, 0.02, 0.1];

/// Which vertices count as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weld {
    /// Those at one position.
    Equal,
    /// Also those on open edges that are only a rounding error apart, or farther if that closes a soup of triangles.
    Cracks,
}

/// A mesh after welding, with each face once.
pub struct Topology<'t> {
    positions: &'t [DVec3],
    /// Each triangle's corners. The first vertex at a place stands for all that are there.
    pub corners: Vec<[u32; 3]>,
    /// Welding moved no corner farther than this.
    pub welding_error: f64,
    /// A triangle with an edge that an odd number of triangles share, before any crack is welded.
    pub odd_triangle: Option<u32>,
    faces: Vec<Face>,
    edges: Edges,
}

impl<'t> Topology<'t> {
    /// The indices must be in range, and the positions that they name finite. It takes linear time and memory.
    pub fn new(positions: &'t [DVec3], triangles: &[[u32; 3]], weld: Weld) -> Self {
        let mut topology = Self::of_welded(positions, triangles, &weld::equal(positions));
        if weld == Weld::Cracks && topology.open_edges() > 0 {
            topology = topology.welded_within(weld::crack_width(positions, triangles)).unwrap_or(topology);
            topology = topology.welded_as_soup().unwrap_or(topology);
        }
        topology
    }

    /// With the vertices of open edges joined if they are within `width`. `None` if no two are.
    fn welded_within(&self, width: f64) -> Option<Self> {
        let welded = weld::near(self.positions, self.edges.open_vertices(), width)?;
        let (welding_error, odd_triangle) = (self.welding_error + width, self.odd_triangle);
        Some(Self { welding_error, odd_triangle, ..Self::of_welded(self.positions, &self.corners, &welded) })
    }

    /// For a mesh that has come apart at most of its edges: the narrowest weld that closes nearly all of those.
    fn welded_as_soup(&self) -> Option<Self> {
        let open = self.edges.iter().filter(|shared| shared.len() == 1).map(|shared| shared[0].ends());
        let mut lengths: Vec<f64> =
            open.map(|[from, to]| self.positions[from as usize].distance(self.positions[to as usize])).collect();
        let count = Some(lengths.len()).filter(|&count| count > 2 * self.corners.len())?;
        let median = *lengths.select_nth_unstable_by(count / 2, f64::total_cmp).1;
        // Across a narrower width than the first weld's, cells could not number the whole mesh.
        let least = weld::crack_width(self.positions, &self.corners);
        let widths = SOUP_WIDTHS.into_iter().map(|share| share * median).filter(|&width| width > least);
        widths.filter_map(|width| self.welded_within(width)).find(|welded| 4 * welded.open_edges() < count)
    }

    fn of_welded(positions: &'t [DVec3], triangles: &[[u32; 3]], welded: &[u32]) -> Self {
        let corners: Vec<[u32; 3]> = triangles.iter().map(|own| own.map(|index| welded[index as usize])).collect();
        let faces = faces::count(&corners, positions.len());
        let edges = Edges::new(&corners, |triangle| faces[triangle].copies > 0, positions.len());
        let copies = |shared: &[edges::HalfEdge]| shared.iter().map(|half| faces[half.triangle()].copies).sum::<u32>();
        let odd_triangle =
            edges.iter().find(|shared| copies(shared) % 2 == 1).map(|shared| shared[0].triangle() as u32);
        Self { positions, corners, welding_error: 0.0, odd_triangle, faces, edges }
    }

    /// A triangle's corners after welding.
    pub fn triangle(&self, index: usize) -> Triangle {
        self.corners[index].map(|vertex| self.positions[vertex as usize])
    }

    /// How many edges belong to one face only.
    pub fn open_edges(&self) -> usize {
        self.edges.iter().filter(|shared| shared.len() == 1).count()
    }

    /// How many triangles have the corners of an earlier one, in any order.
    pub fn repeated_faces(&self) -> usize {
        self.faces.iter().map(|face| face.copies.saturating_sub(1) as usize).sum()
    }

    /// For each vertex, the least vertex that edges lead to from it.
    pub fn parts(&self) -> Vec<u32> {
        let mut sets = Sets::new(self.positions.len());
        for &[a, b, c] in &self.corners {
            sets.join(a, b, false);
            sets.join(a, c, false);
        }
        (0..self.positions.len() as u32).map(|vertex| sets.find(vertex).0).collect()
    }

    /// How often each triangle counts in a surface that is closed and winds one way, as the mesh is stored; negative
    /// if it counts reversed. A repeated face counts once, unless that opens the surface.
    pub fn closed_weights(&self) -> Option<Vec<i32>> {
        let weigh = |weight: fn(i32) -> i32| self.faces.iter().map(|face| weight(face.lean)).collect::<Vec<i32>>();
        let is_closed = |weights: &Vec<i32>| self.rim(|triangle| weights[triangle]).is_empty();
        Some(weigh(i32::signum)).filter(is_closed).or_else(|| Some(weigh(|lean| lean)).filter(is_closed))
    }

    /// The directed edges that do not cancel when each triangle counts so often. They form loops.
    pub fn rim(&self, weight: impl Fn(usize) -> i32) -> Vec<[u32; 2]> {
        let mut rim = Vec::new();
        for shared in self.edges.iter() {
            let rising: i32 = shared.iter().map(|half| weight(half.triangle()) * half.direction()).sum();
            let [low, high] = shared[0].ends();
            rim.extend((0..rising.abs()).map(|_| if rising > 0 { [low, high] } else { [high, low] }));
        }
        rim
    }
}

/// Sorts items whose order starts with a `vertex` below `vertex_count`, in linear time while few share a vertex.
fn sorted_by_vertex<T: Copy + Default + Ord>(
    items: impl Iterator<Item = T> + Clone,
    vertex: impl Fn(&T) -> u32,
    vertex_count: usize,
) -> Vec<T> {
    let mut next = vec![0_u32; vertex_count + 1];
    items.clone().for_each(|item| next[vertex(&item) as usize + 1] += 1);
    (0..vertex_count).for_each(|at| next[at + 1] += next[at]);
    let mut sorted = vec![T::default(); next[vertex_count] as usize];
    items.for_each(|item| {
        let place = &mut next[vertex(&item) as usize];
        sorted[*place as usize] = item;
        *place += 1;
    });
    sorted.chunk_by_mut(|x, y| vertex(x) == vertex(y)).for_each(|around| crate::sort_plainly(around, T::cmp));
    sorted
}

/// For each vertex, the first that has the same position.
pub fn first_at_same_place(positions: &[DVec3]) -> Vec<u32> {
    weld::equal(positions)
}

/// One vertex of each connected part, where vertices at one position are joined.
pub fn vertex_of_each_part(positions: &[DVec3], triangles: &[[u32; 3]]) -> Vec<u32> {
    let (welded, mut sets) = (weld::equal(positions), Sets::new(positions.len()));
    for [a, b, c] in triangles.iter().map(|corners| corners.map(|vertex| welded[vertex as usize])) {
        sets.join(a, b, false);
        sets.join(a, c, false);
    }
    let mut is_named = vec![false; positions.len()];
    let firsts = triangles.iter().map(|corners| corners[0]);
    firsts
        .filter(|&vertex| !std::mem::replace(&mut is_named[sets.find(welded[vertex as usize]).0 as usize], true))
        .collect()
}
