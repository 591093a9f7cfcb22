//! Chooses the side of A that B belongs on, and the way there.

use super::contours::{Segment, rim, vector_area};
use super::pair::Candidate;
use super::patches::Finish;
use super::probes::Place;
use super::steps::Steps;
use super::track::Track;
use super::tuning::{
    DEEP, FACING, FIT, MAX_DEEP_SEGMENTS, MAX_REACH, MOST_DEEPENING, ONWARD, PRECISION, REACH, WEIGHTY,
};
use crate::contacts::manifold::FRONT_BIAS;
use crate::mesh::Sides;
use glam::DVec3;

impl Steps<'_> {
    /// Surfaces in contact face each other, and most of B is in front, or was.
    pub(super) fn vote_on_side(&mut self, way_back: Option<DVec3>) -> f64 {
        let (pair, center) = (&self.pair, self.pair.center + way_back.unwrap_or_default());
        // Steep crossings are those of a deep overlap, where the way that B faces tells little.
        let facing = |own: &Segment| {
            let cosine = -own.fronts[0].dot(own.fronts[1]);
            cosine * cosine * cosine
        };
        let vote = |own: &Segment| own.length() * (own.fronts[0].dot(center - own.ends[0]) / pair.radius + facing(own));
        let votes = self.finder.contours.segments(pair, DVec3::ZERO, MAX_DEEP_SEGMENTS).unwrap_or_default();
        let sum = Some(votes.iter().map(vote).sum::<f64>()).filter(|&sum| sum != 0.0).unwrap_or_else(|| {
            let foot = pair.a.nearest(center);
            pair.front_of_a(foot.triangle_b).dot(center - foot.point_b)
        });
        if sum < 0.0 { -1.0 } else { 1.0 }
    }

    /// Takes the shortest of a few straight ways out. The last one is among them, so they never cycle.
    pub(super) fn leave(&mut self, deepest: f64, track: &Track) -> Option<()> {
        let (pair, found) = (&self.pair, &self.finder.candidates);
        let segments = self.finder.contours.segments(pair, DVec3::ZERO, MAX_DEEP_SEGMENTS).unwrap_or_default();
        let nested = segments.is_empty().then(|| pair.nested_point(DVec3::ZERO)).flatten();
        let gradient = nested.map_or_else(
            || vector_area(segments, pair.center),
            // It is on one surface, and the nearest point of the other is its way out.
            |point| pair.a.nearest(point).point_b - pair.b.nearest(point).point_b,
        );
        let seen = if deepest > 0.0 && !track.was_deep { deepest } else { pair.radius };
        let is_shallow = deepest < FIT * pair.size && nested.is_none();
        let is_met =
            |way: &DVec3| found.iter().all(|own| own.depth < WEIGHTY * deepest || own.normal.dot(*way) > FACING);
        let reach = match nested.is_some() || found.is_empty() {
            false if is_shallow && pair.a.has_inside() && pair.is_thick => REACH * deepest + pair.skin(),
            true => pair.scale.span,
            false => (DEEP * pair.size + REACH * seen).min(MAX_REACH * pair.radius),
        };
        // A longer way would lead through the other body, as from one link of a chain out of the next.
        let reach = track
            .most_depth
            .filter(|_| !found.is_empty())
            .map_or(reach, |depth| reach.min(MOST_DEEPENING * depth + pair.skin()));
        let push = found.iter().map(|own| own.normal * own.depth.max(0.0)).sum();
        let face = segments.first().filter(|_| found.is_empty()).map_or(DVec3::ZERO, |own| own.fronts[0]);
        let ways = [
            gradient,
            track.normal,
            track.way_back.unwrap_or_default(),
            push,
            face,
            (pair.center - pair.a.ball().0).normalize_or(DVec3::Z),
        ];
        let ways = ways
            .into_iter()
            .filter_map(DVec3::try_normalize)
            .filter(|way| way.dot(track.normal) >= 0.0 && (!is_shallow || is_met(way)));
        let of_convex = (!is_shallow).then(|| pair.way_of_convex()).flatten();
        let of_convex = of_convex.filter(|shift| shift.dot(track.normal) >= 0.0);
        let shift = of_convex.or_else(|| pair.shortest_way(ways, [deepest, reach]))?;
        if is_shallow {
            // The way's own direction would be a ledge, on which a peg rests that should slide down a chamfer.
            let shift = pair.settled(shift).0;
            // A hollow of B that has passed through a sheet faces its back, and would hold B there.
            self.finder.candidates.retain(|own| own.depth > 0.0 || own.normal.dot(shift) + pair.noise() >= own.depth);
            pair.probe_cells(Place::Free(shift), shift.length(), &mut self.finder.candidates);
            self.group(Finish::None);
            self.add_missed(shift);
            let overlaps = self.manifolds.first().is_some_and(|own| own.depth() > 0.0);
            return self.solve(self.pair.clearance(0.0)).filter(|_| overlaps).map(drop);
        }
        let last = pair.take_way_out(shift, self.margin, &mut self.finder.candidates);
        // The rim of the overlap spans it, where few points leave last.
        let on_rim = |own: &Segment| Candidate {
            on_b: own.ends[0],
            depth: (1.0 - PRECISION) * last.depth,
            triangles: own.triangles,
            ..last
        };
        self.finder.candidates.extend(rim(segments, last.normal).map(on_rim));
        self.group(Finish::None);
        Some(())
    }

    /// If the manifolds push B on through a wall: takes the way back instead.
    pub(super) fn turn_back(&mut self, way_back: DVec3) -> Option<()> {
        let (back, length) = way_back.normalize_and_length();
        let onward =
            self.manifolds.first().filter(|own| own.normal.dot(back) < -ONWARD && own.depth() < length)?.normal;
        let shift = self.pair.shortest_way([-onward, back].into_iter(), [0.0, length + self.pair.skin()])?;
        self.take_way_out(shift);
        Some(())
    }

    /// If the manifolds push B out at the back of a sheet: takes the way at its front, unless that is far longer.
    pub(super) fn leave_by_front(&mut self) -> Option<()> {
        let (pair, deepest) =
            (&self.pair, self.manifolds.first().filter(|_| matches!(self.pair.a.sides, Sides::Front))?);
        let point = deepest.points()[0];
        let front = pair.a.hidden_front(point.triangle_a, deepest.normal)?;
        pair.a.pushes_to_front(point.point_a + deepest.normal * pair.skin(), deepest.normal).then_some(())?;
        let shift = pair.shortest_way([front].into_iter(), [point.depth, FRONT_BIAS * point.depth])?;
        self.take_way_out(shift);
        Some(())
    }

    fn take_way_out(&mut self, shift: DVec3) {
        self.pair.take_way_out(shift, self.margin, &mut self.finder.candidates);
        self.group(Finish::None);
    }
}
