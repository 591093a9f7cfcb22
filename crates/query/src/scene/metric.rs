//! Distances and contacts between two bodies, in the world's lengths.

use super::Body;
use crate::contacts::Bodies;
use crate::distance::improve;
use crate::{Contact, ContactMemory, Distance, DistanceOptions, Manifold, Manifolds};
use glam::{DMat3, DVec3};
use obbtree_bvh::ObbTree;
use obbtree_geom::Xform;
use std::borrow::Cow;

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
    pub fn new(a: &'m Body, b: &'m Body) -> Self {
        let is_swapped = a.pose.uniform_scale().is_none() && b.pose.uniform_scale().is_some();
        let (first, second) = if is_swapped { (b, a) } else { (a, b) };
        let (tree, to_world) = match first.pose.uniform_scale() {
            Some(_) => (Cow::Borrowed(&*first.tree), first.pose),
            None => baked(first),
        };
        let (xform, scale) = (to_world.to_frame(&second.pose), to_world.uniform_scale().unwrap_or(1.0));
        Self { first: tree, second: &second.tree, xform, to_world, scale, is_swapped }
    }

    fn ordered<T>(&self, first: T, second: T) -> [T; 2] {
        if self.is_swapped { [second, first] } else { [first, second] }
    }

    /// The gap if it is at most `limit`, and otherwise some larger one.
    pub fn distance(&self, limit: f64) -> Distance {
        let options = DistanceOptions { limit: Some(limit / self.scale * (1.0 + 1e-15)), ..DistanceOptions::default() };
        let found = improve(&self.first, self.second, &self.xform, options, Distance::UNKNOWN);
        let points = self.ordered(found.point_a, found.point_b).map(|point| self.to_world.transform_point(point));
        let [triangle_a, triangle_b] = self.ordered(found.triangle_a, found.triangle_b);
        Distance::new(found.distance * self.scale, points, triangle_a, triangle_b)
    }

    pub fn contacts(&self, margin: f64, memory: &mut ContactMemory, scratch: &mut Manifolds) -> Vec<Manifold> {
        memory.find(&Bodies::of_meshes(&self.first, self.second, &self.xform), margin / self.scale, scratch);
        let mut manifolds = scratch.to_vec();
        for manifold in &mut manifolds {
            manifold.normal = (self.to_world.matrix() * manifold.normal).normalize() * self.ordered(1.0, -1.0)[0];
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
fn baked(body: &Body) -> (Cow<'static, ObbTree>, Xform) {
    // The remaining pose keeps the mirror, so the winding stays outward, and the scale, so no vertex grows.
    let (mut tree, center) = (ObbTree::clone(&body.tree), body.tree.bounds().center());
    let scale = 4.0 * body.pose.max_scale() * body.pose.matrix().determinant().signum();
    let stretch = body.pose.matrix() * (1.0 / scale);
    let vertices: Vec<DVec3> = tree.positions().iter().map(|&vertex| stretch * (vertex - center)).collect();
    tree.refit_f64(&vertices).expect("the vertices are as many, and no larger");
    (Cow::Owned(tree), Xform::unchecked(DMat3::IDENTITY * scale, body.pose.transform_point(center)))
}
