//! A scene as plain values. Its bodies keep their numbers, and share trees as before.

use super::{Scene, collider_of};
use crate::inputs::{one_pose, value_error};
use crate::meshes::{ObbTree, Solid};
use crate::outputs::matrix_rows;
use crate::shapes::Shape;
use obbtree::bindings::{Walker, footing_of, mover_options, name_of};
use obbtree::glam::DVec3;
use obbtree::{Collider, ColliderKind, Error, Footing, Groups, Mover, MoverOptions};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

/// Its number, geometry, pose, groups, whether it is a trigger, and the bodies that it ignores.
pub type Body<'py> = (u64, Bound<'py, PyAny>, Bound<'py, PyAny>, [u32; 2], bool, Vec<u64>);

/// The footing of each body that has another than the default or is a mover. A mover has its radius, height, `up`, skin,
/// slope, step height and snap distance, and comes back in the air.
pub type Roles = HashMap<u64, (String, Option<[f64; 9]>)>;

fn measures(mover: &Mover) -> [f64; 9] {
    let MoverOptions { up, skin, max_slope, step_height, snap_distance, .. } = *mover.options();
    [mover.radius(), mover.height(), up.x, up.y, up.z, skin, max_slope, step_height, snap_distance]
}

fn walker([radius, height, x, y, z, skin, slope, step, snap]: [f64; 9], position: DVec3) -> Result<Walker, Error> {
    let options = mover_options(Some(DVec3::new(x, y, z)), Some(skin), Some(slope), Some(step), Some(snap));
    Walker::new(radius, height, options, position)
}

/// What `insert` took for it.
pub(super) fn object_of<'py>(py: Python<'py>, collider: &Collider) -> PyResult<Bound<'py, PyAny>> {
    match collider.tree().cloned().map(ObbTree::of) {
        Some(tree) if collider.kind() == ColliderKind::Surface => tree.into_bound_py_any(py),
        Some(tree) => Solid::new(py, &tree)?.into_bound_py_any(py),
        None => collider.shape().cloned().map(Shape).into_bound_py_any(py),
    }
}

impl Scene {
    /// The margin, the next number, and the bodies.
    pub(super) fn saved<'py>(&self, py: Python<'py>) -> PyResult<(f64, u64, Vec<Body<'py>>, Roles)> {
        let mut roles = Roles::new();
        let (world, mut meshes, mut bodies) = (self.world.get(), HashMap::new(), Vec::new());
        for (number, id) in world.bodies.bodies() {
            let collider = world.bodies.scene.collider(id).map_err(value_error)?;
            let key = collider.tree().map(|tree| (Arc::as_ptr(tree), collider.kind() == ColliderKind::Surface));
            let object = match key.map(|key| meshes.entry(key)) {
                Some(Entry::Occupied(known)) => Bound::clone(known.get()),
                Some(Entry::Vacant(new)) => new.insert(object_of(py, collider)?).clone(),
                None => object_of(py, collider)?,
            };
            let pose = world.bodies.scene.pose(id).map_err(value_error)?;
            let (groups, is_trigger, ignored) = world.bodies.rules(number).map_err(value_error)?;
            let (pose, groups) = (matrix_rows(&pose).into_bound_py_any(py)?, [groups.member_of, groups.collides_with]);
            bodies.push((number, object, pose, groups, is_trigger, ignored));
            let footing = world.bodies.scene.footing(id).map_err(value_error)?;
            let mover = world.bodies.scene.mover(id).ok().map(|own| measures(own.0));
            roles.extend(
                (footing != Footing::Firm || mover.is_some()).then(|| (number, (name_of(footing).into(), mover))),
            );
        }
        Ok((self.margin, world.bodies.next, bodies, roles))
    }

    pub(super) fn restored(self, next: u64, bodies: Vec<Body<'_>>, roles: &Roles) -> PyResult<Self> {
        for (number, object, pose, [member_of, collides_with], is_trigger, ignored) in bodies {
            let (geometry, pose) = (collider_of(&object)?, one_pose(Some(&pose))?);
            let restore = |world: &mut super::World| {
                world.bodies.next = number;
                match roles.get(&number).and_then(|role| role.1) {
                    Some(measures) => world.bodies.insert_mover(&walker(measures, pose.translation())?)?,
                    None => world.insert(geometry, &pose)?,
                };
                let id = world.bodies.id(number)?;
                roles.get(&number).map_or(Ok(()), |role| world.bodies.scene.set_footing(id, footing_of(&role.0)?))?;
                world.bodies.scene.set_groups(id, Groups { member_of, collides_with })?;
                world.bodies.scene.set_trigger(id, is_trigger)?;
                let mut earlier = ignored.into_iter().filter(|&other| other <= number);
                earlier
                    .try_for_each(|other| world.bodies.edit(other, |scene, other| scene.set_ignored(id, other, true)))
            };
            self.world.edit(restore).map_err(value_error)?;
        }
        self.world.edit(|world| world.bodies.next = next);
        Ok(self)
    }
}
