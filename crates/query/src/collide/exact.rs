//! Whether two meshes collide, and which triangles do.

use crate::traversal::pair::overlap::for_each_meeting;
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
use std::ops::ControlFlow;

/// Two triangles, by their indices in the caller's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TrianglePair {
    /// The triangle of A.
    pub a: u32,
    /// The triangle of B.
    pub b: u32,
}

/// Whether the surfaces of A and B share a point, exactly. Touching counts. `xform` carries B into A's frame.
///
/// A mesh wholly inside another does not touch its surface: for that, see [`collide_solids`](crate::collide_solids).
///
/// ```
/// # use obbtree::{ObbTree, Xform, collide};
/// let floor = ObbTree::new(&[[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// let spike = ObbTree::new(&[[0.0, 0.0, 0.0], [0.1, 0.0, 1.0], [-0.1, 0.0, 1.0]], &[[0, 1, 2]])?;
/// assert!(collide(&floor, &spike, &Xform::IDENTITY));
/// assert!(!collide(&floor, &spike, &Xform::from_translation([0.0, 0.0, 1e-30])?));
/// # Ok::<(), obbtree::Error>(())
/// ```
#[must_use]
pub fn collide(a: &ObbTree, b: &ObbTree, xform: &Xform) -> bool {
    some_meeting_pair(a, b, xform).is_some()
}

pub(crate) fn some_meeting_pair(a: &ObbTree, b: &ObbTree, xform: &Xform) -> Option<TrianglePair> {
    let mut found = None;
    for_each_meeting(a, b, xform, true, &mut (), &mut |a, b| {
        found = Some(TrianglePair { a, b });
        ControlFlow::Break(())
    });
    found
}

/// Appends every pair of triangles that meet, each once. The set is the same on every machine; its order is not.
///
/// ```
/// # use obbtree::{ObbTree, TrianglePair, Xform, collide_all};
/// # let a = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// # let b = a.clone();
/// let mut pairs = Vec::new();
/// collide_all(&a, &b, &Xform::IDENTITY, &mut pairs);
/// assert_eq!(pairs, [TrianglePair { a: 0, b: 0 }]);
/// # Ok::<(), obbtree::Error>(())
/// ```
pub fn collide_all(a: &ObbTree, b: &ObbTree, xform: &Xform, pairs: &mut Vec<TrianglePair>) {
    collide_each(a, b, xform, |pair| {
        pairs.push(pair);
        ControlFlow::Continue(())
    });
}

/// Hands each pair of triangles that meet to `visit`, until it breaks.
pub fn collide_each(a: &ObbTree, b: &ObbTree, xform: &Xform, mut visit: impl FnMut(TrianglePair) -> ControlFlow<()>) {
    for_each_meeting_pair(a, b, xform, &mut |a, b| visit(TrianglePair { a, b }));
}

/// Not generic, so that the traversal is compiled here and once, with this crate's optimization level.
fn for_each_meeting_pair(a: &ObbTree, b: &ObbTree, xform: &Xform, visit: crate::traversal::pair::overlap::Visit<'_>) {
    for_each_meeting(a, b, xform, false, &mut (), visit);
}
