//! A shape and a mesh, with the mesh at any shift. The shape is moved the other way, which is cheaper.

use crate::cast::CastSearch;
use crate::convex::{Cast, Convex, Core};
use crate::mesh::{Mesh, Sides};
use crate::separation::{Obstacle, Scale, Search, Stop};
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

/// A is the shape, and B a mesh at the pose `xform`.
#[derive(Clone, Copy)]
pub(crate) struct ShapeBodies<'b> {
    pub(super) a: Convex<'b>,
    pub(super) b: &'b ObbTree,
    pub(super) xform: &'b Xform,
    /// The centre and radius of a ball around each.
    pub balls: [(DVec3, f64); 2],
    pub(super) scale: Scale,
    sides: Sides<'b>,
}

pub(super) fn unit_normal(corners: &Triangle) -> DVec3 {
    area_normal(corners).normalize_or_zero()
}

impl<'b> ShapeBodies<'b> {
    #[inline]
    pub fn new(mut shape: Convex<'b>, mesh: &Mesh<'b>) -> Self {
        if let Core::Plane { .. } = shape.core {
            shape.core = shape.core.bounded(mesh.ball());
        }
        let ball = shape.core.ball(DVec3::ZERO);
        let balls = [(ball.center, ball.radius + shape.radius), mesh.ball()];
        let scale = Scale::of_balls(balls[0], balls[1]);
        Self { a: shape, b: mesh.tree, xform: mesh.pose, balls, scale, sides: mesh.sides }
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

    pub(super) fn search(&self) -> Search<'_> {
        Search { obstacle: self, scale: self.scale, clearance: self.hair(), least_gain: MIN_GAIN }
    }

    /// The mesh, unless it has neither an inside nor a front.
    pub(super) fn container(&self) -> Option<Mesh<'b>> {
        let sides = self.sides;
        (!matches!(sides, Sides::Alike)).then_some(Mesh { sides, ..Mesh::surface(self.b, self.xform) })
    }

    pub(super) fn collides(&self, shift: DVec3) -> bool {
        self.a.translated(-shift).collide(self.b, self.xform)
    }

    /// Whether the shape's centre is inside the mesh.
    pub(super) fn is_buried(&self, shift: DVec3) -> bool {
        self.container().is_some_and(|mesh| mesh.contains(self.a.core.center() - shift))
    }
}

impl Obstacle for ShapeBodies<'_> {
    fn is_free(&self, shift: DVec3) -> bool {
        !self.collides(shift) && !self.is_buried(shift)
    }

    fn slide(&self, from: DVec3, to: DVec3, tolerance: f64) -> Option<Stop> {
        let shape = &self.a.translated(-from);
        let cast = &Cast::new(shape, from - to, tolerance);
        let touch =
            CastSearch::run(cast, |search| search.mesh(&Mesh::surface(self.b, self.xform), false, 0), |hit| hit.touch)?;
        Some(Stop::new(from + (to - from) * touch.time, touch.axis.normal, touch.axis.gap))
    }
}
