//! Rays through a scene.

use super::view::{Least, Snapshot};
use crate::body::Body;
use crate::bounds_tree::Path;
use crate::filter::Filter;
use crate::ids::BodyId;
use obbtree_bvh::parallel;
use obbtree_geom::sort_plainly;
use obbtree_query::internal::RAY_GRAIN;
use obbtree_query::{Ray, RayHit};

/// One in so many rays of a batch shows which bodies they try.
const SAMPLE_STRIDE: usize = 31;
/// The sample ends once its rays have tried so many bodies in all, which a dense crowd of them soon brings about.
const MOST_SAMPLED: usize = 128;
/// A mesh takes its rays at once if one in so many tries it, and at most so many meshes do.
const OFTEN: usize = 8;

impl Snapshot<'_> {
    #[inline]
    fn along(&self, ray: &Ray, visit: &mut dyn FnMut(u32) -> f64) {
        self.state.tree.along(&Path::of_ray(ray), ray.max_t(), visit);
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

    /// A mesh that many rays try, such as the level, takes them all at once. The other bodies take them one by one.
    fn cast_run(&self, rays: &[Ray], filter: &Filter<'_>) -> Vec<Option<(BodyId, RayHit)>> {
        let mut all: Vec<Least<RayHit>> = rays.iter().map(|ray| Least::up_to(ray.max_t())).collect();
        let (mut done, mut places, mut nearby) = (Vec::new(), Vec::new(), Vec::new());
        for body in self.often_tried(rays, filter) {
            places.clear();
            nearby.clear();
            for (at, (ray, least)) in rays.iter().zip(&all).enumerate() {
                if Path::of_ray(ray).entry_time(&body.placed.bounds) <= least.limit {
                    places.push(at);
                    nearby.push(ray.shortened(least.limit));
                }
            }
            let Some(hits) = body.placed.whole().and_then(|whole| whole.body().first_hits(&nearby)) else { continue };
            let hits = places.iter().zip(hits).filter_map(|(&at, hit)| Some((at, hit?)));
            hits.for_each(|(at, hit)| all[at].offer(body.id, hit.t, hit));
            done.push(body.id);
        }
        let finish = |(ray, least): (&Ray, Least<RayHit>)| match done.len() < self.state.body_count() {
            true => self.improve_hit(ray, filter, least, |body| !done.contains(&body.id)),
            false => least.best,
        };
        rays.iter().zip(all).map(finish).collect()
    }

    /// The meshes that a fair share of a sample of the rays try. Those that most do come first.
    fn often_tried(&self, rays: &[Ray], filter: &Filter<'_>) -> Vec<&Body> {
        let (sample, mut tried) = (rays.iter().skip(SAMPLE_STRIDE / 2).step_by(SAMPLE_STRIDE), Vec::new());
        for ray in sample.clone() {
            self.along(ray, &mut |slot| {
                tried.extend(
                    self.blocking(slot, filter).and_then(|body| body.placed.whole()?.collider().tree()).map(|_| slot),
                );
                if tried.len() > MOST_SAMPLED { f64::MIN } else { f64::MAX }
            });
        }
        sort_plainly(&mut tried, u32::cmp);
        let least = (sample.count() / OFTEN).max(2);
        let mut often: Vec<&[u32]> = tried.chunk_by(|x, y| x == y).filter(|same| same.len() >= least).collect();
        sort_plainly(&mut often, |x, y| y.len().cmp(&x.len()).then(x[0].cmp(&y[0])));
        often.iter().take(OFTEN).map(|same| self.state.at(same[0])).collect()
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
