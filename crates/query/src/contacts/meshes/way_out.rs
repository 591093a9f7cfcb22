//! For a deep overlap: a short translation that frees B, and the contacts that stand for it.

use super::pair::{Candidate, Pair};
use super::probes::Place;
use super::tuning::{BEHIND, CLEARANCES, DEEP, EQUAL, FACING, GROWTH, LAST_TO_LEAVE, MAX_TURNS, PRECISION, SLACK};
use crate::separation::{HalfSpace, HalfSpaces};
use crate::solid::penetration_of_convex;
use glam::DVec3;

impl Pair<'_> {
    /// The shortest free shift along some unit directions, between two lengths.
    pub fn shortest_way(&self, ways: impl Iterator<Item = DVec3>, [first, mut reach]: [f64; 2]) -> Option<DVec3> {
        let mut shortest = None;
        for way in ways {
            if let Some(length) = self.march(way, first.max(self.length(CLEARANCES[1])), reach) {
                (shortest, reach) = (Some(way * length), (1.0 - PRECISION) * length);
            }
        }
        shortest
    }

    /// The shortest of all free shifts, if both are convex solids.
    pub fn way_of_convex(&self) -> Option<DVec3> {
        (self.a.has_inside() && self.b.has_inside()).then_some(())?;
        let (meshes, sign) = if self.is_swapped { ([self.b, self.a], -1.0) } else { ([self.a, self.b], 1.0) };
        let found = penetration_of_convex(meshes)?;
        Some(found.direction * (sign * (found.depth + self.length(CLEARANCES[1]))))
    }

    /// About the first free length along a direction, in growing steps and then by bisection.
    fn march(&self, way: DVec3, first: f64, reach: f64) -> Option<f64> {
        let (mut low, mut high) = (0.0, first.min(reach));
        while !self.is_free(way * high) {
            low = (high < reach && high > 0.0).then_some(high)?;
            high = (low + low.min(DEEP * self.size).max(GROWTH * low)).min(reach);
        }
        while high - low > self.length(CLEARANCES[1]) + PRECISION * high {
            let middle = low.midpoint(high);
            *if self.is_free(way * middle) { &mut high } else { &mut low } = middle;
        }
        Some(high)
    }

    /// Turns a free shift square to what it rests on. It also gives the last contact to part there.
    pub fn settled(&self, mut shift: DVec3) -> (DVec3, Option<Candidate>) {
        let (mut walls, mut turns) = (HalfSpaces::default(), MAX_TURNS);
        loop {
            let gap = self.gap(shift, shift.length() + self.noise());
            let Some(last) = gap.and_then(|gap| self.across(&gap, shift)) else { return (shift, None) };
            walls.add(HalfSpace { normal: last.normal, depth: last.depth });
            let is_better = |next: &DVec3| {
                let is_new = next.normalize_or_zero().distance(shift.normalize()) > SLACK;
                is_new && next.length() < shift.length() + self.skin() && *next != DVec3::ZERO && self.is_free(*next)
            };
            match walls.nearest(self.clearance(last.depth)).filter(|next| turns > 0 && is_better(next)) {
                Some(next) => (shift, turns) = (next, turns - 1),
                None => return (shift, Some(last)),
            }
        }
    }

    /// Leaves the contacts that agree with a free shift, and adds those whose normal is its direction.
    pub fn take_way_out(&self, shift: DVec3, margin: f64, found: &mut Vec<Candidate>) -> Candidate {
        let (shift, last) = self.settled(shift);
        let (way, length) = shift.normalize_and_length();
        let along_way = |own: &Candidate| {
            let depth = length - (own.normal.dot(shift) - own.depth) / own.normal.dot(way).max(FACING);
            Candidate { normal: way, depth, is_refined: true, ..*own }
        };
        let last = last.map_or_else(|| Candidate { normal: way, depth: length, ..self.touch() }, |own| along_way(&own));
        let last = Candidate { depth: last.depth.max(self.noise()), ..last };
        // Nothing refines these, and the faces of B would push it sideways on a flat floor.
        found.retain(|own| self.is_on_face(own) || self.front_of_b(own.triangles[1]).dot(own.normal) > -EQUAL);
        let known = found.len();
        let reach = length - last.depth + (LAST_TO_LEAVE * self.size).min(last.depth + margin);
        self.probe_cells(Place::Free(shift), reach, found);
        let probed = found.len();
        for at in known..probed {
            let own = found[at];
            if own.normal.dot(way) > FACING {
                found.push(Candidate { depth: along_way(&own).depth.min(last.depth), ..along_way(&own) });
            }
        }
        // The others keep B from sliding off the way, and make a soft solver stiffer. None may ask for a longer one.
        for own in &mut found[..probed] {
            let cosine = own.normal.dot(way);
            own.depth = if cosine > BEHIND { own.depth.min(last.depth * cosine) } else { f64::MIN };
        }
        found.push(last);
        last
    }

    /// A contact of no depth where the surfaces are nearest.
    pub fn touch(&self) -> Candidate {
        let gap = self.gap(DVec3::ZERO, f64::INFINITY).expect("no gap is wider than that");
        let normal = self.front_of_a(gap.triangle_a).try_normalize();
        let normal = normal.unwrap_or_else(|| (self.center - gap.point_a).normalize_or(DVec3::Z));
        let triangles = [gap.triangle_a, gap.triangle_b];
        Candidate { normal, on_b: gap.point_b, depth: 0.0, triangles, is_refined: true }
    }
}
