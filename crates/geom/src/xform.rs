//! A checked affine map.

use crate::check::flushed;
use crate::error_bounds::SIMILARITY_DRIFT;
use crate::{Error, MAX_COORDINATE, Triangle};
use glam::{Affine3A, DAffine3, DMat3, DMat4, DQuat, DVec3, DVec4, Mat4};

/// The pose that carries B into A's frame: any invertible affine map, held in `f64`.
///
/// Rotation, translation, mirroring and uniform scale take the fast path, also where a matrix has drifted by up to
/// about 1e-3. So do `collide` and rays under a stretch or shear. Other queries are then as exact, and slower.
///
/// ```
/// use glam::{DVec3, Quat, Vec3};
/// use obbtree_geom::Xform;
///
/// let world_a = Xform::from_translation(Vec3::new(1.0, 0.0, 0.0))?;
/// let world_b = Xform::from_rotation_translation(Quat::IDENTITY, Vec3::new(4.0, 0.0, 0.0))?;
/// assert_eq!(Xform::between(world_a, world_b)?.transform_point(DVec3::ZERO).x, 3.0);
/// # Ok::<(), obbtree_geom::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Xform {
    matrix: DMat3,
    translation: DVec3,
    /// The root mean square of the columns' lengths.
    scale: f64,
    /// The most that an entry of `M^T M / scale^2` differs from the identity's.
    drift: f64,
}

impl Xform {
    /// Leaves B where it is.
    pub const IDENTITY: Self = Self { matrix: DMat3::IDENTITY, translation: DVec3::ZERO, scale: 1.0, drift: 0.0 };

    /// The map `p -> matrix * p + translation`.
    #[inline]
    pub fn new(matrix: DMat3, translation: DVec3) -> Result<Self, Error> {
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = matrix;
        let squares = DVec3::new(x.length_squared(), y.length_squared(), z.length_squared());
        let in_range = squares.cmpge(DVec3::splat(0.9e-48)).all()
            && squares.cmple(DVec3::splat(1.1e48)).all()
            && translation.abs().cmple(DVec3::splat(MAX_COORDINATE)).all();
        if !in_range {
            return Err(Self::range_error(matrix, translation));
        }
        let xform = Self::unchecked(matrix, translation);
        let is_flat =
            xform.drift > SIMILARITY_DRIFT && matrix.determinant().powi(2) <= 1e-24 * squares.element_product();
        if is_flat { Err(Error::SingularPose) } else { Ok(xform) }
    }

    /// For maps that are derived from checked ones.
    #[doc(hidden)]
    #[inline]
    pub fn unchecked(mut matrix: DMat3, mut translation: DVec3) -> Self {
        let DMat3 { x_axis: x, y_axis: y, z_axis: z } = matrix;
        let squares = DVec3::new(x.length_squared(), y.length_squared(), z.length_squared());
        let mean = squares.element_sum() * (1.0 / 3.0);
        let skew = (squares - mean).abs().max(DVec3::new(x.dot(y), y.dot(z), z.dot(x)).abs()).max_element();
        for column in [&mut matrix.x_axis, &mut matrix.y_axis, &mut matrix.z_axis, &mut translation] {
            *column = flushed(*column);
        }
        Self { matrix, translation, scale: mean.sqrt(), drift: skew / mean }
    }

    #[cold]
    fn range_error(matrix: DMat3, translation: DVec3) -> Error {
        if !matrix.is_finite() || !translation.is_finite() {
            Error::PoseNotFinite
        } else if (0..3).any(|i| matrix.col(i) == DVec3::ZERO) {
            Error::SingularPose
        } else {
            Error::PoseOutOfRange
        }
    }

    /// From the three columns of the matrix and then the translation, as `f32` or `f64`.
    #[inline]
    pub fn from_cols_array<T: Copy + Into<f64>>(cols: &[T; 12]) -> Result<Self, Error> {
        DAffine3::from_cols_array(&cols.map(Into::into)).try_into()
    }

    /// A move without a turn.
    pub fn from_translation(translation: impl Into<DVec3>) -> Result<Self, Error> {
        Self::new(DMat3::IDENTITY, translation.into())
    }

    /// A turn and then a move. The quaternion is normalized.
    #[inline]
    pub fn from_rotation_translation(rotation: impl Rotation, translation: impl Into<DVec3>) -> Result<Self, Error> {
        Self::from_scale_rotation_translation(DVec3::ONE, rotation, translation)
    }

    /// A scale along each axis, a turn and then a move. The quaternion is normalized.
    #[inline]
    pub fn from_scale_rotation_translation(
        scale: impl Into<DVec3>,
        rotation: impl Rotation,
        translation: impl Into<DVec3>,
    ) -> Result<Self, Error> {
        let rotation = crate::check::rotation(rotation.into_dquat())?;
        DAffine3::from_scale_rotation_translation(scale.into(), rotation, translation.into()).try_into()
    }

    /// B's pose in A's frame, from their poses in the world: each an `Xform`, `Affine3A`, `Mat4` or `f64` twin.
    /// The translations are subtracted first, so nearby bodies stay precise in a large world.
    #[inline]
    pub fn between<A, B>(world_a: A, world_b: B) -> Result<Self, Error>
    where
        A: TryInto<Self, Error: Into<Error>>,
        B: TryInto<Self, Error: Into<Error>>,
    {
        let (a, b) = (world_a.try_into().map_err(Into::into)?, world_b.try_into().map_err(Into::into)?);
        let relative = a.to_frame(&b);
        Self::new(relative.matrix, relative.translation)
    }

    /// The map that undoes this one.
    ///
    /// # Errors
    /// The inverse is out of the range of a pose.
    pub fn inverse(&self) -> Result<Self, Error> {
        Self::between(*self, Self::IDENTITY)
    }

    /// The product `self * inner`: the map that applies `inner` first, and then this one.
    ///
    /// # Errors
    /// The product is out of the range of a pose.
    ///
    /// ```
    /// # use glam::{DQuat, DVec3};
    /// # use obbtree_geom::Xform;
    /// let double = Xform::from_scale_rotation_translation([2.0; 3], DQuat::IDENTITY, [0.0, 1.0, 0.0])?;
    /// let both = double.compose(&Xform::from_translation(DVec3::X)?)?;
    /// assert_eq!(both.transform_point(DVec3::ZERO), DVec3::new(2.0, 1.0, 0.0));
    /// assert_eq!(both.transform_vector(DVec3::Z), DVec3::new(0.0, 0.0, 2.0));
    /// assert_eq!(both.inverse()?.transform_point(DVec3::new(2.0, 1.0, 2.0)), DVec3::Z);
    /// # Ok::<(), obbtree_geom::Error>(())
    /// ```
    #[inline]
    pub fn compose(&self, inner: &Self) -> Result<Self, Error> {
        Self::new(self.matrix * inner.matrix, self.transform_point(inner.translation))
    }

    /// [`Xform::between`], for poses that [`Xform::moderate`] passed.
    #[doc(hidden)]
    #[inline]
    pub fn to_frame(&self, other: &Self) -> Self {
        let inverse = self.matrix.inverse();
        Self::unchecked(inverse * other.matrix, inverse * (other.translation - self.translation))
    }

    /// Refuses a pose whose scale is so extreme that its product with another could be out of range.
    #[doc(hidden)]
    pub fn moderate(&self) -> Result<Self, Error> {
        let is_even = self.drift <= SIMILARITY_DRIFT || self.max_scale() * frobenius_norm(self.matrix.inverse()) <= 1e5;
        let is_moderate = is_even && (1e-12..=1e12).contains(&self.max_scale());
        let what = if is_even { "scale of the pose" } else { "stretch of the pose" };
        if is_moderate { Ok(*self) } else { Err(Error::BadArgument { what }) }
    }

    /// This pose, and then a move.
    #[doc(hidden)]
    #[inline]
    pub fn shifted(&self, shift: DVec3) -> Self {
        Self { translation: flushed(self.translation + shift), ..*self }
    }

    /// The linear part.
    #[inline]
    pub fn matrix(&self) -> DMat3 {
        self.matrix
    }

    /// Where B's origin goes.
    #[inline]
    pub fn translation(&self) -> DVec3 {
        self.translation
    }

    /// Moves a point as `((m0*x + m1*y) + m2*z) + t`, unfused. Queries are exact on the points that this gives.
    #[inline]
    pub fn transform_point(&self, p: DVec3) -> DVec3 {
        ((self.matrix.x_axis * p.x + self.matrix.y_axis * p.y) + self.matrix.z_axis * p.z) + self.translation
    }

    /// Moves a direction or an offset, which the translation does not affect.
    #[inline]
    pub fn transform_vector(&self, vector: DVec3) -> DVec3 {
        self.matrix * vector
    }

    #[doc(hidden)]
    #[inline]
    pub fn transform_triangle(&self, [a, b, c]: Triangle) -> Triangle {
        [self.transform_point(a), self.transform_point(b), self.transform_point(c)]
    }

    /// [`Self::transform_triangle`] for a loop. It gives the same bits, and sooner if the pose only translates.
    #[doc(hidden)]
    #[inline(always)]
    pub fn triangle_transformer(&self) -> impl Fn(Triangle) -> Triangle {
        let only_translates = self.matrix == DMat3::IDENTITY;
        #[inline(always)]
        move |corners @ [a, b, c]: Triangle| match only_translates {
            true => [a + self.translation, b + self.translation, c + self.translation],
            false => self.transform_triangle(corners),
        }
    }

    /// The scale, where `M^T M` is within 2e-6 of a multiple of the identity.
    #[doc(hidden)]
    #[inline]
    pub fn uniform_scale(&self) -> Option<f64> {
        (self.drift <= SIMILARITY_DRIFT).then_some(self.scale)
    }

    /// The mean scale, and the most that an entry of `M^T M` differs from a similarity's, as a share of its square.
    #[doc(hidden)]
    #[inline]
    pub fn scale_and_drift(&self) -> (f64, f64) {
        (self.scale, self.drift)
    }

    /// No length grows by more than this factor.
    #[doc(hidden)]
    #[inline]
    pub fn max_scale(&self) -> f64 {
        // By Gershgorin's circles, and by the trace.
        self.scale * (1.0 + 1e-12 + 1.5 * self.drift).min(1.732_050_808)
    }
}

/// As the twelve numbers of [`Xform::from_cols_array`].
#[cfg(feature = "serde")]
impl serde::Serialize for Xform {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        glam::DAffine3::from_mat3_translation(self.matrix, self.translation).to_cols_array().serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Xform {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_cols_array(&<[f64; 12]>::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

/// An upper bound on how much a matrix lengthens any vector.
#[inline]
pub fn frobenius_norm(m: DMat3) -> f64 {
    (m.x_axis.length_squared() + m.y_axis.length_squared() + m.z_axis.length_squared()).sqrt()
}

/// A quaternion of either precision: `Quat` or `DQuat`.
pub trait Rotation {
    /// The same quaternion in `f64`.
    fn into_dquat(self) -> DQuat;
}

impl Rotation for DQuat {
    #[inline]
    fn into_dquat(self) -> DQuat {
        self
    }
}

impl Rotation for glam::Quat {
    #[inline]
    fn into_dquat(self) -> DQuat {
        self.as_dquat()
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

impl From<Xform> for DAffine3 {
    fn from(xform: Xform) -> Self {
        Self::from_mat3_translation(xform.matrix, xform.translation)
    }
}

impl TryFrom<DAffine3> for Xform {
    type Error = Error;

    #[inline]
    fn try_from(affine: DAffine3) -> Result<Self, Error> {
        Self::new(affine.matrix3, affine.translation)
    }
}

impl TryFrom<Affine3A> for Xform {
    type Error = Error;

    fn try_from(affine: Affine3A) -> Result<Self, Error> {
        Self::from_cols_array(&affine.to_cols_array())
    }
}

impl TryFrom<DMat4> for Xform {
    type Error = Error;

    fn try_from(matrix: DMat4) -> Result<Self, Error> {
        // An inverse or product in `f32` leaves the corner a few roundings from 1.
        match matrix.row(3).abs_diff_eq(DVec4::W, 1e-5) {
            true => DAffine3::from_mat4(matrix).try_into(),
            false if matrix.is_finite() => Err(Error::PoseNotAffine),
            false => Err(Error::PoseNotFinite),
        }
    }
}

impl TryFrom<Mat4> for Xform {
    type Error = Error;

    fn try_from(matrix: Mat4) -> Result<Self, Error> {
        matrix.as_dmat4().try_into()
    }
}
