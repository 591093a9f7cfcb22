//! Turns obbtree's manifolds into parry's, and hands last step's impulses on to them.

use crate::pairing::Pairing;
use crate::parts::{Part, is_regional, parts_in};
use obbtree::{ContactMemory, Error, Manifolds};
use rapier3d::parry::bounding_volume::{Aabb, BoundingVolume};
use rapier3d::parry::math::Pose;
use rapier3d::parry::query::{Contact, ContactManifold, TrackedContact, TypedWorkspaceData, WorkspaceData};
use rapier3d::parry::shape::{PackedFeatureId, Shape};

/// A manifold follows last step's if their normals are within about 18 degrees.
const SAME_NORMAL: f32 = 0.95;
/// Of the smaller radius: a point follows the nearest of last step's within this.
const SAME_POINT: f32 = 0.1;
/// Of the mesh's radius: the room around it that parts must cover, so that no way out leads round their rim, and the
/// room that they are made for, so that they last.
const NEEDED_ROOM: f32 = 0.5;
const GIVEN_ROOM: f32 = 1.5;
/// As a fraction of the prediction: a thinner body gets contacts from twice as far.
const THIN: f32 = 0.25;

/// What a pair keeps from step to step. rapier drops it when a shape changes.
#[derive(Clone, Default)]
pub(crate) struct Workspace {
    parts: Vec<(Part, ContactMemory)>,
    region: Option<Aabb>,
    found: Manifolds,
}

impl WorkspaceData for Workspace {
    fn as_typed_workspace_data(&self) -> TypedWorkspaceData<'_> {
        TypedWorkspaceData::Custom
    }

    fn clone_dyn(&self) -> Box<dyn WorkspaceData> {
        Box::new(self.clone())
    }
}

impl Workspace {
    pub fn update<M: Default, C: Default + Copy>(
        &mut self,
        pairing: &Pairing<'_>,
        pose: &Pose,
        prediction: f32,
        manifolds: &mut Vec<ContactManifold<M, C>>,
    ) -> Result<(), Error> {
        // rapier keeps a pair without contacts until it has moved by the prediction, which may take a sheet through.
        let prediction = if pairing.thickness() < THIN * prediction { 2.0 * prediction } else { prediction };
        self.cover(pairing, pose, prediction)?;
        let (mut count, reach, was_clustered) = (0, SAME_POINT * pairing.size(), manifolds.len() > 1);
        for (part, memory) in &mut self.parts {
            let [a, b] = pairing.posed(part, pose)?;
            a.contacts(&b, prediction.into(), Some(memory), &mut self.found)?;
            for manifold in self.found.iter().filter(|manifold| part.accepts(manifold)) {
                let contacts = || pairing.contacts_of(part, pose, manifold);
                let Some(deepest) = contacts().next() else { continue };
                take_points(successor(manifolds, count, &deepest), contacts(), reach);
                count += 1;
            }
        }
        manifolds.truncate(count);
        // By default rapier solves several manifolds as clusters, and leaves the impulses in these as they were. When
        // one is left, it hands the clusters' impulses to those of its points that have none.
        if let [manifold] = &mut manifolds[..]
            && was_clustered
        {
            manifold.points.iter_mut().for_each(|point| point.data = C::default());
        }
        Ok(())
    }

    /// Renews the parts if B has left their region. Each keeps its memory.
    fn cover(&mut self, pairing: &Pairing<'_>, pose: &Pose, prediction: f32) -> Result<(), Error> {
        let radius = pairing.b.compute_local_bounding_sphere().radius;
        let covers = |region: &Aabb| {
            let needed = || {
                pairing.region(pose, prediction + NEEDED_ROOM * radius).intersection(&pairing.a.compute_local_aabb())
            };
            !is_regional(pairing.a) || needed().is_none_or(|needed| region.contains(&needed))
        };
        if self.region.as_ref().is_some_and(covers) {
            return Ok(());
        }
        let (region, mut old) =
            (pairing.region(pose, prediction + GIVEN_ROOM * radius), std::mem::take(&mut self.parts));
        self.region = None;
        for part in parts_in(pairing.a, &region)? {
            let known = old.iter().position(|(earlier, _)| earlier.index() == part.index());
            self.parts.push((part, known.map(|at| old.swap_remove(at).1).unwrap_or_default()));
        }
        self.region = Some(region);
        Ok(())
    }
}

/// Moves the one of last step's manifolds that is most like this contact to `index`, or else a new one.
fn successor<'m, M: Default, C: Default + Copy>(
    manifolds: &'m mut Vec<ContactManifold<M, C>>,
    index: usize,
    deepest: &Contact,
) -> &'m mut ContactManifold<M, C> {
    let likeness = |at: &usize| manifolds[*at].local_n1.dot(deepest.normal1);
    let alike = (index..manifolds.len()).filter(|at| likeness(at) > SAME_NORMAL);
    let earlier = alike.min_by(|x, y| likeness(y).total_cmp(&likeness(x))).unwrap_or_else(|| {
        manifolds.push(ContactManifold::new());
        manifolds.len() - 1
    });
    manifolds.swap(index, earlier);
    let manifold = &mut manifolds[index];
    (manifold.local_n1, manifold.local_n2) = (deepest.normal1, deepest.normal2);
    // It may have been that of a compound, before the collider got this shape.
    manifold.set_subshape_pos1(None);
    manifold.set_subshape_pos2(None);
    (manifold.subshape1, manifold.subshape2) = (deepest.subshape1, deepest.subshape2);
    manifold
}

/// Replaces the points. Each new one takes the impulse of the nearest old one within `reach`.
fn take_points<M, C: Default + Copy>(
    manifold: &mut ContactManifold<M, C>,
    contacts: impl Iterator<Item = Contact>,
    reach: f32,
) {
    // The old points stay in front until each new one has had its pick.
    let mut old_count = manifold.points.len();
    for Contact { point1, point2, dist, subshape1, subshape2, .. } in contacts {
        let [id1, id2] = [subshape1, subshape2].map(PackedFeatureId::face);
        let mut point = TrackedContact::<C>::new(point1, point2, id1, id2, dist);
        let offset = |at: &usize| {
            let old = &manifold.points[*at];
            old.local_p1.distance(point1).min(old.local_p2.distance(point2))
        };
        if let Some(at) = (0..old_count).filter(|at| offset(at) <= reach).min_by(|x, y| offset(x).total_cmp(&offset(y)))
        {
            point.data = manifold.points.remove(at).data;
            old_count -= 1;
        }
        manifold.points.push(point);
    }
    manifold.points.drain(..old_count);
}
