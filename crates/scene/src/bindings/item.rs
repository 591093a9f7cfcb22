//! One object of a [`Manager`](super::Manager), and what it does to another. No answer depends on which is asked.

use crate::bounds;
use crate::clash::{Erosions, crossings, overlap};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Error, Xform, sort_plainly};
use obbtree_query::internal::Body;
use obbtree_query::{Collider, ColliderKind, Distance, Posed, SignedDistance};
use obbtree_sat::Aabb;
use std::sync::Arc;

/// As a fraction of the coordinates: parts this near are flush. It covers the rounding of poses such as 0.4 - 0.1.
const FLUSH: f64 = 1e-13;
/// As a fraction of the smaller part: a shallower overlap counts as flush too.
const MIN_OVERLAP: f64 = 1e-9;
/// As a fraction of the smaller part: `penetration` keeps a clearance below this, and so cannot measure it.
const UNRESOLVED_DEPTH: f64 = 1e-6;

/// A mesh at a pose in the world.
#[derive(Clone, Debug)]
pub struct Item {
    pub(super) posed: Posed,
    pub(super) bounds: Aabb,
}

impl Item {
    /// It refuses the poses that a [`Scene`](crate::Scene) does.
    pub fn new(tree: Arc<ObbTree>, pose: &Xform, is_solid: bool) -> Result<Self, Error> {
        Self::of(if is_solid { Collider::solid(tree) } else { Collider::surface(tree) }, pose)
    }

    pub(super) fn of(collider: Collider, pose: &Xform) -> Result<Self, Error> {
        Posed::new(collider, pose).map(|posed| Self { bounds: posed.bounds(), posed })
    }

    /// Whether an overlap with it has a depth.
    pub(super) fn is_solid(&self) -> bool {
        self.posed.collider().kind() != ColliderKind::Surface
    }

    fn tree(&self) -> &Arc<ObbTree> {
        self.posed.collider().tree().expect("an item is a mesh")
    }

    /// The same mesh with its inside, if it has one.
    fn filled(&self) -> Posed {
        let collider = if self.is_solid() { Collider::solid } else { Collider::mesh }(self.tree().clone());
        Posed::new(collider, self.posed.pose()).expect("the pose was checked")
    }

    /// Each pair's arithmetic is done in the frame of the earlier, by an order that only their places decide.
    fn is_after(&self, other: &Self) -> bool {
        let key = |item: &Self| (item.bounds.min.to_array(), item.bounds.max.to_array());
        let pose = |pose: &Xform| (pose.translation().to_array(), pose.matrix().to_cols_array());
        (key(self), pose(self.posed.pose())) > (key(other), pose(other.posed.pose()))
    }

    fn smaller_size(&self, other: &Self) -> f64 {
        self.bounds.half_extents().length().min(other.bounds.half_extents().length())
    }

    fn flush_gap(&self, other: &Self) -> f64 {
        let around = self.bounds.union(&other.bounds);
        let origins = self.posed.pose().translation().abs() + other.posed.pose().translation().abs();
        FLUSH * (around.min.abs().max(around.max.abs()) + origins).max_element()
    }

    pub(super) fn collides(&self, other: &Self) -> bool {
        let (first, second) = if self.is_after(other) { (other, self) } else { (self, other) };
        first.posed.body().is_within(&second.posed.body(), self.flush_gap(other))
    }

    /// Each pair of triangles that meet, sorted, with a point that they share.
    pub fn crossings(&self, other: &Self) -> Vec<([u32; 2], DVec3)> {
        let (Body::Mesh(own), Body::Mesh(others)) = (self.posed.body(), other.posed.body()) else { return Vec::new() };
        let is_swapped = self.is_after(other);
        let found = crossings(if is_swapped { [others, own] } else { [own, others] }, |_| true, usize::MAX);
        let names =
            |[i, j]: [u32; 2]| if is_swapped { [own.name(j), others.name(i)] } else { [own.name(i), others.name(j)] };
        let mut found: Vec<_> = found.iter().map(|own| (names([own.pair.a, own.pair.b]), own.point)).collect();
        sort_plainly(&mut found, |x, y| x.0.cmp(&y.0));
        found
    }

    /// The deepest contact of two that collide, as a distance of minus its depth, and its normal toward `other`.
    pub fn deepest(&self, other: &Self) -> (Distance, DVec3) {
        if self.is_after(other) {
            let (found, normal) = other.deepest(self);
            return (found.swapped(), -normal);
        }
        let pair = [self.filled(), other.filled()];
        let contact = pair[0].body().signed_distance(&pair[1].body(), f64::INFINITY).expect("there is no limit");
        let mut found = contact.without_normal();
        // Mostly the middle of the contact is a point that they share, which saves the search for one.
        let middle = contact.point_a.midpoint(contact.point_b);
        let depths = pair.each_ref().map(|own| -own.body().distance_from_point(middle).distance);
        let is_shared = depths[0].min(depths[1]) > self.least_depth(other);
        found.distance = if is_shared || self.shares_material(other) { found.distance.min(0.0) } else { 0.0 };
        (found, contact.normal)
    }

    /// Whether two that collide are more than flush.
    fn shares_material(&self, other: &Self) -> bool {
        self.greatest_depth(other) > 0.0
            && overlap([&self.filled(), &other.filled()], self.least_depth(other), &Erosions::default()).is_some()
    }

    fn least_depth(&self, other: &Self) -> f64 {
        MIN_OVERLAP * self.smaller_size(other) + self.flush_gap(other)
    }

    /// An upper bound on the depth: the overlap along the axes, and along the line between the centres. It is 0 for parts
    /// that are at most flush.
    pub(super) fn greatest_depth(&self, other: &Self) -> f64 {
        let between = (other.bounds.center() - self.bounds.center()).normalize_or(DVec3::Z);
        let is_deep = |depth: &f64| *depth > self.least_depth(other);
        let of_boxes = Some(bounds::overlap(&self.bounds, &other.bounds)).filter(is_deep);
        of_boxes.map(|depth| depth.min(self.support(between) + other.support(-between))).filter(is_deep).unwrap_or(0.0)
    }

    fn support(&self, direction: DVec3) -> f64 {
        let (tree, pose) = (self.tree(), self.posed.pose());
        let own = pose.matrix().transpose() * direction;
        let heights = (0..tree.vertices().len() as u32).map(|vertex| tree.position(vertex).dot(own));
        heights.fold(f64::MIN, f64::max) + pose.translation().dot(direction)
    }

    /// The signed distance of two that collide: minus the depth if either is solid, and otherwise 0.
    pub(super) fn overlap(&self, other: &Self) -> Distance {
        if self.is_after(other) {
            return other.overlap(self).swapped();
        } else if !self.is_solid() && !other.is_solid() || !self.shares_material(other) {
            let mut touch = self.gap(other, f64::INFINITY);
            touch.distance = 0.0;
            return touch;
        }
        let is_resolved = |found: &SignedDistance| found.distance < -UNRESOLVED_DEPTH * self.smaller_size(other);
        let found = self.filled().body().penetration(&other.filled().body()).filter(is_resolved);
        found.map_or_else(|| self.deepest(other).0, |found| found.without_normal())
    }

    /// The gap between the two. Beyond `limit` it is some larger one.
    pub(super) fn gap(&self, other: &Self, limit: f64) -> Distance {
        match self.is_after(other) {
            true => other.gap(self, limit).swapped(),
            false => self.posed.body().distance(&other.posed.body(), limit),
        }
    }
}
