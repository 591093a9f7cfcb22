//! The query that finds the triangles that a box may touch while it, or the mesh, moves a little.

use super::bounds::{Bounds, Test};
use super::query::PairQuery;
use super::swept::{Swept, Visit};
use crate::traversal::dispatch::{self, Job};
use crate::traversal::single::traverse::{TreeQuery, traverse};
use crate::traversal::space::flow::Flow;
use crate::traversal::space::frame::Frame;
use crate::traversal::space::placement::Placement;
use crate::traversal::space::side::Side;
use fearless_simd::{Simd, f32x8};
use obbtree_bvh::TreeView;
use obbtree_bvh::local::LocalFrame;
use obbtree_bvh::node::{Leaf, Node};
use obbtree_geom::Xform;
use obbtree_sat::Obb;
use obbtree_sat::kernel::{Boxes, Lanes, Unfused};
use std::ops::ControlFlow;

/// As [`for_each_swept`](super::swept::for_each_swept), with the mesh at the pose `xform` on `side`. The box counts as
/// triangle 0 of the other side.
pub(crate) fn for_each_swept_by_box(
    bounds: &Obb,
    (tree, side): (TreeView<'_>, Side),
    xform: &Xform,
    flow: &Flow,
    visit: Visit<'_>,
) {
    let ball = LocalFrame::of_ball(bounds.center(), bounds.half_extents().length());
    let placement = &Placement::new(&ball, tree.frame, xform);
    let query = Query { tree, side, bounds, placement, swept: Swept::new(flow, visit) };
    dispatch::run(tree.level, placement.is_fast(false), query);
}

struct Query<'q> {
    tree: TreeView<'q>,
    side: Side,
    bounds: &'q Obb,
    placement: &'q Placement<'q>,
    swept: Swept<'q>,
}

impl Job for Query<'_> {
    type Fast<S: Simd> = Unfused<S>;

    #[inline(always)]
    fn run<L: Lanes>(mut self, simd: L::Simd) {
        let ([_, frame], [_, frame_pose]) = self.placement.frames::<L>(simd);
        self.swept.start(&[frame_pose; 2]);
        traverse(
            simd,
            self.tree,
            &mut SweptBox { probe: frame_pose.boxes::<L>(simd, self.bounds), frame, query: self },
        );
    }
}

struct SweptBox<'q, L: Lanes> {
    probe: Boxes<L>,
    frame: Frame<L>,
    query: Query<'q>,
}

impl<L: Lanes> TreeQuery<L::Simd> for SweptBox<'_, L> {
    #[inline(always)]
    fn limit(&self) -> f32 {
        self.query.swept.limit()
    }

    #[inline(always)]
    fn boxes(&mut self, node: &Node) -> f32x8<L::Simd> {
        let test = Test { frame: &self.frame, side: self.query.side, used: u32::MAX };
        self.query.swept.boxes(&test, &self.frame.boxes(node), &self.probe)
    }

    #[inline(always)]
    fn triangles(&mut self, leaf: &Leaf) -> f32x8<L::Simd> {
        let test = Test { frame: &self.frame, side: self.query.side, used: u32::MAX };
        self.query.swept.triangle_box::<L, true>(&test, &self.frame.triangles(leaf), &self.probe)
    }

    fn visit(&mut self, triangle: u32, _: f32) -> ControlFlow<()> {
        let test = Test { frame: &self.frame, side: self.query.side, used: u32::MAX };
        self.query.swept.visit(test.ordered(triangle, 0), [-1.0, 1.0])
    }
}
