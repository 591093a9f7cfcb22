//! Chooses the frames of a walk, and bounds their rounding.

use super::frame::Frame;
use super::map::{Map, Rigid};
use glam::{DMat3, DVec3};
use obbtree_bvh::local::LocalFrame;
use obbtree_geom::Xform;
use obbtree_sat::Obb;
use obbtree_sat::kernel::{Boxes, Lanes, V3};

/// Of the sizes and the offset. Storing and moving a point in `f32` costs under 11 roundings of 2^-24, which
/// `triangles_cross` needs three times over. A box test adds under 16 of its own.
pub(crate) const FAST_SLACK: f64 = 40.0 / (1 << 24) as f64;
/// Of the radii: the general path still reads corners that were rounded to `f32`, and needs that three times over.
const STORED_SLACK: f64 = 4.0 / (1 << 24) as f64;
/// Of the coordinates: the exact test sees B's vertices as rounded by their move in `f64`.
const MOVE_SLACK: f64 = 1e-14;

/// Where a step's frame lies: it sees the point `p` of A's frame at `turn (p - origin) / unit`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Site {
    pub turn: DMat3,
    pub origin: DVec3,
    pub unit: f64,
}

impl Site {
    #[inline(always)]
    pub fn vector(&self, vector: DVec3) -> DVec3 {
        self.turn * vector * (1.0 / self.unit)
    }

    #[inline(always)]
    pub fn point(&self, point: DVec3) -> DVec3 {
        self.vector(point - self.origin)
    }

    /// A box in every lane. As in a tree's own boxes, the padding covers the skew of the frame.
    #[inline(always)]
    pub fn boxes<L: Lanes>(&self, simd: L::Simd, bounds: &Obb) -> Boxes<L> {
        let [x, y, z] = bounds.axes().map(|axis| self.turn * axis);
        let half = (bounds.half_extents() + bounds.half_extents().element_sum() * 2e-5) / self.unit;
        let axes = [V3::rounded(simd, x), V3::rounded(simd, y), V3::rounded(simd, z)];
        Boxes { axes, center: V3::rounded(simd, self.point(bounds.center())), half: V3::rounded(simd, half) }
    }
}

/// How B's local frame lies in A's.
#[derive(Clone, Copy)]
pub(crate) struct Placement<'p> {
    a: &'p LocalFrame,
    b: &'p LocalFrame,
    xform: &'p Xform,
    /// From A's centre to B's.
    offset: DVec3,
    /// The sum of the radii, in A's frame.
    radii: f64,
    /// Lengths in A's frame are blurred by this much even in `f64`.
    pub blur: f64,
}

impl<'p> Placement<'p> {
    #[inline(always)]
    pub fn new(a: &'p LocalFrame, b: &'p LocalFrame, xform: &'p Xform) -> Self {
        let (scale, offset) = (xform.max_scale(), xform.transform_point(b.center) - a.center);
        let radii = a.radius + b.radius * scale;
        let coordinates = a.center.abs() + b.center.abs() * scale + xform.translation().abs();
        Self { a, b, xform, offset, radii, blur: (coordinates.element_sum() + radii) * MOVE_SLACK }
    }

    /// Whether the bounding spheres are more than `margin` apart.
    #[inline(always)]
    pub fn is_beyond(&self, margin: f64) -> bool {
        self.offset.length_squared() > ((self.radii + self.blur + margin) * (1.0 + 1e-14)).powi(2)
    }

    #[inline(always)]
    fn size(&self) -> f64 {
        self.radii + self.offset.length()
    }

    /// The factor and term that turn a length into a key. Far apart, keys count from near the spheres' gap, so
    /// that `f32` still tells them apart.
    #[inline(always)]
    fn key_scale(&self) -> [f64; 2] {
        let factor = 1.0 / (self.radii + self.blur);
        [factor, (64.0 - self.size() * factor).min(0.0)]
    }

    /// The key of a length in A's frame. Rounding keeps order, so a smaller length never gets a larger key.
    #[inline]
    pub fn key(&self, length: f64) -> f32 {
        let [factor, term] = self.key_scale();
        ((length * factor + term) as f32).min(f32::MAX)
    }

    /// The length of a key.
    #[inline]
    pub fn length(&self, key: f32) -> f64 {
        let [factor, term] = self.key_scale();
        (f64::from(key) - term) / factor
    }

    #[inline(always)]
    fn fast_slack(&self) -> f64 {
        self.size() * FAST_SLACK + self.blur
    }

    /// Whether the fast path serves: the pose is a similarity, and `f32` blurs neither the gap nor a tree.
    #[inline(always)]
    pub fn is_fast(&self, is_a_tree: bool) -> bool {
        let b_unit = self.b.unit * self.xform.uniform_scale().unwrap_or(0.0);
        let least_unit = if is_a_tree { self.a.unit.min(b_unit) } else { b_unit };
        16.0 * self.fast_slack() < least_unit && self.size() < 64.0 * self.radii
    }

    /// The frames for the lanes of A and of B. On the fast path each is that tree's own. On the general path both
    /// are A's, about its centre, in units of the whole scene.
    #[inline(always)]
    pub fn frames<L: Lanes>(&self, simd: L::Simd) -> ([Frame<L>; 2], [Site; 2]) {
        let (Self { a, b, xform, offset, .. }, [factor, term]) = (*self, self.key_scale());
        let frame = |general: Option<[Map; 2]>, fast: Rigid, slack: f64, unit: f64| Frame {
            simd,
            general,
            fast,
            slack: L::round(slack),
            to_key: [L::round(unit * factor), L::round(term)],
        };
        if L::IS_F64 {
            let (unit, scale) = (self.size(), xform.max_scale());
            let slack = (self.radii * STORED_SLACK + self.blur) / unit;
            let from_a = Map { matrix: DMat3::IDENTITY, scale: a.unit / unit, shift: DVec3::ZERO };
            let from_b =
                Map { matrix: xform.matrix() * (1.0 / scale), scale: b.unit * scale / unit, shift: offset / unit };
            let site = Site { turn: DMat3::IDENTITY, origin: a.center, unit };
            let frames =
                [[from_a, from_b], [from_b, from_a]].map(|maps| frame(Some(maps), Rigid::default(), slack, unit));
            return (frames, [site; 2]);
        }
        let (scale, slack) = (xform.uniform_scale().unwrap_or(1.0), self.fast_slack());
        let (turn, b_unit) = (xform.matrix() * (1.0 / scale), b.unit * scale);
        let (per_a, per_b) = (1.0 / a.unit, 1.0 / b_unit);
        // One Newton step from the transpose gives the inverse to 1e-11.
        let back = (DMat3::IDENTITY * 2.0 - turn.transpose() * turn) * turn.transpose();
        let from_b = Rigid::new(turn, b_unit * per_a, offset * per_a);
        let from_a = Rigid::new(back, a.unit * per_b, back * offset * -per_b);
        let a_site = Site { turn: DMat3::IDENTITY, origin: a.center, unit: a.unit };
        let b_site = Site { turn: back, origin: a.center + offset, unit: b_unit };
        ([frame(None, from_b, slack * per_a, a.unit), frame(None, from_a, slack * per_b, b_unit)], [a_site, b_site])
    }

    /// Whether B is the larger.
    #[inline(always)]
    pub fn is_b_larger(&self) -> bool {
        self.radii > 2.0 * self.a.radius
    }
}
