//! One body of a scene.

use crate::ids::{BodyId, Groups};
use crate::placed::{Geometry, Placed};
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub id: BodyId,
    pub groups: Groups,
    pub is_trigger: bool,
    pub geometry: Geometry,
    pub placed: Placed,
    pub ignored: BTreeSet<BodyId>,
    pub user_value: u64,
    /// How often it has been teleported.
    pub teleports: u64,
}

impl Body {
    pub fn may_meet(&self, other: &Self) -> bool {
        let accepts = |own: Groups, other: Groups| own.collides_with & other.member_of != 0;
        accepts(self.groups, other.groups) && accepts(other.groups, self.groups) && !self.ignored.contains(&other.id)
    }
}
