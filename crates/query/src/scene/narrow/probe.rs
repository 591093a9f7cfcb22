//! A ray or a shape against one body. The ray or shape is A.

use crate::cast::CastSearch;
use crate::contacts::manifold_of_shapes;
use crate::convex::{Cast, Convex};
use crate::scene::bounds;
use crate::scene::placed::Placed;
use crate::{ContactMemory, ContactOptions, Distance, Form, Manifold, Manifolds, Ray, RayHit, Shape};
use glam::DVec3;
use obbtree_sat::Aabb;

impl Placed {
    /// A ray that starts in a solid hits at once, as it does in a shape.
    #[inline]
    fn hit_from_inside(&self, ray: &Ray) -> Option<RayHit> {
        self.holds(ray.origin).then(|| ray.hit_at_origin())
    }

    #[inline]
    fn hits_on_parts(&self, ray: &Ray) -> impl Iterator<Item = RayHit> {
        self.parts.iter().filter_map(|part| Some(RayHit { triangle: part.number, ..ray.cast_shape(&part.shape)? }))
    }

    #[inline]
    pub fn first_hit(&self, ray: &Ray) -> Option<RayHit> {
        match self.tree() {
            Some(tree) => self.hit_from_inside(ray).or_else(|| ray.cast(tree, &self.pose)),
            None => self.hits_on_parts(ray).min_by(|x, y| x.t.total_cmp(&y.t)),
        }
    }

    pub fn is_hit(&self, ray: &Ray) -> bool {
        match self.tree() {
            Some(tree) => ray.collide(tree, &self.pose) || self.holds(ray.origin),
            None => self.hits_on_parts(ray).next().is_some(),
        }
    }

    pub fn for_each_hit(&self, ray: &Ray, visit: &mut impl FnMut(RayHit)) {
        self.hit_from_inside(ray).into_iter().chain(self.hits_on_parts(ray)).for_each(&mut *visit);
        if let Some(tree) = self.tree() {
            ray.for_each_described_hit(tree, &self.pose, visit);
        }
    }

    /// `bounds` are the shape's.
    #[inline]
    pub fn meets(&self, shape: &Convex<'_>, bounds: &Aabb) -> bool {
        match self.tree() {
            Some(tree) => shape.collide(tree, &self.pose) || self.holds(shape.core.center()),
            None => self.parts_in(*bounds).any(|part| shape.meets(&part.shape.convex())),
        }
    }

    /// The nearest point of the surface, which must be that of a mesh.
    pub(super) fn nearest_on_mesh(&self, point: DVec3) -> Distance {
        let measure = |tree| Convex::point(point, 0.0).distance_up_to(tree, &self.pose, f64::INFINITY);
        self.tree().map_or(Distance::UNKNOWN, |tree| measure(tree))
    }

    /// The gap if it is at most `limit`, and otherwise some larger one.
    pub fn distance_from(&self, shape: &Convex<'_>, bounds: &Aabb, limit: f64) -> Distance {
        let (mut best, center) = (Distance::UNKNOWN, shape.core.center());
        if self.holds(center) {
            return Distance::new(0.0, [center; 2], 0, self.nearest_on_mesh(center).triangle_b);
        } else if let Some(tree) = self.tree() {
            return shape.distance_up_to(tree, &self.pose, limit);
        }
        for part in &self.parts {
            if part.bounds.gap(bounds) <= limit.min(best.distance) {
                best.offer(Distance { triangle_b: part.number, ..shape.distance_to(&part.shape.convex()) });
            }
        }
        best
    }

    /// `swept` holds the whole path, and `slot` is the body's.
    #[inline]
    pub fn offer_to<'p>(
        &'p self,
        search: &mut CastSearch<'_, 'p>,
        cast: &Cast<'_>,
        swept: &Aabb,
        culls: bool,
        slot: u32,
    ) {
        let center = cast.shape.core.center();
        match self.tree() {
            Some(tree) if self.holds(center) => search.buried(&self.nearest_on_mesh(center), tree, &self.pose, slot),
            Some(tree) => search.mesh(tree, &self.pose, culls, slot),
            None => self.parts_in(*swept).for_each(|part| search.shape(&part.shape.convex(), [slot, part.number])),
        }
    }

    /// The margin must be valid. Only a mesh uses the memory.
    pub fn for_each_manifold(
        &self,
        shape: &Shape<impl Form>,
        margin: f64,
        (memory, scratch): (Option<&mut ContactMemory>, &mut Manifolds),
        visit: &mut dyn FnMut(Manifold),
    ) {
        if let Some(tree) = self.tree() {
            let options = ContactOptions { margin, is_surface: self.solid().is_none() };
            shape.contacts_with(tree, &self.pose, &options, memory, scratch).expect("the margin was checked");
            return scratch.iter().copied().for_each(visit);
        }
        for part in self.parts_in(bounds::grown(&bounds::of_shape(&shape.convex()), margin)) {
            // Two planes have no contacts.
            if let Ok(Some(mut manifold)) = manifold_of_shapes([shape.convex(), part.shape.convex()], margin) {
                manifold.points_mut().iter_mut().for_each(|point| point.triangle_b = part.number);
                visit(manifold);
            }
        }
    }
}
