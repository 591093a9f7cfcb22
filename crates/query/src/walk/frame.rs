//! Brings stored boxes and triangles into the frame in which a step compares them.
//!
//! The fast path works in `f32`, in the local frame of the tree whose eight lanes are tested, so only the single
//! probe moves. The general path, for stretched poses and extreme ratios of size, moves both into A's frame in `f64`.

use glam::{DMat3, DVec3};
use obbtree_bvh::local::LocalFrame;
use obbtree_bvh::node::{Node, Packet};
use obbtree_geom::Xform;
use obbtree_sat::kernel::{Boxes, Corners, Lanes, Real, V3};

/// Of the sizes and the offset. Storing and moving a point in `f32` costs under 11 roundings of 2^-24, which
/// `triangles_cross` needs three times over. A box test adds under 16 of its own.
pub(crate) const FAST_SLACK: f64 = 40.0 / (1 << 24) as f64;
/// Of the radii: the general path still reads corners that were rounded to `f32`, and needs that three times over.
const STORED_SLACK: f64 = 4.0 / (1 << 24) as f64;
/// Of the coordinates: the exact test sees B's vertices as rounded by their move in `f64`.
const MOVE_SLACK: f64 = 1e-14;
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
    own: Map<L::Scalar>,
    other: Map<L::Scalar>,
    slack: L::Scalar,
    /// This frame's unit of length, in A's frame.
    pub unit: f64,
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

    /// What a computed gap is sure to be.
    #[inline(always)]
    pub fn at_least(&self, gap: L) -> L {
        if L::IS_F64 { gap - self.slack() } else { gap.mul_add(gap.constant(1.0 - FAST_SKEW), -self.slack()) }
    }

    /// What a computed length is sure not to pass.
    #[inline(always)]
    pub fn at_most(&self, length: L) -> L {
        if L::IS_F64 { length + self.slack() } else { length.mul_add(length.constant(1.0 + FAST_SKEW), self.slack()) }
    }
}

/// How B's local frame lies in A's.
pub(crate) struct Placement<'p> {
    a: &'p LocalFrame,
    b: &'p LocalFrame,
    xform: &'p Xform,
    /// From A's centre to B's.
    pub offset: DVec3,
    /// The sum of the radii, in A's frame.
    pub radii: f64,
    move_slack: f64,
}

impl<'p> Placement<'p> {
    #[inline(always)]
    pub fn new(a: &'p LocalFrame, b: &'p LocalFrame, xform: &'p Xform) -> Self {
        let (scale, offset) = (xform.max_scale(), xform.transform_point(b.center) - a.center);
        let radii = a.radius + b.radius * scale;
        let coordinates = a.center.abs() + b.center.abs() * scale + xform.translation().abs();
        Self { a, b, xform, offset, radii, move_slack: (coordinates.element_sum() + radii) * MOVE_SLACK }
    }

    /// Whether the bounding spheres are more than `margin` apart.
    #[inline(always)]
    pub fn is_beyond(&self, margin: f64) -> bool {
        self.offset.length_squared() > ((self.radii + self.move_slack + margin) * (1.0 + 1e-14)).powi(2)
    }

    #[inline(always)]
    pub fn size(&self) -> f64 {
        self.radii + self.offset.length()
    }

    /// The fast path's frames, for the lanes of A and of B, unless `f32` would blur the smaller tree or the gap.
    #[inline(always)]
    pub fn fast<L: Lanes>(&self, simd: L::Simd) -> Option<[Frame<L>; 2]> {
        let (scale, size) = (self.xform.uniform_scale()?, self.size());
        let (slack, a_unit, b_unit) = (size * FAST_SLACK + self.move_slack, self.a.unit, self.b.unit * scale);
        if 16.0 * slack > a_unit.min(b_unit) || size > 64.0 * self.radii {
            return None;
        }
        let (per_a, per_b) = (1.0 / a_unit, 1.0 / b_unit);
        let turn = self.xform.matrix() * (1.0 / scale);
        // One Newton step from the transpose gives the inverse to 1e-11.
        let back = (DMat3::IDENTITY * 2.0 - turn.transpose() * turn) * turn.transpose();
        let from_b = Map::new::<L>(turn, b_unit * per_a, self.offset * per_a);
        let from_a = Map::new::<L>(back, a_unit * per_b, back * self.offset * -per_b);
        Some([
            Frame { simd, own: from_a, other: from_b, slack: L::round(slack * per_a), unit: a_unit },
            Frame { simd, own: from_b, other: from_a, slack: L::round(slack * per_b), unit: b_unit },
        ])
    }

    /// The general path's frames: both are A's, about its centre, in units of the whole scene.
    #[inline(always)]
    pub fn general<L: Lanes>(&self, simd: L::Simd) -> [Frame<L>; 2] {
        let (unit, scale) = (self.size(), self.xform.max_scale());
        let slack = L::round((self.radii * STORED_SLACK + self.move_slack) / unit);
        let from_a = Map::new::<L>(DMat3::IDENTITY, self.a.unit / unit, DVec3::ZERO);
        let from_b = Map::new::<L>(self.xform.matrix() * (1.0 / scale), self.b.unit * scale / unit, self.offset / unit);
        [Frame { simd, own: from_a, other: from_b, slack, unit }, Frame { simd, own: from_b, other: from_a, slack, unit }]
    }
}
