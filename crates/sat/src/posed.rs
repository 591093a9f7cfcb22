//! One overlap test for each kind of volume, under a pose that is prepared once for a whole traversal.
//!
//! They are scalar, in `f64`, and return at the first separating axis.

use crate::{Aabb, Kdop, Obb, Sphere};
use glam::{DMat3, DVec3};
use obbtree_geom::Xform;

/// What a traversal's tests share.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// Covers all rounding, as a length in A's frame.
    pub slack: f64,
    /// Boxes use their six face axes alone.
    pub sat_lite: bool,
    /// Boxes first compare the spheres around them.
    pub sphere_pretest: bool,
}

/// A volume that a binary tree can be made of.
pub trait Posed: Copy + Send + Sync {
    /// What is worked out once for a pose.
    type Pose;
    /// What is carried down the traversal with a pair.
    type Chain: Copy;
    /// Before either root is entered.
    fn prepare(xform: &Xform, rules: Rules) -> (Self::Pose, Self::Chain);
    #[inline(always)]
    fn enter_a(&self, _pose: &Self::Pose, chain: Self::Chain) -> Self::Chain {
        chain
    }
    #[inline(always)]
    fn enter_b(&self, _pose: &Self::Pose, chain: Self::Chain) -> Self::Chain {
        chain
    }
    /// As it is stored below `parent`.
    fn below(self, _parent: &Self) -> Self {
        self
    }
    fn meets(&self, other: &Self, pose: &Self::Pose, chain: &Self::Chain) -> bool;
    /// The square of a radius, by which the larger of a pair is chosen.
    fn size(&self) -> f64;
}

/// The 15 axes of a box at the origin, along the coordinate axes, and a parallelepiped.
pub(crate) fn meets_parallelepiped(half: DVec3, center: DVec3, edges: DMat3, other_half: DVec3) -> bool {
    let (back, [u, v, w]) = (edges.transpose(), [edges.x_axis, edges.y_axis, edges.z_axis]);
    let separates = |axis: DVec3| axis.dot(center).abs() > axis.abs().dot(half) + (back * axis).abs().dot(other_half);
    let crossed = DVec3::AXES.into_iter().flat_map(|axis| [axis.cross(u), axis.cross(v), axis.cross(w)]);
    !DVec3::AXES.into_iter().chain([v.cross(w), w.cross(u), u.cross(v)]).chain(crossed).any(separates)
}

/// How two boxes are compared.
#[derive(Clone, Copy, Debug)]
pub struct BoxPose {
    rules: Rules,
    /// `None` under a stretch, where `rotation` is the whole matrix.
    scale: Option<f64>,
    rotation: DMat3,
    xform: Xform,
}

impl BoxPose {
    fn new(xform: &Xform, rules: Rules) -> Self {
        let scale = xform.uniform_scale();
        Self { rules, scale, rotation: xform.matrix() * (1.0 / scale.unwrap_or(1.0)), xform: *xform }
    }

    /// B's axes are the columns of `rotation`, and its centre is `translation`, in the frame of A's box.
    #[inline(always)]
    fn boxes_meet(&self, a: DVec3, rotation: &DMat3, translation: DVec3, b: DVec3) -> bool {
        let Some(scale) = self.scale else {
            return meets_parallelepiped(a + self.rules.slack, translation, *rotation, b);
        };
        // The formulas take `rotation` as orthonormal, and it may be off by 1e-5.
        let b = b * scale;
        let slack = self.rules.slack + 1e-5 * b.element_sum();
        if self.rules.sphere_pretest && translation.length_squared() > (a.length() + b.length() + slack).powi(2) {
            return false;
        }
        let rows = [rotation.row(0).into(), rotation.row(1).into(), rotation.row(2).into()];
        let pair =
            crate::kernel::Relative { rotation: rows, translation: translation.into(), a: a.into(), b: b.into() };
        (0..3).all(|i| pair.face_of_a(i) <= slack)
            && (0..3).all(|j| pair.face_of_b(j) <= slack)
            && (self.rules.sat_lite
                || pair.edges_of_a(0) <= slack && pair.edges_of_a(1) <= slack && pair.edges_of_a(2) <= slack)
    }
}

impl Posed for Obb {
    type Pose = BoxPose;
    /// The axes and centre of B's box in the frame of A's box.
    type Chain = (DMat3, DVec3);

    fn prepare(xform: &Xform, rules: Rules) -> (BoxPose, Self::Chain) {
        let pose = BoxPose::new(xform, rules);
        (pose, (pose.rotation, xform.translation()))
    }

    /// `T_CB = M_C^-1 T_AB`.
    #[inline(always)]
    fn enter_a(&self, _: &BoxPose, (rotation, translation): Self::Chain) -> Self::Chain {
        let back = frame_of(self).transpose();
        (back * rotation, back * (translation - self.center()))
    }

    /// `T_AC = T_AB M_C`.
    #[inline(always)]
    fn enter_b(&self, pose: &BoxPose, (rotation, translation): Self::Chain) -> Self::Chain {
        (rotation * frame_of(self), rotation * self.center() * pose.scale.unwrap_or(1.0) + translation)
    }

    fn below(self, parent: &Self) -> Self {
        let back = frame_of(parent).transpose();
        Self::from_parts(
            back * (self.center() - parent.center()),
            self.axes().map(|axis| back * axis),
            self.half_extents(),
        )
    }

    #[inline(always)]
    fn meets(&self, other: &Self, pose: &BoxPose, (rotation, translation): &Self::Chain) -> bool {
        pose.boxes_meet(self.half_extents(), rotation, *translation, other.half_extents())
    }

    #[inline(always)]
    fn size(&self) -> f64 {
        self.half_extents().length_squared()
    }
}

#[inline(always)]
fn frame_of(obb: &Obb) -> DMat3 {
    let [x, y, z] = obb.axes();
    DMat3::from_cols(x, y, z)
}

/// The boxes of each tree stay along its own axes, so they are oriented boxes with one rotation for all pairs.
impl Posed for Aabb {
    type Pose = BoxPose;
    type Chain = ();

    fn prepare(xform: &Xform, rules: Rules) -> (BoxPose, ()) {
        (BoxPose::new(xform, rules), ())
    }

    #[inline(always)]
    fn meets(&self, other: &Self, pose: &BoxPose, _: &()) -> bool {
        let translation = pose.xform.transform_point(other.center()) - self.center();
        pose.boxes_meet(self.half_extents(), &pose.rotation, translation, other.half_extents())
    }

    #[inline(always)]
    fn size(&self) -> f64 {
        self.half_extents().length_squared()
    }
}

impl Posed for Sphere {
    /// The pose, its scale and the slack.
    type Pose = (Xform, f64, f64);
    type Chain = ();

    fn prepare(xform: &Xform, rules: Rules) -> (Self::Pose, ()) {
        ((*xform, xform.max_scale(), rules.slack), ())
    }

    #[inline(always)]
    fn meets(&self, other: &Self, (xform, scale, slack): &Self::Pose, _: &()) -> bool {
        xform.transform_point(other.center).distance_squared(self.center)
            <= (self.radius + other.radius * scale + slack).powi(2)
    }

    #[inline(always)]
    fn size(&self) -> f64 {
        self.radius * self.radius
    }
}

/// One face of a k-DOP against the other's lowest point, which three of that one's heights bound.
#[derive(Clone, Copy, Debug)]
pub struct Tumbled {
    terms: [(usize, f64); 3],
    offset: f64,
}

impl<const K: usize> Posed for Kdop<K> {
    /// For the faces of A, and of B.
    type Pose = [[Tumbled; K]; 2];
    type Chain = ();

    fn prepare(xform: &Xform, rules: Rules) -> (Self::Pose, ()) {
        let tumbled = |matrix: DMat3, translation: DVec3, slack: f64| {
            Self::DIRECTIONS.map(|direction| Tumbled {
                terms: Self::split(matrix.transpose() * -direction),
                offset: 2.0 * slack - direction.dot(translation),
            })
        };
        let inverse = xform.matrix().inverse();
        let growth = obbtree_geom::frobenius_norm(inverse);
        let from_a =
            tumbled(inverse, inverse * -xform.translation(), rules.slack * growth * (growth * xform.max_scale()));
        ([tumbled(xform.matrix(), xform.translation(), rules.slack), from_a], ())
    }

    #[inline(always)]
    fn meets(&self, other: &Self, [of_a, of_b]: &Self::Pose, _: &()) -> bool {
        let reaches = |own: &Self, other: &Self, faces: &[Tumbled; K]| {
            own.heights().iter().zip(faces).all(|(height, Tumbled { terms, offset })| {
                terms.iter().fold(height + offset, |sum, &(face, weight)| sum + other.heights()[face] * weight) >= 0.0
            })
        };
        reaches(self, other, of_a) && reaches(other, self, of_b)
    }

    #[inline(always)]
    fn size(&self) -> f64 {
        (0..3).map(|axis| (0.5 * (self.heights()[axis] + self.heights()[axis + K / 2])).powi(2)).sum()
    }
}
