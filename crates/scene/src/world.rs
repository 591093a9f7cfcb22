//! Adding, changing and removing the bodies of a scene.

use crate::Filter;
use crate::body::{Body, Footing};
use crate::character::Character;
use crate::ids::{BodyId, BodyPair, Groups};
use crate::placed::{Geometry, Placed};
use crate::snapshot::Snapshot;
use crate::state::State;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, check};
use obbtree_query::{AnyShape, Collider, ColliderKind, Solid};
use std::sync::Arc;

/// Bodies at poses in one world. Change it freely, and then ask the [`Snapshot`] that [`Scene::update`] gives.
///
/// A body is a [`Collider`] or a [`Character`].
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
    pub(crate) state: State,
    /// What waits for `take_touches`, once that has been called.
    pub(crate) touches: Option<Vec<(BodyPair, bool)>>,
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

    /// Adds a collider at a pose in the world.
    ///
    /// # Errors
    /// A pose that scales beyond 1e-12 to 1e12 or stretches beyond about 1e4, or that stretches a shape at all.
    pub fn insert_collider(&mut self, collider: Collider, pose: &Xform) -> Result<BodyId, Error> {
        self.add(Geometry::Collider(collider), pose)
    }

    /// Adds a mesh that is only a surface, so a closed room has space inside.
    ///
    /// # Errors
    /// As [`Scene::insert_collider`].
    pub fn insert(&mut self, tree: Arc<ObbTree>, pose: &Xform) -> Result<BodyId, Error> {
        self.insert_collider(Collider::surface(tree), pose)
    }

    /// Adds a mesh with its inside, which touches whatever is wholly within it.
    ///
    /// # Errors
    /// As [`Scene::insert`].
    pub fn insert_solid(&mut self, solid: Arc<Solid<Arc<ObbTree>>>, pose: &Xform) -> Result<BodyId, Error> {
        self.insert_collider(Collider::from(&*solid), pose)
    }

    /// Adds a shape, which is given in the body's own frame.
    ///
    /// # Errors
    /// A pose that stretches or shears, here or when the body moves.
    pub fn insert_shape(&mut self, shape: impl Into<AnyShape>, pose: &Xform) -> Result<BodyId, Error> {
        self.insert_collider(shape.into().into(), pose)
    }

    /// Adds the boxes of a character's bones as one body. Answers give the bone in place of a triangle.
    ///
    /// # Errors
    /// As [`Scene::insert`].
    pub fn insert_character(&mut self, character: Character, pose: &Xform) -> Result<BodyId, Error> {
        self.add(Geometry::Character(Arc::new(character)), pose)
    }

    fn add(&mut self, geometry: Geometry, pose: &Xform) -> Result<BodyId, Error> {
        let (placed, state) = (Placed::new(&geometry, pose, false)?, &mut self.state);
        let id = state.serials.next(state.free_slots.pop().unwrap_or(state.bodies.len() as u32));
        state.bodies.resize_with(state.bodies.len().max(id.index() + 1), || None);
        state.bodies[id.index()] = Some(Body::new(id, geometry, placed));
        state.clock += 1;
        state.wake(id.slot);
        Ok(id)
    }

    /// Takes a body out.
    pub fn remove(&mut self, id: BodyId) -> Result<(), Error> {
        self.state.body(id)?;
        let body = self.state.bodies[id.index()].take().ok_or(Error::StaleHandle)?;
        for &other in &body.ignored {
            _ = self.state.body_mut(other).map(|other| other.ignored.remove(&id));
        }
        self.state.free_slots.push(id.slot);
        self.state.retire((id, body.groups, body.placed));
        Ok(())
    }

    /// Moves a body. Setting the pose that it has leaves it still.
    pub fn set_pose(&mut self, id: BodyId, pose: &Xform) -> Result<(), Error> {
        let last_pose = self.pose(id)?;
        if last_pose == *pose {
            return Ok(());
        }
        self.place(id, pose)?;
        self.state.clock += 1;
        let clock = self.state.clock;
        self.state.body_mut(id).map(|body| (body.moved_at, body.last_pose) = (clock, last_pose))
    }

    /// Puts a body at a pose that it did not travel to. Its contacts forget which side of a sheet it was on, and it
    /// carries no [`Mover`](crate::Mover) along.
    pub fn teleport(&mut self, id: BodyId, pose: &Xform) -> Result<(), Error> {
        self.place(id, pose)?;
        self.state.body_mut(id).map(|body| (body.teleports, body.last_pose) = (body.teleports + 1, *pose))
    }

    /// Gives a body another mesh. A solid stays one, as by [`Solid::from_tree`]; any other body becomes a surface.
    pub fn set_tree(&mut self, id: BodyId, tree: Arc<ObbTree>) -> Result<(), Error> {
        let is_solid =
            self.collider(id).is_ok_and(|own| matches!(own.kind(), ColliderKind::Solid | ColliderKind::Open));
        self.set_collider(id, if is_solid { Collider::solid(tree) } else { Collider::surface(tree) })
    }

    /// Makes a body this collider.
    pub fn set_collider(&mut self, id: BodyId, collider: Collider) -> Result<(), Error> {
        self.replace(id, Geometry::Collider(collider))
    }

    /// Makes a body this shape.
    pub fn set_shape(&mut self, id: BodyId, shape: impl Into<AnyShape>) -> Result<(), Error> {
        self.set_collider(id, shape.into().into())
    }

    /// [`Character::set_pose`], for a body that is a character.
    pub fn set_bone_poses(&mut self, id: BodyId, poses: &[Xform]) -> Result<(), Error> {
        let mut character = self.character(id)?.clone();
        character.set_pose(poses)?;
        self.replace(id, Geometry::Character(Arc::new(character)))
    }

    fn place(&mut self, id: BodyId, pose: &Xform) -> Result<(), Error> {
        let body = self.state.body(id)?;
        self.state.set_placed(id, Placed::new(&body.geometry, pose, body.is_trigger)?)
    }

    pub(crate) fn replace(&mut self, id: BodyId, geometry: Geometry) -> Result<(), Error> {
        let body = self.state.body_mut(id)?;
        let placed = Placed::new(&geometry, body.placed.pose(), body.is_trigger)?;
        body.geometry = geometry;
        self.state.set_placed(id, placed)
    }

    /// A body's pose in the world.
    pub fn pose(&self, id: BodyId) -> Result<Xform, Error> {
        Ok(*self.state.body(id)?.placed.pose())
    }

    /// What a body is made of, unless it is a character.
    pub fn collider(&self, id: BodyId) -> Result<&Collider, Error> {
        match &self.state.body(id)?.geometry {
            Geometry::Collider(collider) => Ok(collider),
            Geometry::Character(_) => Err(Error::Unsupported { why: "a character has bones, and no collider" }),
        }
    }

    /// The tree of a mesh or a solid.
    pub fn tree(&self, id: BodyId) -> Result<&Arc<ObbTree>, Error> {
        self.collider(id)?.tree().ok_or(Error::Unsupported { why: "a shape has no tree" })
    }

    /// Sets which bodies one may collide with.
    pub fn set_groups(&mut self, id: BodyId, groups: Groups) -> Result<(), Error> {
        self.state.body_mut(id)?.groups = groups;
        self.state.wake(id.slot);
        Ok(())
    }

    /// Sets whether a body is a trigger volume. One still overlaps and touches others, but stops no ray, cast or
    /// [`Mover`](crate::Mover), and has no contacts or distances. A surface then has the inside that
    /// [`Collider::mesh`] gives it.
    pub fn set_trigger(&mut self, id: BodyId, is_trigger: bool) -> Result<(), Error> {
        let has_changed = std::mem::replace(&mut self.state.body_mut(id)?.is_trigger, is_trigger) != is_trigger;
        let is_surface = self.collider(id).is_ok_and(|own| own.kind() == ColliderKind::Surface);
        if has_changed && is_surface { self.place(id, &self.pose(id)?) } else { Ok(()) }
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

    /// Sets what a body is to the feet of movers.
    pub fn set_footing(&mut self, id: BodyId, footing: Footing) -> Result<(), Error> {
        self.state.body_mut(id).map(|body| body.footing = footing)
    }

    /// Runs a body's surface on by a shift in its own frame, as a conveyor's belt does. The body stays, and the movers on
    /// it ride along. Call it in each frame.
    pub fn convey(&mut self, id: BodyId, shift: impl Into<DVec3>) -> Result<(), Error> {
        let body = self.state.body_mut(id)?;
        body.conveyed = check::point(body.conveyed + shift.into(), "shift")?;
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

    /// What [`Scene::set_groups`] set.
    pub fn groups(&self, id: BodyId) -> Result<Groups, Error> {
        Ok(self.state.body(id)?.groups)
    }

    /// What [`Scene::set_trigger`] set.
    pub fn is_trigger(&self, id: BodyId) -> Result<bool, Error> {
        Ok(self.state.body(id)?.is_trigger)
    }

    /// What [`Scene::set_footing`] set.
    pub fn footing(&self, id: BodyId) -> Result<Footing, Error> {
        Ok(self.state.body(id)?.footing)
    }

    /// The bodies that [`Scene::set_ignored`] has paired with this one.
    pub fn ignored(&self, id: BodyId) -> Result<impl Iterator<Item = BodyId>, Error> {
        Ok(self.state.body(id)?.ignored.iter().copied())
    }

    /// The character that a body is.
    pub fn character(&self, id: BodyId) -> Result<&Character, Error> {
        match &self.state.body(id)?.geometry {
            Geometry::Character(character) => Ok(character),
            Geometry::Collider(_) => Err(Error::Unsupported { why: "the body is not a character, and has no bones" }),
        }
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
        let snapshot = Snapshot { state: &self.state };
        if let Some(touches) = self.touches.as_mut().filter(|_| self.state.has_new_pairs()) {
            let changes = snapshot.touch_changes(&Filter::default());
            touches.extend(changes.ended.into_iter().map(|pair| (pair, false)));
            touches.extend(changes.began.into_iter().map(|pair| (pair, true)));
        }
        snapshot
    }

    /// The pairs that began (`true`) or ceased to touch since the last call, in order, however often the scene was
    /// updated. A trigger that one of its movers has passed through does both.
    ///
    /// The first call gives all that touch. Only from then on does the scene keep events, until they are taken.
    pub fn take_touches(&mut self) -> Vec<(BodyPair, bool)> {
        self.update();
        let first = || Snapshot { state: &self.state }.colliding_pairs().into_iter().map(|pair| (pair, true)).collect();
        self.touches.replace(Vec::new()).unwrap_or_else(first)
    }

    /// The queries again, for a system that only reads.
    ///
    /// # Errors
    /// [`Error::SceneChanged`], if a body has been added, removed or moved since the last [`Scene::update`].
    pub fn snapshot(&self) -> Result<Snapshot<'_>, Error> {
        self.state.is_up_to_date().then_some(Snapshot { state: &self.state }).ok_or(Error::SceneChanged)
    }
}
