//! Trigonometry that gives the same bits on every target, which the system's own library does not.

use glam::{DMat3, DVec2, DVec3};

pub use libm::{atan2, hypot, log};

/// The rotation by `angle` about a unit `axis`, by Rodrigues's formula.
pub fn rotation(axis: DVec3, angle: f64) -> DMat3 {
    let (sin, cos) = libm::sincos(angle);
    let [x, y, z] = DVec3::AXES.map(|own| own * cos + axis.cross(own) * sin + axis * (axis.dot(own) * (1.0 - cos)));
    DMat3::from_cols(x, y, z)
}

/// The turn about a unit axis. Quarter turns are exact, so that faces which should touch do.
pub fn turn_by_degrees(axis: DVec3, degrees: f64) -> DMat3 {
    let (sin, cos) = libm::sincos((degrees % 360.0).to_radians());
    let (sin, cos) = if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) };
    let turned =
        |v: DVec3| v.project_onto_normalized(axis) + v.reject_from_normalized(axis) * cos + axis.cross(v) * sin;
    DMat3::from_cols(turned(DVec3::X), turned(DVec3::Y), turned(DVec3::Z))
}

/// The unit vector at an angle from x.
pub fn heading(angle: f64) -> DVec2 {
    let (sin, cos) = libm::sincos(angle);
    DVec2::new(cos, sin)
}
