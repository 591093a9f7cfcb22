use glam::DVec3;

/// A box along the coordinate axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    /// The least of each coordinate.
    pub min: DVec3,
    /// The greatest of each coordinate.
    pub max: DVec3,
}

impl Aabb {
    /// The least box around points. Around none it is inside out, and overlaps nothing.
    pub fn around(points: impl IntoIterator<Item = DVec3>) -> Self {
        let nothing = Self { min: DVec3::MAX, max: DVec3::MIN };
        points.into_iter().fold(nothing, |sum, point| sum.union(&Self { min: point, max: point }))
    }

    /// The least box around both.
    #[inline]
    pub fn union(&self, other: &Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Whether two boxes in one frame share a point.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        self.min.cmple(other.max).all() & other.min.cmple(self.max).all()
    }

    /// The distance between two boxes in one frame.
    #[doc(hidden)]
    #[inline]
    pub fn gap(&self, other: &Self) -> f64 {
        (self.min - other.max).max(other.min - self.max).max(DVec3::ZERO).length()
    }

    /// The middle.
    #[inline]
    pub fn center(&self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    /// Half of each side.
    #[inline]
    pub fn half_extents(&self) -> DVec3 {
        (self.max - self.min) * 0.5
    }

    /// The volume.
    pub fn volume(&self) -> f64 {
        (self.max - self.min).element_product()
    }
}
