//! The layout of an [`ObbTree`](crate::ObbTree): nodes of eight boxes, and leaves of eight triangles.
//!
//! Coordinates are local: about the mesh's centre, and scaled by a power of two to a radius near 1.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use glam::{Mat4, Vec3A};
use obbtree_geom::MAX_TRIANGLES;
use obbtree_sat::kernel::{Boxes, Corners, Lanes, V3};

/// The index of a node's child: another node, or a leaf if the top bit is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub struct Child(pub u32);

impl Child {
    pub const LEAF_BIT: u32 = 1 << 31;
    /// A tree has no more nodes or leaves than triangles, so an index needs only so many bits.
    pub const INDEX_BITS: u32 = 27;

    #[inline(always)]
    pub const fn node(index: u32) -> Self {
        Self(index)
    }

    #[inline(always)]
    pub const fn leaf(index: u32) -> Self {
        Self(index | Self::LEAF_BIT)
    }

    #[inline(always)]
    pub fn is_leaf(self) -> bool {
        self.0 & Self::LEAF_BIT != 0
    }

    /// Its place among the nodes, or among the leaves.
    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 & !Self::LEAF_BIT) as usize
    }
}

const _: () = assert!(MAX_TRIANGLES <= 1 << Child::INDEX_BITS && 1 << Child::INDEX_BITS <= Child::LEAF_BIT);

/// The child in an unused lane. Node 0 holds the root's box in lane 0, and is no node's child.
pub const NO_CHILD: Child = Child::node(0);
/// The id of an unused lane, whose corners repeat those of lane 0.
pub const NO_TRIANGLE: u32 = u32::MAX;
/// No tree has more levels. The builder stays under 41.
pub const MAX_DEPTH: usize = 48;

/// x, y and z, lane by lane.
pub type Rows = [[f32; 8]; 3];

/// The boxes of up to eight children, lane by lane.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Node {
    pub axes: [Rows; 3],
    pub center: Rows,
    pub half: Rows,
    pub children: [Child; 8],
}

/// Up to eight triangles, lane by lane.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Leaf {
    pub corners: [Rows; 3],
    pub ids: [u32; 8],
}

const _: () = assert!(size_of::<Node>() == 512 && size_of::<Leaf>() == 320);

/// One lane's box.
#[derive(Clone, Copy, Debug)]
pub struct LaneBox {
    pub axes: [Vec3A; 3],
    pub center: Vec3A,
    pub half: Vec3A,
}

#[inline(always)]
fn load<L: Lanes>(simd: L::Simd, [x, y, z]: &Rows) -> V3<L> {
    let rows = [f32x8::load_array_ref(simd, x), f32x8::load_array_ref(simd, y), f32x8::load_array_ref(simd, z)];
    V3([L::widen(rows[0]), L::widen(rows[1]), L::widen(rows[2])])
}

/// The vector in one lane of `rows`, in every lane.
#[inline(always)]
fn splat_lane<L: Lanes<Scalar = f32>>(simd: L::Simd, [x, y, z]: &Rows, lane: usize) -> V3<L> {
    V3::splat(simd, [x[lane], y[lane], z[lane]])
}

#[inline(always)]
fn column(rows: &Rows, lane: usize) -> Vec3A {
    Vec3A::new(rows[0][lane], rows[1][lane], rows[2][lane])
}

/// The x, y and z of four vectors.
#[inline(always)]
pub(crate) fn transposed([a, b, c, d]: [Vec3A; 4]) -> [[f32; 4]; 3] {
    let rows = Mat4::from_cols(a.extend(0.0), b.extend(0.0), c.extend(0.0), d.extend(0.0)).transpose();
    [rows.x_axis.into(), rows.y_axis.into(), rows.z_axis.into()]
}

#[inline]
fn set_column(rows: &mut Rows, lane: usize, value: Vec3A) {
    [rows[0][lane], rows[1][lane], rows[2][lane]] = value.to_array();
}

impl Node {
    /// All eight boxes.
    #[inline(always)]
    pub fn boxes<L: Lanes>(&self, simd: L::Simd) -> Boxes<L> {
        let axes = [load(simd, &self.axes[0]), load(simd, &self.axes[1]), load(simd, &self.axes[2])];
        Boxes { axes, center: load(simd, &self.center), half: load(simd, &self.half) }
    }

    /// One of the boxes, in every lane.
    #[inline(always)]
    pub fn splat_box<L: Lanes<Scalar = f32>>(&self, simd: L::Simd, lane: usize) -> Boxes<L> {
        let [x, y, z] = &self.axes;
        let axes = [splat_lane(simd, x, lane), splat_lane(simd, y, lane), splat_lane(simd, z, lane)];
        Boxes { axes, center: splat_lane(simd, &self.center, lane), half: splat_lane(simd, &self.half, lane) }
    }

    /// The bits of all eight child indices.
    #[inline(always)]
    pub fn child_lanes<S: Simd>(&self, simd: S) -> u32x8<S> {
        u32x8::load_array_ref(simd, bytemuck::cast_ref(&self.children))
    }

    #[inline(always)]
    pub fn in_use<S: Simd>(&self, simd: S) -> mask32x8<S> {
        self.child_lanes(simd).simd_ne(NO_CHILD.0)
    }

    /// A bit for each lane in use.
    #[inline(always)]
    pub fn used<S: Simd>(&self, simd: S) -> u32 {
        self.in_use(simd).to_bitmask() as u32
    }

    /// The lanes in use, with their children.
    pub fn used_children(&self) -> impl Iterator<Item = (usize, Child)> + use<> {
        self.children.into_iter().enumerate().filter(|&(_, child)| child != NO_CHILD)
    }

    #[inline]
    pub fn lane_box(&self, lane: usize) -> LaneBox {
        let axes = self.axes.each_ref().map(|axis| column(axis, lane));
        LaneBox { axes, center: column(&self.center, lane), half: column(&self.half, lane) }
    }

    #[inline]
    pub fn set_box(&mut self, lane: usize, lane_box: &LaneBox) {
        for (rows, axis) in self.axes.iter_mut().zip(lane_box.axes) {
            set_column(rows, lane, axis);
        }
        set_column(&mut self.center, lane, lane_box.center);
        set_column(&mut self.half, lane, lane_box.half);
    }
}

impl Leaf {
    /// The triangles `ids`, of which the first is in use.
    #[inline]
    pub fn gather(ids: [u32; 8], corners_of: impl Fn(u32) -> [Vec3A; 3]) -> Self {
        let mut corners = [[[0.0; 8]; 3]; 3];
        for at in [0, 4] {
            let mut four = [[Vec3A::ZERO; 4]; 3];
            for (lane, &id) in ids[at..at + 4].iter().enumerate() {
                [four[0][lane], four[1][lane], four[2][lane]] = corners_of(if id == NO_TRIANGLE { ids[0] } else { id });
            }
            for (rows, four) in corners.iter_mut().zip(four) {
                rows.iter_mut().zip(transposed(four)).for_each(|(row, four)| row[at..at + 4].copy_from_slice(&four));
            }
        }
        Self { corners, ids }
    }

    /// One of the triangles, in every lane.
    #[inline(always)]
    pub fn splat_triangle<L: Lanes<Scalar = f32>>(&self, simd: L::Simd, lane: usize) -> Corners<L> {
        let [p, q, r] = &self.corners;
        [splat_lane(simd, p, lane), splat_lane(simd, q, lane), splat_lane(simd, r, lane)]
    }

    /// All eight triangles.
    #[inline(always)]
    pub fn triangles<L: Lanes>(&self, simd: L::Simd) -> Corners<L> {
        [load(simd, &self.corners[0]), load(simd, &self.corners[1]), load(simd, &self.corners[2])]
    }

    #[inline(always)]
    pub fn in_use<S: Simd>(&self, simd: S) -> mask32x8<S> {
        u32x8::load_array_ref(simd, &self.ids).simd_ne(NO_TRIANGLE)
    }

    /// A bit for each lane in use.
    #[inline(always)]
    pub fn used<S: Simd>(&self, simd: S) -> u32 {
        self.in_use(simd).to_bitmask() as u32
    }
}
