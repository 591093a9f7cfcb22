//! The names of bodies, and their groups.

use std::sync::atomic::{AtomicU64, Ordering};

/// Names a body in a [`Scene`](crate::Scene). Once the body is removed, or in another scene, it gives
/// [`Error::StaleHandle`](obbtree_geom::Error::StaleHandle).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BodyId {
    pub(crate) slot: u32,
    /// No two bodies of one process share it.
    serial: u64,
}

impl BodyId {
    pub(crate) fn new(slot: u32) -> Self {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);
        Self { slot, serial: NEXT_SERIAL.fetch_add(1, Ordering::Relaxed) }
    }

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
