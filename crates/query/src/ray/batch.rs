//! Many rays against one mesh.

use super::mesh::{Ray, RayHit};
use crate::scratch::{Scratch, with_scratch};
use crate::traversal::single::line::Crossed;
use crate::traversal::single::line::many::{GROUP, Group, Wanted};
use obbtree_bvh::{ObbTree, parallel};
use obbtree_geom::Xform;

/// Rays for one thread to take at a time.
pub const GRAIN: usize = 1024;
/// Fewer rays than this cannot hide each other's waits.
const MIN_RAYS: usize = 16;

/// [`Ray::cast`] of each ray on a mesh at the pose `xform`, in their order, on all cores. The answers are the same, bit
/// for bit, and each core is faster than with one ray at a time.
///
/// ```
/// # use obbtree::{ObbTree, Ray, Xform, cast_batch};
/// # let mesh = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// let rays = [Ray::new([0.2, 0.2, 2.0], [0.0, 0.0, -1.0])?, Ray::new([0.2, 0.2, 2.0], [0.0, 0.0, 1.0])?];
/// let hits = cast_batch(&rays, &mesh, &Xform::IDENTITY);
/// assert_eq!((hits[0].map(|hit| hit.t), hits[1]), (Some(2.0), None));
/// # Ok::<(), obbtree::Error>(())
/// ```
#[must_use]
pub fn cast_batch(rays: &[Ray], mesh: &ObbTree, xform: &Xform) -> Vec<Option<RayHit>> {
    parallel::map_runs(rays.len(), GRAIN, |run| cast_in_turn(&rays[run], mesh, xform))
}

/// [`Ray::collide`] of each ray, in the manner of [`cast_batch`].
#[must_use]
pub fn any_hit_batch(rays: &[Ray], mesh: &ObbTree, xform: &Xform) -> Vec<bool> {
    parallel::map_runs(rays.len(), GRAIN, |run| match &rays[run] {
        rays if rays.len() < MIN_RAYS || mesh.is_layered() => rays.iter().map(|ray| ray.collide(mesh, xform)).collect(),
        rays => with_scratch(&MEMORY, |group| collide_in_groups(group, rays, mesh, xform)),
    })
}

fn collide_in_groups(group: &mut Group, rays: &[Ray], mesh: &ObbTree, xform: &Xform) -> Vec<bool> {
    let mut all = vec![false; rays.len()];
    for (rays, are_hit) in rays.chunks(GROUP).zip(all.chunks_mut(GROUP)) {
        let given_up = group.traverse(mesh.view(), rays.iter().map(Ray::line), xform, Wanted::Any, |at, found| {
            are_hit[at] = are_hit[at] || rays[at].hits(mesh, xform, found);
        });
        for at in (0..rays.len()).filter(|at| given_up >> at & 1 == 1) {
            are_hit[at] = are_hit[at] || rays[at].collide(mesh, xform);
        }
    }
    all
}

// Allocated anew for each batch, it would be handed back to the system each time, and cost as much as the rays.
thread_local!(static MEMORY: Scratch<Group> = const { Scratch::new(None) });

/// [`cast_batch`] on this thread.
pub(crate) fn cast_in_turn(rays: &[Ray], mesh: &ObbTree, xform: &Xform) -> Vec<Option<RayHit>> {
    if rays.len() < MIN_RAYS || mesh.is_layered() {
        return rays.iter().map(|ray| ray.cast(mesh, xform)).collect();
    }
    with_scratch(&MEMORY, |group| cast_in_groups(group, rays, mesh, xform))
}

fn cast_in_groups(group: &mut Group, rays: &[Ray], mesh: &ObbTree, xform: &Xform) -> Vec<Option<RayHit>> {
    let mut hits = Vec::with_capacity(rays.len());
    let transform = xform.triangle_transformer();
    let (mut crossed, mut triangles) = (Vec::with_capacity(2 * GROUP), Vec::with_capacity(2 * GROUP));
    for rays in rays.chunks(GROUP) {
        let given_up = group.traverse(mesh.view(), rays.iter().map(Ray::line), xform, Wanted::First, |at, found| {
            crossed.push((at, found))
        });
        // In a short loop of their own, the waits for the vertices overlap.
        triangles.extend(crossed.iter().map(|(_, found)| mesh.corners(found.triangle)));
        let first = hits.len();
        hits.resize(first + rays.len(), None::<RayHit>);
        for ((at, Crossed { triangle, is_sure }), corners) in crossed.drain(..).zip(triangles.drain(..)) {
            let (ray, best, corners) = (&rays[at], &mut hits[first + at], &transform(corners));
            if let Some((t, point)) = ray.hit_on(corners, is_sure)
                && best.is_none_or(|best| (t, triangle) < (best.t, best.triangle))
            {
                *best = Some(ray.describe_on(corners, xform, (t, triangle, point)));
            }
        }
        if given_up != 0 {
            (0..rays.len())
                .filter(|at| given_up >> at & 1 == 1)
                .for_each(|at| hits[first + at] = rays[at].cast(mesh, xform));
        }
    }
    hits
}
