//! Options from the separate arguments that other languages pass.

use crate::{CastOptions, MoverOptions};
use glam::DVec3;

/// How a shape is cast.
pub fn cast_options(skin: f64, cull_back_faces: bool) -> CastOptions {
    CastOptions { skin, cull_back_faces }
}

/// Each that is not given keeps its default.
pub fn mover_options(
    up: Option<DVec3>,
    skin: Option<f64>,
    max_slope: Option<f64>,
    step_height: Option<f64>,
    snap_distance: Option<f64>,
) -> MoverOptions {
    let default = MoverOptions::default();
    MoverOptions {
        up: up.unwrap_or(default.up),
        skin: skin.unwrap_or(default.skin),
        max_slope: max_slope.unwrap_or(default.max_slope),
        step_height: step_height.unwrap_or(default.step_height),
        snap_distance: snap_distance.unwrap_or(default.snap_distance),
    }
}
