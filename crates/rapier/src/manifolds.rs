//! Turns obbtree's manifolds into parry's, and hands last step's impulses on to them.

use crate::pairing::Pairing;
use obbtree::Manifold;
use rapier3d::parry::math::Pose;
use rapier3d::parry::query::{ContactManifold, TrackedContact, TypedWorkspaceData, WorkspaceData};
use rapier3d::parry::shape::PackedFeatureId;

/// rapier takes any workspace as the sign that a pair's manifolds may change in number and order.
pub(crate) struct ManifoldsVary;

impl WorkspaceData for ManifoldsVary {
    fn as_typed_workspace_data(&self) -> TypedWorkspaceData<'_> {
        TypedWorkspaceData::Custom
    }

    fn clone_dyn(&self) -> Box<dyn WorkspaceData> {
        Box::new(Self)
    }
}

/// A manifold follows last step's if their normals are within about 18 degrees.
const SAME_NORMAL: f32 = 0.95;

/// `pose` is B's in A's frame. A point follows the nearest of last step's within `reach`.
pub(crate) fn update<M: Default, C: Default + Copy>(
    manifolds: &mut Vec<ContactManifold<M, C>>,
    found: &[Manifold],
    pairing: &Pairing<'_>,
    pose: &Pose,
    reach: f32,
) {
    for (index, found) in found.iter().enumerate() {
        // parry wants each shape's points and outward normal in that shape's own frame.
        let normal = found.normal().as_vec3();
        let [normal_1, normal_2] = pairing.ordered([normal, pose.rotation.inverse() * -normal]);
        let tracked = found.points().iter().map(|point| {
            let [p1, p2] =
                pairing.ordered([point.point_a.as_vec3(), pose.inverse_transform_point(point.point_b.as_vec3())]);
            let [id1, id2] = pairing.ordered([point.triangle_a, point.triangle_b]).map(PackedFeatureId::face);
            TrackedContact::<C>::new(p1, p2, id1, id2, -point.depth as f32)
        });

        let likeness = |at: &usize| manifolds[*at].local_n1.dot(normal_1);
        let earlier = (index..manifolds.len())
            .filter(|at| likeness(at) > SAME_NORMAL)
            .max_by(|x, y| likeness(x).total_cmp(&likeness(y)));
        let earlier = earlier.unwrap_or_else(|| {
            manifolds.push(ContactManifold::new());
            manifolds.len() - 1
        });
        manifolds.swap(index, earlier);
        let manifold = &mut manifolds[index];
        (manifold.local_n1, manifold.local_n2) = (normal_1, normal_2);

        // The old points stay in front until each new one has had its pick.
        let mut old_count = manifold.points.len();
        for mut point in tracked {
            let offset = |at: &usize| {
                let old = &manifold.points[*at];
                old.local_p1.distance(point.local_p1).min(old.local_p2.distance(point.local_p2))
            };
            if let Some(at) =
                (0..old_count).filter(|at| offset(at) <= reach).min_by(|x, y| offset(x).total_cmp(&offset(y)))
            {
                point.data = manifold.points.remove(at).data;
                old_count -= 1;
            }
            manifold.points.push(point);
        }
        manifold.points.drain(..old_count);
    }
    manifolds.truncate(found.len());
}
