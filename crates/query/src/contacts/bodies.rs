//! The two bodies of a contact query, and the lengths that it goes by.

use crate::mesh::Sides;
use crate::separation::{Obstacle, Scale, Search};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Triangle, Xform, area_normal};

/// As a fraction of the radius: the gap that a way out leaves. It is wide enough to give normals, and to hide cracks at
/// seams.
const HAIR: f64 = 5e-4;
/// As a fraction of the radius: shorter lengths are noise.
const NOISE: f64 = 1e-7;
/// A way out is shortened until a step gains less than this share.
const MIN_GAIN: f64 = 2e-2;

/// A sheet pushes to its front unless that takes more than so many times the way out at its back.
pub(super) const FRONT_BIAS: f64 = 4.0;

/// A is a mesh or a shape, and B a mesh at the pose `xform`.
#[derive(Clone, Copy)]
pub(crate) struct Bodies<'b, A = &'b ObbTree> {
    pub(super) a: A,
    pub(super) b: &'b ObbTree,
    pub(super) xform: &'b Xform,
    /// The centre and radius of a ball around each.
    pub(super) balls: [(DVec3, f64); 2],
    pub(super) scale: Scale,
    pub(super) sides: [Sides<'b>; 2],
}

pub(super) fn unit_normal(corners: &Triangle) -> DVec3 {
    area_normal(corners).normalize_or_zero()
}

impl<'b, A> Bodies<'b, A> {
    #[inline]
    pub(super) fn new(a: A, ball: (DVec3, f64), b: &'b ObbTree, xform: &'b Xform) -> Self {
        let balls = [ball, b.ball(xform)];
        Self { a, b, xform, balls, scale: Scale::of_balls(ball, balls[1]), sides: [Sides::Alike; 2] }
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

    pub(super) fn triangle_of_b(&self, id: u32, shift: DVec3) -> Triangle {
        self.xform.shifted(shift).transform_triangle(self.b.corners(id))
    }

    pub(super) fn search(&self) -> Search<'_>
    where
        Self: Obstacle,
    {
        Search { obstacle: self, scale: self.scale, clearance: self.hair(), least_gain: MIN_GAIN }
    }
}
