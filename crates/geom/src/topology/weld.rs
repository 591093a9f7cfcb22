//! Finds the vertices that are at one place.

use glam::{DVec3, I64Vec3};

/// Of the diagonal. Parts that were moved or tessellated apart in `f32` differ by a few millionths.
const CRACK_WIDTH: f64 = 4e-6;
/// Of the largest coordinate: two steps of `f32`, which far from the origin is the wider crack.
const STORED_ERROR: f64 = 2.0 * f32::EPSILON as f64;
/// Of the diagonal. Anything wider is a feature, however coarsely it is stored.
const WIDEST_CRACK: f64 = 1e-4;
/// Of the median edge. One stray triangle can make the diagonal any length, but a crack is narrow beside the triangles.
const WIDEST_BESIDE_EDGE: f64 = 0.1;
const EDGE_SAMPLES: usize = 255;
/// In crack widths. Most vertices then need look in only one or two cells.
const CELL_SIZE: f64 = 16.0;
const EMPTY: u32 = u32::MAX;

/// A hash table of vertices, with open addressing.
struct Table(Vec<u32>);

impl Table {
    fn new(count: usize) -> Self {
        Self(vec![EMPTY; (2 * count + 1).next_power_of_two()])
    }

    /// The slot of the first vertex under `key` that matches, or else the empty one where it would go.
    fn slot(&mut self, key: [u64; 3], matches: impl Fn(usize) -> bool) -> &mut u32 {
        let mix = |hash: u64, word: u64| {
            let product = u128::from(hash ^ word) * 0x9E37_79B9_7F4A_7C15;
            product as u64 ^ (product >> 64) as u64
        };
        let mask = self.0.len() - 1;
        let mut at = mix(key.into_iter().fold(1, mix), 0) as usize & mask;
        while self.0[at] != EMPTY && !matches(self.0[at] as usize) {
            at = (at + 1) & mask;
        }
        &mut self.0[at]
    }
}

/// For each vertex, the first at its position.
pub(super) fn equal(positions: &[DVec3]) -> Vec<u32> {
    let mut table = Table::new(positions.len());
    let bits = |vertex: usize| (positions[vertex] + 0.0).to_array().map(f64::to_bits);
    let first_at = |vertex: usize| {
        let slot = table.slot(bits(vertex), |other| bits(other) == bits(vertex));
        *slot = (*slot).min(vertex as u32);
        *slot
    };
    (0..positions.len()).map(first_at).collect()
}

/// How far apart the two sides of a crack may be.
pub(super) fn crack_width(positions: &[DVec3], triangles: &[[u32; 3]]) -> f64 {
    let used = triangles.as_flattened().iter().map(|&vertex| positions[vertex as usize]);
    let (low, high) = used.fold((DVec3::MAX, DVec3::MIN), |(low, high), point| (low.min(point), high.max(point)));
    let (diagonal, largest) = (low.distance(high), low.abs().max(high.abs()).max_element());
    let longest_edge = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| positions[vertex as usize]);
        a.distance(b).max(b.distance(c)).max(c.distance(a))
    };
    let sample = triangles.iter().step_by(triangles.len().div_ceil(EDGE_SAMPLES));
    let mut edges: Vec<f64> = sample.map(longest_edge).filter(|&length| length > 0.0).collect();
    crate::sort_plainly(&mut edges, f64::total_cmp);
    let median = edges.get(edges.len() / 2).copied().unwrap_or(diagonal);
    (CRACK_WIDTH * diagonal).max(STORED_ERROR * largest).min(WIDEST_CRACK * diagonal).min(WIDEST_BESIDE_EDGE * median)
}

/// For each vertex itself, or for one of `loose` an earlier one within `width`. `None` if no two are so near.
pub(super) fn near(positions: &[DVec3], loose: impl Iterator<Item = u32>, width: f64) -> Option<Vec<u32>> {
    let mut is_loose = vec![false; positions.len()];
    loose.for_each(|vertex| is_loose[vertex as usize] = true);
    let origin = positions[is_loose.iter().position(|&is_loose| is_loose)?];
    let mut table = Table::new(is_loose.iter().filter(|&&is_loose| is_loose).count());
    // The offset makes the coordinates positive, so that a cast rounds down, and keeps a flat mesh off a cell's wall.
    let (per_cell, offset) = (1.0 / (CELL_SIZE * width), f64::from(1 << 30) + 0.5);
    let cell = |point: DVec3| ((point - origin) * per_cell + offset).as_i64vec3();
    let key = |cell: I64Vec3| cell.as_u64vec3().to_array();

    let (mut welded, mut is_changed): (Vec<u32>, _) = ((0..positions.len() as u32).collect(), false);
    for vertex in (0..positions.len()).filter(|&vertex| is_loose[vertex]) {
        let point = positions[vertex];
        let (low, high, mut first) = (cell(point - width), cell(point + width), EMPTY);
        for x in low.x..high.x + 1 {
            for y in low.y..high.y + 1 {
                for z in low.z..high.z + 1 {
                    let is_near = |other: usize| positions[other].distance_squared(point) <= width * width;
                    first = first.min(*table.slot(key(I64Vec3::new(x, y, z)), is_near));
                }
            }
        }
        if first == EMPTY {
            *table.slot(key(cell(point)), |_| false) = vertex as u32;
        } else {
            (welded[vertex], is_changed) = (first, true);
        }
    }
    is_changed.then_some(welded)
}
