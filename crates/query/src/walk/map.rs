//! The moves from a tree's local frame into a step's: `p -> scale * (matrix p) + shift`.

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x4, f64x4};
use glam::{DMat3, DVec3, Mat3A, Vec3A, Vec4};
use obbtree_bvh::node::{Node, Packet, Rows};
use obbtree_sat::kernel::{Boxes, Corners, Lanes, Real, V3};

/// Of a wrapped box's half-extents: padding for the rounding of its axes.
const WRAP_PAD: f32 = 2e-5;

type Columns = [[f32; 4]; 3];

/// The move of the fast path. It takes one vector at a time, in four lanes.
#[derive(Clone, Copy, Default)]
pub(super) struct Affine {
    /// With the scale.
    columns: Columns,
    shift: [f32; 4],
    /// The nearest rotation, which turns the axes of boxes.
    rotation: Columns,
    /// Scales the half-extents, and adds to each a share of all three for what the rotation leaves out.
    growth: Columns,
    /// Whether no rotation is near, so that boxes become parallelepipeds.
    pub is_stretched: bool,
}

/// Two vectors times a factor, rounded.
#[inline(always)]
fn rounded<S: Simd>(simd: S, [a, b]: [DVec3; 2], factor: f64) -> [[f32; 4]; 2] {
    let (a, b) = (f64x4::load_array(simd, a.extend(0.0).into()), f64x4::load_array(simd, b.extend(0.0).into()));
    let (a, b) = simd.split_f32x8(simd.narrow_f64x4(a * factor, b * factor));
    [a.into(), b.into()]
}

#[inline(always)]
fn times<L: Lanes>(simd: L::Simd, columns: &Columns, [x, y, z]: &Rows, lane: usize) -> f32x4<L::Simd> {
    let sum = f32x4::load_array(simd, columns[0]) * x[lane];
    let sum = mul_add::<L>(f32x4::load_array(simd, columns[1]), y[lane], sum);
    mul_add::<L>(f32x4::load_array(simd, columns[2]), z[lane], sum)
}

impl Affine {
    /// `near` is a rotation, and the most that `matrix` takes any unit vector away from where that does.
    #[inline(always)]
    pub fn new(simd: impl Simd, matrix: DMat3, scale: f64, shift: DVec3, near: Option<(DMat3, f64)>) -> Self {
        let (rotation, deviation) = near.unwrap_or((matrix, 0.0));
        let [x, y] = rounded(simd, [matrix.x_axis, matrix.y_axis], scale);
        let [z, _] = rounded(simd, [matrix.z_axis; 2], scale);
        let [u, v] = rounded(simd, [rotation.x_axis, rotation.y_axis], 1.0);
        let [w, shift] = rounded(simd, [rotation.z_axis, shift], 1.0);
        let (own, pad) = (Vec4::splat(scale as f32), Vec4::splat((deviation * scale) as f32));
        let growth = [(Vec4::X * own + pad).into(), (Vec4::Y * own + pad).into(), (Vec4::Z * own + pad).into()];
        Self { columns: [x, y, z], shift, rotation: [u, v, w], growth, is_stretched: near.is_none() }
    }

    #[inline(always)]
    fn point<L: Lanes>(&self, simd: L::Simd, [x, y, z]: &Rows, lane: usize) -> [f32; 4] {
        let sum = mul_add::<L>(f32x4::load_array(simd, self.columns[0]), x[lane], f32x4::load_array(simd, self.shift));
        let sum = mul_add::<L>(f32x4::load_array(simd, self.columns[1]), y[lane], sum);
        mul_add::<L>(f32x4::load_array(simd, self.columns[2]), z[lane], sum).into()
    }

    /// Under a stretch, the result is yet to be [`wrapped`].
    #[inline(always)]
    pub fn one_box<L: Lanes>(&self, simd: L::Simd, node: &Node, lane: usize) -> [[f32; 4]; 5] {
        let [x, y, z] = &node.axes;
        [
            times::<L>(simd, &self.rotation, x, lane).into(),
            times::<L>(simd, &self.rotation, y, lane).into(),
            times::<L>(simd, &self.rotation, z, lane).into(),
            self.point::<L>(simd, &node.center, lane),
            times::<L>(simd, &self.growth, &node.half, lane).into(),
        ]
    }

    #[inline(always)]
    pub fn one_triangle<L: Lanes>(&self, simd: L::Simd, packet: &Packet, lane: usize) -> [[f32; 4]; 3] {
        let [p, q, r] = &packet.corners;
        [self.point::<L>(simd, p, lane), self.point::<L>(simd, q, lane), self.point::<L>(simd, r, lane)]
    }
}

/// A box around a parallelepiped. It keeps the broad face, and that face's longer edge.
#[inline(always)]
pub(super) fn wrapped([edges @ .., center, [a, b, c, _]]: [[f32; 4]; 5]) -> [[f32; 4]; 5] {
    let edge = |index: usize| Vec3A::from_vec4(edges[index].into());
    let (p, q, r) = (edge(0) * a, edge(1) * b, edge(2) * c);
    let long = Vec3A::select(p.dot_into_vec(p).cmpge(q.dot_into_vec(q)), edge(0), edge(1));
    let (x, y) = (long.normalize(), edge(0).cross(edge(1)).cross(long).normalize());
    let axes = Mat3A::from_cols(x, y, x.cross(y));
    let onto_axes = axes.transpose();
    let half = (onto_axes * p).abs() + (onto_axes * q).abs() + (onto_axes * r).abs();
    let half = half + half.dot_into_vec(Vec3A::splat(WRAP_PAD));
    let row = |vector: Vec3A| Vec4::from((vector, 0.0)).into();
    [row(x), row(y), row(axes.z_axis), center, row(half)]
}

/// Fused only where the walk's lanes are.
#[inline(always)]
fn mul_add<L: Lanes>(vector: f32x4<L::Simd>, factor: f32, term: f32x4<L::Simd>) -> f32x4<L::Simd> {
    if const { L::MAY_FUSE } { vector.mul_add(factor, term) } else { vector * factor + term }
}

/// The move of the general path.
#[derive(Clone, Copy)]
pub(super) struct Map {
    pub matrix: DMat3,
    pub scale: f64,
    pub shift: DVec3,
}

#[inline(always)]
fn constant<T: Real>(like: T, v: DVec3) -> V3<T> {
    V3([like.constant(v.x), like.constant(v.y), like.constant(v.z)])
}

fn column([x, y, z]: &Rows, lane: usize) -> V3<f64> {
    V3([x[lane].into(), y[lane].into(), z[lane].into()])
}

fn padded(V3([x, y, z]): V3<f64>) -> [f64; 4] {
    [x, y, z, 0.0]
}

impl Map {
    #[inline(always)]
    fn turn<T: Real>(&self, v: V3<T>) -> V3<T> {
        let (like, matrix) = (v.0[0], &self.matrix);
        v.along(&[constant(like, matrix.row(0)), constant(like, matrix.row(1)), constant(like, matrix.row(2))])
    }

    #[inline(always)]
    fn point<T: Real>(&self, p: V3<T>) -> V3<T> {
        self.turn(p).mul_add(p.0[0].constant(self.scale), constant(p.0[0], self.shift))
    }

    #[inline(never)]
    pub fn triangles<T: Real>(&self, [p, q, r]: Corners<T>) -> Corners<T> {
        [self.point(p), self.point(q), self.point(r)]
    }

    /// Boxes become parallelepipeds, and get new boxes around them.
    #[inline(never)]
    pub fn boxes<T: Real>(&self, boxes: Boxes<T>) -> Boxes<T> {
        let edges = [self.turn(boxes.axes[0]), self.turn(boxes.axes[1]), self.turn(boxes.axes[2])];
        let half = boxes.half * boxes.half.0[0].constant(self.scale);
        let moved = Boxes { axes: edges, center: self.point(boxes.center), half };
        // The first edge and the broad face are kept. `Xform` bars matrices so flat that a cross product is lost.
        let (x, z) = (edges[0] * edges[0].inverse_length(), edges[0].cross(edges[1]));
        let y = (z * z.inverse_length()).cross(x);
        let y = y * y.inverse_length();
        let axes = [x, y, x.cross(y)];
        Boxes { axes, half: V3([moved.reach(axes[0]), moved.reach(axes[1]), moved.reach(axes[2])]), ..moved }
    }

    pub fn one_box(&self, node: &Node, lane: usize) -> [[f64; 4]; 5] {
        let axes = node.axes.each_ref().map(|axis| column(axis, lane));
        let Boxes { axes: [x, y, z], center, half } =
            self.boxes(Boxes { axes, center: column(&node.center, lane), half: column(&node.half, lane) });
        [x, y, z, center, half].map(padded)
    }

    pub fn one_triangle(&self, packet: &Packet, lane: usize) -> [[f64; 4]; 3] {
        self.triangles(packet.corners.each_ref().map(|corner| column(corner, lane))).map(padded)
    }
}
