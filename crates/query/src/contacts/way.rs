//! Decides where the contacts of two meshes that overlap are taken: at a free shift of B, or locally.

use super::bodies::Bodies;
use super::local::TIGHT_DEPTH;
use super::trail::{Past, Trail};
use super::workspace::Workspace;
use crate::separation::{Difference, Exit, FIRST_SHELL, HalfSpaces, Obstacle, Outcome};
use glam::DVec3;
use std::ops::ControlFlow::{self, Break, Continue};

/// A translation replaces local contacts only if it is at most so many times as long as they are deep.
const MAX_LEVERAGE: f64 = 3.0;
/// As a fraction of the radius: a translation this short replaces local contacts whose sides are in doubt.
const NEARBY: f64 = 0.4;

pub(super) enum Way {
    /// The contacts are in `Workspace::local`.
    Local,
    Free {
        shift: DVec3,
        /// A pair that is known to be close there.
        nearest: Option<[u32; 2]>,
        /// Whether it keeps B on the side that it came from.
        keeps_side: bool,
    },
}

impl Way {
    fn at(shift: DVec3) -> Self {
        Self::Free { shift, nearest: None, keeps_side: false }
    }
}

/// How a try along one line ended.
enum Tried {
    Free(Exit),
    /// The far side of the smaller body met the other.
    Blocked,
    Failed,
}

/// What the crossing triangles offer in case the search finds nothing better.
#[derive(Default)]
struct Fallbacks {
    has_local: bool,
    /// A free shift that does not lead to the side that B came from.
    on_other_side: Option<DVec3>,
}

impl Fallbacks {
    /// Goes back the way B came, or else searches shells of growing radius.
    fn search(self, bodies: &Bodies<'_>, hints: &[DVec3], trail: Option<&Trail>) -> Way {
        if let Some(shift) = trail.and_then(|trail| trail.follow(bodies)) {
            return Way::Free { shift, nearest: None, keeps_side: true };
        } else if let Some(shift) = self.on_other_side {
            // B cannot go back the way it came, as when it has crossed a narrow hole and met the opposite wall.
            return Way::at(shift);
        }
        let (search, size, shallow) = (bodies.search(), bodies.scale.size, bodies.scale.shallow());
        if let Some(free) = search.free_between(hints, [FIRST_SHELL * size, shallow]) {
            return Way::at(bodies.settled(free));
        }
        match search.free_between(hints, [2.0 * shallow, NEARBY * size]) {
            None if self.has_local => Way::Local,
            known => Way::at(bodies.settled(bodies.deep_way_out(hints, known))),
        }
    }
}

impl Workspace {
    pub(super) fn choose_way(&mut self, bodies: &Bodies<'_>, past: Past<'_>) -> Way {
        let hints = &bodies.hints(self.line.crossings(), bodies.larger());
        match self.choose_by_crossings(bodies, hints, past) {
            Break(way) => way,
            Continue(fallbacks) => fallbacks.search(bodies, hints, past.trail),
        }
    }

    /// Breaks if the triangles that cross settle the matter without a search.
    fn choose_by_crossings(
        &mut self,
        bodies: &Bodies<'_>,
        hints: &[DVec3],
        past: Past<'_>,
    ) -> ControlFlow<Way, Fallbacks> {
        if self.line.crossings().is_empty() {
            return Continue(Fallbacks::default());
        }
        let is_tight = bodies.is_tight_fit();
        let mut has_local = is_tight && self.find_local(bodies);
        if has_local && (self.local.is_sure || past.was_local) && self.local.depth() <= TIGHT_DEPTH * bodies.scale.size
        {
            return Break(Way::Local);
        }
        let mut tried = self.try_faces(bodies, hints);
        if !matches!(tried, Tried::Free(_)) {
            has_local = has_local
                || !is_tight && self.find_local(bodies)
                || matches!(tried, Tried::Blocked) && self.local.admit_refused(bodies);
            if has_local && self.local.is_sure {
                tried = self.try_local_way(bodies);
            }
        }
        match tried {
            Tried::Free(Exit { shift, ids, is_shortest })
                if past.trail.is_none_or(|trail| trail.agrees(bodies, shift)) =>
            {
                let (shift, nearest) = if is_shortest { (shift, Some(ids)) } else { (bodies.settled(shift), None) };
                Break(Way::Free { shift, nearest, keeps_side: past.trail.is_some() })
            }
            Tried::Free(exit) => Continue(Fallbacks { has_local, on_other_side: Some(exit.shift) }),
            Tried::Blocked if has_local && self.local.is_sure => Break(self.choose_for_wedge(bodies, hints)),
            Tried::Blocked | Tried::Failed => Continue(Fallbacks { has_local, on_other_side: None }),
        }
    }

    /// A wedged body keeps its local contacts, unless a translation that is not much longer frees it.
    fn choose_for_wedge(&self, bodies: &Bodies<'_>, hints: &[DVec3]) -> Way {
        let lengths = [1.0, MAX_LEVERAGE].map(|leverage| leverage * self.local.depth() + bodies.hair());
        bodies.search().free_between(hints, lengths).map_or(Way::Local, |free| Way::at(bodies.settled(free)))
    }

    /// Tells whether there are local contacts that show the whole overlap.
    fn find_local(&mut self, bodies: &Bodies<'_>) -> bool {
        self.local.find(bodies, self.line.crossings());
        self.local.is_shallow && self.local.depth() <= bodies.scale.shallow()
    }

    /// Tries a short translation that meets all local contacts. If they push against each other there is none, and only
    /// a free line along the deepest can show that B is not wedged.
    fn try_local_way(&mut self, bodies: &Bodies<'_>) -> Tried {
        let most = MAX_LEVERAGE * (self.local.depth() + bodies.noise());
        let shift = HalfSpaces::solve(self.local.constraints(), bodies.noise()).filter(|shift| shift.length() <= most);
        let deepest = self.local.constraints().next();
        match shift.and_then(DVec3::try_normalize) {
            Some(way) => self.try_line(bodies, way, true),
            None => match deepest.map(|deepest| self.try_line(bodies, deepest.normal, true)) {
                Some(free @ Tried::Free(_)) => free,
                _ => Tried::Blocked,
            },
        }
    }

    /// Tries the mean normal of the larger body's faces, and then that of the smaller's, if it starts out shorter.
    fn try_faces(&mut self, bodies: &Bodies<'_>, of_larger: &[DVec3]) -> Tried {
        let first = of_larger.first().map_or(Tried::Failed, |&hint| self.try_line(bodies, hint, false));
        if matches!(first, Tried::Free(_)) {
            return first;
        }
        let length = of_larger.first().map_or(f64::MAX, |&hint| self.line.least_length(hint));
        let of_smaller = bodies.hints(self.line.crossings(), bodies.larger().other());
        match of_smaller
            .first()
            .filter(|&&hint| self.line.least_length(hint) < length)
            .map(|&hint| self.try_line(bodies, hint, false))
        {
            Some(free @ Tried::Free(_)) => free,
            _ => first,
        }
    }

    /// With local contacts the larger body's sides are known. A face of it that B is leaving then blocks nothing: a
    /// thin part has only gone right through it.
    fn try_line(&mut self, bodies: &Bodies<'_>, direction: DVec3, has_local: bool) -> Tried {
        let (shallow, mut is_surveyed) = (bodies.scale.shallow(), false);
        let admits = &mut |pair: &Difference, direction: DVec3| {
            !bodies.blocks(pair, direction, &mut is_surveyed)
                || has_local && self.local.way_out_of_larger(bodies, pair).dot(direction) > 0.0
        };
        let exit = match self.line.leave(&bodies.meshes(), direction, [shallow, bodies.safe_step()], admits) {
            Outcome::Free(exit) => Some(exit).filter(|exit| !bodies.is_buried(exit.shift)),
            // The overlap is many triangles deep.
            Outcome::Unfinished(shift) => {
                let free = bodies.search().first_free_along(DVec3::ZERO, shift.normalize(), [shift.length(), shallow]);
                free.map(|shift| Exit { shift, ids: [0; 2], is_shortest: false })
            }
            Outcome::Refused => return Tried::Blocked,
            Outcome::TooLong => None,
        };
        // A thin body may have gone through, where the way back was shorter.
        let has_shorter = |&Exit { shift, .. }: &Exit| {
            self.line.least_length(-shift.normalize()) + 2.0 * bodies.hair() < shift.length() && bodies.is_free(-shift)
        };
        exit.filter(|exit| !has_shorter(exit)).map_or(Tried::Failed, Tried::Free)
    }
}
