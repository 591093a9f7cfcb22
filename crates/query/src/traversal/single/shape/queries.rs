//! Runs the traversal of one tree for a shape that stands or moves.

use super::axes::Open;
use super::local::{LocalCore, ToLocal, Vector};
use super::separator::{Gap, Path, Separator};
use crate::convex::Core;
use crate::traversal::dispatch::{self, Job};
use crate::traversal::single::traverse::{TreeQuery, traverse};
use crate::traversal::space::layers::for_each_layer;
use fearless_simd::{Simd, f32x8};
use glam::DVec3;
use obbtree_bvh::node::{Leaf, Node};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::Xform;
use obbtree_sat::kernel::{Lanes, Unfused, V3};
use std::ops::ControlFlow;

/// In the tree's unit: with a shape or a distance beyond this, `f32` rules out nothing, and every triangle is visited.
const MAX_REACH: f64 = 1e6;
/// In the tree's unit: a path that reaches farther is first cut to the part near the tree, which lessens the slack.
const LONG_PATH: f64 = 8.0;
/// Less than any gap that the lanes compute.
const NO_GAP: f32 = -1e30;

/// Gets a triangle and a lower bound on its distance or time, and gives the one up to which others still matter.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32, f64) -> ControlFlow<(), f64>;

/// Visits every triangle within `reach` of the core, and some others. Its lower bound is on the signed distance.
#[inline]
pub(crate) fn for_each_near_shape(core: &Core<'_>, mesh: &ObbTree, xform: &Xform, reach: f64, visit: Visit<'_>) {
    let (center, size) = (core.center(), core.size());
    _ = for_each_layer(mesh, reach, |tree, reach| {
        let map = ToLocal::new(center, center.abs().max_element() + size, tree.frame, xform);
        let ([least, most], size) = (map.scales, size * map.scales[1]);
        if map.center.abs().max_element() > 1.0 + size + reach * most + map.error {
            return ControlFlow::Continue(reach);
        }
        let extent = map.center.abs().element_sum() + size;
        if extent + map.error > MAX_REACH {
            return visit_all(tree, (f64::MIN, reach), visit);
        }
        let slack = map.slack(extent);
        let to_limit = |reach: f64| ((reach * most + slack).min(4.0 * MAX_REACH) as f32).next_up();
        let mut flow = ControlFlow::Continue(reach);
        let visit = &mut |triangle: u32, gap: f32| {
            let gap = f64::from(gap) - slack;
            flow = visit(triangle, gap / if gap > 0.0 { most } else { least });
            flow.map_continue(to_limit)
        };
        let (core, center) = (&LocalCore::new(core, &map), map.center.as_vec3().to_array());
        dispatch::run_in_f32(tree.level, Standing(Query { tree, core, center, limit: to_limit(reach), visit }));
        flow
    });
}

/// Visits every triangle that the core comes within `reach` of as it moves by `shift`, up to the time `until`, and some
/// others. Earlier ones mostly come first.
#[inline]
pub(crate) fn for_each_in_path(
    (core, reach): (&Core<'_>, f64),
    (shift, until): (DVec3, f64),
    mesh: &ObbTree,
    xform: &Xform,
    visit: Visit<'_>,
) {
    let (center, size) = (core.center(), core.size() + reach);
    _ = for_each_layer(mesh, until, |tree, until| {
        let map = ToLocal::new(center, (center.abs() + shift.abs()).max_element() + size, tree.frame, xform);
        let (velocity, size) = (map.vector(shift), size * map.scales[1]);
        let Some([first, last]) = times_near_tree(map.center, velocity, 1.0 + size + map.error, until) else {
            return ControlFlow::Continue(until);
        };
        let (center, velocity) = (map.center + velocity * first, velocity * (last - first));
        let extent = (center.abs() + velocity.abs()).element_sum() + size;
        if extent + map.error > MAX_REACH {
            return visit_all(tree, (0.0, until), visit);
        }
        let per_time = 1.0 / (last - first).max(f64::MIN_POSITIVE);
        let to_limit = |time: f64| (((time - first) * per_time).clamp(-1.0, 1.0) as f32).next_up();
        let mut flow = ControlFlow::Continue(until);
        let visit = &mut |triangle: u32, time: f32| {
            flow = visit(triangle, first + f64::from(time) * (last - first));
            flow.map_continue(to_limit)
        };
        let (core, reach) = (&LocalCore::new(core, &map), (reach * map.scales[1] + map.slack(extent)) as f32);
        let query = Query { tree, core, center: center.as_vec3().to_array(), limit: 1.0, visit };
        dispatch::run_in_f32(tree.level, Moving { query, velocity: velocity.as_vec3().to_array(), reach });
        flow
    });
}

/// Times from 0 to `until` outside of which a point is not within `reach` of the origin on every axis.
#[inline(always)]
fn times_near_tree(start: DVec3, velocity: DVec3, reach: f64, until: f64) -> Option<[f64; 2]> {
    let end = start + velocity * until;
    if start.min(end).max_element() > reach || start.max(end).min_element() < -reach {
        return None;
    }
    let (speeds, long) = (velocity.abs(), LONG_PATH * reach);
    if speeds.max_element() * until <= long {
        return Some([0.0, until]);
    }
    let axis = speeds.max_position();
    let (middle, half) = (-start[axis] / velocity[axis], 2.0 * reach / speeds[axis]);
    Some([(middle - half).max(0.0), (middle + half).min(until)]).filter(|[first, last]| first <= last)
}

#[cold]
fn visit_all(tree: TreeView<'_>, (lower_bound, limit): (f64, f64), visit: Visit<'_>) -> ControlFlow<(), f64> {
    let triangles = tree.leaves.iter().flat_map(|leaf| leaf.ids).filter(|&id| id != obbtree_bvh::node::NO_TRIANGLE);
    { triangles }.try_fold(limit, |_, triangle| visit(triangle, lower_bound))
}

struct Query<'q> {
    tree: TreeView<'q>,
    core: &'q LocalCore<'q>,
    center: Vector,
    limit: f32,
    /// As [`Visit`], in the tree's unit.
    visit: &'q mut dyn FnMut(u32, f32) -> ControlFlow<(), f32>,
}

struct Standing<'q>(Query<'q>);

impl Job for Standing<'_> {
    type Fast<S: Simd> = Unfused<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let start = Gap(Unfused::broadcast(simd, NO_GAP));
        traverse(simd, self.0.tree, &mut Tests { simd, query: self.0, start });
    }
}

struct Moving<'q> {
    query: Query<'q>,
    velocity: Vector,
    reach: f32,
}

impl Job for Moving<'_> {
    type Fast<S: Simd> = Unfused<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let start = Path::new(simd, self.velocity, self.reach);
        traverse(simd, self.query.tree, &mut Tests { simd, query: self.query, start });
    }
}

struct Tests<'q, S, T> {
    simd: S,
    query: Query<'q>,
    /// A test before its first axis.
    start: T,
}

impl<S: Simd, T: Separator<S>> TreeQuery<S> for Tests<'_, S, T> {
    const IS_THIN: bool = true;
    const ORDERS_TRIANGLES: bool = true;

    #[inline(always)]
    fn limit(&self) -> f32 {
        self.query.limit
    }

    #[inline(always)]
    fn boxes(&mut self, node: &Node) -> f32x8<S> {
        let (simd, mut test, mut boxes) = (self.simd, self.start, node.boxes::<Unfused<S>>(self.simd));
        boxes.center = boxes.center - V3::splat(simd, self.query.center);
        self.query.core.test_boxes(Open { simd, used: node.used(simd), limit: self.query.limit }, &boxes, &mut test);
        test.lower_bounds().narrow()
    }

    #[inline(always)]
    fn triangles(&mut self, leaf: &Leaf) -> f32x8<S> {
        let (simd, mut test, center) = (self.simd, self.start, V3::splat(self.simd, self.query.center));
        let [p, q, r] = leaf.triangles::<Unfused<S>>(simd);
        let open = Open { simd, used: leaf.used(simd), limit: self.query.limit };
        self.query.core.test_triangles(open, &[p - center, q - center, r - center], &mut test);
        test.lower_bounds().narrow()
    }

    #[inline(always)]
    fn visit(&mut self, triangle: u32, lower_bound: f32) -> ControlFlow<()> {
        self.query.limit = self.query.limit.min((self.query.visit)(triangle, lower_bound)?);
        ControlFlow::Continue(())
    }
}
