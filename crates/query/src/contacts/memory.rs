//! What one pair of bodies remembers from frame to frame.

use super::bodies::{Bodies, Body};
use super::{Manifold, Manifolds};
use crate::separation::{Obstacle, motion_of_ball};
use crate::{Form, Shape};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, check, frobenius_norm};
use obbtree_sat::Obb;

/// As a fraction of the radius: within this motion, manifolds are moved along and not found anew.
const CARRY: f64 = 1e-3;
/// As a fraction of the radius: after a longer jump, where B came from says nothing.
const LONGEST_JUMP: f64 = 4.0;
/// As a fraction of the radius: a longer way back to where B came from is not a way out.
const LONGEST_WAY: f64 = 2.0;

/// The memory of one pair of bodies. Keep one for each pair, and ask for contacts through it.
///
/// It keeps a body on the side of a sheet that it came from. And while the pair moves by less than a thousandth of the
/// smaller radius, it moves the last contacts along with B, which costs almost nothing. Replace it with a new one
/// when a body is teleported.
///
/// ```
/// # use obbtree::{ContactMemory, Manifolds, ObbTree, Shape, Xform};
/// let sheet = ObbTree::new(&[[-9.0, -9.0, 0.0], [9.0, -9.0, 0.0], [0.0, 9.0, 0.0]], &[[0, 1, 2]])?;
/// let (mut memory, mut manifolds) = (ContactMemory::default(), Manifolds::default());
/// for height in [1.1, -0.9] {
///     let ball = Shape::sphere([0.0, 0.0, height], 1.0)?;
///     memory.shape_contacts(&ball, &sheet, &Xform::IDENTITY, 0.0, &mut manifolds)?;
/// }
/// assert!((manifolds[0].depth() - 1.9).abs() < 1e-9);
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ContactMemory {
    /// The last query that was answered in full, and its answer.
    question: Option<(Question, Xform)>,
    manifolds: Vec<Manifold>,
    trail: Option<Trail>,
}

/// A query without its pose.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Question {
    stamps: [u64; 2],
    /// A shape's box, rounding and one of its points tell it from another.
    shape: Option<(Obb, f64, DVec3)>,
    margin: f64,
}

impl Question {
    fn new(bodies: &Bodies<'_>, margin: f64) -> Self {
        let (stamp, shape) = match bodies.a {
            Body::Mesh(mesh) => (mesh.stamp(), None),
            Body::Convex(core) => (0, Some((core.bounds(), bodies.rounding, core.support(DVec3::new(3.0, 2.0, 1.0))))),
        };
        Self { stamps: [stamp, bodies.b.stamp()], shape, margin }
    }
}

/// Where B was last free.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trail {
    pose: Xform,
    /// The centre of A's ball, which moves if A is a shape.
    a_center: DVec3,
    /// The mean direction in which B was pushed.
    push: DVec3,
}

impl Trail {
    /// The way out that B has if it comes straight from there.
    pub fn follow(&self, bodies: &Bodies<'_>) -> Option<DVec3> {
        let ([(a_center, _), (b_center, _)], size) = (bodies.balls, bodies.scale.size);
        let pose = self.pose.shifted(a_center - self.a_center);
        let turn = pose.matrix() * bodies.xform.matrix().inverse();
        // The shift that puts the smaller body's centre back where it was against the other.
        let back = match bodies.is_a_smaller() {
            true => a_center - bodies.xform.translation() - turn.inverse() * (a_center - pose.translation()),
            false => bodies.b.ball(&pose).0 - b_center,
        };
        if !back.is_finite() || back.length() > LONGEST_JUMP * size {
            return None;
        }
        let turned = frobenius_norm(turn - glam::DMat3::IDENTITY) * size + bodies.hair();
        let away = self.push.try_normalize().or(back.try_normalize());
        let free = match bodies.is_free(back) {
            true => back,
            false => bodies.first_free_along(back, away?, [0.25 * turned, 2.0 * turned])?,
        };
        Some(bodies.search().shorten(free).shift).filter(|shift| shift.length() <= LONGEST_WAY * size)
    }
}

impl ContactMemory {
    /// [`contacts`](crate::contacts), with this memory.
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    pub fn contacts(
        &mut self,
        a: &ObbTree,
        b: &ObbTree,
        xform: &Xform,
        margin: f64,
        manifolds: &mut Manifolds,
    ) -> Result<(), Error> {
        check::length(margin, "margin").map(|margin| self.find(&Bodies::of_meshes(a, b, xform), margin, manifolds))
    }

    /// [`Shape::contacts`], with this memory.
    ///
    /// # Errors
    /// A margin that is negative or not finite.
    pub fn shape_contacts(
        &mut self,
        shape: &Shape<impl Form>,
        mesh: &ObbTree,
        xform: &Xform,
        margin: f64,
        manifolds: &mut Manifolds,
    ) -> Result<(), Error> {
        let bodies = Bodies::of_shape(shape.convex(), mesh, xform);
        check::length(margin, "margin").map(|margin| self.find(&bodies, margin, manifolds))
    }

    pub(crate) fn find(&mut self, bodies: &Bodies<'_>, margin: f64, manifolds: &mut Manifolds) {
        let question = Question::new(bodies, margin);
        if self.carry(question, bodies, &mut manifolds.found) {
            return;
        }
        let shift = manifolds.find(bodies, margin, self.trail.as_ref());
        let push = manifolds.iter().map(Manifold::normal).sum();
        self.trail = shift.map(|shift| Trail { pose: bodies.xform.shifted(shift), a_center: bodies.balls[0].0, push });
        self.question = Some((question, *bodies.xform));
        self.manifolds.clone_from(&manifolds.found);
    }

    /// Moves the last manifolds along with B, and tells whether they still hold.
    fn carry(&self, question: Question, bodies: &Bodies<'_>, found: &mut Vec<Manifold>) -> bool {
        let Some((_, last)) = self.question.filter(|last| last.0 == question && !self.manifolds.is_empty()) else {
            return false;
        };
        let size = bodies.scale.size;
        let center = bodies.balls[usize::from(!bodies.is_a_smaller())].0;
        if motion_of_ball((center, size), &last, bodies.xform) > CARRY * size {
            return false;
        }
        let change = (bodies.xform.matrix() - last.matrix()) * last.matrix().inverse();
        let (shift, mut holds) = (bodies.xform.translation() - last.translation(), true);
        found.clone_from(&self.manifolds);
        for manifold in found {
            let normal = manifold.normal;
            for point in manifold.points_mut() {
                let motion = change * (point.point_b - last.translation()) + shift;
                point.depth -= normal.dot(motion);
                if !bodies.is_a_smaller() {
                    point.point_a += motion.reject_from_normalized(normal);
                }
                point.point_b = point.point_a - normal * point.depth;
            }
            holds &= manifold.keep_deeper_than(-question.margin - bodies.noise(), bodies.noise());
        }
        holds
    }
}
