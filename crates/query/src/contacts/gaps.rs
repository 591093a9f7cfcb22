//! Turns the places where the gap is locally least into patches. Any other pair's normal would be a ghost.

use super::pair::Pair;
use super::patches::Patches;
use glam::DVec3;
use obbtree_geom::{Triangle, barycentrics};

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
        pair.faces(normal).then(|| if a.max(b) > 1.0 - 1e-8 { pair.onward(usize::from(b > a)) } else { normal })
    }
}

pub(super) fn sort(gaps: &mut [Gap], pairs: &[Pair]) {
    gaps.sort_unstable_by(|x, y| x.distance.total_cmp(&y.distance).then(pairs[x.index].ids.cmp(&pairs[y.index].ids)));
}

/// The gaps must be sorted.
pub(super) fn add_patches(gaps: &[Gap], pairs: &[Pair], patches: &mut Patches) {
    for gap in gaps {
        let pair = &pairs[gap.index];
        let Some(normal) = gap.normal(pair) else { continue };
        if patches.find(normal).is_some() || is_summit(pairs, gap, 0, normal) && is_summit(pairs, gap, 1, -normal) {
            patches.add(normal, [pair.contact(gap.points, -gap.distance)]);
        }
    }
}

/// Whether no triangle around one side's nearest point rises from it along `up`. Those triangles are no farther
/// than the point, so they are all among the pairs.
fn is_summit(pairs: &[Pair], gap: &Gap, side: usize, up: DVec3) -> bool {
    let (own, point) = (&pairs[gap.index].corners[side], gap.points[side]);
    let weights = barycentrics(point, own);
    if !weights.is_finite() || weights.min_element() > 1e-9 {
        return true;
    }
    let x = own[weights.max_position()].x;
    let may_touch = |other: &&Triangle| (other[0].x == x) | (other[1].x == x) | (other[2].x == x);
    let holds_point = |other: &&Triangle| (0..3).all(|at| weights[at] <= 1e-9 || other.contains(&own[at]));
    let rises = |corner: &DVec3| !own.contains(corner) && up.dot(corner - point) > 1e-4 * corner.distance(point);
    !pairs.iter().map(|pair| &pair.corners[side]).filter(may_touch).filter(holds_point).flatten().any(rises)
}
