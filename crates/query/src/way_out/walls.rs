//! The shortest shift that clears a few planes.

use glam::{DMat3, DVec3};

const CAPACITY: usize = 6;
/// Walls within about a quarter of a degree are parallel.
const PARALLEL: f64 = 1.0 - 1e-5;
/// Normals that span less volume than this meet nowhere useful.
const LEAST_DETERMINANT: f64 = 1e-9;
/// Of a shift's length: by this much it may miss a wall through rounding.
const ROUNDING: f64 = 1e-9;

/// B clears it at the shifts with `normal . shift >= depth`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wall {
    pub normal: DVec3,
    pub depth: f64,
}

/// The latest few walls.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Walls {
    walls: [Wall; CAPACITY],
    count: usize,
}

impl Walls {
    pub fn as_slice(&self) -> &[Wall] {
        &self.walls[..self.count]
    }

    /// Whether one of them is `wall`, give or take `tolerance` in depth.
    pub fn has(&self, wall: Wall, tolerance: f64) -> bool {
        self.as_slice()
            .iter()
            .any(|own| own.normal.dot(wall.normal) > PARALLEL && (own.depth - wall.depth).abs() <= tolerance)
    }

    pub fn add(&mut self, wall: Wall) {
        self.walls.copy_within(..CAPACITY - 1, 1);
        (self.walls[0], self.count) = (wall, (self.count + 1).min(CAPACITY));
    }

    /// The shortest shift that clears them all by `hair`, if there is one. It lies on at most three.
    pub fn nearest(&self, hair: f64) -> Option<DVec3> {
        let walls = self.as_slice();
        let mut best: Option<DVec3> = None;
        let mut offer = |shift: DVec3| {
            let length = shift.length();
            let clears = |wall: &Wall| wall.normal.dot(shift) >= wall.depth + hair - ROUNDING * length;
            if best.is_none_or(|best| length < best.length()) && walls.iter().all(clears) {
                best = Some(shift);
            }
        };
        let on_planes = |normals: [DVec3; 3], heights: DVec3| {
            let rows = DMat3::from_cols(normals[0], normals[1], normals[2]).transpose();
            (rows.determinant().abs() > LEAST_DETERMINANT).then(|| rows.inverse() * heights)
        };
        offer(DVec3::ZERO);
        for (i, x) in walls.iter().enumerate() {
            offer(x.normal * (x.depth + hair));
            for (j, y) in walls[..i].iter().enumerate() {
                let heights = DVec3::new(x.depth + hair, y.depth + hair, 0.0);
                let thirds = walls[..j].iter().map(|z| (z.normal, z.depth + hair));
                for (normal, height) in thirds.chain([(x.normal.cross(y.normal), 0.0)]) {
                    on_planes([x.normal, y.normal, normal], heights.with_z(height)).map(&mut offer);
                }
            }
        }
        best
    }
}
