//! What one pair of bodies remembers from frame to frame.

use super::bodies::Bodies;
use super::manifold::Manifold;
use super::shape::ShapeBodies;
use super::trail::{Past, Trail};
use super::workspace::Workspace;
use crate::AnyShape;
use crate::separation::motion_of_ball;
use glam::DVec3;
use obbtree_geom::Xform;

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
    is_capped: bool,
    trail: Option<Trail>,
}

/// A query without its pose.
#[derive(Clone, Debug, PartialEq)]
struct Question {
    stamps: [u64; 2],
    /// A, if it is a shape, and whether B is only a surface to it.
    shape: Option<(AnyShape, bool)>,
    margin: f64,
}

impl ContactMemory {
    pub(super) fn find(&mut self, bodies: &Bodies<'_>, margin: f64, manifolds: &mut Workspace) {
        let question = Question { stamps: [bodies.a.stamp(), bodies.b.stamp()], shape: None, margin };
        if !self.carry(&question, bodies, manifolds) {
            let was_local = self.manifolds.first().is_some_and(Manifold::is_local);
            let shift = manifolds.find(bodies, margin, Past { trail: self.trail.as_ref(), was_local });
            self.remember(question, bodies, shift, manifolds);
        }
    }

    pub(super) fn find_for_shape(
        &mut self,
        shape: AnyShape,
        bodies: &ShapeBodies<'_>,
        margin: f64,
        manifolds: &mut Workspace,
    ) {
        let question =
            Question { stamps: [0, bodies.b.stamp()], shape: Some((shape, bodies.container().is_none())), margin };
        if !self.carry(&question, bodies, manifolds) {
            let shift = manifolds.find_for_shape(bodies, margin, self.trail.as_ref());
            self.remember(question, bodies, shift, manifolds);
        }
    }

    /// `shift` frees B, unless the manifolds are local.
    fn remember<A>(&mut self, question: Question, bodies: &Bodies<'_, A>, shift: Option<DVec3>, manifolds: &Workspace) {
        let push = manifolds.found.iter().map(Manifold::normal).sum();
        self.trail = shift.map(|shift| Trail { pose: bodies.xform.shifted(shift), a_center: bodies.balls[0].0, push });
        self.question = Some((question, *bodies.xform));
        self.manifolds.clone_from(&manifolds.found);
        self.is_capped = manifolds.is_capped;
    }

    /// Moves the last manifolds along with B, and tells whether they still hold.
    fn carry<A>(&self, question: &Question, bodies: &Bodies<'_, A>, manifolds: &mut Workspace) -> bool {
        let Some(&(_, last)) = self.question.as_ref().filter(|last| last.0 == *question && !self.manifolds.is_empty())
        else {
            return false;
        };
        let size = bodies.scale.size;
        let center = bodies.balls[usize::from(!bodies.is_a_smaller())].0;
        let first = &self.manifolds[0];
        let most = if first.is_local || self.is_capped { LOCAL_CARRY * first.depth().abs() } else { f64::MAX };
        if motion_of_ball((center, size), &last, bodies.xform) > most.min(CARRY * size) {
            return false;
        }
        let change = (bodies.xform.matrix() - last.matrix()) * last.matrix().inverse();
        let (shift, mut holds) = (bodies.xform.translation() - last.translation(), true);
        manifolds.found.clone_from(&self.manifolds);
        manifolds.is_capped = self.is_capped;
        for manifold in &mut manifolds.found {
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
