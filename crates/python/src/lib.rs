//! The native part of the Python package. It converts arrays, and calls the library.

mod clash;
mod fit;
mod inputs;
mod meshes;
mod mujoco;
mod outputs;
mod pairs;
mod probes;
mod robot;
mod scene;
mod threads;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::clash::{Item, colliding, nearest};
    #[pymodule_export]
    use crate::fit::{Obb, aabb, minimize, obb_of_edges, obb_of_hull, obb_of_points, obb_of_triangles, upright};
    #[pymodule_export]
    use crate::meshes::{ObbTree, Solid, self_intersections};
    #[pymodule_export]
    use crate::mujoco::MujocoHook;
    #[pymodule_export]
    use crate::outputs::{Condition, Contacts, Distance, Impact, MassProperties, Penetration, RayHit};
    #[pymodule_export]
    use crate::pairs::{
        collide, collide_all, collide_solids, contacts, distance, penetration, signed_distance, sweep, within,
    };
    #[pymodule_export]
    use crate::probes::{Ray, Shape, nearest_point};
    #[pymodule_export]
    use crate::robot::{Clearance, MotionCheck, Robot};
    #[pymodule_export]
    use crate::scene::Scene;
}
