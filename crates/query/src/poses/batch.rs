//! Many poses at once, shared among threads.

use crate::{Distance, collide, distance};
use obbtree_bvh::{ObbTree, parallel};
use obbtree_geom::Xform;

/// Poses for one thread to take at a time.
const GRAIN: usize = 8;

/// [`collide`] at each pose, in their order.
///
/// ```
/// # use obbtree::{ObbTree, Xform, collide_batch};
/// # let a = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// # let b = a.clone();
/// let path = [Xform::from_translation([0.0, 0.0, 1.0])?, Xform::IDENTITY];
/// assert_eq!(collide_batch(&a, &b, &path), [false, true]);
/// # Ok::<(), obbtree::Error>(())
/// ```
#[must_use]
pub fn collide_batch(a: &ObbTree, b: &ObbTree, xforms: &[Xform]) -> Vec<bool> {
    parallel::map(xforms.len(), GRAIN, |index| collide(a, b, &xforms[index]))
}

/// [`distance`] at each pose, in their order.
#[must_use]
pub fn distance_batch(a: &ObbTree, b: &ObbTree, xforms: &[Xform]) -> Vec<Distance> {
    parallel::map(xforms.len(), GRAIN, |index| distance(a, b, &xforms[index]))
}

/// The index of the first pose that collides. Poses after a known collision are skipped.
#[must_use]
pub fn first_collision(a: &ObbTree, b: &ObbTree, xforms: &[Xform]) -> Option<usize> {
    parallel::first(xforms.len(), GRAIN, |index| collide(a, b, &xforms[index]))
}
