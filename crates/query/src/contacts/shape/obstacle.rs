//! A shape and a mesh, with the mesh at any shift. The shape is moved the other way, which is cheaper.

use crate::cast::CastSearch;
use crate::contacts::bodies::Bodies;
use crate::convex::{Cast, Convex, Core};
use crate::mesh::{Mesh, Sides};
use crate::separation::{Obstacle, Stop};
use glam::DVec3;
pub(crate) type ShapeBodies<'b> = Bodies<'b, Convex<'b>>;

impl<'b> ShapeBodies<'b> {
    #[inline]
    pub fn of_shape(mut shape: Convex<'b>, mesh: &Mesh<'b>) -> Self {
        if let Core::Plane { .. } = shape.core {
            shape.core = shape.core.bounded(mesh.ball());
        }
        let ball = shape.core.ball(DVec3::ZERO);
        let bodies = Self::new(shape, (ball.center, ball.radius + shape.radius), mesh.tree, mesh.pose);
        Self { sides: [Sides::Alike, mesh.sides], ..bodies }
    }

    /// The mesh, unless it has neither an inside nor a front.
    pub(in crate::contacts) fn container(&self) -> Option<Mesh<'b>> {
        let sides = self.sides[1];
        (!matches!(sides, Sides::Alike)).then_some(Mesh { sides, ..Mesh::surface(self.b, self.xform) })
    }

    pub(in crate::contacts) fn collides(&self, shift: DVec3) -> bool {
        self.a.translated(-shift).collide(self.b, self.xform)
    }

    /// Whether the shape's centre is inside the mesh.
    pub(in crate::contacts) fn is_buried(&self, shift: DVec3) -> bool {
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
