//! What one pair of bodies remembers from frame to frame.

use super::manifold::Manifold;
use super::manifolds::Manifolds;
use super::meshes::{Finder, Track};
use super::shape::{Cover, ShapeBodies, Trail};
use crate::AnyShape;
use crate::convex::Convex;
use crate::mesh::{Mesh, Sides};
use crate::scratch::{Scratch, with_scratch};
use crate::separation::{Scale, motion_of_ball};
use glam::DVec3;
use obbtree_geom::Xform;

/// As a fraction of the radius: depths that differ by less are equal.
const NOISE: f64 = 1e-7;

/// As a fraction of the radius: within this motion, manifolds are moved along and not found anew.
const CARRY: f64 = 1e-3;
/// In a tight fit another contact is never far, so there the motion must also be within this fraction of the depth.
const LOCAL_CARRY: f64 = 0.25;

/// The memory of one pair of bodies. Keep one for each pair, and ask for contacts through it.
///
/// It keeps a body on the side of a sheet that it came from. And while the pair moves by less than a thousandth of the
/// smaller radius, it moves the last contacts along with B, which costs almost nothing. Replace it with a new one
/// when a body is teleported.
///
/// ```
/// # use obbtree::{ContactMemory, ContactOptions, Manifolds, ObbTree, Shape, Xform};
/// let sheet = ObbTree::new(&[[-9.0, -9.0, 0.0], [9.0, -9.0, 0.0], [0.0, 9.0, 0.0]], &[[0, 1, 2]])?;
/// let (mut memory, mut manifolds) = (ContactMemory::default(), Manifolds::default());
/// for height in [1.1, -0.9] {
///     let ball = Shape::sphere([0.0, 0.0, height], 1.0)?;
///     ball.contacts_with(&sheet, &Xform::IDENTITY, &ContactOptions::default(), Some(&mut memory), &mut manifolds)?;
/// }
/// assert!((manifolds[0].depth() - 1.9).abs() < 1e-9);
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ContactMemory {
    /// The last query that was answered in full, and its answer.
    question: Option<(Question, Xform)>,
    manifolds: Vec<Manifold>,
    /// What the search keeps, for a shape and for two meshes.
    trail: Option<Trail>,
    track: Track,
}

/// A query without its pose.
#[derive(Clone, Debug, PartialEq)]
struct Question {
    stamps: [u64; 2],
    /// A, if it is a shape, and whether B is only a surface to it.
    shape: Option<(AnyShape, bool)>,
    margin: f64,
}

/// The first mesh must be at the identity. Radii and the names of films are the caller's.
pub(crate) fn of_meshes([a, b]: [Mesh<'_>; 2], margin: f64, memory: Option<&mut ContactMemory>, found: &mut Manifolds) {
    let find = |track: Option<&mut Track>, found: &mut Vec<Manifold>| {
        with_scratch(&FINDER, |finder| finder.find([a, b], margin, track, found));
    };
    let Some(memory) = memory else { return find(None, &mut found.found) };
    let question = Question { stamps: [a.tree.stamp(), b.tree.stamp()], shape: None, margin };
    if !memory.carry(&question, [a.ball(), b.ball()], b.pose, &mut found.found) {
        find(Some(&mut memory.track), &mut found.found);
        memory.remember(question, b.pose, found);
    }
}

/// Whether two meshes are clearly deep in each other. It costs a small part of their contacts.
pub(crate) fn is_deep(meshes: [Mesh<'_>; 2]) -> bool {
    with_scratch(&FINDER, |finder| finder.is_deep(meshes))
}

thread_local!(static FINDER: Scratch<Finder> = const { Scratch::new(None) });

/// The mesh's radius and the names of its films are the caller's.
pub(crate) fn of_shape(
    shape: Convex<'_>,
    mesh: &Mesh<'_>,
    margin: f64,
    memory: Option<&mut ContactMemory>,
    found: &mut Manifolds,
) {
    thread_local!(static MEMORY: Scratch<Cover> = const { Scratch::new(None) });
    let bodies = &ShapeBodies::new(shape, mesh);
    let find = |trail: Option<&Trail>, found: &mut Vec<Manifold>| {
        with_scratch(&MEMORY, |cover| cover.contacts(bodies, margin, trail, found))
    };
    let Some(memory) = memory else {
        find(None, &mut found.found);
        return;
    };
    let shape = Some((shape.to_shape(), matches!(mesh.sides, Sides::Alike)));
    let question = Question { stamps: [0, mesh.tree.stamp()], shape, margin };
    if !memory.carry(&question, bodies.balls, mesh.pose, &mut found.found) {
        memory.trail = find(memory.trail.as_ref(), &mut found.found);
        memory.remember(question, mesh.pose, found);
    }
}

impl ContactMemory {
    fn remember(&mut self, question: Question, xform: &Xform, manifolds: &Manifolds) {
        self.question = Some((question, *xform));
        self.manifolds.clone_from(&manifolds.found);
    }

    /// Moves the last manifolds along with B, and tells whether they still hold. The balls are around A and B.
    fn carry(&self, question: &Question, [a, b]: [(DVec3, f64); 2], xform: &Xform, found: &mut Vec<Manifold>) -> bool {
        let (Some((_, last)), Some(first)) =
            (self.question.as_ref().filter(|last| last.0 == *question), self.manifolds.first())
        else {
            return false;
        };
        let (scale, is_a_smaller) = (Scale::of_balls(a, b), a.1 < b.1);
        let most = if first.is_local || first.is_capped { LOCAL_CARRY * first.depth().abs() } else { f64::MAX };
        if motion_of_ball((if is_a_smaller { a.0 } else { b.0 }, scale.size), last, xform)
            > most.min(CARRY * scale.size)
        {
            return false;
        }
        let change = (xform.matrix() - last.matrix()) * last.matrix().inverse();
        let (shift, noise) = (xform.translation() - last.translation(), scale.clearance(NOISE));
        found.clone_from(&self.manifolds);
        found.iter_mut().all(|manifold| {
            let normal = manifold.normal;
            for point in manifold.points_mut() {
                let motion = change * (point.point_b - last.translation()) + shift;
                point.depth -= normal.dot(motion);
                if !is_a_smaller {
                    point.point_a += motion.reject_from_normalized(normal);
                }
                point.point_b = point.point_a - normal * point.depth;
            }
            manifold.keep_deeper_than(-question.margin - noise, noise)
        })
    }
}
