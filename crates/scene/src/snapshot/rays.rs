//! Rays through a scene.

use super::view::{Least, Snapshot};
use crate::body::Body;
use crate::bounds;
use crate::bounds_tree::Path;
use crate::filter::Filter;
use crate::ids::BodyId;
use obbtree_bvh::parallel;
use obbtree_geom::sort_plainly;
use obbtree_query::internal::RAY_GRAIN;
use obbtree_query::{Ray, RayHit};

/// One in so many rays of a batch shows which bodies they try.
const SAMPLE_STRIDE: usize = 61;

impl Snapshot<'_> {
    #[inline]
    fn along(&self, ray: &Ray, visit: &mut dyn FnMut(u32) -> f64) {
        self.state.tree.along(&Path::new(&bounds::of_point(ray.origin()), ray.direction()), ray.max_t(), visit);
    }

    /// The first hit of a ray. One that starts inside a solid or a shape hits it at `t = 0`, with a normal that faces
    /// it.
    #[must_use]
    pub fn first_hit(&self, ray: &Ray, filter: &Filter<'_>) -> Option<(BodyId, RayHit)> {
        self.improve_hit(ray, filter, Least::up_to(ray.max_t()), |_| true)
    }

    /// Tries the bodies that `is_wanted` passes for a hit before the one that is known.
    #[inline]
    fn improve_hit(
        &self,
        ray: &Ray,
        filter: &Filter<'_>,
        mut least: Least<RayHit>,
        mut is_wanted: impl FnMut(&Body) -> bool,
    ) -> Option<(BodyId, RayHit)> {
        self.along(&ray.shortened(least.limit), &mut |slot| {
            if let Some(body) = self.blocking(slot, filter)
                && is_wanted(body)
                && let Some(hit) = body.placed.first_hit(&ray.shortened(least.limit))
            {
                least.offer(body.id, hit.t, hit);
            }
            least.limit
        });
        least.best
    }

    /// [`Snapshot::first_hit`] of each ray, in their order, on all cores.
    #[must_use]
    pub fn cast_batch(&self, rays: &[Ray], filter: &Filter<'_>) -> Vec<Option<(BodyId, RayHit)>> {
        parallel::map_runs(rays.len(), RAY_GRAIN, |run| self.cast_run(&rays[run], filter))
    }

    /// The mesh that most rays try, such as the level, takes them all at once. The other bodies take them one by one.
    fn cast_run(&self, rays: &[Ray], filter: &Filter<'_>) -> Vec<Option<(BodyId, RayHit)>> {
        let at_once = |body: &Body| Some((body.id, body.placed.whole()?.body().first_hits(rays)?));
        let Some((id, hits)) = self.most_tried(rays, filter).and_then(at_once) else {
            return rays.iter().map(|ray| self.first_hit(ray, filter)).collect();
        };
        let finish = |(ray, hit): (&Ray, Option<RayHit>)| {
            let mut least = Least::up_to(ray.max_t());
            hit.into_iter().for_each(|hit| least.offer(id, hit.t, hit));
            self.improve_hit(ray, filter, least, |body| body.id != id)
        };
        rays.iter().zip(hits).map(finish).collect()
    }

    /// A mesh that at least half of a sample of the rays try.
    fn most_tried(&self, rays: &[Ray], filter: &Filter<'_>) -> Option<&Body> {
        let (sample, mut tried) = (rays.iter().skip(SAMPLE_STRIDE / 2).step_by(SAMPLE_STRIDE), Vec::new());
        for ray in sample.clone() {
            self.improve_hit(ray, filter, Least::up_to(ray.max_t()), |body| {
                tried.extend(body.placed.whole().and_then(|whole| whole.collider().tree()).map(|_| body.id));
                true
            });
        }
        sort_plainly(&mut tried, BodyId::cmp);
        let most = tried.chunk_by(|x, y| x == y).max_by_key(|same| same.len())?;
        (2 * most.len() >= sample.count()).then(|| self.state.at(most[0].slot))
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
