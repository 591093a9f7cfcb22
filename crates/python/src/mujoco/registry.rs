//! The attached models. MuJoCo's table of collision functions is global, so a call must find its model here.

use obbtree_mujoco::Model;
use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, PoisonError, RwLock};

/// A mesh geom's index, and the bits of its `geom_rbound`, whose lowest are random. So a model is known by what it
/// holds and not by its address: a copy is known too, and a later model at the same address is not.
pub type Mark = (usize, u64);

pub struct Attached {
    pub model: Model,
    /// The indices of the model's explicit pairs, by their geoms in order.
    pub explicit_pairs: HashMap<[usize; 2], Vec<usize>>,
}

static ATTACHED: RwLock<BTreeMap<Mark, Arc<Attached>>> = RwLock::new(BTreeMap::new());

pub fn insert(marks: &[Mark], attached: Attached) {
    let (mut all, attached) = (ATTACHED.write().unwrap_or_else(PoisonError::into_inner), Arc::new(attached));
    all.extend(marks.iter().map(|&mark| (mark, attached.clone())));
}

/// A call that is under way keeps its model alive.
pub fn remove(marks: &[Mark]) {
    let mut all = ATTACHED.write().unwrap_or_else(PoisonError::into_inner);
    marks.iter().for_each(|mark| _ = all.remove(mark));
}

pub fn is_empty() -> bool {
    ATTACHED.read().unwrap_or_else(PoisonError::into_inner).is_empty()
}

pub fn find(mark: Mark) -> Option<Arc<Attached>> {
    ATTACHED.read().unwrap_or_else(PoisonError::into_inner).get(&mark).cloned()
}
