//! The pairs of triangles of two meshes, with B at any shift.

use super::bodies::Bodies;
use super::extent::NormalizedFrame;
use super::ordered::{Ordered, Pruner};
use super::queue::Queue;
use crate::convex::triangles::gap;
use crate::distance::improve;
use crate::separation::Meshes;
use crate::traversal::space::layers::for_each_pair_of_layers;
use crate::traversal::space::side::Side;
use crate::{Distance, DistanceOptions};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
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

    pub(super) fn meshes(&self) -> Meshes<'b> {
        Meshes { a: self.a, b: self.b, xform: self.xform }
    }

    pub(super) fn larger(&self) -> Side {
        Side::b_if(self.is_a_smaller())
    }

    pub(super) fn posed(&self, side: Side, shift: DVec3) -> (&'b ObbTree, Xform) {
        if side == Side::A { (self.a, Xform::IDENTITY) } else { (self.b, self.xform.shifted(shift)) }
    }

    /// A hair, or less for a body so thin that a hair would carry it through a surface unseen.
    pub(super) fn safe_step(&self) -> f64 {
        /// As a fraction of a hair: what is left of it for a flat body.
        const LEAST: f64 = 1.0 / 32.0;
        let (mesh, pose) = self.posed(self.larger().other(), DVec3::ZERO);
        (0.5 * mesh.bounds().half_extents().min_element() * pose.max_scale()).max(LEAST * self.hair()).min(self.hair())
    }

    /// The nearest pair, if it is within `limit`.
    pub(super) fn nearest_within(&self, shift: DVec3, limit: f64) -> Option<Pair> {
        let options = DistanceOptions { limit: Some(limit.max(0.0)), ..DistanceOptions::default() };
        let found = improve(self.a, self.b, &self.xform.shifted(shift), options, Distance::UNKNOWN);
        (found.distance <= limit).then(|| self.pair([found.triangle_a, found.triangle_b], shift))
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

    pub(super) fn normalized(&self, shift: DVec3) -> NormalizedFrame {
        let origin = if self.is_a_smaller() { self.balls[0].0 } else { self.balls[1].0 + shift };
        NormalizedFrame { origin, per_unit: 1.0 / self.scale.size.max(f64::MIN_POSITIVE) }
    }

    /// As [`Ordered::traverse`].
    pub(super) fn traverse(&self, shift: DVec3, reach: f64, queue: &mut Queue, pruner: &mut impl Pruner) -> bool {
        let (normalized, xform, mut is_finished) = (self.normalized(shift), &self.xform.shifted(shift), true);
        _ = for_each_pair_of_layers([self.a, self.b], reach, |trees, reach| {
            is_finished &= Ordered { trees, xform, reach, normalized }.traverse(queue, pruner);
            ControlFlow::Continue(reach)
        });
        is_finished
    }
}
