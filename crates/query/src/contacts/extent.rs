//! The boxes and triangles of both trees in one frame, eight at a time, for a pruner to judge.

use crate::traversal::space::part::Part;
use glam::{DMat3, DVec3};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::Child;
use obbtree_geom::Xform;
use obbtree_sat::kernel::{Boxes, Corners, Lanes, V3};

/// A box or a triangle of a tree: `8 * index + lane` of its node or leaf, under the leaf bit of a [`Child`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Handle(u32);

const _: () = assert!(8 << Child::INDEX_BITS <= Child::LEAF_BIT);

impl Handle {
    pub const ROOT: Self = Self(0);

    #[inline(always)]
    pub fn new(child: Child, lane: usize) -> Self {
        Self(child.0 & Child::LEAF_BIT | child.0 << 3 | lane as u32)
    }

    #[inline(always)]
    pub fn is_triangle(self) -> bool {
        Child(self.0).is_leaf()
    }

    /// The index of its node or leaf, and its lane.
    #[inline(always)]
    pub fn place(self) -> (usize, usize) {
        (Child(self.0).index() / 8, self.0 as usize % 8)
    }
}

/// A's frame, moved to the smaller body and scaled to it, so that `f32` serves at any size and place.
#[derive(Clone, Copy)]
pub(crate) struct NormalizedFrame {
    pub origin: DVec3,
    pub per_unit: f64,
}

impl NormalizedFrame {
    #[inline(always)]
    pub fn point(&self, point: DVec3) -> DVec3 {
        (point - self.origin) * self.per_unit
    }
}

/// A box or a triangle in each lane.
pub(super) enum Pieces<L> {
    Boxes(Boxes<L>),
    Triangles(Corners<L>),
}

impl<L> Pieces<L> {
    #[inline(always)]
    fn part(&self) -> Part<'_, L> {
        match self {
            Self::Boxes(boxes) => Part::Box(boxes),
            Self::Triangles(corners) => Part::Triangle(corners),
        }
    }
}

/// A tree, and the map from its stored coordinates to the normalized frame.
#[derive(Clone, Copy)]
pub(super) struct Placed<'t> {
    pub tree: TreeView<'t>,
    matrix: DMat3,
    origin: DVec3,
    scale: f64,
}

impl<'t> Placed<'t> {
    pub fn new(tree: TreeView<'t>, xform: &Xform, normalized: NormalizedFrame) -> Self {
        let (unit, origin) = (tree.frame.unit * normalized.per_unit, xform.transform_point(tree.frame.center));
        Self { tree, matrix: xform.matrix() * unit, origin: normalized.point(origin), scale: xform.max_scale() * unit }
    }

    /// The square of a box's radius.
    #[inline(always)]
    pub fn squared_radius(&self, handle: Handle) -> f64 {
        let (index, lane) = handle.place();
        let [x, y, z] = &self.tree.nodes[index].half;
        f64::from(x[lane] * x[lane] + y[lane] * y[lane] + z[lane] * z[lane]) * self.scale * self.scale
    }

    /// The eight boxes or triangles of a node or leaf, as stored.
    #[inline(always)]
    pub fn children<L: Lanes>(&self, simd: L::Simd, child: Child) -> Pieces<L> {
        match child.is_leaf() {
            false => Pieces::Boxes(self.tree.nodes[child.index()].boxes(simd)),
            true => Pieces::Triangles(self.tree.leaves[child.index()].triangles(simd)),
        }
    }

    /// One piece in every lane, as stored.
    #[inline(always)]
    pub fn piece<L: Lanes<Scalar = f32>>(&self, simd: L::Simd, handle: Handle) -> Pieces<L> {
        let (index, lane) = handle.place();
        match handle.is_triangle() {
            false => Pieces::Boxes(self.tree.nodes[index].splat_box(simd, lane)),
            true => Pieces::Triangles(self.tree.leaves[index].splat_triangle(simd, lane)),
        }
    }

    #[inline(always)]
    pub fn extents<'e, L: Lanes>(&'e self, simd: L::Simd, pieces: &'e Pieces<L>) -> Extents<'e, L> {
        let (V3([x, y, z]), square) = pieces.part().ball();
        let center = V3::rounded(simd, self.matrix.x_axis) * x
            + V3::rounded(simd, self.matrix.y_axis) * y
            + (V3::rounded(simd, self.matrix.z_axis) * z + V3::rounded(simd, self.origin));
        Extents { center, radius: square.sqrt() * square.constant(self.scale), simd, placed: self, pieces }
    }
}

/// Balls around boxes or triangles in the normalized frame, which can also be projected exactly.
pub(crate) struct Extents<'e, L: Lanes> {
    pub center: V3<L>,
    pub radius: L,
    simd: L::Simd,
    placed: &'e Placed<'e>,
    pieces: &'e Pieces<L>,
}

impl<L: Lanes> Extents<'_, L> {
    /// How far each reaches past `point` along a unit direction.
    #[inline(always)]
    pub fn reach_past(&self, point: DVec3, direction: DVec3) -> L {
        let (own, base) = (self.placed.matrix.transpose() * direction, direction.dot(self.placed.origin - point));
        self.pieces.part().span(V3::rounded(self.simd, own))[1] + self.radius.constant(base)
    }
}
