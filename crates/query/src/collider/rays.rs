//! Rays against any kind of body.

use super::body::Body;
use crate::cast::CastSearch;
use crate::convex::{Cast, Convex};
use crate::mesh::Mesh;
use crate::{Ray, RayHit};
use glam::DVec3;

impl Body<'_> {
    /// The first hit. A ray that starts inside hits at once.
    #[inline]
    pub fn first_hit(&self, ray: &Ray) -> Option<RayHit> {
        match self {
            Body::Shape(shape) => ray.cast_convex(shape),
            _ if self.contains(ray.origin()) => Some(ray.hit_at_origin()),
            Body::Mesh(mesh) if mesh.radius > 0.0 => mesh.hit_on_rounding(ray),
            Body::Mesh(mesh) => ray.cast(mesh.tree, mesh.pose).map(|hit| mesh.named(hit)),
        }
    }

    /// Whether there is any hit.
    #[inline]
    pub fn is_hit(&self, ray: &Ray) -> bool {
        match self {
            Body::Mesh(mesh) if mesh.radius == 0.0 => ray.collide(mesh.tree, mesh.pose) || mesh.contains(ray.origin()),
            _ => self.first_hit(ray).is_some(),
        }
    }

    /// Visits a hit for every triangle that the ray meets, and for each other body that it enters or starts in.
    pub fn for_each_hit(&self, ray: &Ray, visit: &mut dyn FnMut(RayHit)) {
        match self {
            Body::Mesh(mesh) if mesh.radius == 0.0 => {
                mesh.contains(ray.origin()).then(|| ray.hit_at_origin()).into_iter().for_each(&mut *visit);
                ray.for_each_described_hit(mesh.tree, mesh.pose, &mut |hit| visit(mesh.named(hit)));
            }
            _ => self.first_hit(ray).into_iter().for_each(visit),
        }
    }

    /// The first hit of each ray, if it is a plain surface. That takes them faster together than one by one.
    pub fn first_hits(&self, rays: &[Ray]) -> Option<Vec<Option<RayHit>>> {
        let Body::Mesh(mesh @ Mesh { radius: 0.0, .. }) = self else { return None };
        mesh.inside().is_none().then(|| crate::ray::batch::cast_in_turn(rays, mesh.tree, mesh.pose))
    }
}

impl Mesh<'_> {
    /// A hit on a film has no weights on the triangle that it is named after.
    #[inline]
    fn named(&self, hit: RayHit) -> RayHit {
        let triangle = self.name(hit.triangle);
        if triangle == hit.triangle { hit } else { RayHit { triangle, barycentrics: DVec3::X, ..hit } }
    }

    /// Casts the ray's origin until it has passed the mesh.
    #[cold]
    fn hit_on_rounding(&self, ray: &Ray) -> Option<RayHit> {
        let (center, radius) = self.ball();
        let last = ((center.distance(ray.origin()) + radius + self.radius) / ray.direction().length()).min(ray.max_t());
        let origin = &Convex::point(ray.origin(), 0.0);
        let cast = &Cast::new(origin, ray.direction() * last, 0.0);
        let impact = CastSearch::run(cast, |search| search.mesh(self, false, 0), |hit| hit.impact(cast))?;
        let (point, triangle) = (impact.point, impact.triangle_b);
        Some(RayHit { t: impact.time * last, point, triangle, barycentrics: DVec3::X, normal: -impact.normal })
    }
}
