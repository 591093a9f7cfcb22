//! Sends each query to obbtree or to parry.

use crate::manifolds::ManifoldsVary;
use crate::pairing::{Pairing, xform};
use obbtree::Manifolds;
use rapier3d::parry::math::{Pose, Vector};
use rapier3d::parry::query::details::NormalConstraints;
use rapier3d::parry::query::{
    ClosestPoints, Contact, ContactManifold, ContactManifoldsWorkspace, DefaultQueryDispatcher as Parry,
    NonlinearRigidMotion, PersistentQueryDispatcher, QueryDispatcher, ShapeCastHit, ShapeCastOptions, ShapeCastStatus,
    ShapeDistance, ShapeIntersection, Unsupported,
};
use rapier3d::parry::shape::Shape;
use std::cell::RefCell;

/// The query dispatcher to give to `NarrowPhase::with_query_dispatcher`.
///
/// obbtree finds the contacts, sensor overlaps and continuous collisions of a [`MeshShape`](crate::MeshShape) with
/// another, or with a ball, capsule or cuboid. All else goes to parry, which sees a `MeshShape` as its triangles.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dispatcher;

/// The smaller shape's radius.
fn size(first: &dyn Shape, second: &dyn Shape) -> f32 {
    first.compute_local_bounding_sphere().radius.min(second.compute_local_bounding_sphere().radius)
}

impl<M: Default + Clone + Send + Sync, C: Default + Copy + Send + Sync> PersistentQueryDispatcher<M, C> for Dispatcher {
    fn contact_manifolds(
        &self,
        pos12: &Pose,
        g1: &dyn Shape,
        g2: &dyn Shape,
        prediction: f32,
        manifolds: &mut Vec<ContactManifold<M, C>>,
        workspace: &mut Option<ContactManifoldsWorkspace>,
    ) -> Result<(), Unsupported> {
        thread_local!(static FOUND: RefCell<Manifolds> = RefCell::default());
        let Some(pairing) = Pairing::of(g1, g2) else {
            return Parry.contact_manifolds(pos12, g1, g2, prediction, manifolds, workspace);
        };
        workspace.get_or_insert_with(|| ManifoldsVary.into());
        let pose = pairing.pose_of_b(pos12);
        FOUND.with_borrow_mut(|found| {
            let outcome = xform(&pose).and_then(|xform| pairing.contacts(&xform, prediction.max(0.0).into(), found));
            crate::manifolds::update(
                manifolds,
                if outcome.is_ok() { found } else { &[] },
                &pairing,
                &pose,
                0.1 * size(g1, g2),
            );
            outcome.map_err(|_| Unsupported)
        })
    }

    fn contact_manifold_convex_convex(
        &self,
        pos12: &Pose,
        g1: &dyn Shape,
        g2: &dyn Shape,
        constraints1: Option<&dyn NormalConstraints>,
        constraints2: Option<&dyn NormalConstraints>,
        prediction: f32,
        manifold: &mut ContactManifold<M, C>,
    ) -> Result<(), Unsupported> {
        Parry.contact_manifold_convex_convex(pos12, g1, g2, constraints1, constraints2, prediction, manifold)
    }
}

impl QueryDispatcher for Dispatcher {
    fn intersection_test(
        &self,
        pos12: &Pose,
        g1: &dyn Shape,
        g2: &dyn Shape,
    ) -> Result<ShapeIntersection, Unsupported> {
        let Some(pairing) = Pairing::of(g1, g2) else { return Parry.intersection_test(pos12, g1, g2) };
        let intersecting = pairing.intersects(&xform(&pairing.pose_of_b(pos12)).map_err(|_| Unsupported)?);
        Ok(ShapeIntersection { intersecting, subshape1: 0, subshape2: 0 })
    }

    fn distance(&self, pos12: &Pose, g1: &dyn Shape, g2: &dyn Shape) -> Result<ShapeDistance, Unsupported> {
        Parry.distance(pos12, g1, g2)
    }

    fn contact(
        &self,
        pos12: &Pose,
        g1: &dyn Shape,
        g2: &dyn Shape,
        prediction: f32,
    ) -> Result<Option<Contact>, Unsupported> {
        Parry.contact(pos12, g1, g2, prediction)
    }

    fn closest_points(
        &self,
        pos12: &Pose,
        g1: &dyn Shape,
        g2: &dyn Shape,
        max_dist: f32,
    ) -> Result<ClosestPoints, Unsupported> {
        Parry.closest_points(pos12, g1, g2, max_dist)
    }

    fn cast_shapes(
        &self,
        pos12: &Pose,
        velocity: Vector,
        g1: &dyn Shape,
        g2: &dyn Shape,
        options: ShapeCastOptions,
    ) -> Result<Option<ShapeCastHit>, Unsupported> {
        Parry.cast_shapes(pos12, velocity, g1, g2, options)
    }

    /// Shapes that start in contact give `start_time`, which rapier's continuous pass leaves to the solver.
    fn cast_shapes_nonlinear(
        &self,
        motion1: &NonlinearRigidMotion,
        g1: &dyn Shape,
        motion2: &NonlinearRigidMotion,
        g2: &dyn Shape,
        start_time: f32,
        end_time: f32,
        stop_at_penetration: bool,
    ) -> Result<Option<ShapeCastHit>, Unsupported> {
        // parry turns bodies about their centres of mass, so the path is followed in pieces of about 3 degrees.
        let pieces =
            ((motion1.angvel.length() + motion2.angvel.length()) * (end_time - start_time) / 0.05).ceil().max(1.0);
        let Some(pairing) = Pairing::of(g1, g2).filter(|_| pieces <= 1000.0 && end_time - start_time <= 1e6) else {
            return Parry.cast_shapes_nonlinear(motion1, g1, motion2, g2, start_time, end_time, stop_at_penetration);
        };
        let time_at = |piece: f32| start_time + (end_time - start_time) * piece / pieces;
        let pose_at = |piece: f32| {
            pairing
                .pose_of_b(&motion1.position_at_time(time_at(piece)).inv_mul(&motion2.position_at_time(time_at(piece))))
        };
        for piece in (0..pieces as u32).map(|piece| piece as f32) {
            let found = pairing.sweep([pose_at(piece), pose_at(piece + 1.0)], f64::from(1e-4 * size(g1, g2)));
            let Some(impact) = found.map_err(|_| Unsupported)? else { continue };
            let (reached, point, normal) =
                (piece + impact.time as f32, impact.point.as_vec3(), impact.normal.as_vec3());
            let to_b = pose_at(reached).inverse();
            let [witness1, witness2] = pairing.ordered([point, to_b * point]);
            let [normal1, normal2] = pairing.ordered([normal, to_b.rotation * -normal]);
            let [subshape1, subshape2] = pairing.ordered([impact.triangle_a, impact.triangle_b]);
            let status = match reached {
                _ if impact.ran_out => ShapeCastStatus::OutOfIterations,
                0.0 => ShapeCastStatus::PenetratingOrWithinTargetDist,
                _ => ShapeCastStatus::Converged,
            };
            return Ok(Some(ShapeCastHit {
                time_of_impact: time_at(reached),
                witness1,
                witness2,
                normal1,
                normal2,
                status,
                subshape1,
                subshape2,
            }));
        }
        Ok(None)
    }
}
