//! Chooses the frames of a traversal, and works out their slack from [`obbtree_geom::error_bounds`].

use super::frame::Frame;
use super::map::{Affine, Map, Stretch};
use crate::traversal::dispatch::shared;
use glam::{DMat3, DVec3};
use obbtree_bvh::local::LocalFrame;
use obbtree_geom::error_bounds::{
    DEVIATION_PER_DRIFT, FAST_SKEW, FAST_SLACK, MAX_DRIFT, MOVE_SLACK, QUERY_BOX_PAD, SIMILARITY_DRIFT, STORED_SLACK,
    STRETCH_SLACKS,
};
use obbtree_geom::{Xform, frobenius_norm};
use obbtree_sat::Obb;
use obbtree_sat::kernel::{Boxes, Lanes, V3};

/// Beyond this ratio of stretches, `f32` no longer finds a box around a stretched one.
const MAX_STRETCH: f64 = 1e3;
/// The fast path needs a tree's unit to be at least so many times the slack.
const MIN_RESOLUTION: f64 = 16.0;
/// It also needs the bodies to be within so many times their radii of each other.
const FARTHEST: f64 = 64.0;

/// Where a step's frame lies: it sees the point `p` of A's frame at `rotation (p - origin) / unit`.
#[derive(Clone, Copy, Default)]
pub(crate) struct FramePose {
    pub rotation: DMat3,
    pub origin: DVec3,
    pub unit: f64,
    /// How far `rotation` takes a unit vector from where a rotation would.
    pub deviation: f64,
}

impl FramePose {
    /// Inlined into AVX code, this takes a form of `vmovq` that older valgrinds cannot run.
    #[inline(never)]
    fn unrotated(origin: DVec3, unit: f64) -> Self {
        Self { rotation: DMat3::IDENTITY, origin, unit, deviation: 0.0 }
    }

    #[inline(always)]
    pub fn vector(&self, vector: DVec3) -> DVec3 {
        self.rotation * vector * (1.0 / self.unit)
    }

    #[inline(always)]
    pub fn point(&self, point: DVec3) -> DVec3 {
        self.vector(point - self.origin)
    }

    /// A box in every lane. As in a tree's own boxes, the padding covers the skew of the frame.
    #[inline(always)]
    pub fn boxes<L: Lanes>(&self, simd: L::Simd, bounds: &Obb) -> Boxes<L> {
        let rotation = if self.deviation > 0.0 { orthonormal(self.rotation) } else { self.rotation };
        let [x, y, z] = bounds.axes().map(|axis| rotation * axis);
        let half = (bounds.half_extents() + bounds.half_extents().element_sum() * (QUERY_BOX_PAD + self.deviation))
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
pub(crate) struct LocalPoint {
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
    /// The error bound of a length in A's frame, even in `f64`.
    pub error_bound: f64,
}

impl<'p> Placement<'p> {
    #[inline(always)]
    pub fn new(a: &'p LocalFrame, b: &'p LocalFrame, xform: &'p Xform) -> Self {
        let (scale, offset) = (xform.max_scale(), xform.transform_point(b.center) - a.center);
        let radii = a.radius + b.radius * scale;
        let coordinates = a.center.abs() + b.center.abs() * scale + xform.translation().abs();
        Self { a, b, xform, offset, radii, error_bound: (coordinates.element_sum() + radii) * MOVE_SLACK }
    }

    /// Whether the bounding spheres are more than `margin` apart.
    #[inline(always)]
    pub fn is_beyond(&self, margin: f64) -> bool {
        self.offset.length_squared() > ((self.radii + self.error_bound + margin) * (1.0 + 1e-14)).powi(2)
    }

    #[inline(always)]
    fn size(&self) -> f64 {
        self.radii + self.offset.length()
    }

    /// The factor and term that scale a length to the units of lower bounds. Far apart, those count from near the
    /// spheres' gap, so that `f32` still tells them apart.
    #[inline(always)]
    fn bound_scale(&self) -> [f64; 2] {
        let factor = 1.0 / (self.radii + self.error_bound);
        [factor, (FARTHEST - self.size() * factor).min(0.0)]
    }

    /// A length of A's frame in the units of lower bounds. Rounding keeps order, so comparisons stay conservative.
    #[inline]
    pub fn bound_of(&self, length: f64) -> f32 {
        let [factor, term] = self.bound_scale();
        ((length * factor + term) as f32).min(f32::MAX)
    }

    #[inline(always)]
    fn fast_slack(&self) -> f64 {
        self.size() * FAST_SLACK + self.error_bound
    }

    /// Whether the fast path serves: the pose is nearly a similarity, and `f32` resolves both the gap and the trees.
    #[inline(always)]
    pub fn is_fast(&self, is_a_tree: bool) -> bool {
        let (scale, drift) = self.xform.scale_and_drift();
        let least_unit = if is_a_tree { self.a.unit.min(self.b.unit * scale) } else { self.b.unit * scale };
        drift <= MAX_DRIFT && MIN_RESOLUTION * self.fast_slack() < least_unit && self.size() < FARTHEST * self.radii
    }

    /// The same for two trees and a traversal that measures no lengths, which a stretch does not disturb.
    #[inline(always)]
    pub fn is_fast_for_overlap(&self) -> bool {
        self.is_fast(true) || {
            let shrinking = frobenius_norm(self.xform.matrix().inverse());
            shrinking * self.xform.max_scale() < MAX_STRETCH
                && MIN_RESOLUTION * self.fast_slack() < self.a.unit.min(self.b.unit / shrinking)
        }
    }

    /// The bodies' distance in units of their radii.
    #[inline]
    pub fn remoteness(&self) -> f64 {
        self.size() / self.radii
    }

    /// The frames for the lanes of A and of B. On the fast path each is that tree's own. On the general path both
    /// are A's, about its centre, in units of the whole scene.
    #[inline(always)]
    pub fn frames<L: Lanes>(&self, simd: L::Simd) -> ([Frame<L>; 2], [FramePose; 2]) {
        shared!(simd, self.make_frames(simd))
    }

    #[inline(always)]
    fn make_frames<L: Lanes>(&self, simd: L::Simd) -> ([Frame<L>; 2], [FramePose; 2]) {
        let (Self { a, b, xform, offset, .. }, [factor, term]) = (*self, self.bound_scale());
        let frame = |general: Option<[Map; 2]>, fast: Affine, slack: f64, unit: f64, skew: f64| Frame {
            simd,
            general,
            fast,
            slack: L::round(slack),
            stretch: [L::round(1.0 - skew), L::round(1.0 + skew)],
            bound_scale: [L::round(unit * factor), L::round(term)],
        };
        if L::IS_F64 {
            let (unit, scale) = (self.size(), xform.max_scale());
            let slack = (self.radii * STORED_SLACK + self.error_bound) / unit;
            let from_a = Map { matrix: DMat3::IDENTITY, scale: a.unit / unit, translation: DVec3::ZERO };
            let from_b = Map {
                matrix: xform.matrix() * (1.0 / scale),
                scale: b.unit * scale / unit,
                translation: offset / unit,
            };
            let frame_pose = FramePose::unrotated(a.center, unit);
            let frames =
                [[from_a, from_b], [from_b, from_a]].map(|maps| frame(Some(maps), Affine::default(), slack, unit, 0.0));
            return (frames, [frame_pose; 2]);
        }
        let ((scale, drift), slack) = (xform.scale_and_drift(), self.fast_slack());
        debug_assert!(slack.is_finite() && slack > 0.0);
        let (rotation, b_unit) = (xform.matrix() * (1.0 / scale), b.unit * scale);
        let (per_a, per_b) = (1.0 / a.unit, 1.0 / b_unit);
        let back = xform.matrix().inverse() * scale;
        let (a_pose, b_origin) = (FramePose::unrotated(a.center, a.unit), a.center + offset);
        let (near, deviation) = match drift {
            SIMILARITY_DRIFT..=MAX_DRIFT => (orthonormal(rotation), DEVIATION_PER_DRIFT * drift),
            _ => (rotation, 0.0),
        };
        let from_b = Affine::new(simd, rotation, b_unit * per_a, offset * per_a, (near, deviation));
        let from_a = Affine::new(simd, back, a.unit * per_b, back * offset * -per_b, (near.transpose(), deviation));
        let frames = [
            frame(None, from_b, slack * per_a, a.unit, FAST_SKEW),
            frame(None, from_a, slack * per_b, b_unit, FAST_SKEW + deviation),
        ];
        (frames, [a_pose, FramePose { rotation: back, origin: b_origin, unit: b_unit, deviation }])
    }

    /// Whether no rotation is near the pose. The fast path's frames must then be [stretched](Self::stretch).
    #[inline(always)]
    pub fn is_stretched(&self) -> bool {
        self.xform.scale_and_drift().1 > MAX_DRIFT
    }

    /// Makes the frames of the fast path turn boxes into parallelepipeds.
    #[inline(never)]
    pub fn stretch<L: Lanes>(&self, [of_a, of_b]: [&mut Frame<L>; 2]) -> [Stretch; 2] {
        let (Self { a, b, xform, offset, .. }, scale) = (*self, self.xform.scale_and_drift().0);
        let (forth, back, b_unit) = (xform.matrix() * (1.0 / scale), xform.matrix().inverse() * scale, b.unit * scale);
        let (from_b, first) = Stretch::new([forth, back], b_unit / a.unit, offset / a.unit);
        let (from_a, second) = Stretch::new([back, forth], a.unit / b_unit, back * offset / -b_unit);
        let slack = STRETCH_SLACKS * self.fast_slack();
        (of_a.fast, of_a.slack) = (from_b, L::round(slack / a.unit));
        (of_b.fast, of_b.slack) = (from_a, L::round(slack / b_unit * frobenius_norm(back)));
        [first, second]
    }

    /// A's centre in B's local frame, on the fast path.
    #[inline(always)]
    pub(crate) fn center_of_a(&self) -> LocalPoint {
        let (scale, drift) = self.xform.scale_and_drift();
        let per_unit = 1.0 / (self.b.unit * scale);
        let place = self.xform.matrix().inverse() * self.offset * (-per_unit * scale);
        let stretch = 1.0 / (1.0 - FAST_SKEW - DEVIATION_PER_DRIFT * drift);
        LocalPoint { place, per_unit, slack: self.fast_slack() * per_unit, stretch }
    }

    /// Whether B is the larger.
    #[inline(always)]
    pub fn is_b_larger(&self) -> bool {
        self.radii > 2.0 * self.a.radius
    }
}
