//! Cuts a motion into slices, and finds the pairs to advance in each.

use super::advance::Advance;
use super::impact::Impact;
use crate::convex::Core;
use crate::shape::Convex;
use crate::traversal::pair::swept::{Visit, for_each_swept};
use crate::traversal::pair::swept_box::for_each_swept_by_box;
use crate::traversal::space::flow::Flow;
use crate::traversal::space::side::Side;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Motion, Xform};
use std::ops::ControlFlow;

/// The most radians from the middle of a slice to either end.
const MAX_TURN: f64 = 0.1;
/// As a fraction of the smaller body: within a slice, no point strays farther from its tangent.
const MAX_STRAY: f64 = 0.01;
/// A turning slice that has more pairs than this is cut shorter, down to a share of the longest.
const CROWDED: usize = 48;
const SHORTEST_SHARE: f64 = 1.0 / 16.0;
/// What a slice takes from the budget of steps.
const SLICE_STEPS: usize = 8;

/// The body that stands still, and the one that moves.
#[derive(Clone, Copy)]
pub(crate) enum Movers<'m> {
    /// They count as touching at the given distance.
    Meshes(&'m ObbTree, &'m ObbTree, f64),
    /// A mesh moves against a shape.
    Mesh(Convex<'m>, &'m ObbTree),
    /// A shape moves rigidly against a mesh at a pose.
    Shape(&'m ObbTree, &'m Xform, Convex<'m>),
}

impl<'m> Movers<'m> {
    /// A ball around each without its rounding, the moving one's in its own frame.
    fn balls(&self) -> [(DVec3, f64); 2] {
        let of_shape = |shape: &Convex<'_>| {
            let ball = shape.core.ball(DVec3::ZERO);
            (ball.center, ball.radius)
        };
        match self {
            Self::Meshes(a, b, _) => [a.ball(&Xform::IDENTITY), b.ball(&Xform::IDENTITY)],
            Self::Mesh(shape, mesh) => [of_shape(shape), mesh.ball(&Xform::IDENTITY)],
            Self::Shape(mesh, xform, shape) => [mesh.ball(xform), of_shape(shape)],
        }
    }

    fn pieces(&self, [i, j]: [u32; 2]) -> [Core<'m>; 2] {
        match self {
            Self::Meshes(a, b, _) => [Core::Triangle(a.corners(i)), Core::Triangle(b.corners(j))],
            Self::Mesh(shape, mesh) => [shape.core, Core::Triangle(mesh.corners(j))],
            Self::Shape(mesh, xform, shape) => [Core::Triangle(xform.transform_triangle(mesh.corners(i))), shape.core],
        }
    }

    fn traverse(&self, pose: &Xform, flow: &Flow, visit: Visit<'_>) {
        match self {
            Self::Meshes(a, b, _) => for_each_swept([a, b], pose, flow, visit),
            Self::Mesh(shape, mesh) => {
                for_each_swept_by_box(&shape.core.bounds(), (mesh.view(), Side::B), pose, flow, visit)
            }
            Self::Shape(mesh, xform, shape) => {
                for_each_swept_by_box(
                    &shape.core.bounds().around_moved(pose),
                    (mesh.view(), Side::A),
                    xform,
                    flow,
                    visit,
                );
            }
        }
    }
}

/// Limits a sweep to the pairs that `accepts` takes. Those stay within reach of a ball.
#[derive(Clone, Copy)]
pub(crate) struct Focus<'f> {
    pub ball: (DVec3, f64),
    pub accepts: &'f dyn Fn([u32; 2]) -> bool,
}

pub(crate) struct Sweep<'s> {
    pub movers: Movers<'s>,
    pub motion: &'s Motion,
    pub tolerance: f64,
    pub focus: Option<Focus<'s>>,
}

/// How a slice ended.
enum Outcome {
    Clear { pairs: usize },
    Crowded,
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
                focus: self.focus.map(|focus| focus.ball),
            };
            // A shorter slice helps only where its own error is what lets the pairs in.
            let may_shrink = share > SHORTEST_SHARE && flow.bend > self.tolerance;
            match self.slice(advance, (&pose, &flow), [start, end], if may_shrink { CROWDED } else { usize::MAX }) {
                Outcome::Hit(impact) => return Some(impact),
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
        let (half, mut pairs, mut first) = (0.5 * (end - start), 0, None::<Impact>);
        self.movers.traverse(pose, flow, &mut |i, j, times| {
            if self.focus.is_none_or(|focus| (focus.accepts)([i, j])) {
                pairs += 1;
                let [enter, exit] = times.map(|time| start + (time + 1.0) * half);
                let until = first.map_or(end, |first| first.time).min(exit);
                let found = advance.pair([i, j], &self.movers.pieces([i, j]), enter, until);
                first = if advance.spend(0) { found.or(first) } else { Some(advance.give_up(start)) };
            }
            match first {
                Some(first) if first.time <= start => ControlFlow::Break(()),
                _ if pairs > most_pairs => ControlFlow::Break(()),
                Some(first) => ControlFlow::Continue((first.time - start) / half - 1.0),
                None => ControlFlow::Continue(1.0),
            }
        });
        match first {
            Some(impact) if impact.time <= start => Outcome::Hit(impact),
            _ if pairs > most_pairs => Outcome::Crowded,
            Some(impact) => Outcome::Hit(impact),
            None => Outcome::Clear { pairs },
        }
    }
}
