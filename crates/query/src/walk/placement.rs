//! Chooses the frames of a walk, and bounds their rounding.

use super::dispatch::shared;
use super::frame::Frame;
use super::map::{Affine, Map};
use glam::{DMat3, DVec3};
use obbtree_bvh::local::LocalFrame;
use obbtree_geom::{Xform, frobenius_norm};
use obbtree_sat::Obb;
use obbtree_sat::kernel::{Boxes, Lanes, V3};

/// Of the sizes and the offset. Storing and moving a point in `f32` costs under 11 roundings of 2^-24, which
/// `triangles_cross` needs three times over. A box test adds under 25 of its own.
pub(crate) const FAST_SLACK: f64 = 40.0 / (1 << 24) as f64;
/// Of the radii: the general path still reads corners that were rounded to `f32`, and needs that three times over.
const STORED_SLACK: f64 = 4.0 / (1 << 24) as f64;
/// Of the coordinates: the exact test sees B's vertices as rounded by their move in `f64`.
const MOVE_SLACK: f64 = 1e-14;

/// The fast path's rounding may change a length by this share.
const FAST_SKEW: f64 = 1e-5;
/// Drifts of a pose: up to the first the boxes' own padding covers it, and up to the second more padding does.
const NO_DRIFT: f64 = 2e-6;
const MOST_DRIFT: f64 = 4e-3;
/// Times the drift: how far a matrix, or its inverse, takes a unit vector from where the nearest rotation does.
const DEVIATION: f64 = 1.6;
/// Beyond this ratio of stretches, `f32` no longer finds a box around a stretched one.
const MOST_STRETCH: f64 = 1e3;
/// The fast path needs a tree's unit to be so many times its slack, and the bodies within so many radii.
const LEAST_SHARPNESS: f64 = 16.0;
const FARTHEST: f64 = 64.0;

/// Where a step's frame lies: it sees the point `p` of A's frame at `turn (p - origin) / unit`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Site {
    pub turn: DMat3,
    pub origin: DVec3,
    pub unit: f64,
    /// How far `turn` takes a unit vector from where a rotation would.
    pub deviation: f64,
}

impl Site {
    /// Inlined into AVX code, this takes a form of `vmovq` that older valgrinds cannot run.
    #[inline(never)]
    fn unturned(origin: DVec3, unit: f64) -> Self {
        Self { turn: DMat3::IDENTITY, origin, unit, deviation: 0.0 }
    }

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
        let rotation = if self.deviation > 0.0 { orthonormal(self.turn) } else { self.turn };
        let [x, y, z] = bounds.axes().map(|axis| rotation * axis);
        let half = (bounds.half_extents() + bounds.half_extents().element_sum() * (2.0 * FAST_SKEW + self.deviation))
            / self.unit;
        let axes = [V3::rounded(simd, x), V3::rounded(simd, y), V3::rounded(simd, z)];
        Boxes { axes, center: V3::rounded(simd, self.point(bounds.center())), half: V3::rounded(simd, half) }
    }
}

/// The rotation nearest to a matrix that has drifted, by two Newton steps.
fn orthonormal(matrix: DMat3) -> DMat3 {
    (0..2).fold(matrix, |matrix, _| matrix * (DMat3::IDENTITY * 1.5 - matrix.transpose() * matrix * 0.5))
}

/// A point in the local frame of a tree.
#[derive(Clone, Copy)]
pub(super) struct LocalPoint {
    pub place: DVec3,
    /// Turns a length of A's frame into a local one.
    pub per_unit: f64,
    /// A computed length and the true one are each at most the other plus the slack, times the stretch.
    pub slack: f64,
    pub stretch: f64,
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
        [factor, (FARTHEST - self.size() * factor).min(0.0)]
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

    /// Whether the fast path serves: the pose is nearly a similarity, and `f32` blurs neither the gap nor a tree.
    #[inline(always)]
    pub fn is_fast(&self, is_a_tree: bool) -> bool {
        let (scale, drift) = self.xform.scale_and_drift();
        let least_unit = if is_a_tree { self.a.unit.min(self.b.unit * scale) } else { self.b.unit * scale };
        drift <= MOST_DRIFT && LEAST_SHARPNESS * self.fast_slack() < least_unit && self.size() < FARTHEST * self.radii
    }

    /// The same for two trees and a walk that measures no lengths, which a stretch does not disturb.
    #[inline(always)]
    pub fn is_fast_for_overlap(&self) -> bool {
        self.is_fast(true) || {
            let shrinking = frobenius_norm(self.xform.matrix().inverse());
            shrinking * self.xform.max_scale() < MOST_STRETCH
                && LEAST_SHARPNESS * self.fast_slack() < self.a.unit.min(self.b.unit / shrinking)
        }
    }

    /// Gaps that differ by less than this may get the same key. It takes in the padding of small boxes.
    pub fn resolution(&self, is_fast: bool) -> f64 {
        if is_fast { 2.0 * self.fast_slack() } else { 0.5 * self.fast_slack() }
    }

    /// The bodies' distance in units of their radii.
    #[inline]
    pub fn remoteness(&self) -> f64 {
        self.size() / self.radii
    }

    /// The frames for the lanes of A and of B. On the fast path each is that tree's own. On the general path both
    /// are A's, about its centre, in units of the whole scene.
    #[inline(always)]
    pub fn frames<L: Lanes>(&self, simd: L::Simd) -> ([Frame<L>; 2], [Site; 2]) {
        shared!(simd, self.make_frames(simd))
    }

    #[inline(always)]
    fn make_frames<L: Lanes>(&self, simd: L::Simd) -> ([Frame<L>; 2], [Site; 2]) {
        let (Self { a, b, xform, offset, .. }, [factor, term]) = (*self, self.key_scale());
        let frame = |general: Option<[Map; 2]>, fast: Affine, slack: f64, unit: f64, skew: f64| Frame {
            simd,
            general,
            fast,
            slack: L::round(slack),
            stretch: [L::round(1.0 - skew), L::round(1.0 + skew)],
            to_key: [L::round(unit * factor), L::round(term)],
        };
        if L::IS_F64 {
            let (unit, scale) = (self.size(), xform.max_scale());
            let slack = (self.radii * STORED_SLACK + self.blur) / unit;
            let from_a = Map { matrix: DMat3::IDENTITY, scale: a.unit / unit, shift: DVec3::ZERO };
            let from_b =
                Map { matrix: xform.matrix() * (1.0 / scale), scale: b.unit * scale / unit, shift: offset / unit };
            let site = Site::unturned(a.center, unit);
            let frames =
                [[from_a, from_b], [from_b, from_a]].map(|maps| frame(Some(maps), Affine::default(), slack, unit, 0.0));
            return (frames, [site; 2]);
        }
        let ((scale, drift), slack) = (xform.scale_and_drift(), self.fast_slack());
        let (turn, b_unit) = (xform.matrix() * (1.0 / scale), b.unit * scale);
        let (per_a, per_b) = (1.0 / a.unit, 1.0 / b_unit);
        let back = xform.matrix().inverse() * scale;
        let (near, growth) = match drift {
            ..=NO_DRIFT => (Some((turn, 0.0)), 1.0),
            ..=MOST_DRIFT => (Some((orthonormal(turn), DEVIATION * drift)), 1.0),
            _ => (None, frobenius_norm(back)),
        };
        let from_b = Affine::new(simd, turn, b_unit * per_a, offset * per_a, near);
        let near_back = near.map(|(rotation, deviation)| (rotation.transpose(), deviation));
        let from_a = Affine::new(simd, back, a.unit * per_b, back * offset * -per_b, near_back);
        let deviation = near.map_or(0.0, |near| near.1);
        let frames = [
            frame(None, from_b, slack * per_a, a.unit, FAST_SKEW),
            frame(None, from_a, slack * per_b * growth, b_unit, FAST_SKEW + deviation),
        ];
        let a_site = Site::unturned(a.center, a.unit);
        (frames, [a_site, Site { turn: back, origin: a.center + offset, unit: b_unit, deviation }])
    }

    /// A's centre in B's local frame, on the fast path.
    #[inline(always)]
    pub(super) fn center_of_a(&self) -> LocalPoint {
        let (scale, drift) = self.xform.scale_and_drift();
        let per_unit = 1.0 / (self.b.unit * scale);
        let place = self.xform.matrix().inverse() * self.offset * (-per_unit * scale);
        let stretch = 1.0 / (1.0 - FAST_SKEW - DEVIATION * drift);
        LocalPoint { place, per_unit, slack: self.fast_slack() * per_unit, stretch }
    }

    /// Whether B is the larger.
    #[inline(always)]
    pub fn is_b_larger(&self) -> bool {
        self.radii > 2.0 * self.a.radius
    }
}
