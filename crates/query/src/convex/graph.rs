//! The edges of a convex hull, along which its farthest corner in a direction is found by climbing.

use glam::DVec3;

/// Each face of a cube of directions has so many cells along a side, each with a corner to start from.
const CELLS: usize = 4;

#[derive(Debug, PartialEq)]
pub(super) struct Graph {
    /// Corner `i` has the neighbours from `firsts[i]` up to `firsts[i + 1]`.
    firsts: Vec<u32>,
    neighbours: Vec<u32>,
    starts: [u32; 6 * CELLS * CELLS],
}

fn cell_of(direction: DVec3) -> usize {
    let axis = direction.abs().max_position();
    let along = |other: usize| ((direction[other % 3] / direction[axis].abs() + 1.0) * 0.5 * CELLS as f64) as usize;
    let face = 2 * axis + usize::from(direction[axis] < 0.0);
    (face * CELLS + along(axis + 1).min(CELLS - 1)) * CELLS + along(axis + 2).min(CELLS - 1)
}

fn middle_of(cell: usize) -> DVec3 {
    let (face, mut direction) = (cell / (CELLS * CELLS), DVec3::ZERO);
    let along = |index: usize| (2 * (index % CELLS) + 1) as f64 / CELLS as f64 - 1.0;
    direction[face / 2] = if face % 2 == 0 { 1.0 } else { -1.0 };
    (direction[(face / 2 + 1) % 3], direction[(face / 2 + 2) % 3]) = (along(cell / CELLS), along(cell));
    direction
}

impl Graph {
    /// There is none for a flat hull, on which a climb could end anywhere.
    pub fn new(points: &[DVec3], faces: &[[u32; 3]]) -> Option<Self> {
        let mut edges: Vec<[u32; 2]> = faces.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
        obbtree_geom::sort_quickly(&mut edges, Ord::cmp);
        if edges.windows(2).any(|two| two[0] == two[1]) {
            return None;
        }
        let firsts = (0..=points.len() as u32).map(|corner| edges.partition_point(|edge| edge[0] < corner) as u32);
        let start = |cell: usize| {
            let height = |corner: &usize| points[*corner].dot(middle_of(cell));
            (0..points.len()).max_by(|x, y| height(x).total_cmp(&height(y))).unwrap_or(0) as u32
        };
        let neighbours = edges.iter().map(|edge| edge[1]).collect();
        Some(Self { firsts: firsts.collect(), neighbours, starts: std::array::from_fn(start) })
    }

    pub fn farthest(&self, points: &[DVec3], direction: DVec3) -> DVec3 {
        let mut best = self.starts[cell_of(direction)] as usize;
        let height = |corner: usize| direction.dot(points[corner] - points[0]);
        let mut top = height(best);
        loop {
            let from = best;
            for &next in &self.neighbours[self.firsts[from] as usize..self.firsts[from + 1] as usize] {
                let own = height(next as usize);
                (best, top) = if own > top { (next as usize, own) } else { (best, top) };
            }
            if best == from {
                return points[best];
            }
        }
    }
}
