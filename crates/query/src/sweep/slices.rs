//! Cuts a motion into slices, and finds the pairs to advance in each.

use super::advance::Advance;
use super::movers::Movers;
use crate::impact::Impact;
use crate::traversal::space::flow::Flow;
use obbtree_geom::{Motion, Xform};
use std::ops::ControlFlow;

/// The most radians from the middle of a slice to either end.
const MAX_TURN: f64 = 0.1;
/// As a fraction of the smaller body: within a slice, no point strays farther from its tangent.
const MAX_STRAY: f64 = 0.01;
/// A turning slice that has more pairs than this is cut shorter, down to a share of the longest.
const CROWDED: usize = 48;
const SHORTEST_SHARE: f64 = 1.0 / 16.0;
/// Where flat faces meet or slide, all their pairs tie. So after this many pairs, and one more for so many vertices, a
/// plane between the whole meshes is tried. It is tried again each time that the count has doubled.
const PAIRS_BEFORE_PLANE: usize = 16;
const VERTICES_PER_PAIR: usize = 64;
/// What a slice takes from the budget of steps.
const SLICE_STEPS: usize = 8;
/// With so many more pairs after the impact of a straight motion, flat faces are meeting, and their pairs tie.
const MAX_TIES: usize = 4096;
/// As a fraction of a slice: once pairs are no longer advanced, each one lowers the limit by this, which prunes its
/// ties.
const TIE_STEP: f64 = 1e-4;
/// The most steps by the distance of the whole bodies, which finish a sweep that has too many pairs.
const MAX_DISTANCE_STEPS: usize = 32;

pub(crate) struct Sweep<'s> {
    pub movers: Movers<'s>,
    pub motion: &'s Motion,
    pub tolerance: f64,
}

/// How a slice ended.
enum Outcome {
    Clear {
        pairs: usize,
    },
    /// A plane keeps the bodies apart until this time, which is not before the end of the slice.
    Parted(f64),
    Crowded,
    /// There were too many pairs to advance. Nothing touches before this time.
    Spent(f64),
    Hit(Impact),
}

impl Sweep<'_> {
    pub fn first_impact(&self) -> Option<Impact> {
        let (rounding, triangles) = match self.movers {
            Movers::Meshes(a, b, clearance) => (clearance, a.triangle_count() + b.triangle_count()),
            Movers::Mesh(shape, mesh) | Movers::Shape(mesh, _, shape) => (shape.radius, mesh.triangle_count()),
        };
        let (motion, [still, moving]) = (self.motion, self.movers.balls());
        let advance = &mut Advance::new(motion, rounding, self.tolerance, triangles);
        let [scale, turning, bending] = motion.bounds();
        let (own_radius, lever) = (moving.1 * scale + rounding, moving.0.distance(motion.pivot()));
        let (radii, speed) = (still.1 + own_radius, motion.shift().length() + turning * lever);
        let (reach, stray) = (lever + moving.1, MAX_STRAY * (still.1 + rounding).min(own_radius).max(1e-3 * radii));
        let longest = (radii / speed).min(MAX_TURN * scale / turning).min((2.0 * stray / (bending * reach)).sqrt());
        let (mut start, mut share) = (0.0, 1.0);
        while start < 1.0 {
            if !advance.spend(SLICE_STEPS) {
                return Some(advance.give_up(start));
            }
            let gap = motion.at(start).transform_point(moving.0).distance(still.0) * (1.0 - 1e-9) - radii;
            if gap > radii {
                start += (gap - 0.5 * radii) / speed;
                continue;
            }
            let end = (start + share * (2.0 * longest).min(1.0)).min(1.0);
            let (half, (pose, rate)) = (0.5 * (end - start), motion.state(0.5 * (start + end)));
            let ((axis, angle), sag) = (motion.turn(), 0.5 * reach * half * half);
            let flow = Flow {
                center: pose.transform_point(moving.0),
                velocity: (rate * (moving.0 - motion.pivot()) + motion.shift()) * half,
                gradient: (turning > 0.0).then(|| rate * pose.matrix().inverse() * half),
                margin: rounding + sag * motion.swelling() + 1e-15 * speed,
                bend: sag * angle * angle * scale,
                axis,
            };
            // A shorter slice helps only where its own error is what lets the pairs in.
            let may_shrink = share > SHORTEST_SHARE && flow.bend > self.tolerance;
            match self.slice(advance, (&pose, &flow), [start, end], if may_shrink { CROWDED } else { usize::MAX }) {
                Outcome::Hit(impact) => return Some(impact),
                Outcome::Spent(time) => return self.finish_by_distance(advance, time, speed + turning * moving.1),
                Outcome::Parted(time) => start = time,
                Outcome::Crowded => share *= 0.25,
                Outcome::Clear { pairs: 0 } => (start, share) = (end, (share * 1.5).min(1.0)),
                Outcome::Clear { .. } => start = end,
            }
        }
        None
    }

    /// `pose` is that in the middle of the slice.
    fn slice(
        &self,
        advance: &mut Advance<'_>,
        (pose, flow): (&Xform, &Flow),
        [start, end]: [f64; 2],
        most_pairs: usize,
    ) -> Outcome {
        let (half, mut pairs, mut ties, mut first) = (0.5 * (end - start), 0, 0, None::<Impact>);
        // Once it is set, only the lower bounds of the traversal count.
        let mut clear_until = None::<f64>;
        let meshes = if let Movers::Meshes(a, b, _) = self.movers { Some([a, b]) } else { None };
        let vertices: usize = meshes.iter().flatten().map(|tree| tree.vertices().len()).sum();
        let (mut next_plane, mut parted) = (PAIRS_BEFORE_PLANE + vertices / VERTICES_PER_PAIR, None);
        self.movers.traverse(pose, flow, &mut |i, j, times| {
            if let Some(meshes) = meshes.filter(|_| pairs == next_plane && parted.is_none()) {
                let time = advance.clear_of_all_until(meshes, start);
                parted = Some(time).filter(|&time| time >= first.map_or(end, |first| first.time));
                next_plane *= 2;
            }
            if parted.is_some() {
                return ControlFlow::Break(());
            }
            let [enter, exit] = times.map(|time| start + (time + 1.0) * half);
            let until = first.map_or(end, |first| first.time);
            if clear_until.is_none() {
                (pairs, ties) = (pairs + 1, ties + usize::from(first.is_some()));
                first = advance.pair([i, j], &self.movers.pieces([i, j]), [start, enter, until.min(exit)]).or(first);
            }
            if !advance.spend(0) || ties > MAX_TIES && flow.gradient.is_none() {
                clear_until = Some((clear_until.unwrap_or(until).min(enter) - TIE_STEP * half).max(start));
            }
            match clear_until.or(first.map(|first| first.time)) {
                Some(time) if time <= start => ControlFlow::Break(()),
                _ if pairs > most_pairs => ControlFlow::Break(()),
                time => ControlFlow::Continue(time.map_or(1.0, |time| (time - start) / half - 1.0)),
            }
        });
        if let Some(time) = parted {
            return first.map_or(Outcome::Parted(time), Outcome::Hit);
        }
        match (first, clear_until) {
            (Some(impact), _) if impact.time <= start => Outcome::Hit(impact),
            _ if pairs > most_pairs => Outcome::Crowded,
            (_, Some(time)) => Outcome::Spent(time),
            (Some(impact), None) => Outcome::Hit(impact),
            (None, None) => Outcome::Clear { pairs },
        }
    }

    /// Advances from a `time` that is clear by the distance of the whole bodies, of which no point is faster than
    /// `speed`.
    fn finish_by_distance(&self, advance: &Advance<'_>, mut time: f64, speed: f64) -> Option<Impact> {
        for _ in 0..MAX_DISTANCE_STEPS {
            let ids = self.movers.nearest_pair(&self.motion.at(time));
            let (impact, gap) = advance.measure(ids, &self.movers.pieces(ids), time);
            if gap <= self.tolerance {
                return Some(impact);
            }
            time += (gap - 0.5 * self.tolerance) / speed;
            if time > 1.0 {
                return None;
            }
        }
        Some(advance.give_up(time))
    }
}
