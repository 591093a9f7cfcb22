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
        // The faces of a flat hull come in mirrored pairs.
        if matches!(faces, &[[a, b, c], mirrored, ..] if mirrored == [a, c, b]) {
            return None;
        }
        let mut firsts = vec![0; points.len() + 1];
        faces.as_flattened().iter().for_each(|&corner| firsts[corner as usize] += 1);
        (1..firsts.len()).for_each(|corner| firsts[corner] += firsts[corner - 1]);
        let mut neighbours = vec![0; 3 * faces.len()];
        for [from, to] in faces.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]) {
            firsts[from as usize] -= 1;
            neighbours[firsts[from as usize] as usize] = to;
        }
        let (mut graph, mut last) = (Self { firsts, neighbours, starts: [0; _] }, 0);
        for cell in 0..graph.starts.len() {
            last = graph.climb(points, last, middle_of(cell));
            graph.starts[cell] = last as u32;
        }
        Some(graph)
    }

    #[inline]
    pub fn farthest(&self, points: &[DVec3], direction: DVec3) -> DVec3 {
        points[self.climb(points, self.starts[cell_of(direction)] as usize, direction)]
    }

    fn climb(&self, points: &[DVec3], mut best: usize, direction: DVec3) -> usize {
        let height = |corner: usize| direction.dot(points[corner] - points[0]);
        let mut top = height(best);
        loop {
            let from = best;
            for &next in &self.neighbours[self.firsts[from] as usize..self.firsts[from + 1] as usize] {
                let own = height(next as usize);
                (best, top) = if own > top { (next as usize, own) } else { (best, top) };
            }
            if best == from {
                return best;
            }
        }
    }
}
