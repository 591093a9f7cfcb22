//! Rays through a scene.

use super::view::{Least, Snapshot};
use crate::scene::bounds;
use crate::scene::bounds_tree::Path;
use crate::scene::filter::Filter;
use crate::scene::ids::BodyId;
use crate::{Ray, RayHit};
use obbtree_bvh::parallel;
use obbtree_geom::sort_plainly;

/// Rays for one thread to take at a time.
const GRAIN: usize = 256;

impl Snapshot<'_> {
    #[inline]
    fn along(&self, ray: &Ray, visit: &mut dyn FnMut(u32) -> f64) {
        self.state.tree.along(&Path::new(&bounds::of_point(ray.origin), ray.direction), ray.max_t(), visit);
    }

    /// The first hit of a ray. One that starts inside a solid or a shape hits it at `t = 0`, with a normal that faces
    /// it.
    #[must_use]
    pub fn first_hit(&self, ray: &Ray, filter: &Filter<'_>) -> Option<(BodyId, RayHit)> {
        let mut least = Least::up_to(ray.max_t());
        self.along(ray, &mut |slot| {
            if let Some(body) = self.blocking(slot, filter)
                && let Some(hit) = body.placed.first_hit(&ray.shortened(least.limit))
            {
                least.offer(body.id, hit.t, hit);
            }
            least.limit
        });
        least.best
    }

    /// [`Snapshot::first_hit`] among the members of `groups`. `u32::MAX` is all of them.
    pub fn cast_ray(&self, ray: &Ray, groups: u32) -> Option<(BodyId, RayHit)> {
        self.first_hit(ray, &Filter { groups, ..Filter::default() })
    }

    /// [`Snapshot::first_hit`] of each ray, in their order, on all cores.
    #[must_use]
    pub fn cast_batch(&self, rays: &[Ray], filter: &Filter<'_>) -> Vec<Option<(BodyId, RayHit)>> {
        parallel::map(rays.len(), GRAIN, |index| self.first_hit(&rays[index], filter))
    }

    /// Whether a ray hits anything, as for a line of sight. It stops at the first hit that it finds.
    #[must_use]
    pub fn any_hit(&self, ray: &Ray, filter: &Filter<'_>) -> bool {
        let mut is_hit = false;
        self.along(ray, &mut |slot| {
            is_hit = self.blocking(slot, filter).is_some_and(|body| body.placed.is_hit(ray));
            if is_hit { f64::MIN } else { f64::MAX }
        });
        is_hit
    }

    /// Appends a hit for every triangle that a ray meets, and for every shape or bone that it enters, nearest first.
    pub fn all_hits(&self, ray: &Ray, filter: &Filter<'_>, hits: &mut Vec<(BodyId, RayHit)>) {
        let start = hits.len();
        self.along(ray, &mut |slot| {
            if let Some(body) = self.blocking(slot, filter) {
                body.placed.for_each_hit(ray, &mut |hit| hits.push((body.id, hit)));
            }
            f64::MAX
        });
        sort_plainly(&mut hits[start..], |(x_id, x), (y_id, y)| {
            x.t.total_cmp(&y.t).then((x_id, x.triangle).cmp(&(y_id, y.triangle)))
        });
    }
}
