//! Nodes that place other nodes, as the scenes of COLLADA and 3MF do.

use crate::error::malformed;
use crate::layout::{Instance, Layout};
use crate::limits::{INSTANCES, NESTING};
use crate::soup::Soup;
use crate::{Cause, FileError};
use obbtree::glam::DMat4;
use std::hash::Hash;
use std::sync::Arc;

/// Faces of its own, and other nodes at places. Those are known by a key.
pub(crate) struct Node<K> {
    /// Without one, its faces go by the name of the nearest node above.
    pub name: Option<Arc<str>>,
    pub faces: Soup,
    pub children: Vec<(K, DMat4)>,
}

impl<K> Default for Node<K> {
    fn default() -> Self {
        Self { name: None, faces: Soup::default(), children: Vec::new() }
    }
}

/// A node that has been read, with what placing it takes.
struct Measured {
    node: Node<usize>,
    instances: u64,
    height: u64,
}

type Reader<'r, K> = &'r mut dyn FnMut(&K) -> Result<Node<K>, FileError>;

struct Assembly<'a, K> {
    read: Reader<'a, K>,
    nodes: Vec<Measured>,
    /// A node has no index while those below it are read.
    indices: foldhash::HashMap<K, Option<usize>>,
}

/// All that `root` places. Each node is read once, and the limits are checked before any is copied.
pub(crate) fn assemble<K: Clone + Eq + Hash>(
    root: &K,
    transform: DMat4,
    read: Reader<'_, K>,
) -> Result<Layout, FileError> {
    let mut assembly = Assembly { read, nodes: Vec::new(), indices: Default::default() };
    let (mut open, mut layout) = (vec![(assembly.measure(root, 0)?, transform, Arc::from(""))], Layout::default());
    let mut meshes = vec![None; assembly.nodes.len()];
    while let Some((index, transform, outer_name)) = open.pop() {
        let Node { name, faces, children } = &mut assembly.nodes[index].node;
        let name = name.clone().unwrap_or(outer_name);
        if faces.triangle_count() > 0 {
            meshes[index] = Some(layout.meshes.len());
            layout.meshes.push(std::mem::take(faces));
        }
        open.extend(children.iter().rev().map(|&(child, place)| (child, transform * place, name.clone())));
        layout.instances.extend(meshes[index].map(|mesh| Instance { name, mesh, transform }));
    }
    Ok(layout)
}

impl<K: Clone + Eq + Hash> Assembly<'_, K> {
    fn measure(&mut self, key: &K, depth: u64) -> Result<usize, FileError> {
        NESTING.check(depth)?;
        if let Some(known) = self.indices.get(key) {
            return Ok(known.ok_or_else(|| malformed("a part contains itself"))?);
        }
        self.indices.insert(key.clone(), None);
        let Node { name, mut faces, children } = (self.read)(key)?;
        faces.compact()?;
        let mut own = Measured { node: Node { name, faces, children: Vec::new() }, instances: 1, height: 0 };
        for (child, place) in children {
            let index = self.measure(&child, depth + 1)?;
            own.add(index, &self.nodes[index], place)?;
        }
        self.indices.insert(key.clone(), Some(self.nodes.len()));
        self.nodes.push(own);
        Ok(self.nodes.len() - 1)
    }
}

impl Measured {
    fn add(&mut self, index: usize, child: &Self, place: DMat4) -> Result<(), Cause> {
        self.node.children.push((index, place));
        self.instances += child.instances;
        self.height = self.height.max(child.height + 1);
        INSTANCES.check(self.instances).and(NESTING.check(self.height))
    }
}
