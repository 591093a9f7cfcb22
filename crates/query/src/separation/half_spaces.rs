//! The shortest translation that satisfies a few half-space constraints.

use glam::{DMat3, DVec3};

const CAPACITY: usize = 6;
const MAX_EXCHANGES: usize = 12;
/// As a fraction of a translation's length: a constraint that it misses by no more than this is satisfied.
const SATISFIED: f64 = 1e-6;
/// Constraints within about a quarter of a degree are parallel.
const PARALLEL: f64 = 1.0 - 1e-5;
/// Normals that span less volume than this meet nowhere useful.
const MIN_DETERMINANT: f64 = 1e-9;
/// As a fraction of a shift's length: by this much it may miss a constraint through rounding.
const ROUNDING: f64 = 1e-9;

/// The translations of B with `normal . shift >= depth`.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct HalfSpace {
    pub normal: DVec3,
    pub depth: f64,
}

/// The latest few constraints.
#[derive(Clone, Copy, Debug, Default)]
pub struct HalfSpaces {
    constraints: [HalfSpace; CAPACITY],
    count: usize,
}

#[doc(hidden)]
impl HalfSpaces {
    /// The shortest translation that clears any number of constraints by `clearance`, if there is one. It rests on
    /// three at most, and is found by exchanging the most violated one in.
    pub fn solve(constraints: impl Iterator<Item = HalfSpace> + Clone, clearance: f64) -> Option<DVec3> {
        let (mut active, mut shift) = (Self::default(), DVec3::ZERO);
        for _ in 0..MAX_EXCHANGES {
            let lack = |constraint: &HalfSpace| constraint.depth + clearance - constraint.normal.dot(shift);
            let worst = constraints.clone().max_by(|x, y| lack(x).total_cmp(&lack(y)));
            let Some(worst) = worst.filter(|worst| lack(worst) > SATISFIED * shift.length()) else {
                return Some(shift);
            };
            active.add(worst);
            shift =
                if active.count == 1 { worst.normal * (worst.depth + clearance) } else { active.nearest(clearance)? };
        }
        None
    }

    pub fn as_slice(&self) -> &[HalfSpace] {
        &self.constraints[..self.count]
    }

    /// Whether one of them is `constraint`, give or take `tolerance` in depth.
    pub fn has(&self, constraint: HalfSpace, tolerance: f64) -> bool {
        self.as_slice().iter().any(|own| {
            own.normal.dot(constraint.normal) > PARALLEL && (own.depth - constraint.depth).abs() <= tolerance
        })
    }

    pub fn add(&mut self, constraint: HalfSpace) {
        self.constraints.copy_within(..CAPACITY - 1, 1);
        (self.constraints[0], self.count) = (constraint, (self.count + 1).min(CAPACITY));
    }

    /// The shortest shift that clears them all by `clearance`, if there is one. It lies on at most three.
    pub fn nearest(&self, clearance: f64) -> Option<DVec3> {
        let constraints = self.as_slice();
        let mut best: Option<DVec3> = None;
        let mut offer = |shift: DVec3| {
            let length = shift.length();
            let clears = |constraint: &HalfSpace| {
                constraint.normal.dot(shift) >= constraint.depth + clearance - ROUNDING * length
            };
            if best.is_none_or(|best| length < best.length()) && constraints.iter().all(clears) {
                best = Some(shift);
            }
        };
        let on_planes = |normals: [DVec3; 3], heights: DVec3| {
            let rows = DMat3::from_cols(normals[0], normals[1], normals[2]).transpose();
            (rows.determinant().abs() > MIN_DETERMINANT).then(|| rows.inverse() * heights)
        };
        offer(DVec3::ZERO);
        for (i, x) in constraints.iter().enumerate() {
            offer(x.normal * (x.depth + clearance));
            for (j, y) in constraints[..i].iter().enumerate() {
                let heights = DVec3::new(x.depth + clearance, y.depth + clearance, 0.0);
                let thirds = constraints[..j].iter().map(|z| (z.normal, z.depth + clearance));
                for (normal, height) in thirds.chain([(x.normal.cross(y.normal), 0.0)]) {
                    on_planes([x.normal, y.normal, normal], heights.with_z(height)).map(&mut offer);
                }
            }
        }
        best
    }
}
