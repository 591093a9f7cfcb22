//! The working memory of a contact query, and the two ways into one.

use super::bodies::Bodies;
use super::gather::Gathered;
use super::local::Local;
use super::manifold::Manifold;
use super::manifolds::Manifolds;
use super::memory::ContactMemory;
use super::patches::Patches;
use super::shape::Cover;
use super::trail::Past;
use crate::convex::Convex;
use crate::mesh::Mesh;
use crate::scratch::{Scratch, with_scratch};
use crate::separation::LineSearch;

#[derive(Default)]
pub(super) struct Workspace {
    pub found: Vec<Manifold>,
    pub is_capped: bool,
    pub line: LineSearch,
    pub local: Local,
    pub gathered: Gathered,
    pub patches: Patches,
    pub cover: Cover,
}

fn answer(manifolds: &mut Manifolds, find: impl FnOnce(&mut Workspace)) {
    thread_local!(static MEMORY: Scratch<Workspace> = const { Scratch::new(None) });
    with_scratch(&MEMORY, |space| {
        find(space);
        manifolds.replace(space.found.iter().map(|manifold| manifold.with_capped(space.is_capped)));
    });
}

/// The first mesh must be at the identity. Radii and the names of films are the caller's.
pub(crate) fn of_meshes([a, b]: [Mesh<'_>; 2], margin: f64, memory: Option<&mut ContactMemory>, found: &mut Manifolds) {
    let bodies = &Bodies { sides: [a.sides, b.sides], ..Bodies::of_meshes(a.tree, b.tree, b.pose) };
    answer(found, |space| match memory {
        Some(memory) => memory.find(bodies, margin, space),
        None => _ = space.find(bodies, margin, Past::default()),
    });
}

/// The mesh's radius and the names of its films are the caller's.
pub(crate) fn of_shape(
    shape: Convex<'_>,
    mesh: &Mesh<'_>,
    margin: f64,
    memory: Option<&mut ContactMemory>,
    found: &mut Manifolds,
) {
    let bodies = &Bodies::of_shape(shape, mesh);
    answer(found, |space| match memory {
        Some(memory) => memory.find_for_shape(shape.to_shape(), bodies, margin, space),
        None => _ = space.find_for_shape(bodies, margin, None),
    });
}
