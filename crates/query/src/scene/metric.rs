//! Distances and contacts between two bodies, in the world's lengths.

use crate::contacts::Bodies;
use crate::distance::improve;
use crate::{Contact, ContactMemory, Distance, DistanceOptions, Manifold, Manifolds, Solid, penetration};
use glam::{DMat3, DVec3};
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
use std::borrow::Cow;
use std::sync::Arc;

const MAX_DRIFT: f64 = 1e-3;

/// A tree at its pose in the world.
pub(super) type Posed<'p> = (&'p ObbTree, &'p Xform);

/// Two bodies, seen from one whose frame keeps angles.
pub(super) struct Metric<'m> {
    first: Cow<'m, ObbTree>,
    second: &'m ObbTree,
    xform: Xform,
    to_world: Xform,
    scale: f64,
    is_swapped: bool,
}

impl<'m> Metric<'m> {
    pub fn new(a: Posed<'m>, b: Posed<'m>) -> Self {
        Self::with_drift(a, b, 0.0)
    }

    /// Lengths may be off by the drift of a pose that was integrated in `f32`. That saves a refit each frame.
    pub fn for_contacts(a: Posed<'m>, b: Posed<'m>) -> Self {
        Self::with_drift(a, b, MAX_DRIFT)
    }

    fn with_drift(a: Posed<'m>, b: Posed<'m>, most_drift: f64) -> Self {
        let keeps_angles = |pose: &Xform| pose.uniform_scale().is_some() || pose.scale_and_drift().1 <= most_drift;
        let is_swapped = !keeps_angles(a.1) && keeps_angles(b.1);
        let (first, second) = if is_swapped { (b, a) } else { (a, b) };
        let (tree, to_world) = if keeps_angles(first.1) { (Cow::Borrowed(first.0), *first.1) } else { baked(first) };
        let (xform, scale) = (to_world.to_frame(second.1), to_world.scale_and_drift().0);
        Self { first: tree, second: second.0, xform, to_world, scale, is_swapped }
    }

    /// The solids are those of A and B. Their separating translation is a distance of minus its depth, and a direction.
    pub fn penetration(&self, [a, b]: [&Solid<Arc<ObbTree>>; 2]) -> Option<(Distance, DVec3)> {
        let [first, second] = self.ordered(a, b);
        let found = match &self.first {
            Cow::Borrowed(_) => penetration(first, second, &self.xform),
            Cow::Owned(baked) => penetration(&Solid::from_tree(baked), second, &self.xform),
        }?;
        let depth = Distance::new(-found.depth, [found.point_a, found.point_b], found.triangle_a, found.triangle_b);
        Some((self.in_world(depth), self.direction_in_world(found.direction)))
    }

    fn in_world(&self, found: Distance) -> Distance {
        let points = self.ordered(found.point_a, found.point_b).map(|point| self.to_world.transform_point(point));
        let [triangle_a, triangle_b] = self.ordered(found.triangle_a, found.triangle_b);
        Distance::new(found.distance * self.scale, points, triangle_a, triangle_b)
    }

    fn direction_in_world(&self, direction: DVec3) -> DVec3 {
        (self.to_world.matrix() * direction).normalize() * self.ordered(1.0, -1.0)[0]
    }

    fn ordered<T>(&self, first: T, second: T) -> [T; 2] {
        if self.is_swapped { [second, first] } else { [first, second] }
    }

    /// The gap if it is at most `limit`, and otherwise some larger one.
    pub fn distance(&self, limit: f64) -> Distance {
        let options = DistanceOptions { limit: Some(limit / self.scale * (1.0 + 1e-15)), ..DistanceOptions::default() };
        self.in_world(improve(&self.first, self.second, &self.xform, options, Distance::UNKNOWN))
    }

    pub fn contacts(&self, margin: f64, memory: &mut ContactMemory, scratch: &mut Manifolds) -> Vec<Manifold> {
        memory.find(&Bodies::of_meshes(&self.first, self.second, &self.xform), margin / self.scale, scratch);
        let mut manifolds = scratch.to_vec();
        for manifold in &mut manifolds {
            manifold.normal = self.direction_in_world(manifold.normal);
            for point in manifold.points_mut() {
                let [point_a, point_b] =
                    self.ordered(point.point_a, point.point_b).map(|p| self.to_world.transform_point(p));
                let [triangle_a, triangle_b] = self.ordered(point.triangle_a, point.triangle_b);
                *point = Contact { point_a, point_b, depth: point.depth * self.scale, triangle_a, triangle_b };
            }
        }
        manifolds
    }
}

/// A copy of the tree with the stretch in its vertices, and the pose that remains. It costs a refit.
fn baked((tree, pose): Posed<'_>) -> (Cow<'static, ObbTree>, Xform) {
    // The remaining pose keeps the mirror, so the winding stays outward, and the scale, so no vertex grows.
    let (mut tree, center) = (tree.clone(), tree.bounds().center());
    let scale = 4.0 * pose.max_scale() * pose.matrix().determinant().signum();
    let stretch = pose.matrix() * (1.0 / scale);
    let vertices: Vec<DVec3> = tree.positions().iter().map(|&vertex| stretch * (vertex - center)).collect();
    tree.refit_f64(&vertices).expect("the vertices are as many, and no larger");
    (Cow::Owned(tree), Xform::unchecked(DMat3::IDENTITY * scale, pose.transform_point(center)))
}
