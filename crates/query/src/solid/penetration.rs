//! How deep two solids are in each other, and which way B gets out.

use super::body::Solid;
use crate::contacts::{self, with_manifolds};
use crate::convex::{Axis, Core, epa};
use crate::mesh::{Mesh, MeshHull};
use crate::separation::{HalfSpaces, Meshes, Obstacle, Scale, Search, Separation, Spiral, Stop};
use crate::{Distance, distance};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
use std::borrow::Borrow;

/// No direction is more than 7.2 degrees from one of these. So a convex pair has no separating translation that is 1%
/// shorter than all of them.
const DIRECTIONS: usize = 480;
/// A warm start tries one in so many of those directions, and others the next time.
const WARM_STRIDE: usize = 8;
/// Of the smaller radius. After a greater move, last frame's answer says too little.
const WARM_MOTION: f64 = 0.1;
/// As a fraction of the smaller radius: the clearance that the search keeps, and the one that it ends with.
const CLEARANCES: [f64; 2] = [1e-4, 2e-7];
/// As a fraction of the depth: the clearance is no more than this, or it would hide a shorter way.
const MAX_CLEARANCE: f64 = 2e-3;
/// A separating translation is shortened until a step gains less than this share.
const MIN_GAIN: f64 = 1e-3;

/// As a fraction of the depth: the hulls' answer stands if it is proved to be within this of the shortest.
const CONVEX_ERROR: f64 = 0.01;

/// A way to part two solids.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Penetration {
    /// Moving B by `direction * depth` frees it.
    pub depth: f64,
    /// Of unit length, in A's frame.
    pub direction: DVec3,
    /// The point of A that B then leaves last.
    pub point_a: DVec3,
    /// The point of B that leaves it, before the move.
    pub point_b: DVec3,
    /// The triangle that holds `point_a`.
    pub triangle_a: u32,
    /// The triangle that holds `point_b`.
    pub triangle_b: u32,
    /// The pose that was asked about.
    xform: Xform,
    /// Which share of the directions the next warm start tries.
    turn: u8,
}

impl Penetration {
    pub(crate) fn as_distance(&self) -> Distance {
        Distance::new(-self.depth, [self.point_a, self.point_b], self.triangle_a, self.triangle_b)
    }
}

/// A short translation of B that parts two solids; `None` if they are apart.
///
/// The depth is a certified upper bound: B has been found free after that move. For convex bodies it is
/// within 1% of the shortest. For concave ones the search can miss a narrow way; `docs/solids.md` has figures.
///
/// ```
/// # use obbtree::{ObbTree, Solid, Xform, penetration};
/// let corners = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let solid = Solid::from_tree(ObbTree::new(&corners, &[[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])?);
/// let found = penetration(&solid, &solid, &Xform::from_translation([0.2, 0.2, 0.2])?).expect("they overlap");
/// assert!((found.depth - 0.4 / 3_f64.sqrt()).abs() < 1e-5);
/// # Ok::<(), obbtree::Error>(())
/// ```
#[must_use]
pub fn penetration(
    a: &Solid<impl Borrow<ObbTree>>,
    b: &Solid<impl Borrow<ObbTree>>,
    xform: &Xform,
) -> Option<Penetration> {
    penetration_from(a, b, xform, None)
}

/// [`penetration`], several times as fast if `last` is the answer for a pose nearby.
///
/// It follows that separating translation, and looks for a shorter one in an eighth of the directions, so one that
/// opens elsewhere is found within eight frames. The answer frees B whatever `last` is.
#[must_use]
pub fn penetration_from(
    a: &Solid<impl Borrow<ObbTree>>,
    b: &Solid<impl Borrow<ObbTree>>,
    xform: &Xform,
    last: Option<&Penetration>,
) -> Option<Penetration> {
    penetration_of([a.at(&Xform::IDENTITY), b.at(xform)], last)
}

/// The first mesh must be at the identity.
pub(crate) fn penetration_of([a, b]: [Mesh<'_>; 2], last: Option<&Penetration>) -> Option<Penetration> {
    let solids = Solids { a, b, meshes: Meshes { a: a.tree, b: b.tree, xform: b.pose } };
    a.collide(&b).then(|| penetration_of_convex([a, b]).unwrap_or_else(|| solids.penetration(last)))
}

/// That of two convex meshes which overlap, by EPA on their hulls. The first mesh must be at the identity.
pub(crate) fn penetration_of_convex([a, b]: [Mesh<'_>; 2]) -> Option<Penetration> {
    let (xform, clearance) = (*b.pose, Scale::of_balls(a.ball(), b.ball()).clearance(CLEARANCES[1]));
    let (of_a, of_b) = (MeshHull::of_convex(a.tree)?, MeshHull::of_convex(b.tree)?);
    let of_b = &of_b.transformed(&xform).ok()?;
    let [p, q] = [of_a, of_b].map(|hull| Core::Hull { hull, offset: DVec3::ZERO });
    let start = p.axis_along(&q, (q.center() - p.center()).normalize_or(DVec3::Z));
    let (Axis { normal: direction, gap }, least) = epa::improve(&p, &q, start, MIN_GAIN);
    (-gap <= (1.0 + CONVEX_ERROR) * least.max(0.0) + 4.0 * clearance).then_some(())?;
    let depth = clearance - gap.min(0.0);
    let [on_a, on_b] = p.gap(&q.translated(direction * depth)).1;
    let (on_a, on_b) = (a.nearest(on_a), b.nearest(on_b - direction * depth));
    let (point_a, triangle_a, point_b, triangle_b) = (on_a.point_b, on_a.triangle_b, on_b.point_b, on_b.triangle_b);
    Some(Penetration { depth, direction, point_a, point_b, triangle_a, triangle_b, xform, turn: 0 })
}

/// [`distance`] of solids that are apart, and minus the depth of their [`penetration`] otherwise.
#[must_use]
pub fn signed_distance(a: &Solid<impl Borrow<ObbTree>>, b: &Solid<impl Borrow<ObbTree>>, xform: &Xform) -> Distance {
    let (a, b) = (a.at(&Xform::IDENTITY), b.at(xform));
    penetration_of([a, b], None).map(|found| found.as_distance()).unwrap_or_else(|| {
        let gap = distance(a.tree, b.tree, xform);
        Distance { triangle_a: a.name(gap.triangle_a), triangle_b: b.name(gap.triangle_b), ..gap }
    })
}

struct Solids<'s> {
    a: Mesh<'s>,
    b: Mesh<'s>,
    meshes: Meshes<'s>,
}

impl Solids<'_> {
    fn is_nested(&self, shift: DVec3) -> bool {
        self.a.nested_point(&self.b.at(&self.b.pose.shifted(shift))).is_some()
    }

    fn penetration(&self, last: Option<&Penetration>) -> Penetration {
        let (scale, xform) = (self.meshes.scale(), *self.meshes.xform);
        let [clearance, last_clearance] = CLEARANCES.map(|share| scale.clearance(share));
        let mut search = Search { obstacle: self, scale, clearance, least_gain: MIN_GAIN };
        let warm = last.and_then(|last| Some((self.follow(&search, last)?, last.turn)));
        let (separation, turn) = match warm {
            Some((start, turn)) => {
                let share = Spiral::new(DIRECTIONS, 0).skip(turn.into()).step_by(WARM_STRIDE);
                (search.improve(start, share, 1.0), (turn + 1) % WARM_STRIDE as u8)
            }
            None => {
                let start = self.way_of_contacts([clearance, last_clearance]);
                let start = start.or_else(|| search.nearest_shell(&[], scale.shallow()));
                let start = start.unwrap_or_else(|| search.beyond(&[], scale.shallow()));
                search.clearance = clearance.min(MAX_CLEARANCE * start.shift.length()).max(last_clearance);
                let start = if start.constraints.as_slice().is_empty() { search.at_most(start) } else { start };
                (search.improve(start, Spiral::new(DIRECTIONS, 0), 1.0), 0)
            }
        };

        // The product is what a caller moves B by, so that is what must be free.
        let split = |shift: DVec3| (shift.normalize_or(DVec3::Z), shift.length());
        let frees = |&(direction, depth): &(DVec3, f64)| self.is_free(direction * depth);
        let tight = separation.constraints.nearest(last_clearance).map(split);
        let has_room = |&(direction, depth): &(DVec3, f64)| frees(&(direction, depth + search.clearance));
        let candidates = tight.filter(has_room).into_iter().chain([split(separation.shift)]);
        let (direction, depth) = { candidates }.find(frees).unwrap_or((DVec3::Z, scale.span));
        let touch = distance(self.a.tree, self.b.tree, &xform.shifted(direction * depth));
        let (point_a, point_b) = (touch.point_a, touch.point_b - direction * depth);
        Penetration {
            depth,
            direction,
            point_a,
            point_b,
            triangle_a: self.a.name(touch.triangle_a),
            triangle_b: self.b.name(touch.triangle_b),
            xform,
            turn,
        }
    }

    /// The translation that meets the contacts of a shallow overlap with one of these clearances, if it frees B.
    fn way_of_contacts(&self, clearances: [f64; 2]) -> Option<Separation> {
        if contacts::is_deep([self.a, self.b]) {
            return None;
        }
        let shift = with_manifolds(|found| {
            contacts::of_meshes([self.a, self.b], 0.0, None, found);
            clearances
                .into_iter()
                .filter_map(|clearance| found.separation(clearance))
                .find(|&shift| self.is_free(shift))
        })?;
        Some(Separation { shift, constraints: HalfSpaces::default() })
    }

    /// The separating translation that last frame's has turned into, if B has not moved far.
    fn follow(&self, search: &Search<'_>, last: &Penetration) -> Option<Separation> {
        let motion = self.meshes.motion_since(&last.xform);
        if motion > WARM_MOTION * search.scale.size {
            return None;
        }
        let lengths = [1.0, 2.0, 4.0].map(|factor| last.depth + factor * (motion + search.clearance));
        lengths
            .into_iter()
            .map(|length| last.direction * length)
            .find(|&shift| self.is_free(shift))
            .map(|free| search.shorten(free))
    }
}

impl Obstacle for Solids<'_> {
    fn is_free(&self, shift: DVec3) -> bool {
        !self.meshes.collide(shift) && !self.is_nested(shift)
    }

    fn slide(&self, from: DVec3, to: DVec3, tolerance: f64) -> Option<Stop> {
        self.meshes.slide(from, to, tolerance)
    }
}
