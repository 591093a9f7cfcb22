//! A shape and a mesh, with the mesh at any shift. The shape is moved the other way, which is cheaper.

use crate::cast::CastSearch;
use crate::contacts::bodies::Bodies;
use crate::contacts::container::Container;
use crate::convex::{Cast, Convex, Core};
use crate::separation::{Obstacle, Stop};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;

#[derive(Clone, Copy)]
pub(crate) struct ShapeBody<'s> {
    pub shape: Convex<'s>,
    /// Whether the mesh has no inside and no front.
    pub sees_surface: bool,
}

pub(crate) type ShapeBodies<'b> = Bodies<'b, ShapeBody<'b>>;

impl<'b> ShapeBodies<'b> {
    #[inline]
    pub fn of_shape(mut shape: Convex<'b>, sees_surface: bool, mesh: &'b ObbTree, xform: &'b Xform) -> Self {
        if let Core::Plane { .. } = shape.core {
            shape.core = shape.core.bounded(mesh.ball(xform));
        }
        let ball = shape.core.ball(DVec3::ZERO);
        Self::new(ShapeBody { shape, sees_surface }, (ball.center, ball.radius + shape.radius), mesh, xform)
    }

    /// The mesh, unless it is only a surface.
    pub(in crate::contacts) fn container(&self) -> Option<Container<'b>> {
        (!self.a.sees_surface).then_some(Container { mesh: self.b, pose: self.xform })
    }

    pub(in crate::contacts) fn collides(&self, shift: DVec3) -> bool {
        self.a.shape.translated(-shift).collide(self.b, self.xform)
    }

    /// Whether the shape's centre is inside a closed mesh that faces outward. The way that it was pushed is likely to
    /// lead into the open, which settles most cases with one ray.
    pub(in crate::contacts) fn is_buried(&self, shift: DVec3, push: Option<DVec3>) -> bool {
        let center = self.a.shape.core.center() - shift;
        self.container()
            .is_some_and(|mesh| !push.is_some_and(|push| mesh.lets_out(center, -push)) && mesh.holds(center, 0))
    }
}

impl Obstacle for ShapeBodies<'_> {
    fn is_free(&self, shift: DVec3) -> bool {
        !self.collides(shift) && !self.is_buried(shift, shift.try_normalize())
    }

    fn slide(&self, from: DVec3, to: DVec3, tolerance: f64) -> Option<Stop> {
        let shape = &self.a.shape.translated(-from);
        let cast = &Cast::new(shape, from - to, tolerance);
        let touch = CastSearch::run(cast, |search| search.mesh(self.b, self.xform, false, 0), |hit| hit.touch)?;
        Some(Stop::new(from + (to - from) * touch.time, touch.axis.normal, touch.axis.gap))
    }
}
