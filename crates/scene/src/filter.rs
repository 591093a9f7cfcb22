//! Which bodies a query sees.

use crate::ids::{BodyId, Groups};
use std::fmt;

/// Which bodies a query sees. The default passes all; change its fields. A pair passes if both of its bodies do.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Filter<'f> {
    /// A body must be a member of one of these groups.
    pub groups: u32,
    /// Bodies to leave out, such as the one that asks.
    pub excluded: &'f [BodyId],
    /// Has the last word on the bodies that pass the rest. It may be asked more than once, and in any order.
    pub accepts: Option<&'f (dyn Fn(BodyId) -> bool + Sync)>,
}

obbtree_geom::builders!(Filter<'f> {
    with_groups => groups: u32,
    with_excluded => excluded: &'f [BodyId],
    with_accepts => accepts: &'f (dyn Fn(BodyId) -> bool + Sync),
});

impl Default for Filter<'_> {
    fn default() -> Self {
        Self { groups: u32::MAX, excluded: &[], accepts: None }
    }
}

impl fmt::Debug for Filter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Filter").field("groups", &self.groups).field("excluded", &self.excluded).finish_non_exhaustive()
    }
}

impl Filter<'_> {
    #[inline]
    pub(crate) fn passes(&self, id: BodyId, groups: Groups) -> bool {
        groups.member_of & self.groups != 0
            && !self.excluded.contains(&id)
            && self.accepts.is_none_or(|accepts| accepts(id))
    }
}
