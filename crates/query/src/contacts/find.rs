//! The steps of a contact query on two meshes: find a way out, and take the contacts across the gap there.

use super::bodies::Bodies;
use super::manifolds::Manifolds;
use super::pairs::Pair;
use super::patches::Parted;
use super::spot::Spot;
use super::trail::Trail;
use crate::separation::{FIRST_SHELL, Obstacle};
use glam::DVec3;

/// Spots beyond so many wait until B has moved, which bounds the cost.
const MAX_SPOTS: usize = 16;
/// As a fraction of the radius: a way out this short is preferred to local contacts.
const NEARBY: f64 = 0.4;

impl Manifolds {
    /// Replaces the manifolds, and gives the shift that frees B, unless they are local.
    pub(super) fn find(&mut self, bodies: &Bodies<'_>, margin: f64, trail: Option<&Trail>) -> Option<DVec3> {
        self.patches.clear();
        let (shift, is_followed) = match self.gather_in_place(bodies, margin) {
            true => (DVec3::ZERO, false),
            false => {
                let followed = trail.and_then(|trail| trail.follow(bodies));
                let shift = followed.or_else(|| self.way_out(bodies, margin))?;
                self.gathered.gather(bodies, shift, margin, None);
                (shift, followed.is_some())
            }
        };
        let nearest = self.gathered.pairs.first().filter(|_| !is_followed);
        let other_side = nearest.and_then(|nearest| bodies.way_out_in_front(nearest, shift));
        if let Some(shift) = other_side {
            self.gathered.gather(bodies, shift, margin, None);
        }
        let shift = other_side.unwrap_or(shift);
        self.patches.add(&Parted { bodies, shift }, &self.gathered.pairs, margin);
        self.finish(bodies, false);
        Some(shift)
    }

    /// Gathers the pairs where B is, if a gap there is wide enough to give normals.
    fn gather_in_place(&mut self, bodies: &Bodies<'_>, margin: f64) -> bool {
        bodies.is_free(DVec3::ZERO) && {
            self.gathered.gather(bodies, DVec3::ZERO, margin, None);
            self.gathered.pairs.first().is_none_or(|nearest| nearest.gap > bodies.noise())
        }
    }

    /// A shift that frees B. Where none is near, it sets local manifolds instead.
    fn way_out(&mut self, bodies: &Bodies<'_>, margin: f64) -> Option<DVec3> {
        bodies.list_crossings(&mut self.crossings);
        let (hints, shallow) = (bodies.hints(&self.crossings), bodies.scale.shallow());
        let (search, size) = (bodies.search(), bodies.scale.size);
        if let Some(free) = search.free_between(&hints, [FIRST_SHELL * size, shallow]) {
            return Some(bodies.settled(free));
        }
        let mut known = search.free_between(&hints, [2.0 * shallow, NEARBY * size]);
        if known.is_none() && self.solve_spots(bodies, margin) {
            let agreed = self.separation(bodies.hair())?;
            let lengths = [agreed.length(), NEARBY * size];
            let free = (lengths[0] < lengths[1])
                .then(|| search.first_free_along(DVec3::ZERO, agreed.try_normalize()?, lengths));
            known = Some(free??);
        }
        self.patches.clear();
        Some(bodies.settled(
            known.filter(|free| free.length() <= shallow).unwrap_or_else(|| bodies.deep_way_out(&hints, known)),
        ))
    }

    /// Sets local manifolds, if the surfaces can be parted at each spot where they cross.
    fn solve_spots(&mut self, bodies: &Bodies<'_>, margin: f64) -> bool {
        for _ in 0..MAX_SPOTS {
            let Some(&crossing) = self.crossings.get(self.crossings.len() / 2) else { break };
            let Some((spot, shift)) = Spot::solve(bodies, crossing) else { return false };
            self.gathered.gather(bodies, shift, margin, Some(&spot));
            // Surfaces also part where one sinks wholly behind the other.
            let is_false = |nearest: &Pair| bodies.is_in_material(nearest.points[0].midpoint(nearest.points[1]), shift);
            if self.gathered.pairs.first().is_none_or(is_false) {
                return false;
            }
            self.patches.add(&Parted { bodies, shift }, &self.gathered.pairs, margin);
            self.crossings.retain(|pair| !spot.holds([pair.a, pair.b]));
        }
        self.finish(bodies, true);
        !self.found.is_empty()
    }

    fn finish(&mut self, bodies: &Bodies<'_>, is_local: bool) {
        self.found.clear();
        self.found.extend(self.patches.manifolds(bodies.noise()));
        self.found.iter_mut().for_each(|manifold| manifold.is_local = is_local);
    }
}
