//! One part, and what it does to another. No answer depends on which of the two is asked.

use crate::bindings::Model;
use crate::contacts::with_manifolds;
use crate::scene::bounds;
use crate::scene::metric::Metric;
use crate::{ContactMemory, Distance, collide_all, within};
use glam::DVec3;
use obbtree_geom::{Error, Xform, shared_segment, sort_plainly};
use obbtree_sat::Aabb;
use std::sync::Arc;

/// As a fraction of the coordinates: parts this near are flush. It covers the rounding of poses such as 0.4 - 0.1.
const FLUSH: f64 = 1e-13;
/// As a fraction of the smaller part: `penetration` keeps a clearance below this, and so cannot tell it from flush.
const UNRESOLVED_DEPTH: f64 = 1e-6;

/// A model at a pose in the world.
#[derive(Clone, Debug)]
pub struct Item {
    pub(super) model: Arc<Model>,
    pub(super) pose: Xform,
    pub(super) is_solid: bool,
    pub(super) bounds: Aabb,
}

impl Item {
    /// It refuses the poses that a [`Scene`](crate::Scene) does.
    pub fn new(model: Arc<Model>, pose: &Xform, is_solid: bool) -> Result<Self, Error> {
        Ok(Self { pose: pose.moderate()?, bounds: bounds::of_mesh(&model.tree, pose), model, is_solid })
    }

    /// Each pair's arithmetic is done in the frame of the earlier, by an order that only their places decide.
    fn is_after(&self, other: &Self) -> bool {
        let key = |item: &Self| (item.bounds.min.to_array(), item.bounds.max.to_array());
        let pose = |item: &Self| (item.pose.translation().to_array(), item.pose.matrix().to_cols_array());
        (key(self), pose(self)) > (key(other), pose(other))
    }

    fn metric<'m>(&'m self, other: &'m Self) -> Metric<'m> {
        Metric::new((&self.model.tree, &self.pose), (&other.model.tree, &other.pose))
    }

    pub(super) fn smaller_size(&self, other: &Self) -> f64 {
        self.bounds.half_extents().length().min(other.bounds.half_extents().length())
    }

    pub(super) fn flush_gap(&self, other: &Self) -> f64 {
        let around = self.bounds.union(&other.bounds);
        let origins = self.pose.translation().abs() + other.pose.translation().abs();
        FLUSH * (around.min.abs().max(around.max.abs()) + origins).max_element()
    }

    fn holds(&self, inner: &Self) -> bool {
        self.is_solid
            && self.bounds.overlaps(&inner.bounds)
            && self.model.solid().holds_part_of(&self.pose, inner.model.solid(), &inner.pose)
    }

    pub(super) fn collides(&self, other: &Self) -> bool {
        if self.is_after(other) {
            return other.collides(self);
        }
        let (xform, margin) = (self.pose.to_frame(&other.pose), self.flush_gap(other) / self.pose.max_scale());
        within(&self.model.tree, &other.model.tree, &xform, margin) == Ok(true)
            || self.holds(other)
            || other.holds(self)
    }

    /// Each pair of triangles that meet, sorted, with a point that they share.
    pub fn crossings(&self, other: &Self) -> Vec<([u32; 2], DVec3)> {
        let (first, second) = if self.is_after(other) { (other, self) } else { (self, other) };
        let (a, b, xform) = (&first.model.tree, &second.model.tree, first.pose.to_frame(&second.pose));
        let mut pairs = Vec::new();
        collide_all(a, b, &xform, &mut pairs);
        let crossing = |i: u32, j: u32| {
            let [from, to] = shared_segment(&a.corners(i), &xform.transform_triangle(b.corners(j)));
            (if self.is_after(other) { [j, i] } else { [i, j] }, first.pose.transform_point(from.midpoint(to)))
        };
        let mut crossings: Vec<_> = pairs.iter().map(|pair| crossing(pair.a, pair.b)).collect();
        sort_plainly(&mut crossings, |x, y| x.0.cmp(&y.0));
        crossings
    }

    /// The deepest contact of two that collide, as a distance of minus its depth, and its normal toward `other`.
    pub fn deepest(&self, other: &Self) -> (Distance, DVec3) {
        if self.is_after(other) {
            let (found, normal) = other.deepest(self);
            return (found.swapped(), -normal);
        }
        let (metric, flush) = (self.metric(other), self.flush_gap(other));
        let manifolds = with_manifolds(|scratch| metric.contacts(2.0 * flush, &mut ContactMemory::default(), scratch));
        let deepest = manifolds.into_iter().max_by(|x, y| x.depth().total_cmp(&y.depth())).map(|manifold| {
            let point = manifold.points()[0];
            let points = [point.point_a, point.point_b];
            (Distance::new(-point.depth, points, point.triangle_a, point.triangle_b), manifold.normal())
        });
        let (found, normal) = deepest.or_else(|| self.penetration(other)).unwrap_or_else(|| {
            let touch = metric.distance(f64::INFINITY);
            (touch, self.normal_toward(touch.triangle_a, other))
        });
        (
            Distance {
                distance: if found.distance < -flush && self.overlaps(other) { found.distance } else { 0.0 },
                ..found
            },
            normal,
        )
    }

    /// Whether two that collide share material, and are not just flush.
    fn overlaps(&self, other: &Self) -> bool {
        self.interference(other, 0.0, 0.0) > 0.0
    }

    /// For parts that only touch at an edge or a corner, where any normal of either is as good.
    fn normal_toward(&self, triangle: u32, other: &Self) -> DVec3 {
        let between = other.bounds.center() - self.bounds.center();
        let normal = self.face_normal(triangle);
        (normal * normal.dot(between).signum()).try_normalize().unwrap_or(between.normalize_or(DVec3::Z))
    }

    fn penetration(&self, other: &Self) -> Option<(Distance, DVec3)> {
        self.metric(other).penetration([self.model.solid(), other.model.solid()])
    }

    /// An upper bound on the depth: the overlap along the axes, and along the line between the centres.
    pub(super) fn greatest_depth(&self, other: &Self) -> f64 {
        let on_axes = (self.bounds.max - other.bounds.min).min(other.bounds.max - self.bounds.min).min_element();
        let between = (other.bounds.center() - self.bounds.center()).normalize_or(DVec3::Z);
        on_axes.min(self.support(between) + other.support(-between))
    }

    fn support(&self, direction: DVec3) -> f64 {
        let (tree, own) = (&self.model.tree, self.pose.matrix().transpose() * direction);
        let heights = (0..tree.vertices().len() as u32).map(|vertex| tree.position(vertex).dot(own));
        heights.fold(f64::MIN, f64::max) + self.pose.translation().dot(direction)
    }

    /// The signed distance of two that collide: minus the depth if either is solid, and otherwise 0.
    pub(super) fn overlap(&self, other: &Self) -> Distance {
        if self.is_after(other) {
            return other.overlap(self).swapped();
        } else if !self.is_solid && !other.is_solid {
            return Distance { distance: 0.0, ..self.gap(other, f64::INFINITY) };
        }
        let least = UNRESOLVED_DEPTH * self.smaller_size(other);
        let resolved = self.penetration(other).filter(|found| found.0.distance < -least && self.overlaps(other));
        resolved.unwrap_or_else(|| self.deepest(other)).0
    }

    /// The gap between the surfaces. Beyond `limit` it is some larger one.
    pub(super) fn gap(&self, other: &Self, limit: f64) -> Distance {
        if self.is_after(other) { other.gap(self, limit).swapped() } else { self.metric(other).distance(limit) }
    }
}
