//! What is worked out about a mesh at its first need, and then kept with its tree.

use crate::contacts::Samples;
use crate::mesh::{MeshHull, Parts};
use crate::solid::Survey;
use std::sync::{Arc, OnceLock};

#[derive(Default)]
pub(crate) struct Derived {
    pub survey: OnceLock<Arc<Survey>>,
    pub hull: OnceLock<Option<MeshHull>>,
    pub is_convex: OnceLock<bool>,
    pub parts: OnceLock<Parts>,
    pub samples: OnceLock<Samples>,
}

/// As `get_or_init`, but no lock is held while `make` runs. So it may share out work, and a fork inherits no lock.
#[inline]
pub fn lazily<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let made = make();
        cell.get_or_init(|| made)
    })
}
