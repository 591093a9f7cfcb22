//! The measures of a mover.

use glam::DVec3;
use obbtree_geom::{Error, check, trig};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

/// Options of a [`Mover`](crate::Mover). Start from the default, which suits a person in metres, and change fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MoverOptions {
    /// The capsule's axis, against gravity. The default is y.
    pub up: DVec3,
    /// The gap that the capsule keeps to what it stands on or walks into, which must be positive. It may pass other
    /// things at half of that. The default is 0.02.
    pub skin: f64,
    /// The steepest slope that it stands on and walks up, in radians below a right angle. The default is 45 degrees.
    pub max_slope: f64,
    /// The highest step that it climbs without a jump. The default is 0.35.
    pub step_height: f64,
    /// It stays on ground that falls away by up to this much in one step. The default is 0.3.
    pub snap_distance: f64,
}

obbtree_geom::builders!(MoverOptions {
    with_up => up: impl Into<DVec3>,
    with_skin => skin: f64,
    with_max_slope => max_slope: f64,
    with_step_height => step_height: f64,
    with_snap_distance => snap_distance: f64,
});

impl Default for MoverOptions {
    fn default() -> Self {
        Self { up: DVec3::Y, skin: 0.02, max_slope: FRAC_PI_4, step_height: 0.35, snap_distance: 0.3 }
    }
}

/// Lets a slope of just the limit count, though its vertices were rounded to `f32`.
const SLOPE_ROUNDING: f64 = 1e-6;

/// Checked options, with the capsule's size.
#[derive(Clone, Copy, Debug)]
pub(super) struct Settings {
    /// `up` has unit length.
    pub options: MoverOptions,
    pub radius: f64,
    pub height: f64,
    /// Of the segment at its core.
    pub half_length: f64,
    /// The least upward part of a floor's normal.
    floor_cosine: f64,
}

impl Settings {
    pub fn new(radius: f64, height: f64, options: MoverOptions) -> Result<Self, Error> {
        let require = |holds: bool, what: &'static str| holds.then_some(()).ok_or(Error::BadArgument { what });
        require(check::length(radius, "radius")? > 0.0, "radius")?;
        require(check::length(height, "height")? >= 2.0 * radius, "height, which must be at least twice the radius,")?;
        require(check::length(options.skin, "skin")? > 0.0, "skin")?;
        require((0.0..FRAC_PI_2).contains(&options.max_slope), "greatest slope, in radians,")?;
        check::length(options.step_height, "step height")?;
        check::length(options.snap_distance, "snap distance")?;
        let options = MoverOptions { up: check::direction(options.up, "up direction")?, ..options };
        let floor_cosine = (trig::heading(options.max_slope).x - SLOPE_ROUNDING).max(SLOPE_ROUNDING);
        Ok(Self { options, radius, height, half_length: 0.5 * height - radius, floor_cosine })
    }

    pub fn is_floor(&self, normal: DVec3) -> bool {
        normal.dot(self.options.up) >= self.floor_cosine
    }

    /// Whether a direction is no steeper than a floor.
    pub fn is_gentle(&self, direction: DVec3) -> bool {
        self.level(direction).length() >= self.floor_cosine * direction.length()
    }

    /// The height along `up` of the floor that it would stand on at a position.
    pub fn sole(&self, position: DVec3) -> f64 {
        self.options.up.dot(position) - self.half_length - self.radius - self.options.skin
    }

    /// The part of a vector that is across `up`.
    pub fn level(&self, vector: DVec3) -> DVec3 {
        vector.reject_from_normalized(self.options.up)
    }

    /// The ends of the core, with its centre at a position.
    pub fn ends(&self, position: DVec3) -> [DVec3; 2] {
        [-self.half_length, self.half_length].map(|along| position + self.options.up * along)
    }
}
