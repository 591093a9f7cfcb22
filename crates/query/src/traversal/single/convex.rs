//! The query that finds the triangles that may be within a distance of a convex shape.

use super::point::{self, VisitAll};
use super::traverse::{TreeQuery, traverse};
use crate::convex::Core;
use crate::traversal::candidates::{Candidates, Visit};
use crate::traversal::dispatch::{self, Job};
use crate::traversal::space::frame::Frame;
use crate::traversal::space::layers::for_each_layer;
use crate::traversal::space::placement::{FramePose, Placement};
use fearless_simd::{Simd, SimdBase, f32x8};
use glam::DVec3;
use obbtree_bvh::local::LocalFrame;
use obbtree_bvh::node::{Leaf, Node};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::Xform;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, V3};
use std::ops::ControlFlow;

/// In the units of a traversal: a plane this high has the whole tree behind it, and its height still fits `f32`.
const FAR_ABOVE: f64 = 1e30;

/// Visits every triangle within `reach` of the core, or if `seeks_nearest` those that may be nearest.
pub(crate) fn for_each_near(
    core: &Core<'_>,
    mesh: &ObbTree,
    xform: &Xform,
    reach: f64,
    seeks_nearest: bool,
    visit: Visit<'_>,
) {
    _ = for_each_layer(mesh, reach, |tree, reach| for_each_near_in(core, tree, xform, reach, seeks_nearest, visit));
}

/// Visits the triangles that may be nearest to a point, and within `reach`, several at a time.
#[inline]
pub(crate) fn for_each_nearest(point: DVec3, mesh: &ObbTree, xform: &Xform, reach: f64, visit: VisitAll<'_>) {
    let (tree, ball) = (mesh.view(), LocalFrame::of_ball(point, 0.0));
    let placement = &Placement::new(&ball, tree.frame, xform);
    if mesh.is_layered() || placement.is_beyond(reach) || !placement.is_fast(false) {
        return for_each_near(&Core::Point(point), mesh, xform, reach, true, &mut |triangle| visit(&[triangle]));
    }
    _ = point::for_each_near(placement.center_of_a(), tree, reach, true, visit);
}

/// As [`for_each_near`], in one tree. It gives what the visitor last returned.
pub(crate) fn for_each_near_in(
    core: &Core<'_>,
    tree: TreeView<'_>,
    xform: &Xform,
    reach: f64,
    seeks_nearest: bool,
    visit: Visit<'_>,
) -> ControlFlow<(), f64> {
    let ball = core.ball(xform.transform_point(tree.frame.center));
    let placement = &Placement::new(&ball, tree.frame, xform);
    if placement.is_beyond(reach) {
        return ControlFlow::Continue(reach);
    }
    let is_fast = placement.is_fast(false);
    if is_fast && matches!(core, Core::Point(_)) {
        let visit_all = &mut |triangles: &[u32]| triangles.iter().try_fold(reach, |_, &triangle| visit(triangle));
        return point::for_each_near(placement.center_of_a(), tree, reach, seeks_nearest, visit_all);
    }
    let candidates = &mut Candidates::new(reach, |distance| placement.bound_of(distance), visit);
    dispatch::run(tree.level, is_fast, Query { tree, core, placement, seeks_nearest, candidates });
    candidates.finish()
}

struct Query<'q, 'v, K> {
    tree: TreeView<'q>,
    core: &'q Core<'q>,
    placement: &'q Placement<'q>,
    seeks_nearest: bool,
    candidates: &'q mut Candidates<'v, K>,
}

impl<K: Fn(f64) -> f32> Job for Query<'_, '_, K> {
    type Fast<S: Simd> = f32x8<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let Self { tree, core, placement, seeks_nearest, candidates } = self;
        let ([_, frame], [_, frame_pose]) = placement.frames::<L>(simd);
        traverse(
            simd,
            tree,
            &mut Probe { form: Form::<L>::of(simd, core, &frame_pose), frame, seeks_nearest, candidates },
        );
    }
}

/// A core in the frame of the traversal.
enum Form<L> {
    Point(V3<L>),
    Segment(Corners<L>),
    Cuboid(Boxes<L>),
    Plane { normal: V3<L>, height: L },
}

impl<L: Lanes> Form<L> {
    #[inline(always)]
    fn of(simd: L::Simd, core: &Core<'_>, frame_pose: &FramePose) -> Self {
        match *core {
            Core::Point(point) => Self::Point(V3::rounded(simd, frame_pose.point(point))),
            Core::Segment([from, to]) => {
                let to = V3::rounded(simd, frame_pose.point(to));
                Self::Segment([V3::rounded(simd, frame_pose.point(from)), to, to])
            }
            Core::Plane { point, normal } => {
                let height = (normal.dot(point - frame_pose.origin) / frame_pose.unit).min(FAR_ABOVE);
                let height = L::broadcast(simd, L::round(height));
                Self::Plane { normal: V3::rounded(simd, frame_pose.rotation.inverse().transpose() * normal), height }
            }
            _ => Self::Cuboid(frame_pose.boxes(simd, &core.bounds())),
        }
    }
}

struct Probe<'q, 'v, L: Lanes, K> {
    form: Form<L>,
    frame: Frame<L>,
    seeks_nearest: bool,
    candidates: &'q mut Candidates<'v, K>,
}

impl<L: Lanes, K: Fn(f64) -> f32> TreeQuery<L::Simd> for Probe<'_, '_, L, K> {
    #[inline(always)]
    fn limit(&self) -> f32 {
        self.candidates.limit
    }

    #[inline(always)]
    fn boxes(&mut self, node: &Node) -> f32x8<L::Simd> {
        let boxes = self.frame.boxes(node);
        self.frame.at_least(match &self.form {
            Form::Point(point) => kernel::point_box_gap(*point, &boxes),
            Form::Segment(ends) => kernel::triangle_box_gap(ends, &boxes),
            Form::Cuboid(cuboid) => kernel::boxes_gap(cuboid, &boxes),
            Form::Plane { normal, height } => normal.dot(boxes.center) - *height - boxes.reach(*normal),
        })
    }

    #[inline(always)]
    fn triangles(&mut self, leaf: &Leaf) -> f32x8<L::Simd> {
        let triangles = self.frame.triangles(leaf);
        let (offset, core) = match &self.form {
            Form::Point(point) => (kernel::point_triangle_offset(*point, &triangles), [*point; 3]),
            Form::Segment(ends) => (kernel::triangles_offset(ends, &triangles), *ends),
            Form::Cuboid(cuboid) => return self.frame.at_least(kernel::triangle_box_gap(&triangles, cuboid)),
            Form::Plane { normal, height } => return self.frame.at_least(normal.along(&triangles).least() - *height),
        };
        if self.seeks_nearest {
            self.candidates.lower_limit(self.frame.at_most(offset.square().sqrt()).reduce_min());
        }
        self.frame.at_least(kernel::gap_along(offset, &core, &triangles))
    }

    #[inline(always)]
    fn visit(&mut self, triangle: u32, lower_bound: f32) -> ControlFlow<()> {
        if self.seeks_nearest && matches!(self.form, Form::Point(_) | Form::Segment(_)) {
            self.candidates.visit_later(triangle, lower_bound)
        } else {
            self.candidates.visit(triangle)
        }
    }
}
