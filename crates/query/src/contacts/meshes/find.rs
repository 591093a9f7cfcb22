//! The steps of a contact query on two meshes.

use super::pair::{Candidate, Pair};
use super::patches::Finish;
use super::probes::Place;
use super::steps::{Finder, Steps};
use super::track::Track;
use super::tuning::{CLEARANCES, DEEP, DETOUR, DISAGREEMENT, FIT, MAX_CHECKS, TIGHT_CONTACTS, WEDGE};
use crate::contacts::manifold::Manifold;
use crate::mesh::Mesh;
use crate::within;
use glam::DVec3;

/// How the manifolds were found.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    Tracked,
    Sampled,
    WayOut,
    /// They push against each other, so they could not be checked.
    Fit {
        is_tight: bool,
        overlaps: bool,
    },
}

/// What becomes of B when it is moved as the manifolds say.
enum Check {
    Free,
    /// It still overlaps at this shift.
    Overlaps(DVec3),
    /// No short move meets them all.
    Opposed,
}

impl Finder {
    /// Whether a sample shows an overlap that only a way out can answer. The first mesh must be at the identity.
    pub fn is_deep(&mut self, meshes: [Mesh<'_>; 2]) -> bool {
        let pair = Pair::new(meshes);
        self.candidates.clear();
        pair.a.has_inside() && pair.probe_cells(Place::Overlapping, 0.0, &mut self.candidates) > DEEP * pair.size
    }
    /// Replaces `manifolds`. The first mesh must be at the identity.
    pub fn find(
        &mut self,
        meshes: [Mesh<'_>; 2],
        margin: f64,
        track: Option<&mut Track>,
        manifolds: &mut Vec<Manifold>,
    ) {
        manifolds.clear();
        let ([a, b], mut blank, is_kept) = (&meshes, Track::default(), track.is_some());
        let track = track.unwrap_or(&mut blank);
        if !track.has_contacts() && within(a.tree, b.tree, b.pose, margin) != Ok(true) && a.nested_point(b).is_none() {
            return track.restart(Some(*b.pose));
        }
        let pair = Pair::new(meshes);
        track.advance(&pair);
        let mut steps = Steps { pair, margin: margin.max(2.0 * pair.length(CLEARANCES[0])), finder: self, manifolds };
        let (source, Steps { pair, manifolds, .. }) = (steps.run(track), steps);
        for manifold in manifolds.iter_mut() {
            manifold.is_local = matches!(source, Source::Fit { overlaps: true, .. });
            manifold.is_capped = matches!(source, Source::Fit { is_tight: true, .. });
        }
        let is_checked = matches!(source, Source::Tracked | Source::Sampled);
        track.record(&pair, manifolds, source == Source::Tracked, is_checked && is_kept);
        track.was_deep = source == Source::WayOut;
        manifolds.retain_mut(|manifold| {
            *manifold = if pair.is_swapped { manifold.swapped() } else { *manifold };
            manifold.keep_deeper_than(-margin - pair.noise(), pair.noise())
        });
    }
}

impl Steps<'_> {
    fn run(&mut self, track: &Track) -> Source {
        let has_side = self.pair.a.has_inside() || track.side != 0.0;
        if has_side && !self.pair.a.has_inside() {
            self.pair.side = track.side;
        }
        self.finder.candidates.clear();
        track.follow(&self.pair, self.margin, &mut self.finder.candidates);
        // A body that has passed wholly through a sheet has left it.
        let is_plausible = |own: &Candidate| own.depth < self.pair.skin();
        let is_plausible = self.finder.candidates.iter().all(is_plausible) || !self.pair.is_free(DVec3::ZERO);
        if !self.finder.candidates.is_empty() && is_plausible && matches!(self.check(), Check::Free) {
            return Source::Tracked;
        }

        self.finder.candidates.clear();
        if self.pair.is_free(DVec3::ZERO) {
            return self.across_gap();
        } else if !has_side {
            self.pair.side = self.vote_on_side(track.way_back);
        }
        let source = self.in_overlap(track);
        let turned = match track.way_back {
            _ if matches!(source, Source::Fit { .. }) => None,
            Some(way_back) => self.turn_back(way_back),
            None => self.leave_by_front(),
        };
        turned.map_or(source, |()| Source::WayOut)
    }

    fn across_gap(&mut self) -> Source {
        self.pair.probe_cells(Place::Free(DVec3::ZERO), self.margin, &mut self.finder.candidates);
        if self.is_tight() {
            return self.fit(true, false);
        } else if !matches!(self.check(), Check::Free) {
            self.add_missed(DVec3::ZERO);
        }
        Source::Sampled
    }

    fn in_overlap(&mut self, track: &Track) -> Source {
        let (pair, deep) = (self.pair, DEEP * self.pair.size);
        let mut deepest = pair.probe_cells(Place::Overlapping, self.margin, &mut self.finder.candidates);
        let (sampled, is_tight) = (deepest, deepest < FIT * pair.size && self.is_tight());
        if is_tight && sampled < pair.skin() {
            // The samples may all have missed what crosses.
            if self.finder.candidates.iter().all(|own| own.depth <= 0.0) {
                self.finder.contours.add_contacts(&pair, DVec3::ZERO, &mut self.finder.candidates);
            }
            return self.tight_fit(sampled);
        }
        let mut crossing = Some(DVec3::ZERO).filter(|_| deepest > pair.skin() && deepest < deep);
        for _ in 0..MAX_CHECKS {
            if let Some(shift) = crossing {
                let depth = self.finder.contours.add_contacts(&pair, shift, &mut self.finder.candidates);
                deepest = deepest.max(depth.unwrap_or(0.0));
                if depth.is_none() && (shift != DVec3::ZERO || self.finder.candidates.is_empty()) {
                    break;
                }
            }
            if deepest > deep && is_tight {
                return self.tight_fit(sampled);
            } else if deepest > deep {
                break;
            }
            match self.check() {
                Check::Free if self.manifolds.first().is_some_and(|own| own.depth() >= -pair.noise()) => {
                    return Source::Sampled;
                }
                Check::Overlaps(shift) => crossing = Some(shift),
                // The samples may have missed a deep overlap, which is no fit.
                _ if crossing.is_none() => crossing = Some(DVec3::ZERO),
                _ => break,
            }
        }
        if self.leave(deepest, track).is_some() { Source::WayOut } else { self.fit(false, true) }
    }

    fn is_tight(&self) -> bool {
        let (count, normals) = (self.finder.candidates.len(), self.finder.candidates.iter().map(|own| own.normal));
        count >= TIGHT_CONTACTS && normals.sum::<DVec3>().length() < DISAGREEMENT * count as f64
    }

    /// A sliver between flush walls has a contour that faces along it, and tells its length. The samples know better.
    fn tight_fit(&mut self, sampled: f64) -> Source {
        let most = sampled.max(self.pair.skin());
        self.finder.candidates.retain(|own| own.depth <= most);
        self.fit(true, true)
    }

    fn fit(&mut self, is_tight: bool, overlaps: bool) -> Source {
        self.group(Finish::Fit);
        if overlaps && self.manifolds.first().is_none_or(|deepest| deepest.depth() < -self.pair.noise()) {
            self.finder.candidates.push(self.pair.touch());
            self.group(Finish::Fit);
        }
        Source::Fit { is_tight, overlaps }
    }

    /// Makes the manifolds, and moves B as they say. If that frees it, no overlap was missed.
    fn check(&mut self) -> Check {
        self.group(Finish::None);
        let (pair, count) = (self.pair, self.manifolds.len());
        self.manifolds.retain(|own| count == 1 || !pair.is_buried(&Candidate::of(own.normal, &own.points()[0])));
        // In a corner between two parts, each true wall is buried in the other.
        if self.manifolds.len() < count {
            match self.try_move() {
                Check::Free => return Check::Free,
                _ => self.group(Finish::None),
            }
        }
        self.try_move()
    }

    fn try_move(&mut self) -> Check {
        let depth = self.manifolds.first().map_or(0.0, |deepest| deepest.depth().max(0.0));
        let solve =
            |clearance: f64| self.solve(clearance).filter(|shift| shift.length() <= WEDGE * (depth + clearance));
        let (wide, shortest) = (self.pair.clearance(depth), solve(self.pair.clearance(0.0)));
        let is_near = |shift: &DVec3| shortest.is_none_or(|own| shift.distance(own) <= DETOUR * wide);
        match solve(wide).filter(is_near).or(shortest) {
            None => Check::Opposed,
            Some(shift) if !self.pair.is_free(shift) => Check::Overlaps(shift),
            Some(shift) => {
                self.add_missed(shift);
                Check::Free
            }
        }
    }
}
