//! What a pair of meshes did last, as a head start for the next frame.

use super::clearance::{Clearance, Outcome};
use crate::collide::some_meeting_pair;
use crate::distance::least_gap;
use crate::traversal::pair::overlap::pair_meets;
use crate::{Distance, DistanceOptions, TrianglePair};
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;

/// The memory of one pair of bodies, for a loop that asks nearly the same each frame. Keep one for each pair.
/// It never changes an answer, even if it was last used with other meshes.
///
/// ```
/// # use obbtree::{Cache, ObbTree, Xform};
/// # let a = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// # let b = a.clone();
/// let mut cache = Cache::default();
/// for height in [3.0, 2.0, 1.0] {
///     assert_eq!(cache.distance(&a, &b, &Xform::from_translation([0.0, 0.0, height])?).distance, height);
/// }
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Cache {
    last: Option<TrianglePair>,
    clearance: Clearance,
}

impl Cache {
    fn last_of(&self, a: &ObbTree, b: &ObbTree) -> Option<TrianglePair> {
        self.last.filter(|pair| (pair.a as usize) < a.triangle_count() && (pair.b as usize) < b.triangle_count())
    }

    /// [`collide`](crate::collide): in one triangle test while the last pair still meets, and in none while B has
    /// moved by less than a gap that was found before.
    pub fn collide(&mut self, a: &ObbTree, b: &ObbTree, xform: &Xform) -> bool {
        if self.last_of(a, b).is_some_and(|pair| pair_meets(a, b, xform, pair.a, pair.b)) {
            self.clearance.rest();
            return true;
        }
        self.last = match self.clearance.check(a, b, xform) {
            Outcome::Apart => return false,
            Outcome::Meets(pair) => Some(pair),
            Outcome::Unknown => some_meeting_pair(a, b, xform),
        };
        if self.last.is_some() {
            self.clearance.rest();
        }
        self.last.is_some()
    }

    /// [`distance`](crate::distance), with the last pair's gap as the first bound.
    pub fn distance(&mut self, a: &ObbTree, b: &ObbTree, xform: &Xform) -> Distance {
        let start =
            || self.last_of(a, b).map_or(Distance::UNKNOWN, |pair| Distance::of_pair(a, b, xform, pair.a, pair.b));
        let found = least_gap(a, b, xform, DistanceOptions::default(), start);
        self.last = Some(TrianglePair { a: found.triangle_a, b: found.triangle_b });
        found
    }
}
