//! Adding, changing and removing the bodies of a scene.

use crate::arrays::{Buffer, Out};
use crate::handles::{ObbtreeSolid, ObbtreeTree, create};
use crate::queries::answer;
use crate::shapes::ObbtreeShape;
use crate::status::{ObbtreeStatus, given, guarded};
use crate::values::{ObbtreePose, ObbtreeVec3, xform};
use obbtree::bindings::NumberedScene;
use obbtree::{BodyId, Error, Footing, Groups, Scene, Xform};
use std::mem::MaybeUninit;

/// Bodies at poses in one world.
pub struct ObbtreeScene(pub(crate) NumberedScene);

/// A body's number. They count up from 0 in each scene, and none is given twice.
pub type ObbtreeBody = u64;

fn insert<T>(
    scene: Option<&mut ObbtreeScene>,
    (geometry, pose): (Option<&T>, Option<&ObbtreePose>),
    body: Out<'_, ObbtreeBody>,
    add: impl FnOnce(&mut Scene, &T, &Xform) -> Result<BodyId, Error>,
) -> ObbtreeStatus {
    answer(body, || {
        let (geometry, pose) = (given(geometry, "the geometry")?, xform(pose)?);
        Ok(given(scene, "scene")?.0.add(|scene| add(scene, geometry, &pose))?)
    })
}

/// Makes an empty scene, whose contacts also cover gaps up to `margin`.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_create(
    margin: f64,
    scene: Option<&mut MaybeUninit<Box<ObbtreeScene>>>,
) -> ObbtreeStatus {
    create(scene, || Ok(ObbtreeScene(NumberedScene::with_margin(margin)?)))
}

/// Makes a copy with the same numbers, movers and waiting touches, which can roll a game back. Meshes are shared.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_clone(
    scene: Option<&ObbtreeScene>,
    copy: Option<&mut MaybeUninit<Box<ObbtreeScene>>>,
) -> ObbtreeStatus {
    create(copy, || Ok(ObbtreeScene(given(scene, "scene")?.0.clone())))
}

/// What a body is to the feet of movers.
pub type ObbtreeFooting = u32;
/// It blocks from all sides, and its floors are ground.
pub const OBBTREE_FOOTING_FIRM: ObbtreeFooting = 0;
/// Only its floors block, and only from above.
pub const OBBTREE_FOOTING_ONE_WAY: ObbtreeFooting = 1;
/// It blocks, but is never ground.
pub const OBBTREE_FOOTING_SLIPPERY: ObbtreeFooting = 2;

/// What was set for a body.
#[repr(C)]
pub struct ObbtreeBodyInfo {
    pose: ObbtreePose,
    member_of: u32,
    collides_with: u32,
    footing: ObbtreeFooting,
    is_trigger: bool,
}

/// Sets what a body is to movers.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_set_footing(
    scene: Option<&mut ObbtreeScene>,
    body: ObbtreeBody,
    footing: ObbtreeFooting,
) -> ObbtreeStatus {
    guarded(|| {
        let footing = match footing {
            OBBTREE_FOOTING_FIRM => Footing::Firm,
            OBBTREE_FOOTING_ONE_WAY => Footing::OneWay,
            OBBTREE_FOOTING_SLIPPERY => Footing::Slippery,
            _ => return Err(Error::BadArgument { what: "footing" }.into()),
        };
        Ok(given(scene, "scene")?.0.edit(body, |scene, id| scene.set_footing(id, footing))?)
    })
}

/// Runs a body's surface on by a shift in its own frame, as a conveyor's belt does. Call it in each frame.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_convey(
    scene: Option<&mut ObbtreeScene>,
    body: ObbtreeBody,
    shift: ObbtreeVec3,
) -> ObbtreeStatus {
    guarded(|| Ok(given(scene, "scene")?.0.edit(body, |scene, id| scene.convey(id, shift))?))
}

/// What was set for a body.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_body(
    scene: Option<&ObbtreeScene>,
    body: ObbtreeBody,
    info: Option<&mut MaybeUninit<ObbtreeBodyInfo>>,
) -> ObbtreeStatus {
    answer(info, || {
        let own = &given(scene, "scene")?.0;
        let (scene, id) = (&own.scene, own.id(body)?);
        let (Groups { member_of, collides_with }, footing) = (scene.groups(id)?, scene.footing(id)? as u32);
        Ok(ObbtreeBodyInfo {
            pose: scene.pose(id)?.into(),
            member_of,
            collides_with,
            footing,
            is_trigger: scene.is_trigger(id)?,
        })
    })
}

/// The numbers of all bodies.
///
/// # Safety
/// The buffer must hold `capacity` items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_scene_bodies(
    scene: Option<&ObbtreeScene>,
    bodies: *mut ObbtreeBody,
    capacity: usize,
    count: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    guarded(|| {
        let numbers: Vec<u64> = given(scene, "scene")?.0.bodies().map(|own| own.0).collect();
        // SAFETY: the caller vouches for the buffer.
        unsafe { Buffer::new(bodies, capacity, count) }?.fill(numbers.into_iter())
    })
}

/// Frees a scene.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_destroy(scene: Option<Box<ObbtreeScene>>) -> ObbtreeStatus {
    guarded(|| given(scene, "scene").map(drop))
}

/// Adds a mesh. It is only a surface, so a closed room has space inside. The tree may be destroyed afterward.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_insert(
    scene: Option<&mut ObbtreeScene>,
    tree: Option<&ObbtreeTree>,
    pose: Option<&ObbtreePose>,
    body: Option<&mut MaybeUninit<ObbtreeBody>>,
) -> ObbtreeStatus {
    insert(scene, (tree, pose), body, |scene, tree, pose| scene.insert(tree.0.clone(), pose))
}

/// Adds a mesh with its inside.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_insert_solid(
    scene: Option<&mut ObbtreeScene>,
    solid: Option<&ObbtreeSolid>,
    pose: Option<&ObbtreePose>,
    body: Option<&mut MaybeUninit<ObbtreeBody>>,
) -> ObbtreeStatus {
    insert(scene, (solid, pose), body, |scene, solid, pose| scene.insert_solid(solid.0.clone(), pose))
}

/// Adds a shape.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_insert_shape(
    scene: Option<&mut ObbtreeScene>,
    shape: Option<&ObbtreeShape>,
    pose: Option<&ObbtreePose>,
    body: Option<&mut MaybeUninit<ObbtreeBody>>,
) -> ObbtreeStatus {
    insert(scene, (shape, pose), body, |scene, shape, pose| scene.insert_shape(shape.0.clone(), pose))
}

/// Takes a body out.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_remove(scene: Option<&mut ObbtreeScene>, body: ObbtreeBody) -> ObbtreeStatus {
    guarded(|| Ok(given(scene, "scene")?.0.remove(body)?))
}

/// Moves a body. It carries a mover that stands on it.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_set_pose(
    scene: Option<&mut ObbtreeScene>,
    body: ObbtreeBody,
    pose: Option<&ObbtreePose>,
) -> ObbtreeStatus {
    guarded(|| {
        let pose = xform(pose)?;
        Ok(given(scene, "scene")?.0.edit(body, |scene, id| scene.set_pose(id, &pose))?)
    })
}

/// Puts a body at a pose that it did not travel to, so it carries nothing.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_teleport(
    scene: Option<&mut ObbtreeScene>,
    body: ObbtreeBody,
    pose: Option<&ObbtreePose>,
) -> ObbtreeStatus {
    guarded(|| {
        let pose = xform(pose)?;
        Ok(given(scene, "scene")?.0.edit(body, |scene, id| scene.teleport(id, &pose))?)
    })
}

/// Gives a body another mesh, as after a refit.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_set_tree(
    scene: Option<&mut ObbtreeScene>,
    body: ObbtreeBody,
    tree: Option<&ObbtreeTree>,
) -> ObbtreeStatus {
    guarded(|| {
        let tree = given(tree, "tree")?.0.clone();
        Ok(given(scene, "scene")?.0.edit(body, |scene, id| scene.set_tree(id, tree))?)
    })
}

/// Two bodies may collide if each is a member of a group, by its bit, that the other collides with.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_set_groups(
    scene: Option<&mut ObbtreeScene>,
    body: ObbtreeBody,
    member_of: u32,
    collides_with: u32,
) -> ObbtreeStatus {
    let groups = Groups { member_of, collides_with };
    guarded(|| Ok(given(scene, "scene")?.0.edit(body, |scene, id| scene.set_groups(id, groups))?))
}

/// A trigger overlaps and touches others, but stops no ray, cast or mover, and has no contacts.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_set_trigger(
    scene: Option<&mut ObbtreeScene>,
    body: ObbtreeBody,
    is_trigger: bool,
) -> ObbtreeStatus {
    guarded(|| Ok(given(scene, "scene")?.0.edit(body, |scene, id| scene.set_trigger(id, is_trigger))?))
}

/// Sets whether a pair is left out of all answers.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_set_ignored(
    scene: Option<&mut ObbtreeScene>,
    a: ObbtreeBody,
    b: ObbtreeBody,
    is_ignored: bool,
) -> ObbtreeStatus {
    guarded(|| {
        let own = &mut given(scene, "scene")?.0;
        Ok(own.scene.set_ignored(own.id(a)?, own.id(b)?, is_ignored)?)
    })
}

/// Readies the scene for queries. They give an error if it has changed since.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_scene_update(scene: Option<&mut ObbtreeScene>) -> ObbtreeStatus {
    guarded(|| given(scene, "scene").map(|own| _ = own.0.scene.update()))
}
