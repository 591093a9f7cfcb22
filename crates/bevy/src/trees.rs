//! One tree for each mesh asset, built off the main thread.

use crate::ObbtreeSystems;
use crate::geometry::{Cause, Geometry};
use crate::picking::Reach;
use bevy_app::prelude::*;
use bevy_asset::{AssetEvent, AssetEventSystems, AssetId, Assets};
use bevy_ecs::prelude::*;
use bevy_mesh::Mesh;
use bevy_tasks::futures::check_ready;
use bevy_tasks::{AsyncComputeTaskPool, Task};
use bevy_transform::TransformSystems;
use obbtree::ObbTree;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// What all instances of a mesh share.
pub(crate) struct Built {
    pub tree: Arc<ObbTree>,
    pub collider: obbtree::Collider,
    pub geometry: Geometry,
    pub reach: Reach,
}

/// The trees of the meshes that colliders and picking use.
#[derive(Resource, Default)]
pub struct MeshTrees {
    /// Each mesh that was asked for, with its latest tree.
    built: HashMap<AssetId<Mesh>, Option<Arc<Built>>>,
    tasks: HashMap<AssetId<Mesh>, Task<Result<Built, Cause>>>,
    /// Meshes that changed during their build. To cancel that would leave one that changes in every frame without a tree.
    outdated: HashSet<AssetId<Mesh>>,
    refused: HashSet<AssetId<Mesh>>,
    /// Those whose tree was replaced or dropped in this frame.
    pub(crate) renewed: HashSet<AssetId<Mesh>>,
}

impl MeshTrees {
    /// The latest tree of a mesh, for obbtree's own queries.
    pub fn get(&self, mesh: impl Into<AssetId<Mesh>>) -> Option<&Arc<ObbTree>> {
        Some(&self.latest(mesh.into())?.tree)
    }

    /// Whether any tree is being built, as for a loading screen.
    pub fn is_building(&self) -> bool {
        !self.tasks.is_empty()
    }

    pub(crate) fn latest(&self, id: AssetId<Mesh>) -> Option<&Arc<Built>> {
        self.built.get(&id)?.as_ref()
    }

    /// The first request for a mesh starts its build.
    pub(crate) fn request(&mut self, id: AssetId<Mesh>, meshes: &Assets<Mesh>) -> Option<&Arc<Built>> {
        if let Entry::Vacant(entry) = self.built.entry(id) {
            entry.insert(None);
            self.start(id, meshes);
        }
        self.latest(id)
    }

    fn start(&mut self, id: AssetId<Mesh>, meshes: &Assets<Mesh>) {
        let Entry::Vacant(entry) = self.tasks.entry(id) else {
            self.outdated.insert(id);
            return;
        };
        if let Some(geometry) = meshes.get(id).map(Geometry::of) {
            entry.insert(AsyncComputeTaskPool::get().spawn(async { build(geometry?) }));
        }
    }

    fn finish(&mut self, id: AssetId<Mesh>, outcome: Result<Built, Cause>) {
        match &outcome {
            Ok(_) => _ = self.refused.remove(&id),
            Err(cause) if self.refused.insert(id) => log::warn!("nothing will hit the mesh {id}: {cause}"),
            Err(_) => {}
        }
        self.built.insert(id, outcome.ok().map(Arc::new));
        self.renewed.insert(id);
    }
}

fn build(mut geometry: Geometry) -> Result<Built, Cause> {
    let tree = Arc::new(ObbTree::new(&geometry.positions, &geometry.triangles)?);
    let reach = Reach::of(&geometry);
    // The tree has its own copy.
    (geometry.positions, geometry.triangles) = (Vec::new(), Vec::new());
    Ok(Built { collider: obbtree::Collider::mesh(tree.clone()), tree, geometry, reach })
}

/// Both plugins call it.
pub(crate) fn add_to(app: &mut App) {
    if !app.world().contains_resource::<MeshTrees>() {
        app.init_resource::<MeshTrees>()
            .configure_sets(
                PostUpdate,
                ObbtreeSystems::Sync.after(TransformSystems::Propagate).after(AssetEventSystems),
            )
            .add_systems(PostUpdate, renew.in_set(ObbtreeSystems::Sync));
    }
}

pub(crate) fn renew(
    mut trees: ResMut<MeshTrees>,
    meshes: Res<Assets<Mesh>>,
    mut events: MessageReader<AssetEvent<Mesh>>,
) {
    trees.renewed.clear();
    let done: Vec<_> = trees.tasks.iter_mut().filter_map(|(&id, task)| Some((id, check_ready(task)?))).collect();
    for (id, outcome) in done {
        trees.tasks.remove(&id);
        trees.finish(id, outcome);
        if trees.outdated.remove(&id) {
            trees.start(id, &meshes);
        }
    }
    for event in events.read() {
        match *event {
            AssetEvent::Added { id } | AssetEvent::Modified { id } if trees.built.contains_key(&id) => {
                trees.start(id, &meshes);
            }
            // An entity that still names it asks anew, and so waits for its return.
            AssetEvent::Removed { id } if trees.built.remove(&id).is_some() => {
                trees.tasks.remove(&id);
                trees.outdated.remove(&id);
                trees.refused.remove(&id);
                trees.renewed.insert(id);
            }
            _ => {}
        }
    }
}
