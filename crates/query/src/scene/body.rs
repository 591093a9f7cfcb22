//! One body of a scene.

use super::ids::{BodyId, Groups};
use super::placed::Placed;
use std::collections::BTreeSet;

#[derive(Clone, Debug)]
pub(super) struct Body {
    pub id: BodyId,
    pub groups: Groups,
    pub is_trigger: bool,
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
