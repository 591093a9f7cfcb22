//! Many bodies that share trees.

mod bounds_tree;
mod broad_phase;
mod character;
pub mod clash;
mod memories;
mod metric;
mod snapshot;

pub use character::{BoneHit, BonePair, Character};
pub use snapshot::Snapshot;

use broad_phase::BroadPhase;
use memories::Memories;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, check};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Names a body in a [`Scene`]. Once the body is removed, or in another scene, it gives [`Error::StaleHandle`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BodyId {
    slot: u32,
    /// No two bodies of one process share it.
    serial: u64,
}

impl BodyId {
    /// A small number for the caller's own tables. A later body may take it over once this one is removed.
    pub fn index(self) -> usize {
        self.slot as usize
    }
}

/// Two bodies, the one of lower index first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BodyPair {
    /// The body that counts as A.
    pub a: BodyId,
    /// The body that counts as B.
    pub b: BodyId,
}

/// Which bodies may collide: two do if each is a member of a group that the other collides with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Groups {
    /// A bit for each group that the body is in.
    pub member_of: u32,
    /// A bit for each group that it collides with.
    pub collides_with: u32,
}

impl Groups {
    /// In every group, and colliding with every group: what a new body has.
    pub const ALL: Self = Self { member_of: u32::MAX, collides_with: u32::MAX };
}

#[derive(Clone, Debug)]
struct Body {
    id: BodyId,
    tree: Arc<ObbTree>,
    pose: Xform,
    groups: Groups,
    ignored: Vec<BodyId>,
}

impl Body {
    fn posed(&self) -> metric::Posed<'_> {
        (&self.tree, &self.pose)
    }

    fn may_meet(&self, other: &Self) -> bool {
        let accepts = |own: Groups, other: Groups| own.collides_with & other.member_of != 0;
        accepts(self.groups, other.groups) && accepts(other.groups, self.groups) && !self.ignored.contains(&other.id)
    }
}

/// Bodies at poses in one world. Change it freely, and then ask the [`Snapshot`] that [`Scene::update`] gives.
///
/// A frame's work follows the bodies that moved; what still bodies do to each other is remembered.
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
    bodies: Vec<Option<Body>>,
    free_slots: Vec<u32>,
    margin: f64,
    broad_phase: BroadPhase,
    memories: Memories,
}

impl Scene {
    /// An empty scene, whose contacts have no margin.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty scene, whose contacts also cover gaps up to `margin`.
    pub fn with_margin(margin: f64) -> Result<Self, Error> {
        Ok(Self { margin: check::length(margin, "margin")?, ..Self::default() })
    }

    /// Adds a body at a pose in the world.
    ///
    /// # Errors
    /// A pose that scales beyond 1e-12 to 1e12, or stretches beyond about 1e4.
    pub fn insert(&mut self, tree: Arc<ObbTree>, pose: &Xform) -> Result<BodyId, Error> {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);
        let pose = pose.moderate()?;
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.bodies.push(None);
            self.bodies.len() as u32 - 1
        });
        let id = BodyId { slot, serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed) };
        self.bodies[id.index()] = Some(Body { id, tree, pose, groups: Groups::ALL, ignored: Vec::new() });
        self.broad_phase.wake(slot);
        Ok(id)
    }

    /// Takes a body out, and gives its tree back.
    pub fn remove(&mut self, id: BodyId) -> Result<Arc<ObbTree>, Error> {
        self.changed(id)?;
        let body = self.bodies[id.index()].take().ok_or(Error::StaleHandle)?;
        for other in &body.ignored {
            self.bodies[other.index()].iter_mut().for_each(|other| other.ignored.retain(|&ignored| ignored != id));
        }
        self.free_slots.push(id.slot);
        Ok(body.tree)
    }

    /// Moves a body. Setting the pose that it has leaves it still.
    pub fn set_pose(&mut self, id: BodyId, pose: &Xform) -> Result<(), Error> {
        if self.body(id)?.pose != pose.moderate()? {
            self.changed(id)?.pose = *pose;
        }
        Ok(())
    }

    /// A body's pose in the world.
    pub fn pose(&self, id: BodyId) -> Result<Xform, Error> {
        Ok(self.body(id)?.pose)
    }

    /// A body's tree.
    pub fn tree(&self, id: BodyId) -> Result<&Arc<ObbTree>, Error> {
        Ok(&self.body(id)?.tree)
    }

    /// Sets which bodies one may collide with.
    pub fn set_groups(&mut self, id: BodyId, groups: Groups) -> Result<(), Error> {
        self.changed(id).map(|body| body.groups = groups)
    }

    /// Sets whether a pair is left out of all answers, as a robot's adjacent links should be.
    pub fn set_ignored(&mut self, a: BodyId, b: BodyId, is_ignored: bool) -> Result<(), Error> {
        self.body(b)?;
        for (own, other) in [(a, b), (b, a)] {
            let ignored = &mut self.changed(own)?.ignored;
            ignored.retain(|&id| id != other);
            ignored.extend(is_ignored.then_some(other));
        }
        Ok(())
    }

    /// How many bodies there are.
    pub fn body_count(&self) -> usize {
        self.bodies.len() - self.free_slots.len()
    }

    /// Brings the broad phase up to date, and gives the queries.
    pub fn update(&mut self) -> Snapshot<'_> {
        let id = |slot: u32| Some(self.bodies[slot as usize].as_ref()?.id);
        self.memories.start_frame(self.broad_phase.waking().filter_map(|pair| {
            Some((BodyPair { a: id(pair.slots[0])?, b: id(pair.slots[1])? }, pair.contacts.get()?.1.clone()))
        }));
        self.broad_phase.update(&self.bodies, self.margin);
        Snapshot { scene: self }
    }

    fn body(&self, id: BodyId) -> Result<&Body, Error> {
        self.bodies.get(id.index()).and_then(Option::as_ref).filter(|body| body.id == id).ok_or(Error::StaleHandle)
    }

    fn changed(&mut self, id: BodyId) -> Result<&mut Body, Error> {
        self.body(id)?;
        self.broad_phase.wake(id.slot);
        self.bodies[id.index()].as_mut().ok_or(Error::StaleHandle)
    }
}
