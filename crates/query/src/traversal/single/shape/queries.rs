//! Runs the traversal of one tree for a shape that stands or moves.

use super::axes::Open;
use super::local::{LocalCore, ToLocal, Vector};
use super::separator::{Gap, Path, Separator, splat, splat_vector};
use crate::convex::Core;
use crate::traversal::dispatch::{self, Job};
use crate::traversal::single::traverse::{TreeQuery, traverse};
use crate::traversal::space::layers::for_each_layer;
use fearless_simd::{Simd, f32x8};
use glam::DVec3;
use obbtree_bvh::node::{Leaf, Node};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::Xform;
use obbtree_sat::kernel::{Lanes, Unfused};
use std::ops::ControlFlow;

/// In the tree's unit: with a shape or a distance beyond this, `f32` rules out nothing, and every triangle is visited.
const MAX_REACH: f64 = 1e6;
/// In the tree's unit: a path that reaches farther is first cut to the part near the tree, which lessens the slack.
const LONG_PATH: f64 = 8.0;
/// Covers the rounding of a limit to `f32`.
const LIMIT_ROUNDING: f64 = f32::EPSILON as f64;
/// As a fraction of the size of the core: a limit beyond this rounds its corners enough to be worth a square root.
const WIDE: f32 = 0.2;
/// Less than any gap that the lanes compute.
const NO_GAP: f32 = -1e30;

/// Gets a triangle and a lower bound on its distance or time, and gives the one up to which others still matter.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32, f64) -> ControlFlow<(), f64>;

/// Visits every triangle within `reach` of the core, and some others. Its lower bound is on the signed distance.
#[inline]
pub(crate) fn for_each_near_shape(core: &Core<'_>, mesh: &ObbTree, xform: &Xform, reach: f64, visit: Visit<'_>) {
    _ = for_each_layer(mesh, reach, |tree, reach| near_shape_in(core, tree, xform, reach, false, visit));
}

/// The same, a little faster, where neither the order nor the lower bounds can show in an answer.
#[inline]
pub(crate) fn for_each_near_shape_in_any_order(
    core: &Core<'_>,
    mesh: &ObbTree,
    xform: &Xform,
    reach: f64,
    visit: Visit<'_>,
) {
    _ = for_each_layer(mesh, reach, |tree, reach| near_shape_in(core, tree, xform, reach, true, visit));
}

/// Inlined into the loop over layers, it would have the set-up for every kind of core and pose hoisted out of that.
#[inline(never)]
fn near_shape_in(
    core: &Core<'_>,
    tree: TreeView<'_>,
    xform: &Xform,
    reach: f64,
    in_any_order: bool,
    visit: Visit<'_>,
) -> ControlFlow<(), f64> {
    let (center, size) = (core.center(), core.size());
    let map = ToLocal::new(center, size, tree.frame, xform);
    let (most, size) = (map.scale, size * map.scale);
    if map.center.abs().cmpgt(DVec3::splat(1.0 + size + reach * most + map.error)).any() {
        return ControlFlow::Continue(reach);
    }
    let extent = map.center.abs().element_sum() + size;
    if extent + map.error > MAX_REACH {
        return visit_all(tree, (f64::MIN, reach), visit);
    }
    let slack = map.slack(extent);
    let to_limit = |reach: f64| match reach * most + slack {
        limit if limit < 4.0 * MAX_REACH => (limit * (1.0 + LIMIT_ROUNDING)) as f32,
        _ => 4.0 * MAX_REACH as f32,
    };
    let mut flow = ControlFlow::Continue(reach);
    let visit = &mut |triangle: u32, gap: f32| {
        let gap = f64::from(gap) - slack;
        flow = visit(triangle, if gap > 0.0 { gap / most } else { gap * map.inverse_scale });
        flow.map_continue(to_limit)
    };
    let (core, center) = (&LocalCore::new(core, &map), map.center.as_vec3().to_array());
    let query = Standing(&mut Query { tree, core, center, size: size as f32, limit: to_limit(reach), visit });
    match in_any_order {
        true => dispatch::run_in_f32(tree.level, InAnyOrder(query)),
        false => dispatch::run_in_f32(tree.level, query),
    }
    flow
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
    _ = for_each_layer(mesh, until, |tree, until| in_path_in((core, reach), (shift, until), tree, xform, visit));
}

/// Out of line, as [`near_shape_in`] is.
#[inline(never)]
fn in_path_in(
    (core, reach): (&Core<'_>, f64),
    (shift, until): (DVec3, f64),
    tree: TreeView<'_>,
    xform: &Xform,
    visit: Visit<'_>,
) -> ControlFlow<(), f64> {
    let (center, size) = (core.center(), core.size() + reach);
    let map = ToLocal::new(center, shift.abs().element_sum() + size, tree.frame, xform);
    let (velocity, size) = (map.vector(shift), size * map.scale);
    let Some([first, last]) = times_near_tree(map.center, velocity, 1.0 + size + map.error, until) else {
        return ControlFlow::Continue(until);
    };
    let (center, velocity) = (map.center + velocity * first, velocity * (last - first));
    let extent = (center.abs() + velocity.abs()).element_sum() + size;
    if extent + map.error > MAX_REACH {
        return visit_all(tree, (0.0, until), visit);
    }
    let to_limit = |time: f64| match time < last {
        true => (((time - first) / (last - first)).max(-1.0) + LIMIT_ROUNDING) as f32,
        false => 1.0,
    };
    let mut flow = ControlFlow::Continue(until);
    let visit = &mut |triangle: u32, time: f32| {
        flow = visit(triangle, first + f64::from(time) * (last - first));
        flow.map_continue(to_limit)
    };
    let (core, reach) = (&LocalCore::new(core, &map), (reach * map.scale + map.slack(extent)) as f32);
    let query = &mut Query { tree, core, center: center.as_vec3().to_array(), size: size as f32, limit: 1.0, visit };
    dispatch::run_in_f32(tree.level, Moving { query, velocity: &velocity.as_vec3().to_array(), reach: &reach });
    flow
}

/// Times from 0 to `until` outside of which a point is not within `reach` of the origin on every axis.
#[inline(always)]
fn times_near_tree(start: DVec3, velocity: DVec3, reach: f64, until: f64) -> Option<[f64; 2]> {
    let end = start + velocity * until;
    let (high, low) = (DVec3::splat(reach), DVec3::splat(-reach));
    if (start.cmpgt(high) & end.cmpgt(high) | start.cmplt(low) & end.cmplt(low)).any() {
        return None;
    }
    let (speeds, long) = (velocity.abs(), LONG_PATH * reach);
    if speeds.element_sum() * until <= long {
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
    size: f32,
    limit: f32,
    /// As [`Visit`], in the tree's unit.
    visit: &'q mut dyn FnMut(u32, f32) -> ControlFlow<(), f32>,
}

struct Standing<'s, 'q>(&'s mut Query<'q>);

impl Job for Standing<'_, '_> {
    type Fast<S: Simd> = Unfused<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let start = Gap { gap: splat::<L>(simd, NO_GAP), is_wide: self.0.limit > WIDE * self.0.size };
        traverse(simd, self.0.tree, &mut Tests::<L, _> { simd, query: self.0, start });
    }
}

/// The same with fused lanes.
struct InAnyOrder<'s, 'q>(Standing<'s, 'q>);

impl Job for InAnyOrder<'_, '_> {
    type Fast<S: Simd> = f32x8<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        self.0.run::<L>(simd);
    }
}

struct Moving<'m, 'q> {
    query: &'m mut Query<'q>,
    velocity: &'m Vector,
    reach: &'m f32,
}

impl Job for Moving<'_, '_> {
    type Fast<S: Simd> = Unfused<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let start = Path::<L>::new(simd, self.velocity, self.reach);
        traverse(simd, self.query.tree, &mut Tests::<L, _> { simd, query: self.query, start });
    }
}

struct Tests<'t, 'q, L: Lanes, T> {
    simd: L::Simd,
    query: &'t mut Query<'q>,
    /// A test before its first axis.
    start: T,
}

impl<L: Lanes, T: Separator<L>> TreeQuery<L::Simd> for Tests<'_, '_, L, T> {
    const IS_THIN: bool = true;
    const ORDERS_TRIANGLES: bool = true;

    #[inline(always)]
    fn limit(&self) -> f32 {
        self.query.limit
    }

    #[inline(always)]
    fn boxes(&mut self, node: &Node) -> f32x8<L::Simd> {
        let (simd, mut test, mut boxes) = (self.simd, self.start, node.boxes::<L>(self.simd));
        boxes.center = boxes.center - splat_vector(simd, &self.query.center);
        let open = Open { simd, used: node.used(simd), limit: self.query.limit };
        self.query.core.test_boxes(self.query.size, open, &boxes, &mut test);
        test.lower_bounds().narrow()
    }

    #[inline(always)]
    fn triangles(&mut self, leaf: &Leaf) -> f32x8<L::Simd> {
        let (simd, mut test, center) = (self.simd, self.start, splat_vector(self.simd, &self.query.center));
        let [p, q, r] = leaf.triangles::<L>(simd);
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
