//! Brings stored boxes and triangles into the frame in which a step compares them.
//!
//! The fast path works in `f32`, in the local frame of the tree whose eight lanes are tested, so only the single
//! probe moves. The general path, for lengths under a stretch and for extreme ratios of size,
//! moves both into A's frame in `f64`.

use super::map::{Affine, Map};
use crate::traversal::dispatch::shared;
use fearless_simd::f32x8;
use obbtree_bvh::node::{Leaf, Node};
use obbtree_sat::kernel::{Boxes, Corners, Lanes, V3};

/// One box or triangle after its move: three axes, the centre and the half-extents, or three corners.
#[derive(Clone, Copy)]
pub(crate) struct Moved<L: Lanes>(pub [[L::Scalar; 4]; 5]);

impl<L: Lanes> Moved<L> {
    #[inline(always)]
    fn spread(&self, simd: L::Simd, row: usize) -> V3<L> {
        let [x, y, z, _] = self.0[row];
        V3::splat(simd, [x, y, z])
    }

    #[inline(always)]
    pub fn as_triangle(&self, simd: L::Simd) -> Corners<L> {
        [self.spread(simd, 0), self.spread(simd, 1), self.spread(simd, 2)]
    }

    #[inline(always)]
    pub fn as_box(&self, simd: L::Simd) -> Boxes<L> {
        Boxes { axes: self.as_triangle(simd), center: self.spread(simd, 3), half: self.spread(simd, 4) }
    }

    #[inline(always)]
    fn of<T: Copy + Into<f64>, const N: usize>(rows: [[T; 4]; N]) -> Self {
        let mut moved = Self([[L::round(0.0); 4]; 5]);
        for (own, row) in moved.0.iter_mut().zip(rows) {
            for (own, number) in own.iter_mut().zip(row) {
                *own = L::round(number.into());
            }
        }
        moved
    }
}

/// The frame of a step that tests the lanes of one tree against a probe from the other.
#[derive(Clone, Copy)]
pub(crate) struct Frame<L: Lanes> {
    pub simd: L::Simd,
    /// On the general path, the moves of the lanes and of the probe.
    pub(crate) general: Option<[Map; 2]>,
    /// On the fast path, the move of the probe.
    pub(crate) fast: Affine,
    pub(crate) slack: L::Scalar,
    /// A length in this frame, times these, is at most and at least the true one.
    pub(crate) stretch: [L::Scalar; 2],
    /// The factor and term that scale a length to the units of lower bounds.
    pub(crate) bound_scale: [L::Scalar; 2],
}

impl<L: Lanes> Frame<L> {
    #[inline(always)]
    fn general(&self) -> Option<&[Map; 2]> {
        if const { L::IS_F64 } { self.general.as_ref() } else { None }
    }

    #[inline(always)]
    pub fn boxes(&self, node: &Node) -> Boxes<L> {
        let boxes = node.boxes(self.simd);
        if const { L::IS_F64 }
            && let Some([own, _]) = self.general()
        {
            own.boxes(boxes)
        } else {
            boxes
        }
    }

    #[inline(always)]
    pub fn triangles(&self, leaf: &Leaf) -> Corners<L> {
        self.placed(leaf.triangles(self.simd))
    }

    /// From triangles as they are stored.
    #[inline(always)]
    pub(crate) fn placed(&self, triangles: Corners<L>) -> Corners<L> {
        if const { L::IS_F64 }
            && let Some([own, _]) = self.general()
        {
            own.triangles(triangles)
        } else {
            triangles
        }
    }

    #[inline(always)]
    pub(crate) fn move_box(&self, node: &Node, lane: usize) -> Moved<L> {
        shared!(self.simd, {
            match self.general() {
                Some([_, other]) => Moved::of(other.one_box(node, lane)),
                None => Moved::of(self.fast.one_box::<L>(self.simd, node, lane)),
            }
        })
    }

    #[inline(always)]
    pub(crate) fn move_triangle(&self, leaf: &Leaf, lane: usize) -> Moved<L> {
        shared!(self.simd, {
            match self.general() {
                Some([_, other]) => Moved::of(other.one_triangle(leaf, lane)),
                None => Moved::of(self.fast.one_triangle::<L>(self.simd, leaf, lane)),
            }
        })
    }

    /// No gap is overstated by more than this.
    #[inline(always)]
    pub fn slack(&self) -> L {
        L::broadcast(self.simd, self.slack)
    }

    /// A lower bound on the true gap, from a computed one.
    #[inline(always)]
    pub fn at_least(&self, gap: L) -> f32x8<L::Simd> {
        self.bound_of(gap.mul_add(L::broadcast(self.simd, self.stretch[0]), -self.slack()))
    }

    /// An upper bound on the true length, from a computed one.
    #[inline(always)]
    pub fn at_most(&self, length: L) -> f32x8<L::Simd> {
        self.bound_of(length.mul_add(L::broadcast(self.simd, self.stretch[1]), self.slack()))
    }

    /// On the fast path: the computed gap beyond which the true one surely exceeds a limit.
    #[inline(always)]
    pub fn reach_of(&self, lower_bound: f32) -> L {
        L::broadcast(
            self.simd,
            L::round(f64::from(lower_bound) / (self.bound_scale[0].into() * self.stretch[0].into())),
        ) + self.slack()
    }

    #[inline(always)]
    fn bound_of(&self, length: L) -> f32x8<L::Simd> {
        length
            .mul_add(L::broadcast(self.simd, self.bound_scale[0]), L::broadcast(self.simd, self.bound_scale[1]))
            .narrow()
    }
}
