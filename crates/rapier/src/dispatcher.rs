//! Sends each query to obbtree or to parry.

use crate::manifolds::Workspace;
use crate::pairing::Pairing;
use rapier3d::parry::math::{Pose, Vector};
use rapier3d::parry::query::details::NormalConstraints;
use rapier3d::parry::query::{
    ClosestPoints, Contact, ContactManifold, ContactManifoldsWorkspace, DefaultQueryDispatcher as Parry,
    NonlinearRigidMotion, PersistentQueryDispatcher, QueryDispatcher, ShapeCastHit, ShapeCastOptions, ShapeDistance,
    ShapeIntersection, Unsupported,
};
use rapier3d::parry::shape::Shape;

/// The query dispatcher to give to `NarrowPhase::with_query_dispatcher`.
///
/// obbtree answers every query between a [`MeshShape`](crate::MeshShape) and another, a convex shape, a compound, a
/// half-space, a heightfield or a `TriMesh`. All else goes to parry, which sees a `MeshShape` as its triangles.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dispatcher;

/// parry has one error for all causes, such as a pose that is not finite.
fn unsupported(_: obbtree::Error) -> Unsupported {
    Unsupported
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
        let Some(pairing) = Pairing::of(g1, g2) else {
            return Parry.contact_manifolds(pos12, g1, g2, prediction, manifolds, workspace);
        };
        workspace.take_if(|other| !other.0.is::<Workspace>());
        let workspace = workspace.get_or_insert_with(|| Workspace::default().into());
        let workspace = workspace.0.downcast_mut::<Workspace>().ok_or(Unsupported)?;
        let outcome = workspace.update(&pairing, &pairing.pose_of_b(pos12), prediction.max(0.0), manifolds);
        outcome.inspect_err(|_| manifolds.clear()).map_err(unsupported)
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
        pairing.intersection(&pairing.pose_of_b(pos12)).map_err(unsupported)
    }

    fn distance(&self, pos12: &Pose, g1: &dyn Shape, g2: &dyn Shape) -> Result<ShapeDistance, Unsupported> {
        let Some(pairing) = Pairing::of(g1, g2) else { return Parry.distance(pos12, g1, g2) };
        let ShapeIntersection { intersecting, subshape1, subshape2 } = self.intersection_test(pos12, g1, g2)?;
        if intersecting {
            return Ok(ShapeDistance { distance: 0.0, subshape1, subshape2 });
        }
        let nearest = pairing.nearest(&pairing.pose_of_b(pos12), f32::MAX).map_err(unsupported)?.ok_or(Unsupported)?;
        Ok(ShapeDistance { distance: nearest.dist, subshape1: nearest.subshape1, subshape2: nearest.subshape2 })
    }

    fn contact(
        &self,
        pos12: &Pose,
        g1: &dyn Shape,
        g2: &dyn Shape,
        prediction: f32,
    ) -> Result<Option<Contact>, Unsupported> {
        let Some(pairing) = Pairing::of(g1, g2) else { return Parry.contact(pos12, g1, g2, prediction) };
        pairing.nearest(&pairing.pose_of_b(pos12), prediction).map_err(unsupported)
    }

    fn closest_points(
        &self,
        pos12: &Pose,
        g1: &dyn Shape,
        g2: &dyn Shape,
        max_dist: f32,
    ) -> Result<ClosestPoints, Unsupported> {
        let Some(pairing) = Pairing::of(g1, g2) else { return Parry.closest_points(pos12, g1, g2, max_dist) };
        if self.intersection_test(pos12, g1, g2)?.intersecting {
            return Ok(ClosestPoints::Intersecting);
        }
        let nearest = pairing.nearest(&pairing.pose_of_b(pos12), max_dist).map_err(unsupported)?;
        Ok(nearest
            .map_or(ClosestPoints::Disjoint, |nearest| ClosestPoints::WithinMargin(nearest.point1, nearest.point2)))
    }

    fn cast_shapes(
        &self,
        pos12: &Pose,
        velocity: Vector,
        g1: &dyn Shape,
        g2: &dyn Shape,
        options: ShapeCastOptions,
    ) -> Result<Option<ShapeCastHit>, Unsupported> {
        let Some(pairing) = Pairing::of(g1, g2) else { return Parry.cast_shapes(pos12, velocity, g1, g2, options) };
        let [_, velocity] = pairing.ordered([pos12.rotation.inverse() * -velocity, velocity]);
        pairing.cast(&pairing.pose_of_b(pos12), velocity, &options).map_err(unsupported)
    }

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
        let ours = Pairing::of(g1, g2).and_then(|pairing| {
            pairing.cast_turning(pairing.ordered([motion1, motion2]), [start_time, end_time], stop_at_penetration).ok()
        });
        // parry also takes paths without end.
        ours.map_or_else(
            || Parry.cast_shapes_nonlinear(motion1, g1, motion2, g2, start_time, end_time, stop_at_penetration),
            Ok,
        )
    }
}
