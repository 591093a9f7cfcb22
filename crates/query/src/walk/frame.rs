//! Brings stored boxes and triangles into the frame in which a step compares them.
//!
//! The fast path works in `f32`, in the local frame of the tree whose eight lanes are tested, so only the single
//! probe moves. The general path, for stretched poses and extreme ratios of size, moves both into A's frame in `f64`.

use fearless_simd::f32x8;
use glam::{DMat3, DVec3};
use obbtree_bvh::node::{Node, Packet};
use obbtree_sat::kernel::{Boxes, Corners, Lanes, V3};

/// The fast path's rotation may lengthen a vector by this share.
const FAST_SKEW: f64 = 1e-5;

/// `p -> scale * (rows p) + shift`.
#[derive(Clone, Copy)]
pub(crate) struct Map<T> {
    rows: [[T; 3]; 3],
    scale: T,
    shift: [T; 3],
}

#[inline(always)]
fn rounded<L: Lanes>(v: DVec3) -> [L::Scalar; 3] {
    [L::round(v.x), L::round(v.y), L::round(v.z)]
}

impl<T: Copy> Map<T> {
    #[inline(always)]
    pub fn new<L: Lanes<Scalar = T>>(matrix: DMat3, scale: f64, shift: DVec3) -> Self {
        let rows = [rounded::<L>(matrix.row(0)), rounded::<L>(matrix.row(1)), rounded::<L>(matrix.row(2))];
        Self { rows, scale: L::round(scale), shift: rounded::<L>(shift) }
    }

    #[inline(always)]
    fn turn<L: Lanes<Scalar = T>>(&self, simd: L::Simd, v: V3<L>) -> V3<L> {
        v.along(&[V3::splat(simd, self.rows[0]), V3::splat(simd, self.rows[1]), V3::splat(simd, self.rows[2])])
    }

    #[inline(always)]
    fn point<L: Lanes<Scalar = T>>(&self, simd: L::Simd, p: V3<L>) -> V3<L> {
        self.turn(simd, p).mul_add(L::broadcast(simd, self.scale), V3::splat(simd, self.shift))
    }

    #[inline(always)]
    pub fn triangles<L: Lanes<Scalar = T>>(&self, simd: L::Simd, [p, q, r]: Corners<L>) -> Corners<L> {
        [self.point(simd, p), self.point(simd, q), self.point(simd, r)]
    }

    /// Moves boxes. On the general path they become parallelepipeds, and get new boxes around them.
    #[inline(always)]
    pub fn boxes<L: Lanes<Scalar = T>>(&self, simd: L::Simd, boxes: Boxes<L>) -> Boxes<L> {
        let edges = [self.turn(simd, boxes.axes[0]), self.turn(simd, boxes.axes[1]), self.turn(simd, boxes.axes[2])];
        let half = boxes.half * L::broadcast(simd, self.scale);
        let moved = Boxes { axes: edges, center: self.point(simd, boxes.center), half };
        if !L::IS_F64 {
            return moved;
        }
        // The first edge and the broad face are kept. `Xform` bars matrices so flat that a cross product is lost.
        let (x, z) = (edges[0] * edges[0].inverse_length(), edges[0].cross(edges[1]));
        let y = (z * z.inverse_length()).cross(x);
        let y = y * y.inverse_length();
        let axes = [x, y, x.cross(y)];
        Boxes { axes, half: V3([moved.reach(axes[0]), moved.reach(axes[1]), moved.reach(axes[2])]), ..moved }
    }
}

/// The frame of a step that tests the lanes of one tree against a probe from the other.
#[derive(Clone, Copy)]
pub(crate) struct Frame<L: Lanes> {
    pub simd: L::Simd,
    pub(super) own: Map<L::Scalar>,
    pub(super) other: Map<L::Scalar>,
    pub(super) slack: L::Scalar,
    /// The factor and term that turn a length into a key.
    pub(super) to_key: [L::Scalar; 2],
}

impl<L: Lanes> Frame<L> {
    #[inline(always)]
    pub fn boxes(&self, node: &Node) -> Boxes<L> {
        let boxes = node.boxes(self.simd);
        if L::IS_F64 { self.own.boxes(self.simd, boxes) } else { boxes }
    }

    #[inline(always)]
    pub fn triangles(&self, packet: &Packet) -> Corners<L> {
        let triangles = packet.triangles(self.simd);
        if L::IS_F64 { self.own.triangles(self.simd, triangles) } else { triangles }
    }

    #[inline(always)]
    pub fn probe_box(&self, node: &Node, lane: usize) -> Boxes<L> {
        self.other.boxes(self.simd, node.one_box(self.simd, lane))
    }

    #[inline(always)]
    pub fn probe_triangle(&self, packet: &Packet, lane: usize) -> Corners<L> {
        self.other.triangles(self.simd, packet.one_triangle(self.simd, lane))
    }

    /// No gap is overstated by more than this.
    #[inline(always)]
    pub fn slack(&self) -> L {
        L::broadcast(self.simd, self.slack)
    }

    /// The key of what a computed gap is sure to be.
    #[inline(always)]
    pub fn at_least(&self, gap: L) -> f32x8<L::Simd> {
        self.key(gap.mul_add(gap.constant(if L::IS_F64 { 1.0 } else { 1.0 - FAST_SKEW }), -self.slack()))
    }

    /// The key of what a computed length is sure not to pass.
    #[inline(always)]
    pub fn at_most(&self, length: L) -> f32x8<L::Simd> {
        self.key(length.mul_add(length.constant(if L::IS_F64 { 1.0 } else { 1.0 + FAST_SKEW }), self.slack()))
    }

    /// On the fast path: a computed gap beyond this is sure to pass the length of a key.
    #[inline(always)]
    pub fn reach_of(&self, key: f32) -> L {
        L::broadcast(self.simd, L::round(f64::from(key) * (1.0 + 2.0 * FAST_SKEW) / self.to_key[0].into()))
            + self.slack()
    }

    #[inline(always)]
    fn key(&self, length: L) -> f32x8<L::Simd> {
        length.mul_add(L::broadcast(self.simd, self.to_key[0]), L::broadcast(self.simd, self.to_key[1])).narrow()
    }
}
