//! The attached models. MuJoCo's table of collision functions is global, so a call must find its model here.

use obbtree::glam::Vec3;
use obbtree_mujoco::{Mesh, Model};
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, Weak};

/// MuJoCo does not tell when a copy of a model is freed, so trees are kept for the last few whose original is gone, and
/// hulls for the last few meshes of models that are not attached. Others are built again when they are needed.
const MAX_ORPHANS: usize = 32;
const MAX_HULLS: usize = 256;

/// A mesh geom's index, and the bits of its `geom_rbound`, whose lowest are random. So a model is known by what it
/// holds and not by its address: a copy is known too, and a later model at the same address is not.
pub type Mark = (usize, u64);

/// It outlives the model that was attached, for the sake of its copies.
struct Attached {
    is_concave: Vec<bool>,
    has_memory: bool,
    model: Mutex<Weak<Model>>,
}

static ATTACHED: RwLock<BTreeMap<Mark, Arc<Attached>>> = RwLock::new(BTreeMap::new());
static ORPHANS: Mutex<VecDeque<Arc<Model>>> = Mutex::new(VecDeque::new());
static HULLS: Mutex<VecDeque<Arc<Mesh>>> = Mutex::new(VecDeque::new());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn keep<T>(latest: &mut VecDeque<Arc<T>>, most: usize, item: &Arc<T>) {
    latest.push_front(item.clone());
    latest.truncate(most);
}

/// The trees last as long as the caller keeps `model`.
pub fn insert(marks: &[Mark], model: &Arc<Model>, is_concave: Vec<bool>, has_memory: bool) {
    let attached = Arc::new(Attached { is_concave, has_memory, model: Mutex::new(Arc::downgrade(model)) });
    ATTACHED.write().unwrap_or_else(PoisonError::into_inner).extend(marks.iter().map(|&mark| (mark, attached.clone())));
}

/// A call that is under way keeps its model alive.
pub fn remove(marks: &[Mark]) {
    let mut all = ATTACHED.write().unwrap_or_else(PoisonError::into_inner);
    marks.iter().for_each(|mark| _ = all.remove(mark));
}

pub fn is_empty() -> bool {
    ATTACHED.read().unwrap_or_else(PoisonError::into_inner).is_empty()
}

/// `meshes` reads those of the model that asks.
pub fn find(mark: Mark, meshes: impl FnOnce() -> Vec<Arc<Mesh>>) -> Option<Arc<Model>> {
    let attached = ATTACHED.read().unwrap_or_else(PoisonError::into_inner).get(&mark).cloned()?;
    let mut known = lock(&attached.model);
    known.upgrade().or_else(|| {
        let model = Arc::new(Model::new(meshes(), attached.is_concave.clone(), attached.has_memory));
        keep(&mut lock(&ORPHANS), MAX_ORPHANS, &model);
        *known = Arc::downgrade(&model);
        Some(model)
    })
}

/// A mesh that serves only as a hull.
pub fn hull(vertices: &[Vec3]) -> Arc<Mesh> {
    let mut hulls = lock(&HULLS);
    hulls.iter().find(|mesh| mesh.has_vertices(vertices)).cloned().unwrap_or_else(|| {
        let mesh = Arc::new(Mesh::new(vertices.to_vec(), Vec::new()));
        keep(&mut hulls, MAX_HULLS, &mesh);
        mesh
    })
}
