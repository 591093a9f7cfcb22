//! Turns the places where the gap is locally least into patches. Any other pair's normal would be a ghost.

use super::links::{NOBODY, Table, mix, position_key};
use super::pair::Pair;
use super::patches::Patches;
use glam::DVec3;
use obbtree_geom::barycentrics;

/// A pair that is apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gap {
    /// Its place among all pairs.
    pub index: usize,
    pub points: [DVec3; 2],
    pub distance: f64,
}

impl Gap {
    /// From A to B, if the fronts of the triangles look at each other. Near a face's normal, it is that.
    pub fn normal(&self, pair: &Pair) -> Option<DVec3> {
        let normal = (self.points[1] - self.points[0]).try_normalize()?;
        let [a, b] = pair.facing(normal);
        let normal = if a.max(b) > 1.0 - 1e-8 { pair.onward(usize::from(b > a)) } else { normal };
        (a.min(b) > -1e-6 && a.max(b) > 1e-6).then_some(normal)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Gaps {
    pub gaps: Vec<Gap>,
    /// For each side's vertex, the last of the corners at it. A corner is `6 * pair + 3 * side + index`.
    last_at: Table,
    /// For each corner, the one before it at the same vertex.
    before: Vec<u32>,
}

impl Gaps {
    pub fn sort(&mut self, pairs: &[Pair]) {
        self.gaps.sort_unstable_by(|x, y| {
            x.distance.total_cmp(&y.distance).then(pairs[x.index].ids.cmp(&pairs[y.index].ids))
        });
    }

    /// The gaps must be sorted.
    pub fn add_patches(&mut self, pairs: &[Pair], patches: &mut Patches) {
        self.before.clear();
        for at in 0..self.gaps.len() {
            let (gap, pair) = (self.gaps[at], &pairs[self.gaps[at].index]);
            let Some(normal) = gap.normal(pair) else { continue };
            let is_known = patches.find(normal).is_some();
            if is_known || self.is_summit(pairs, &gap, 0, normal) && self.is_summit(pairs, &gap, 1, -normal) {
                patches.add(normal, pair.contact(gap.points, -gap.distance));
            }
        }
    }

    /// Whether no triangle around one side's nearest point rises from it along `up`.
    fn is_summit(&mut self, pairs: &[Pair], gap: &Gap, side: usize, up: DVec3) -> bool {
        let (own, point) = (&pairs[gap.index].corners[side], gap.points[side]);
        let weights = barycentrics(point, own);
        if !weights.is_finite() || weights.min_element() > 1e-9 {
            return true;
        }
        if self.before.is_empty() {
            self.index_vertices(pairs);
        }
        let mut corner = *self.last_at.entry(mix(position_key(own[weights.max_position()]), side as u64));
        while corner != NOBODY {
            let neighbour = &pairs[corner as usize / 6].corners[side];
            let holds_point = (0..3).all(|i| weights[i] <= 1e-9 || neighbour.contains(&own[i]));
            let rises = |other: &DVec3| {
                let offset = other - point;
                !own.contains(other) && up.dot(offset) > 1e-4 * offset.length()
            };
            if holds_point && neighbour.iter().any(rises) {
                return false;
            }
            corner = self.before[corner as usize];
        }
        true
    }

    fn index_vertices(&mut self, pairs: &[Pair]) {
        self.last_at.reset(6 * pairs.len());
        for (corner, &vertex) in (0_u32..).zip(pairs.iter().flat_map(|pair| pair.corners.as_flattened())) {
            let key = mix(position_key(vertex), u64::from(corner / 3 % 2));
            self.before.push(std::mem::replace(self.last_at.entry(key), corner));
        }
    }
}
