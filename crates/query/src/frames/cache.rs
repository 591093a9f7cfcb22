//! What a pair of meshes did last, as a head start for the next frame.

use crate::collide::some_meeting_pair;
use crate::distance::improve;
use crate::walk::overlap::pair_meets;
use crate::way_out::motion_of_ball;
use crate::{Distance, DistanceOptions, TrianglePair, within};
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;

/// A clearance is sought that lasts for a number of frames. That doubles up to this while it is found.
const MOST_FRAMES: u8 = 16;
const LEAST_FRAMES: u8 = 3;
/// Of the radii: a wider clearance costs more to prove than it saves.
const WIDEST: f64 = 0.1;
/// Of the coordinates: what rounding may take from a clearance, the distances to slivers included.
const ROUNDING: f64 = 1e-9;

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
    /// The stamps of the meshes that the poses are of.
    stamps: [u64; 2],
    last_pose: Option<Xform>,
    /// A pose, and a gap that the meshes had there at least.
    clearance: Option<(Xform, f64)>,
    frames: u8,
}

impl Cache {
    fn last_of(&self, a: &ObbTree, b: &ObbTree) -> Option<TrianglePair> {
        self.last.filter(|pair| (pair.a as usize) < a.triangle_count() && (pair.b as usize) < b.triangle_count())
    }

    /// [`collide`](crate::collide): in one triangle test while the last pair still meets, and in none while B has
    /// moved by less than a gap that was found before.
    pub fn collide(&mut self, a: &ObbTree, b: &ObbTree, xform: &Xform) -> bool {
        if self.last_of(a, b).is_some_and(|pair| pair_meets(a, b, xform, pair.a, pair.b)) {
            (self.last_pose, self.frames) = (None, 0);
            return true;
        }
        if self.is_clear(a, b, xform) {
            return false;
        }
        self.last = some_meeting_pair(a, b, xform);
        self.last.is_some()
    }

    /// Whether a clearance, old or new, shows that the meshes are apart.
    fn is_clear(&mut self, a: &ObbTree, b: &ObbTree, xform: &Xform) -> bool {
        if self.stamps != [a.stamp(), b.stamp()] {
            *self = Self { stamps: [a.stamp(), b.stamp()], ..Self::default() };
        }
        let ((a_center, a_radius), (b_center, b_radius)) = (a.ball(&Xform::IDENTITY), b.ball(xform));
        let rounding =
            ROUNDING * (a_center.length() + b_center.length() + xform.translation().length() + a_radius + b_radius);
        let motion_since = |pose: &Xform| motion_of_ball(b.ball(pose), pose, xform) * (1.0 + ROUNDING) + rounding;
        let last_pose = self.last_pose.replace(*xform);
        if self.clearance.is_some_and(|(pose, gap)| motion_since(&pose) < gap) {
            return true;
        }
        let Some(step) = last_pose.filter(|_| self.frames >= LEAST_FRAMES).map(|pose| motion_since(&pose)) else {
            self.frames = (self.frames + 1).min(MOST_FRAMES);
            return false;
        };
        let gap = ((f64::from(self.frames) + 0.5) * step).min(WIDEST * a_radius.min(b_radius));
        let is_clear = gap > f64::from(LEAST_FRAMES) * step && within(a, b, xform, gap) == Ok(false);
        self.frames = if is_clear { (2 * self.frames).min(MOST_FRAMES) } else { self.frames / 4 };
        self.clearance = is_clear.then_some((*xform, gap));
        is_clear
    }

    /// [`distance`](crate::distance), with the last pair's gap as the first bound.
    pub fn distance(&mut self, a: &ObbTree, b: &ObbTree, xform: &Xform) -> Distance {
        let start = self.last_of(a, b).map_or(Distance::UNKNOWN, |pair| Distance::of_pair(a, b, xform, pair.a, pair.b));
        let found = improve(a, b, xform, DistanceOptions::default(), start);
        self.last = Some(TrianglePair { a: found.triangle_a, b: found.triangle_b });
        found
    }
}
