//! Adding, changing and removing the bodies of a scene.

use super::body::Body;
use super::character::Character;
use super::ids::{BodyId, Groups};
use super::placed::{Geometry, Placed};
use super::snapshot::Snapshot;
use super::state::State;
use crate::{AnyShape, Solid};
use glam::DVec3;
use obbtree_bvh::{BuildOptions, ObbTree};
use obbtree_geom::{Error, MAX_COORDINATE, Xform, check};
use obbtree_sat::Aabb;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Bodies at poses in one world. Change it freely, and then ask the [`Snapshot`] that [`Scene::update`] gives.
///
/// A body is a mesh, which is only a surface, or else a solid mesh, a shape or a [`Character`], which have an inside.
/// An update costs time for the bodies that changed and for their pairs; what still bodies do to each other is
/// remembered. Every method that takes a [`BodyId`] gives [`Error::StaleHandle`] for one that is not in the scene.
///
/// ```
/// # use obbtree::{BodyPair, ObbTree, Scene, Xform};
/// # use std::sync::Arc;
/// let tree = Arc::new(ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?);
/// let mut scene = Scene::new();
/// let a = scene.insert(tree.clone(), &Xform::IDENTITY)?;
/// let b = scene.insert(tree, &Xform::from_translation([5.0, 0.0, 0.0])?)?;
/// assert_eq!(scene.update().any_collision(), None);
///
/// scene.set_pose(b, &Xform::from_translation([0.5, 0.0, 0.0])?)?;
/// assert_eq!(scene.update().colliding_pairs(), [BodyPair { a, b }]);
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(super) state: State,
}

impl Scene {
    /// An empty scene, whose contacts have no margin.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty scene, whose contacts also cover gaps up to `margin`.
    pub fn with_margin(margin: f64) -> Result<Self, Error> {
        let mut scene = Self::default();
        scene.state.margin = check::length(margin, "margin")?;
        Ok(scene)
    }

    /// Adds a mesh at a pose in the world. It is only a surface, so a closed room has space inside.
    ///
    /// # Errors
    /// A pose that scales beyond 1e-12 to 1e12, or stretches beyond about 1e4.
    pub fn insert(&mut self, tree: Arc<ObbTree>, pose: &Xform) -> Result<BodyId, Error> {
        self.add(Geometry::Mesh(tree), pose)
    }

    /// Adds a mesh with its inside, which touches whatever is wholly within it.
    ///
    /// # Errors
    /// As [`Scene::insert`].
    pub fn insert_solid(&mut self, solid: Arc<Solid<Arc<ObbTree>>>, pose: &Xform) -> Result<BodyId, Error> {
        self.add(Geometry::Solid(solid), pose)
    }

    /// Adds a shape, which is given in the body's own frame.
    ///
    /// # Errors
    /// A pose that stretches or shears, here or when the body moves.
    pub fn insert_shape(&mut self, shape: impl Into<AnyShape>, pose: &Xform) -> Result<BodyId, Error> {
        self.add(Geometry::Shape(Arc::new(shape.into())), pose)
    }

    /// Adds the boxes of a character's bones as one body. Answers give the bone in place of a triangle.
    ///
    /// # Errors
    /// As [`Scene::insert`].
    pub fn insert_character(&mut self, character: Character, pose: &Xform) -> Result<BodyId, Error> {
        self.add(Geometry::Character(Arc::new(character)), pose)
    }

    fn add(&mut self, geometry: Geometry, pose: &Xform) -> Result<BodyId, Error> {
        let (placed, state) = (Placed::new(geometry, pose)?, &mut self.state);
        let id = BodyId::new(state.free_slots.pop().unwrap_or(state.bodies.len() as u32));
        state.bodies.resize_with(state.bodies.len().max(id.index() + 1), || None);
        let (groups, ignored) = (Groups::ALL, BTreeSet::new());
        state.bodies[id.index()] =
            Some(Body { id, groups, is_trigger: false, placed, ignored, user_value: 0, teleports: 0 });
        state.wake(id.slot);
        Ok(id)
    }

    /// Takes a body out, and gives its tree back. A shape or a character has none, and gives a mesh of the
    /// axis-aligned box that it last had in the world.
    pub fn remove(&mut self, id: BodyId) -> Result<Arc<ObbTree>, Error> {
        let placed = &self.state.body(id)?.placed;
        let tree = placed.tree().cloned().map_or_else(|| mesh_of(&placed.bounds), Ok)?;
        let body = self.state.bodies[id.index()].take().ok_or(Error::StaleHandle)?;
        for &other in &body.ignored {
            _ = self.state.body_mut(other).map(|other| other.ignored.remove(&id));
        }
        self.state.free_slots.push(id.slot);
        self.state.retire((id, body.groups, body.placed));
        Ok(tree)
    }

    /// Moves a body. Setting the pose that it has leaves it still.
    pub fn set_pose(&mut self, id: BodyId, pose: &Xform) -> Result<(), Error> {
        let placed = &self.state.body(id)?.placed;
        if placed.pose == *pose { Ok(()) } else { self.replace(id, placed.geometry.clone(), pose) }
    }

    /// Puts a body at a pose that it did not travel to. Its contacts forget which side of a sheet it was on, and it
    /// carries no [`Mover`](crate::Mover) along.
    pub fn teleport(&mut self, id: BodyId, pose: &Xform) -> Result<(), Error> {
        self.replace(id, self.state.body(id)?.placed.geometry.clone(), pose)?;
        self.state.body_mut(id).map(|body| body.teleports += 1)
    }

    /// Gives a body another mesh. A solid stays one, as by [`Solid::from_tree`]; any other body becomes a surface.
    pub fn set_tree(&mut self, id: BodyId, tree: Arc<ObbTree>) -> Result<(), Error> {
        let geometry = match self.state.body(id)?.placed.solid() {
            Some(_) => Geometry::Solid(Arc::new(Solid::from_tree(tree))),
            None => Geometry::Mesh(tree),
        };
        self.replace(id, geometry, &self.pose(id)?)
    }

    /// Makes a body this shape.
    pub fn set_shape(&mut self, id: BodyId, shape: impl Into<AnyShape>) -> Result<(), Error> {
        self.replace(id, Geometry::Shape(Arc::new(shape.into())), &self.pose(id)?)
    }

    /// [`Character::set_pose`], for a body that is a character.
    pub fn set_bone_poses(&mut self, id: BodyId, poses: &[Xform]) -> Result<(), Error> {
        let Geometry::Character(character) = &self.state.body(id)?.placed.geometry else {
            return Err(Error::Unsupported { why: "the body is not a character, and has no bones" });
        };
        let mut character = Character::clone(character);
        character.set_pose(poses)?;
        self.replace(id, Geometry::Character(Arc::new(character)), &self.pose(id)?)
    }

    fn replace(&mut self, id: BodyId, geometry: Geometry, pose: &Xform) -> Result<(), Error> {
        let body = self.state.body_mut(id)?;
        let old = (id, body.groups, std::mem::replace(&mut body.placed, Placed::new(geometry, pose)?));
        self.state.retire(old);
        Ok(())
    }

    /// A body's pose in the world.
    pub fn pose(&self, id: BodyId) -> Result<Xform, Error> {
        Ok(self.state.body(id)?.placed.pose)
    }

    /// The tree of a mesh or a solid.
    pub fn tree(&self, id: BodyId) -> Result<&Arc<ObbTree>, Error> {
        self.state.body(id)?.placed.tree().ok_or(Error::Unsupported { why: "a shape or a character has no tree" })
    }

    /// Sets which bodies one may collide with.
    pub fn set_groups(&mut self, id: BodyId, groups: Groups) -> Result<(), Error> {
        self.state.body_mut(id)?.groups = groups;
        self.state.wake(id.slot);
        Ok(())
    }

    /// Sets whether a body is a trigger volume. One still overlaps and touches others, but stops no ray, cast or
    /// [`Mover`](crate::Mover), and has no contacts or distances.
    pub fn set_trigger(&mut self, id: BodyId, is_trigger: bool) -> Result<(), Error> {
        self.state.body_mut(id).map(|body| body.is_trigger = is_trigger)
    }

    /// Sets whether a pair is left out of all answers, as a robot's adjacent links should be.
    pub fn set_ignored(&mut self, a: BodyId, b: BodyId, is_ignored: bool) -> Result<(), Error> {
        self.state.body(b)?;
        for (own, other) in [(a, b), (b, a)] {
            let ignored = &mut self.state.body_mut(own)?.ignored;
            _ = if is_ignored { ignored.insert(other) } else { ignored.remove(&other) };
        }
        // Either body finds the pair, so the one with fewer does.
        self.state.wake(std::cmp::min_by_key(a.slot, b.slot, |&slot| self.state.pairs.count_of(slot)));
        Ok(())
    }

    /// Keeps a number of the caller's with a body, such as the bits of an entity.
    pub fn set_user_value(&mut self, id: BodyId, value: u64) -> Result<(), Error> {
        self.state.body_mut(id).map(|body| body.user_value = value)
    }

    /// What [`Scene::set_user_value`] set, and otherwise 0.
    pub fn user_value(&self, id: BodyId) -> Result<u64, Error> {
        Ok(self.state.body(id)?.user_value)
    }

    /// A body's groups, whether it is a trigger, and the bodies that it ignores.
    pub(crate) fn rules(&self, id: BodyId) -> Result<(Groups, bool, impl Iterator<Item = BodyId>), Error> {
        self.state.body(id).map(|body| (body.groups, body.is_trigger, body.ignored.iter().copied()))
    }

    /// How many bodies there are.
    pub fn body_count(&self) -> usize {
        self.state.body_count()
    }

    /// Every body, by rising index.
    pub fn bodies(&self) -> impl Iterator<Item = BodyId> {
        self.state.bodies.iter().flatten().map(|body| body.id)
    }

    /// Brings the broad phase up to date, and gives the queries.
    pub fn update(&mut self) -> Snapshot<'_> {
        self.state.update();
        Snapshot { state: &self.state }
    }

    /// The queries again, for a system that only reads.
    ///
    /// # Errors
    /// [`Error::SceneChanged`], if a body has been added, removed or moved since the last [`Scene::update`].
    pub fn snapshot(&self) -> Result<Snapshot<'_>, Error> {
        self.state.is_up_to_date().then_some(Snapshot { state: &self.state }).ok_or(Error::SceneChanged)
    }
}

fn mesh_of(bounds: &Aabb) -> Result<Arc<ObbTree>, Error> {
    const FACES: [[u32; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let side = |corner: usize, axis: usize| if corner >> axis & 1 == 1 { bounds.max[axis] } else { bounds.min[axis] };
    let corner =
        |at: usize| DVec3::from_array([0, 1, 2].map(|axis| side(at, axis).clamp(-MAX_COORDINATE, MAX_COORDINATE)));
    let triangles = FACES.map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    ObbTree::from_f64(&std::array::from_fn::<_, 8, _>(corner), triangles.as_flattened(), BuildOptions::FAST_BUILD)
        .map(Arc::new)
}
