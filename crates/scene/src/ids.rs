//! The names of bodies, and their groups.

use std::sync::atomic::{AtomicU64, Ordering};

/// Names a body in a [`Scene`](crate::Scene). Once the body is removed, or in another scene, it gives
/// [`Error::StaleHandle`](obbtree_geom::Error::StaleHandle). A clone of a scene has the same ids, and gives the same
/// ones to the bodies that are added next.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BodyId {
    pub(crate) slot: u32,
    /// No two bodies share it, but for those of a scene and its clones.
    serial: u64,
}

/// The serial of a scene's next body. Each new scene starts at a multiple of this.
#[derive(Clone, Debug)]
pub(crate) struct Serials(u64);

const SERIALS_OF_A_SCENE: u64 = 1 << 36;

impl Default for Serials {
    fn default() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(SERIALS_OF_A_SCENE, Ordering::Relaxed))
    }
}

impl Serials {
    pub fn next(&mut self, slot: u32) -> BodyId {
        self.0 = self.0.wrapping_add(1);
        BodyId { slot, serial: self.0 }
    }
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
