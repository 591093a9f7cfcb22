//! Trigonometry that gives the same bits on every target, which the system's own library does not.

use glam::{DMat3, DVec3};

pub use libm::atan2;

/// The rotation by `angle` about a unit `axis`, by Rodrigues's formula.
pub fn rotation(axis: DVec3, angle: f64) -> DMat3 {
    let (sin, cos) = libm::sincos(angle);
    let [x, y, z] = DVec3::AXES.map(|own| own * cos + axis.cross(own) * sin + axis * (axis.dot(own) * (1.0 - cos)));
    DMat3::from_cols(x, y, z)
}
