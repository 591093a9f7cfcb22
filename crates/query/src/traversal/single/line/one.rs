//! The query of one line.

use super::kernels::{LineLanes, NEVER};
use super::local::{FARTHEST, Local};
use super::{Crossed, Line};
use crate::traversal::candidates::{Candidates, Visit};
use crate::traversal::dispatch::{self, Job};
use crate::traversal::single::traverse::{TreeQuery, traverse};
use crate::traversal::space::layers::for_each_layer;
use fearless_simd::{Simd, SimdBase, f32x8};
use obbtree_bvh::node::{Leaf, NO_TRIANGLE, Node};
use obbtree_bvh::{ObbTree, TreeView};
use obbtree_geom::Xform;
use obbtree_sat::kernel::{Lanes, Real};
use std::ops::ControlFlow;

impl Line {
    /// Visits every triangle that the line meets, and some others. The visitor gives the last `t` that still matters.
    #[inline]
    pub fn for_each_crossed(&self, mesh: &ObbTree, xform: &Xform, visit: Visit<'_, Crossed>) {
        _ = for_each_layer(mesh, self.max_t, |tree, max_t| self.cross(tree, xform, max_t, visit));
    }

    /// Inlined into the loop over layers, it would have the pose's inverse hoisted out of that, even for the identity.
    #[inline(never)]
    fn cross(&self, tree: TreeView<'_>, xform: &Xform, max_t: f64, visit: Visit<'_, Crossed>) -> ControlFlow<(), f64> {
        let Some(line) = &Local::new(self, tree.frame, xform) else { return ControlFlow::Continue(max_t) };
        let candidates = &mut Candidates::new(max_t, |t| line.bound_of(t), visit);
        dispatch::run_in_f32(tree.level, Cast { line, tree, seeks_first: self.seeks_first, candidates });
        candidates.finish()
    }
}

struct Cast<'c, 'v, K> {
    line: &'c Local,
    tree: TreeView<'c>,
    seeks_first: bool,
    candidates: &'c mut Candidates<'v, K, Crossed>,
}

impl<K: Fn(f64) -> f32> Job for Cast<'_, '_, K> {
    type Fast<S: Simd> = f32x8<S>;

    #[inline(always)]
    fn run<L: Lanes>(self, simd: L::Simd) {
        let Self { line, tree, seeks_first, candidates } = self;
        let line = LineLanes::new(simd, &line.rounded());
        traverse(simd, tree, &mut Caster { simd, line, seeks_first, sure: NO_TRIANGLE, candidates });
    }
}

struct Caster<'c, 'v, S: Simd, K> {
    simd: S,
    line: LineLanes<S>,
    seeks_first: bool,
    /// A triangle of the last leaf that the line surely meets.
    sure: u32,
    candidates: &'c mut Candidates<'v, K, Crossed>,
}

impl<S: Simd, K: Fn(f64) -> f32> TreeQuery<S> for Caster<'_, '_, S, K> {
    const IS_THIN: bool = true;

    #[inline(always)]
    fn limit(&self) -> f32 {
        self.candidates.limit
    }

    #[inline(always)]
    fn boxes(&mut self, node: &Node) -> f32x8<S> {
        self.line.boxes(node)
    }

    #[inline(always)]
    fn triangles(&mut self, leaf: &Leaf) -> f32x8<S> {
        let projected = self.line.project(leaf);
        if projected.misses_all() {
            return f32x8::splat(self.simd, NEVER as f32);
        }
        let [possible, sure] = self.line.hits(projected);
        let lane = sure.at_most(sure.constant(FARTHEST)).trailing_zeros() as usize;
        self.sure = leaf.ids.get(lane).copied().unwrap_or(NO_TRIANGLE);
        if self.seeks_first {
            self.candidates.lower_limit(sure.reduce_min());
        }
        possible
    }

    #[inline(always)]
    fn visit(&mut self, triangle: u32, lower_bound: f32) -> ControlFlow<()> {
        let crossed = Crossed { triangle, is_sure: triangle == self.sure };
        if self.seeks_first {
            self.candidates.visit_later(crossed, lower_bound)
        } else {
            self.candidates.visit(crossed)
        }
    }
}
