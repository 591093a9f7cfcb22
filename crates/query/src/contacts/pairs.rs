//! The pairs of triangles of two meshes, with B at any shift.

use super::bodies::Bodies;
use super::extent::NormalizedFrame;
use super::ordered::{Ordered, Pruner};
use super::queue::Queue;
use crate::convex::triangles::gap;
use crate::distance::improve;
use crate::separation::Stop;
use crate::sweep::{Focus, Movers, Sweep};
use crate::traversal::space::layers::for_each_pair_of_layers;
use crate::{Distance, DistanceOptions, TrianglePair, collide_all};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Motion, Xform};
use std::ops::ControlFlow;

/// A triangle of A and one of B, and their nearest points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub ids: [u32; 2],
    pub gap: f64,
    pub points: [DVec3; 2],
    /// Across the gap, from A to B. It is zero where there is none.
    pub normal: DVec3,
    /// Whether that normal is known to be true, so that it may start a patch.
    pub is_trusted: bool,
}

impl<'b> Bodies<'b> {
    pub fn of_meshes(a: &'b ObbTree, b: &'b ObbTree, xform: &'b Xform) -> Self {
        Self::new(a, a.ball(&Xform::IDENTITY), b, xform)
    }

    pub(super) fn pair(&self, ids: [u32; 2], shift: DVec3) -> Pair {
        let (gap, points) = gap(&self.a.corners(ids[0]), &self.triangle_of_b(ids[1], shift));
        Pair { ids, gap, points, normal: (points[1] - points[0]).normalize_or_zero(), is_trusted: false }
    }

    /// A `guess` that is near saves work, and does not change the answer.
    pub(super) fn nearest_pair(&self, shift: DVec3, guess: Option<[u32; 2]>) -> Pair {
        let xform = &self.xform.shifted(shift);
        let start = guess.map_or(Distance::UNKNOWN, |[i, j]| Distance::of_pair(self.a, self.b, xform, i, j));
        let found = improve(self.a, self.b, xform, DistanceOptions::default(), start);
        self.pair([found.triangle_a, found.triangle_b], shift)
    }

    /// Replaces `pairs` with those that meet, sorted.
    pub(super) fn list_crossings(&self, pairs: &mut Vec<TrianglePair>) {
        pairs.clear();
        collide_all(self.a, self.b, self.xform, pairs);
        pairs.sort_unstable();
    }

    pub(super) fn normalized(&self, shift: DVec3) -> NormalizedFrame {
        let origin = if self.is_a_smaller() { self.balls[0].0 } else { self.balls[1].0 + shift };
        NormalizedFrame { origin, per_unit: 1.0 / self.scale.size.max(f64::MIN_POSITIVE) }
    }

    /// As [`Ordered::traverse`].
    pub(super) fn traverse(
        &self,
        shift: DVec3,
        reach: f64,
        is_depth_first: bool,
        queue: &mut Queue,
        pruner: &mut impl Pruner,
    ) -> bool {
        let (normalized, xform, mut is_finished) = (self.normalized(shift), &self.xform.shifted(shift), true);
        _ = for_each_pair_of_layers([self.a, self.b], reach, |trees, reach| {
            is_finished &= Ordered { trees, xform, reach, normalized, is_depth_first }.traverse(queue, pruner);
            ControlFlow::Continue(reach)
        });
        is_finished
    }

    /// As [`Obstacle::slide`](crate::separation::Obstacle::slide), among the pairs in `focus`.
    pub(super) fn slide_in(&self, focus: Option<Focus<'_>>, [from, to]: [DVec3; 2], tolerance: f64) -> Option<Stop> {
        let (movers, motion) =
            (Movers::Meshes(self.a, self.b, 0.0), &Motion::straight(self.xform.shifted(from), to - from));
        let impact = Sweep { movers, motion, tolerance, focus }.first_impact()?;
        let shift = from + (to - from) * impact.time;
        let gap = self.pair([impact.triangle_a, impact.triangle_b], shift).gap;
        Some(Stop::new(if gap > 0.0 { shift } else { from }, impact.normal, gap))
    }
}
