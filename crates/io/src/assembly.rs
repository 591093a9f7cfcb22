//! Parts that place other parts, as the scenes of COLLADA and 3MF do.

use crate::error::malformed;
use crate::limits::{INSTANCES, NESTING, PLACED_TRIANGLES};
use crate::soup::Soup;
use crate::{Cause, FileError};
use obbtree::glam::DMat4;
use std::hash::Hash;

/// Faces of its own, and other parts at places. Those are known by a key.
pub(crate) struct Part<K> {
    pub faces: Soup,
    pub children: Vec<(K, DMat4)>,
}

impl<K> Default for Part<K> {
    fn default() -> Self {
        Self { faces: Soup::default(), children: Vec::new() }
    }
}

/// A part that has been read, with what placing it takes.
struct Measured {
    part: Part<usize>,
    triangles: u64,
    instances: u64,
    height: u64,
}

type Reader<'r, K> = &'r mut dyn FnMut(&K) -> Result<Part<K>, FileError>;

struct Assembly<'a, K> {
    read: Reader<'a, K>,
    parts: Vec<Measured>,
    /// A part has no index while those below it are read.
    indices: foldhash::HashMap<K, Option<usize>>,
}

/// All that `root` places. Each part is read once, and the limits are checked before any is copied.
pub(crate) fn assemble<K: Clone + Eq + Hash>(
    root: &K,
    transform: DMat4,
    read: Reader<'_, K>,
) -> Result<Soup, FileError> {
    let mut assembly = Assembly { read, parts: Vec::new(), indices: Default::default() };
    let (mut open, mut soup) = (vec![(assembly.measure(root, 0)?, transform)], Soup::default());
    while let Some((index, transform)) = open.pop() {
        let Part { faces, children } = &assembly.parts[index].part;
        soup.add_instance(faces, &transform)?;
        open.extend(children.iter().rev().map(|&(child, place)| (child, transform * place)));
    }
    Ok(soup)
}

impl<K: Clone + Eq + Hash> Assembly<'_, K> {
    fn measure(&mut self, key: &K, depth: u64) -> Result<usize, FileError> {
        NESTING.check(depth)?;
        if let Some(known) = self.indices.get(key) {
            return Ok(known.ok_or_else(|| malformed("a part contains itself"))?);
        }
        self.indices.insert(key.clone(), None);
        let Part { mut faces, children } = (self.read)(key)?;
        faces.compact()?;
        let triangles = faces.triangle_count() as u64;
        let mut own = Measured { part: Part { faces, children: Vec::new() }, triangles, instances: 1, height: 0 };
        for (child, place) in children {
            let index = self.measure(&child, depth + 1)?;
            own.add(index, &self.parts[index], place)?;
        }
        self.indices.insert(key.clone(), Some(self.parts.len()));
        self.parts.push(own);
        Ok(self.parts.len() - 1)
    }
}

impl Measured {
    fn add(&mut self, index: usize, child: &Self, place: DMat4) -> Result<(), Cause> {
        self.part.children.push((index, place));
        (self.triangles, self.instances) = (self.triangles + child.triangles, self.instances + child.instances);
        self.height = self.height.max(child.height + 1);
        PLACED_TRIANGLES.check(self.triangles).and(INSTANCES.check(self.instances)).and(NESTING.check(self.height))
    }
}
