//! Lines and planes of least squared distance.

use crate::{Moments, MomentsError};
use glam::DVec3;

/// A fitted line, in the plane (`DVec2`) or in space (`DVec3`).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LineFit<V> {
    /// The centroid.
    pub point: V,
    /// A unit vector along the line.
    pub direction: V,
    /// One minus the ratio of the second variance to the first: 0 where no line is best, 1 for an exact fit.
    pub quality: f64,
}

/// A fitted plane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlaneFit {
    /// The centroid.
    pub point: DVec3,
    /// A unit normal.
    pub normal: DVec3,
    /// One minus the ratio of the third variance to the second: 0 where no plane is best, 1 for an exact fit.
    pub quality: f64,
}

pub(crate) fn quality(kept: f64, lost: f64) -> f64 {
    if kept > 0.0 { (1.0 - lost / kept).clamp(0.0, 1.0) } else { 1.0 }
}

impl Moments {
    /// The line of least squared distance.
    pub fn fit_line(&self) -> Result<LineFit<DVec3>, MomentsError> {
        let axes = self.principal_axes()?;
        let quality = quality(axes.values[0], axes.values[1]);
        Ok(LineFit { point: self.centroid()?, direction: axes.vectors[0], quality })
    }

    /// The plane of least squared distance.
    pub fn fit_plane(&self) -> Result<PlaneFit, MomentsError> {
        let axes = self.principal_axes()?;
        let [first, second, third] = axes.values;
        // A set on a line lies in the plane exactly; its two small variances are rounding errors.
        let quality = if second <= 1e-14 * first { 1.0 } else { quality(second, third) };
        Ok(PlaneFit { point: self.centroid()?, normal: axes.vectors[2], quality })
    }
}
