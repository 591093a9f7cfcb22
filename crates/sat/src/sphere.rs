use glam::DVec3;

/// A bounding sphere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sphere {
    /// The centre.
    pub center: DVec3,
    /// The radius.
    pub radius: f64,
}

impl Sphere {
    /// Whether the point is on or inside it.
    pub fn contains(&self, point: DVec3) -> bool {
        self.center.distance(point) <= self.radius
    }

    /// The volume.
    pub fn volume(&self) -> f64 {
        4.0 / 3.0 * std::f64::consts::PI * self.radius.powi(3)
    }
}
