//! The seeker that finds the triangles that may be within a distance of a convex shape.

use super::dispatch::{self, Job};
use super::frame::Frame;
use super::placement::{Placement, Site};
use super::single::{Seeker, walk};
use crate::convex::Core;
use fearless_simd::{Simd, SimdBase, f32x8};
use obbtree_bvh::node::{Node, Packet};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::Xform;
use obbtree_sat::kernel::{self, Boxes, Corners, Lanes, V3};
use std::ops::ControlFlow;

const MOST_WAITING: usize = 32;
/// Triangles, after their keys.
type Waiting = smallvec::SmallVec<[(f32, u32); MOST_WAITING]>;

/// Gets a triangle, and gives the distance within which others still matter.
pub(crate) type Visit<'v> = &'v mut dyn FnMut(u32) -> ControlFlow<(), f64>;

/// Visits every triangle within `reach` of the core, or if `seeks_nearest` those that may be nearest.
pub(crate) fn for_each_near(
    core: &Core<'_>,
    mesh: &ObbTree,
    xform: &Xform,
    reach: f64,
    seeks_nearest: bool,
    visit: Visit<'_>,
) {
    let mut flow = ControlFlow::Continue(reach);
    for tree in mesh.layers() {
        let ControlFlow::Continue(last) = flow else { return };
        flow = for_each_near_in(core, tree, xform, reach.min(last), seeks_nearest, visit);
    }
}

/// The same in one tree. It gives the visitor's last word.
pub(super) fn for_each_near_in(
    core: &Core<'_>,
    tree: TreeView<'_>,
    xform: &Xform,
    reach: f64,
    seeks_nearest: bool,
    visit: Visit<'_>,
) -> ControlFlow<(), f64> {
    let (ball, mut flow) = (core.ball(xform.transform_point(tree.frame.center)), ControlFlow::Continue(reach));
    let placement = &Placement::new(&ball, tree.frame, xform);
    if !placement.is_beyond(reach) {
        let query = Query { tree, core, placement, seeks_nearest, limit: placement.key(reach), visit, flow: &mut flow };
        dispatch::run(tree.level, placement.is_fast(false), query);
    }
    flow
}

struct Query<'q, 'v> {
    tree: TreeView<'q>,
    core: &'q Core<'q>,
    placement: &'q Placement<'q>,
    seeks_nearest: bool,
    limit: f32,
    visit: Visit<'v>,
    /// The visitor's last word.
    flow: &'q mut ControlFlow<(), f64>,
}

impl Job for Query<'_, '_> {
    type Fast<S: Simd> = f32x8<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let ([_, frame], [_, site]) = self.placement.frames::<L>(simd);
        let probe =
            &mut Probe { form: Form::<L>::of(simd, self.core, &site), frame, query: self, waiting: Waiting::new() };
        walk(simd, probe.query.tree, probe);
        _ = probe.query.visit_all(&mut probe.waiting);
    }
}

/// A core in the frame of the walk.
enum Form<L> {
    Point(V3<L>),
    Segment(Corners<L>),
    Cuboid(Boxes<L>),
    Plane { normal: V3<L>, height: L },
}

impl<L: Lanes> Form<L> {
    #[inline(always)]
    fn of(simd: L::Simd, core: &Core<'_>, site: &Site) -> Self {
        match *core {
            Core::Point(point) => Self::Point(V3::rounded(simd, site.point(point))),
            Core::Segment([from, to]) => {
                let to = V3::rounded(simd, site.point(to));
                Self::Segment([V3::rounded(simd, site.point(from)), to, to])
            }
            Core::Plane { point, normal } => {
                let height = L::broadcast(simd, L::round(normal.dot(point - site.origin) / site.unit));
                Self::Plane { normal: V3::rounded(simd, site.turn.inverse().transpose() * normal), height }
            }
            _ => Self::Cuboid(site.boxes(simd, &core.bounds())),
        }
    }
}

struct Probe<'q, 'v, L: Lanes> {
    form: Form<L>,
    frame: Frame<L>,
    query: Query<'q, 'v>,
    waiting: Waiting,
}

impl<L: Lanes> Seeker<L::Simd> for Probe<'_, '_, L> {
    #[inline(always)]
    fn limit(&self) -> f32 {
        self.query.limit
    }

    #[inline(always)]
    fn boxes(&mut self, node: &Node) -> f32x8<L::Simd> {
        let boxes = self.frame.boxes(node);
        self.frame.at_least(match &self.form {
            Form::Point(point) => kernel::point_box_gap(*point, &boxes),
            Form::Segment(ends) => kernel::triangle_box_gap(ends, &boxes),
            Form::Cuboid(cuboid) => kernel::boxes_gap(cuboid, &boxes),
            Form::Plane { normal, height } => (normal.dot(boxes.center) - *height).abs() - boxes.reach(*normal),
        })
    }

    #[inline(always)]
    fn triangles(&mut self, packet: &Packet) -> f32x8<L::Simd> {
        let triangles = self.frame.triangles(packet);
        let (offset, core) = match &self.form {
            Form::Point(point) => (kernel::point_triangle_offset(*point, &triangles), [*point; 3]),
            Form::Segment(ends) => (kernel::triangles_offset(ends, &triangles), *ends),
            Form::Cuboid(cuboid) => return self.frame.at_least(kernel::triangle_box_gap(&triangles, cuboid)),
            Form::Plane { normal, height } => {
                let heights = normal.along(&triangles);
                return self.frame.at_least((heights.least() - *height).max(*height - heights.greatest()));
            }
        };
        if self.query.seeks_nearest {
            self.query.limit = self.query.limit.min(self.frame.at_most(offset.square().sqrt()).reduce_min());
        }
        self.frame.at_least(kernel::gap_along(offset, &core, &triangles))
    }

    #[inline(always)]
    fn visit(&mut self, triangle: u32, key: f32) -> ControlFlow<()> {
        // The lanes bound the limit for these, so the exact test can wait until most candidates have lost.
        if !(self.query.seeks_nearest && matches!(self.form, Form::Point(_) | Form::Segment(_))) {
            return self.query.visit(triangle);
        }
        self.waiting.push((key, triangle));
        if self.waiting.len() == MOST_WAITING {
            self.query.visit_all(&mut self.waiting)
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Query<'_, '_> {
    #[inline(always)]
    fn visit(&mut self, triangle: u32) -> ControlFlow<()> {
        *self.flow = (self.visit)(triangle);
        self.limit = self.limit.min(self.placement.key((*self.flow)?));
        ControlFlow::Continue(())
    }

    fn visit_all(&mut self, waiting: &mut Waiting) -> ControlFlow<()> {
        waiting.drain(..).try_for_each(
            |(key, triangle)| if key <= self.limit { self.visit(triangle) } else { ControlFlow::Continue(()) },
        )
    }
}
