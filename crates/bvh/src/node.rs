//! The layout of an [`ObbTree`](crate::ObbTree): nodes of eight boxes, and leaves of eight triangles.
//!
//! Coordinates are local: about the mesh's centre, and scaled by a power of two to a radius near 1.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{Simd, SimdBase, SimdMask, f32x8, mask32x8, u32x8};
use glam::{Mat4, Vec3A};
use obbtree_sat::kernel::{Boxes, Corners, Lanes, V3};

/// Marks a link to a packet. Other links lead to nodes.
pub const PACKET: u32 = 1 << 31;
/// The link of an unused lane. Node 0 holds the root's box in lane 0, and is nobody's child.
pub const NO_CHILD: u32 = 0;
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
    pub links: [u32; 8],
}

/// Up to eight triangles, lane by lane.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct Packet {
    pub corners: [Rows; 3],
    pub ids: [u32; 8],
}

const _: () = assert!(size_of::<Node>() == 512 && size_of::<Packet>() == 320);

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

    #[inline(always)]
    pub fn in_use<S: Simd>(&self, simd: S) -> mask32x8<S> {
        u32x8::load_array_ref(simd, &self.links).simd_ne(NO_CHILD)
    }

    /// A bit for each lane in use.
    #[inline(always)]
    pub fn used<S: Simd>(&self, simd: S) -> u32 {
        self.in_use(simd).to_bitmask() as u32
    }

    /// The lanes in use, with their links.
    pub fn children(&self) -> impl Iterator<Item = (usize, u32)> + use<> {
        self.links.into_iter().enumerate().filter(|&(_, link)| link != NO_CHILD)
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

impl Packet {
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
