//! The moves from a tree's local frame into a step's: `p -> scale * (matrix p) + translation`.

use fearless_simd::{Simd, SimdBase, SimdFloat, f32x4, f64x4};
use glam::{DMat3, DVec3, Vec4};
use obbtree_bvh::node::{Leaf, Node, Rows};
use obbtree_geom::frobenius_norm;
use obbtree_sat::kernel::{Boxes, Corners, Lanes, Parallelepiped, Real, V3};

type Columns = [[f32; 4]; 3];

/// The move of the fast path. It takes one vector at a time, in four lanes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Affine {
    /// With the scale.
    columns: Columns,
    translation: [f32; 4],
    /// The nearest rotation, which turns the axes of boxes.
    rotation: Columns,
    /// Scales the half-extents, and adds to each a share of all three for what the rotation leaves out.
    growth: Columns,
}

/// What a stretch needs beside its [`Affine`], whose `rotation` then turns a box's axes into the normals of a
/// [`Parallelepiped`].
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    /// Turns them into its edges.
    edges: Columns,
    edge_scale: f32,
    cross_scale: f32,
    /// Times the area that its half-extents give, this is about its true area.
    pub area_scale: f32,
}

impl Stretch {
    /// `inverse` is that of `matrix`. Both are scaled down by their norms, so that no axis grows longer than 1.
    #[inline]
    pub fn new([matrix, inverse]: [DMat3; 2], scale: f64, translation: DVec3) -> (Affine, Self) {
        let (norm, inverse_norm) = (frobenius_norm(matrix), frobenius_norm(inverse));
        let column = |vector: DVec3| vector.as_vec3().extend(0.0).to_array();
        let columns = |own: DMat3, factor: f64| [0, 1, 2].map(|axis| column(own.col(axis) * factor));
        let affine = Affine {
            columns: columns(matrix, scale),
            translation: column(translation),
            rotation: columns(inverse.transpose(), 1.0 / inverse_norm),
            growth: columns(DMat3::IDENTITY, scale / inverse_norm),
        };
        let cross_scale = matrix.determinant().abs() * inverse_norm * inverse_norm / norm;
        let stretch = Self {
            edges: columns(matrix, 1.0 / norm),
            edge_scale: (norm * inverse_norm) as f32,
            cross_scale: cross_scale as f32,
            area_scale: (cross_scale * norm * inverse_norm * (1.0 / 3.0_f64.sqrt())) as f32,
        };
        (affine, stretch)
    }

    /// `slabs` is the box in a lane of a node, as its [`Affine`] moved it.
    #[inline(always)]
    pub fn parallelepiped<L: Lanes>(
        &self,
        simd: L::Simd,
        slabs: Boxes<L>,
        node: &Node,
        lane: usize,
    ) -> Parallelepiped<L> {
        let mut edges = slabs.axes;
        for (edge, axis) in edges.iter_mut().zip(&node.axes) {
            let [x, y, z, _]: [f32; 4] = times::<L>(simd, &self.edges, axis, lane).into();
            *edge = V3::splat(simd, [L::round(x.into()), L::round(y.into()), L::round(z.into())]);
        }
        let like = slabs.half.0[0];
        let (edge_scale, cross_scale) = (like.constant(self.edge_scale.into()), like.constant(self.cross_scale.into()));
        Parallelepiped { slabs, edges, edge_scale, cross_scale }
    }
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
    /// `rotation` is near `matrix`, and `deviation` the most by which they part a unit vector.
    #[inline(always)]
    pub fn new(
        simd: impl Simd,
        matrix: DMat3,
        scale: f64,
        translation: DVec3,
        (rotation, deviation): (DMat3, f64),
    ) -> Self {
        let [x, y] = rounded(simd, [matrix.x_axis, matrix.y_axis], scale);
        let [z, _] = rounded(simd, [matrix.z_axis; 2], scale);
        let [u, v] = rounded(simd, [rotation.x_axis, rotation.y_axis], 1.0);
        let [w, translation] = rounded(simd, [rotation.z_axis, translation], 1.0);
        let (own, pad) = (Vec4::splat(scale as f32), Vec4::splat((deviation * scale) as f32));
        let growth = [(Vec4::X * own + pad).into(), (Vec4::Y * own + pad).into(), (Vec4::Z * own + pad).into()];
        Self { columns: [x, y, z], translation, rotation: [u, v, w], growth }
    }

    #[inline(always)]
    fn point<L: Lanes>(&self, simd: L::Simd, [x, y, z]: &Rows, lane: usize) -> [f32; 4] {
        let sum =
            mul_add::<L>(f32x4::load_array(simd, self.columns[0]), x[lane], f32x4::load_array(simd, self.translation));
        let sum = mul_add::<L>(f32x4::load_array(simd, self.columns[1]), y[lane], sum);
        mul_add::<L>(f32x4::load_array(simd, self.columns[2]), z[lane], sum).into()
    }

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
    pub fn one_triangle<L: Lanes>(&self, simd: L::Simd, leaf: &Leaf, lane: usize) -> [[f32; 4]; 3] {
        let [p, q, r] = &leaf.corners;
        [self.point::<L>(simd, p, lane), self.point::<L>(simd, q, lane), self.point::<L>(simd, r, lane)]
    }
}

/// Fused only where the traversal's lanes are.
#[inline(always)]
fn mul_add<L: Lanes>(vector: f32x4<L::Simd>, factor: f32, term: f32x4<L::Simd>) -> f32x4<L::Simd> {
    if const { L::MAY_FUSE } { vector.mul_add(factor, term) } else { vector * factor + term }
}

/// The move of the general path.
#[derive(Clone, Copy)]
pub(crate) struct Map {
    pub matrix: DMat3,
    pub scale: f64,
    pub translation: DVec3,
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
    fn rotation<T: Real>(&self, v: V3<T>) -> V3<T> {
        let (like, matrix) = (v.0[0], &self.matrix);
        v.along(&[constant(like, matrix.row(0)), constant(like, matrix.row(1)), constant(like, matrix.row(2))])
    }

    #[inline(always)]
    fn point<T: Real>(&self, p: V3<T>) -> V3<T> {
        self.rotation(p).mul_add(p.0[0].constant(self.scale), constant(p.0[0], self.translation))
    }

    #[inline(never)]
    pub fn triangles<T: Real>(&self, [p, q, r]: Corners<T>) -> Corners<T> {
        [self.point(p), self.point(q), self.point(r)]
    }

    /// Boxes become parallelepipeds, and get new boxes around them.
    #[inline(never)]
    pub fn boxes<T: Real>(&self, boxes: Boxes<T>) -> Boxes<T> {
        let edges = [self.rotation(boxes.axes[0]), self.rotation(boxes.axes[1]), self.rotation(boxes.axes[2])];
        let half = boxes.half * boxes.half.0[0].constant(self.scale);
        // `Xform` refuses matrices so flat that two edges become parallel.
        Boxes { axes: edges, center: self.point(boxes.center), half }.around_parallelepiped()
    }

    pub fn one_box(&self, node: &Node, lane: usize) -> [[f64; 4]; 5] {
        let axes = node.axes.each_ref().map(|axis| column(axis, lane));
        let Boxes { axes: [x, y, z], center, half } =
            self.boxes(Boxes { axes, center: column(&node.center, lane), half: column(&node.half, lane) });
        [x, y, z, center, half].map(padded)
    }

    pub fn one_triangle(&self, leaf: &Leaf, lane: usize) -> [[f64; 4]; 3] {
        self.triangles(leaf.corners.each_ref().map(|corner| column(corner, lane))).map(padded)
    }
}
