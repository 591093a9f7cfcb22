//! The two bodies of a contact query, with B at any shift.

use super::extent::NormalizedFrame;
use super::ordered::{First, Ordered, Pruner};
use super::queue::Queue;
use crate::convex::Core;
use crate::distance::improve;
use crate::separation::{Obstacle, Scale, Stop};
use crate::shape::Convex;
use crate::sweep::{Focus, Movers, Sweep};
use crate::traversal::space::layers::for_each_layer;
use crate::{Distance, DistanceOptions, TrianglePair, collide, collide_all};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Motion, Triangle, Xform, area_normal};
use std::ops::ControlFlow;

/// As a fraction of the radius: the gap that a way out leaves. It is wide enough to give normals, and to hide cracks at
/// seams.
const HAIR: f64 = 5e-4;
/// As a fraction of the radius: shorter lengths are noise.
const NOISE: f64 = 1e-7;

/// What A is. A shape is only its core here; its rounding is added to the depths at the end.
#[derive(Clone, Copy)]
pub(super) enum Body<'b> {
    Mesh(&'b ObbTree),
    Convex(Core<'b>),
}

#[derive(Clone, Copy)]
pub(crate) struct Bodies<'b> {
    pub(super) a: Body<'b>,
    pub(super) b: &'b ObbTree,
    pub(super) xform: &'b Xform,
    pub(super) rounding: f64,
    /// The centre and radius of a ball around each, without the rounding.
    pub(super) balls: [(DVec3, f64); 2],
    pub(super) scale: Scale,
}

/// A piece of A and a triangle of B, and their nearest points.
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

pub(super) fn unit_normal(corners: &Triangle) -> DVec3 {
    area_normal(corners).normalize_or_zero()
}

impl<'b> Bodies<'b> {
    pub fn of_meshes(a: &'b ObbTree, b: &'b ObbTree, xform: &'b Xform) -> Self {
        Self::new(Body::Mesh(a), a.ball(&Xform::IDENTITY), 0.0, b, xform)
    }

    pub fn of_shape(shape: Convex<'b>, mesh: &'b ObbTree, xform: &'b Xform) -> Self {
        let core = shape.core.bounded(mesh.ball(xform));
        let ball = core.ball(DVec3::ZERO);
        Self::new(Body::Convex(core), (ball.center, ball.radius), shape.radius, mesh, xform)
    }

    fn new(a: Body<'b>, (center, radius): (DVec3, f64), rounding: f64, b: &'b ObbTree, xform: &'b Xform) -> Self {
        let balls = [(center, radius), b.ball(xform)];
        Self { a, b, xform, rounding, balls, scale: Scale::of_balls((center, radius + rounding), balls[1]) }
    }

    pub(super) fn hair(&self) -> f64 {
        self.scale.clearance(HAIR)
    }

    pub(super) fn noise(&self) -> f64 {
        self.scale.clearance(NOISE)
    }

    pub(super) fn is_a_smaller(&self) -> bool {
        self.balls[0].1 < self.balls[1].1
    }

    pub(super) fn piece_of_a(&self, id: u32) -> Core<'b> {
        match self.a {
            Body::Mesh(mesh) => Core::Triangle(mesh.corners(id)),
            Body::Convex(core) => core,
        }
    }

    pub(super) fn triangle_of_b(&self, id: u32, shift: DVec3) -> Triangle {
        self.xform.shifted(shift).transform_triangle(self.b.corners(id))
    }

    pub(super) fn pair(&self, ids: [u32; 2], shift: DVec3) -> Pair {
        let (gap, points) = self.piece_of_a(ids[0]).gap(&self.triangle_of_b(ids[1], shift));
        Pair { ids, gap, points, normal: (points[1] - points[0]).normalize_or_zero(), is_trusted: false }
    }

    /// A `guess` that is near saves work, and does not change the answer.
    pub(super) fn nearest_pair(&self, shift: DVec3, guess: Option<[u32; 2]>) -> Pair {
        let xform = &self.xform.shifted(shift);
        let found = match self.a {
            Body::Mesh(a) => {
                let start = guess.map_or(Distance::UNKNOWN, |[i, j]| Distance::of_pair(a, self.b, xform, i, j));
                improve(a, self.b, xform, DistanceOptions::default(), start)
            }
            Body::Convex(core) => Convex { core, radius: 0.0 }.distance_up_to(self.b, xform, f64::INFINITY),
        };
        self.pair([found.triangle_a, found.triangle_b], shift)
    }

    fn collide(&self, shift: DVec3) -> bool {
        match self.a {
            Body::Mesh(a) => collide(a, self.b, &self.xform.shifted(shift)),
            Body::Convex(core) => Convex { core, radius: 0.0 }.collide(self.b, &self.xform.shifted(shift)),
        }
    }

    /// Replaces `pairs` with those that meet, sorted.
    pub(super) fn list_crossings(&self, pairs: &mut Vec<TrianglePair>) {
        pairs.clear();
        match self.a {
            Body::Mesh(a) => collide_all(a, self.b, self.xform, pairs),
            Body::Convex(core) => Convex { core, radius: 0.0 }.for_each_touched(self.b, self.xform, &mut |b| {
                pairs.push(TrianglePair { a: 0, b });
                ControlFlow::Continue(())
            }),
        }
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
        let normalized = self.normalized(shift);
        let mut is_finished = true;
        let mut traverse = |a: First<'_>| {
            _ = for_each_layer(self.b, reach, |b, reach| {
                is_finished &= Ordered { a, b, xform: &self.xform.shifted(shift), reach, normalized, is_depth_first }
                    .traverse(queue, pruner);
                ControlFlow::Continue(reach)
            });
        };
        match self.a {
            Body::Mesh(mesh) => mesh.layers().map(First::Tree).for_each(traverse),
            Body::Convex(core) => traverse(First::Box(&core.bounds())),
        }
        is_finished
    }

    /// As [`Obstacle::slide`], among the pairs in `focus`.
    pub(super) fn slide_in(&self, focus: Option<Focus<'_>>, [from, to]: [DVec3; 2], tolerance: f64) -> Option<Stop> {
        let movers = match self.a {
            Body::Mesh(a) => Movers::Meshes(a, self.b, 0.0),
            Body::Convex(core) => Movers::Mesh(Convex { core, radius: 0.0 }, self.b),
        };
        let motion = &Motion::straight(self.xform.shifted(from), to - from);
        let impact = Sweep { movers, motion, tolerance, focus }.first_impact()?;
        let shift = from + (to - from) * impact.time;
        let gap = self.pair([impact.triangle_a, impact.triangle_b], shift).gap;
        Some(Stop::new(if gap > 0.0 { shift } else { from }, impact.normal, gap))
    }
}

impl Obstacle for Bodies<'_> {
    fn is_free(&self, shift: DVec3) -> bool {
        !self.collide(shift) && !self.is_buried(shift)
    }

    fn slide(&self, from: DVec3, to: DVec3, tolerance: f64) -> Option<Stop> {
        self.slide_in(None, [from, to], tolerance)
    }
}
