//! The boxes and triangles of both trees in one frame, eight at a time, for a guide to judge.

use super::flow::Part;
use glam::{DMat3, DVec3};
use obbtree_bvh::TreeView;
use obbtree_bvh::node::{PACKET, Rows};
use obbtree_geom::Xform;
use obbtree_sat::kernel::{Boxes, Corners, Lanes, V3};

/// Set in a [`Handle`] of a triangle.
const TRIANGLE: u32 = 1 << 31;

/// A lane of a node or of a packet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Handle(u32);

impl Handle {
    pub const ROOT: Self = Self(0);

    /// A lane of what `link` leads to. A link's mark of a packet is this one's of a triangle.
    #[inline(always)]
    pub fn new(link: u32, lane: usize) -> Self {
        Self(link & TRIANGLE | link << 3 | lane as u32)
    }

    #[inline(always)]
    pub fn is_triangle(self) -> bool {
        self.0 & TRIANGLE != 0
    }

    #[inline(always)]
    pub fn place(self) -> (usize, usize) {
        ((self.0 & !TRIANGLE) as usize / 8, self.0 as usize % 8)
    }
}

/// A's frame, moved to the smaller body and scaled to it, so that `f32` serves at any size and place.
#[derive(Clone, Copy)]
pub(crate) struct CloseUp {
    pub origin: DVec3,
    pub per_unit: f64,
}

impl CloseUp {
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

/// A tree, and the map from its stored coordinates to the close-up.
#[derive(Clone, Copy)]
pub(super) struct Placed<'t> {
    pub tree: TreeView<'t>,
    matrix: DMat3,
    origin: DVec3,
    scale: f64,
}

#[inline(always)]
fn spread<L: Lanes<Scalar = f32>>(simd: L::Simd, [x, y, z]: &Rows, lane: usize) -> V3<L> {
    V3::splat(simd, [x[lane], y[lane], z[lane]])
}

impl<'t> Placed<'t> {
    pub fn new(tree: TreeView<'t>, xform: &Xform, close_up: CloseUp) -> Self {
        let (unit, origin) = (tree.frame.unit * close_up.per_unit, xform.transform_point(tree.frame.center));
        Self { tree, matrix: xform.matrix() * unit, origin: close_up.point(origin), scale: xform.max_scale() * unit }
    }

    /// The square of a box's radius.
    #[inline(always)]
    pub fn bulk(&self, handle: Handle) -> f64 {
        let (index, lane) = handle.place();
        let [x, y, z] = &self.tree.nodes[index].half;
        f64::from(x[lane] * x[lane] + y[lane] * y[lane] + z[lane] * z[lane]) * self.scale * self.scale
    }

    /// All that `link` leads to, as stored.
    #[inline(always)]
    pub fn children<L: Lanes>(&self, simd: L::Simd, link: u32) -> Pieces<L> {
        match link & PACKET {
            0 => Pieces::Boxes(self.tree.nodes[link as usize].boxes(simd)),
            _ => Pieces::Triangles(self.tree.packets[(link & !PACKET) as usize].triangles(simd)),
        }
    }

    /// One piece in every lane, as stored.
    #[inline(always)]
    pub fn piece<L: Lanes<Scalar = f32>>(&self, simd: L::Simd, handle: Handle) -> Pieces<L> {
        let (index, lane) = handle.place();
        if handle.is_triangle() {
            let [p, q, r] = &self.tree.packets[index].corners;
            return Pieces::Triangles([spread(simd, p, lane), spread(simd, q, lane), spread(simd, r, lane)]);
        }
        let node = &self.tree.nodes[index];
        let [x, y, z] = &node.axes;
        let axes = [spread(simd, x, lane), spread(simd, y, lane), spread(simd, z, lane)];
        Pieces::Boxes(Boxes { axes, center: spread(simd, &node.center, lane), half: spread(simd, &node.half, lane) })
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

/// Balls around boxes or triangles in the close-up, and the means to look closer.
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
