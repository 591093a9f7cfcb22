//! Integrals over a volume that is put together from signed pieces.

use crate::sum::outer;
use crate::{MassProperties, Moments, MomentsError};
use glam::{DMat3, DVec3};

/// The integrals of 1, `p` and `p p^T`, about an origin near the body, so that no term is much larger than it.
#[derive(Clone, Copy, Debug)]
pub struct VolumeSums {
    origin: DVec3,
    volume: f64,
    first: DVec3,
    second: DMat3,
    /// The volume's rounding error is at most about this.
    noise: f64,
}

impl VolumeSums {
    /// No volume yet.
    pub fn about(origin: DVec3) -> Self {
        Self { origin, volume: 0.0, first: DVec3::ZERO, second: DMat3::ZERO, noise: 0.0 }
    }

    /// The signed sum so far.
    pub fn volume(&self) -> f64 {
        self.volume
    }

    /// Adds the signed tetrahedron from the origin to a triangle, `weight` times.
    pub fn add_cone(&mut self, triangle: &[DVec3; 3], weight: f64) {
        let [a, b, c] = triangle.map(|corner| corner - self.origin);
        // From the edges, since far from the origin the corners' own product cancels to nothing.
        let (signed, sum) = (weight * a.dot((b - a).cross(c - a)) / 6.0, a + b + c);
        self.volume += signed;
        self.first += sum * (signed / 4.0);
        self.second += (outer(sum) + outer(a) + outer(b) + outer(c)) * (signed / 20.0);
        self.noise += 0.5 * f64::EPSILON * a.length() * b.length() * c.length();
    }

    /// Adds a `volume` that is spread evenly between two ends.
    pub fn add_rod(&mut self, ends: [DVec3; 2], volume: f64) {
        let [a, b] = ends.map(|end| end - self.origin);
        self.volume += volume;
        self.first += (a + b) * (volume / 2.0);
        self.second += (outer(a + b) + outer(a) + outer(b)) * (volume / 6.0);
    }

    /// With every piece counted `factor` times.
    pub fn scaled(&self, factor: f64) -> Self {
        Self { volume: self.volume * factor, first: self.first * factor, second: self.second * factor, ..*self }
    }

    /// With the pieces of another sum about the same origin.
    pub fn plus(&self, other: &Self) -> Self {
        Self {
            volume: self.volume + other.volume,
            first: self.first + other.first,
            second: self.second + other.second,
            ..*self
        }
    }

    /// The body, whichever sign the volume has.
    pub fn properties(&self) -> Result<MassProperties, MomentsError> {
        if self.volume.abs() <= self.noise {
            return Err(MomentsError::Massless);
        }
        let mean = self.first / self.volume;
        let covariance = self.second * (1.0 / self.volume) - outer(mean);
        MassProperties::of(Moments::new(self.volume.abs(), self.origin + mean, covariance))
    }
}
