//! A gap that two meshes are known to have, which answers `collide` until B has moved that far.

use crate::separation::motion_of_ball;
use crate::traversal::pair::near::{Goal, for_each_near};
use crate::traversal::space::placement::Placement;
use crate::{Distance, TrianglePair};
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
use std::ops::ControlFlow;

/// In frames of B's motion: the least gap that saves more than it costs, and the range of those that are sought.
const USEFUL: f64 = 2.0;
const MIN_SOUGHT: f64 = 3.2;
const MAX_SOUGHT: f64 = 32.0;
/// As a fraction of the smaller radius: a wider gap costs more to prove than it saves.
const WIDEST: f64 = 0.1;
/// Each gap that is sought is so many times the last. One near the true distance costs as much as `distance`.
const GROWTH: f64 = 1.1;
/// For the same reason, a gap that proves too wide falls to this share of the distance.
const RETREAT: f64 = 0.45;
/// How many frames go without a search, after one that found no useful gap.
const REST: u8 = 8;
/// As a fraction of the coordinates: what rounding may take from a gap, the distances to slivers included.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Clearance {
    /// The stamps of the meshes that the poses are of.
    stamps: [u64; 2],
    last_pose: Option<Xform>,
    /// A pose, and a gap that the meshes had there at least.
    known: Option<(Xform, f64)>,
    frames_of_rest: u8,
}

pub(super) enum Outcome {
    Apart,
    Meets(TrianglePair),
    Unknown,
}

impl Clearance {
    /// For a frame in which the meshes meet, or nearly do.
    pub fn rest(&mut self) {
        (self.known, self.frames_of_rest) = (None, REST);
    }

    /// Answers by the gap that is known, or by a search for a new one where that is likely to pay.
    pub fn check(&mut self, a: &ObbTree, b: &ObbTree, xform: &Xform) -> Outcome {
        if self.stamps != [a.stamp(), b.stamp()] {
            *self = Self { stamps: [a.stamp(), b.stamp()], ..Self::default() };
        }
        let last_pose = self.last_pose.replace(*xform);
        self.frames_of_rest = self.frames_of_rest.saturating_sub(1);
        let Some(last_pose) = last_pose.filter(|_| self.frames_of_rest == 0) else { return Outcome::Unknown };

        let ((a_center, a_radius), (b_center, b_radius)) = (a.ball(&Xform::IDENTITY), b.ball(xform));
        let coordinates = a_center.length() + b_center.length() + xform.translation().length() + a_radius + b_radius;
        let motion_since =
            |pose: &Xform| motion_of_ball(b.ball(pose), pose, xform) * (1.0 + ROUNDING) + ROUNDING * coordinates;
        if self.known.is_some_and(|(pose, gap)| motion_since(&pose) < gap) {
            return Outcome::Apart;
        }

        let (step, last_gap) = (motion_since(&last_pose), self.known.take().map_or(0.0, |(_, gap)| gap));
        let sought = (GROWTH * last_gap).max(MIN_SOUGHT * step).min(MAX_SOUGHT * step);
        let sought = sought.min(WIDEST * a_radius.min(b_radius));
        // Off the fast path, lengths cost many times what overlaps do.
        if sought < USEFUL * step || !Placement::new(a.view().frame, b.view().frame, xform).is_fast(true) {
            return Outcome::Unknown;
        }
        let found = prove_gap([a, b], xform, sought);
        match found {
            Ok(gap) if gap >= USEFUL * step => self.known = Some((*xform, gap)),
            _ => self.rest(),
        }
        found.map_or_else(Outcome::Meets, |_| Outcome::Apart)
    }
}

/// A length up to `sought` that no pair is within, or a pair that meets. One traversal gives either.
fn prove_gap([a, b]: [&ObbTree; 2], xform: &Xform, sought: f64) -> Result<f64, TrianglePair> {
    let (mut gap, mut meeting) = (sought, None);
    for_each_near([a, b], xform, sought, Goal::All, &mut |pair| {
        let distance = Distance::of_near_pair(a, b, xform, pair).distance;
        if distance == 0.0 {
            meeting = Some(TrianglePair { a: pair.a, b: pair.b });
            return ControlFlow::Break(());
        }
        if distance <= gap {
            gap = RETREAT * distance;
        }
        ControlFlow::Continue(gap)
    });
    meeting.map_or(Ok(gap), Err)
}
