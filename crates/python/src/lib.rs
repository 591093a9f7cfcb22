//! The native part of the Python package. It converts arrays, and calls the library.

mod copy_on_write;
mod files;
mod fit;
mod inputs;
mod manager;
mod meshes;
mod mujoco;
mod outputs;
mod pairs;
mod rays;
mod robot;
mod scene;
mod shapes;
mod threads;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::files::{Clash, Part, clashes, read_parts};
    #[pymodule_export]
    use crate::fit::{Obb, aabb, minimize, obb_of_edges, obb_of_hull, obb_of_points, obb_of_triangles, upright};
    #[pymodule_export]
    use crate::manager::{Item, Manager};
    #[pymodule_export]
    use crate::meshes::{ObbTree, Solid, nearest_point, self_intersections};
    #[pymodule_export]
    use crate::mujoco::MujocoHook;
    #[pymodule_export]
    use crate::outputs::{Condition, Contacts, Distance, Impact, MassProperties, Penetration, RayHit};
    #[pymodule_export]
    use crate::pairs::{
        collide, collide_all, collide_solids, contacts, distance, penetration, signed_distance, sweep, within,
    };
    #[pymodule_export]
    use crate::rays::Ray;
    #[pymodule_export]
    use crate::robot::{Clearance, MotionCheck, NearPairs, Robot};
    #[pymodule_export]
    use crate::scene::{Body, Ground, Met, Mover, Scene};
    #[pymodule_export]
    use crate::shapes::Shape;

    #[pymodule_export]
    #[allow(non_upper_case_globals, reason = "Python names it so")]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
