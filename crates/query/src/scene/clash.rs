//! Clashes within a list of bodies or between two lists, where some bodies are solid. It keeps nothing between calls.

use super::bounds::{self, gap as box_gap};
use super::metric::{Metric, Posed};
use crate::{ContactMemory, Distance, Manifolds, Solid, collide, collide_all};
use glam::DVec3;
use obbtree_bvh::{ObbTree, parallel};
use obbtree_geom::{Error, Xform, area_normal, shared_segment};
use obbtree_sat::Aabb;
use std::sync::{Arc, OnceLock};

/// Pairs for one thread to take at a time.
const GRAIN: usize = 32;
/// As a fraction of a mesh's diagonal: how far a convex one may fold outward at an edge, and bulge past a face's plane
/// anywhere.
const MAX_FOLD: f64 = 1e-5;
const MAX_BULGE: f64 = 1e-2;

/// A tree, and its solid once that is asked for.
#[derive(Debug)]
pub struct Model {
    /// The mesh.
    pub tree: Arc<ObbTree>,
    solid: OnceLock<Solid<Arc<ObbTree>>>,
}

impl Model {
    /// It prepares nothing yet.
    pub fn new(tree: impl Into<Arc<ObbTree>>) -> Self {
        Self { tree: tree.into(), solid: OnceLock::new() }
    }

    /// The mesh's inside. No lock is held while it is prepared, so a fork cannot inherit one.
    pub fn solid(&self) -> &Solid<Arc<ObbTree>> {
        self.solid.get().unwrap_or_else(|| {
            let solid = Solid::from_tree(self.tree.clone());
            self.solid.get_or_init(|| solid)
        })
    }

    /// Whether it is one closed part that faces outward, and no edge of it is hollow.
    pub fn is_convex(&self) -> bool {
        let (tree, diagonal) = (&self.tree, 2.0 * self.tree.bounds().half_extents().length());
        let height = |triangle: u32, vertex: u32| {
            let corners = tree.corners(triangle);
            area_normal(&corners).normalize_or_zero().dot(tree.position(vertex) - corners[0]) / diagonal
        };
        let some = |count: usize| (0..tree.triangle_count() as u32).step_by(tree.triangle_count().div_ceil(count));
        if some(16).any(|face| some(64).any(|other| height(face, tree.triangles()[other as usize][0]) > MAX_BULGE)) {
            return false;
        }
        let halves = |(face, &[a, b, c]): (u32, &[u32; 3])| {
            [(a, b, c), (b, c, a), (c, a, b)]
                .map(|(from, to, far)| ([from.min(to), from.max(to)], from < to, face, far))
        };
        let mut edges: Vec<_> = (0..).zip(tree.triangles()).flat_map(halves).collect();
        edges.sort_unstable_by_key(|edge| edge.0);
        let is_ridge = |shared: &[([u32; 2], bool, u32, u32)]| matches!(shared, [x, y] if x.1 != y.1 && height(x.2, y.3) < MAX_FOLD);
        edges.chunk_by(|x, y| x.0 == y.0).all(is_ridge) && self.solid().condition().parts == 1
    }
}

/// A model at a pose in the world.
#[derive(Clone, Debug)]
pub struct Item {
    model: Arc<Model>,
    pose: Xform,
    is_solid: bool,
    bounds: Aabb,
}

impl Item {
    /// It refuses the poses that a [`Scene`](crate::Scene) does.
    pub fn new(model: Arc<Model>, pose: &Xform, is_solid: bool) -> Result<Self, Error> {
        Ok(Self { pose: pose.moderate()?, bounds: bounds::of_mesh(&model.tree, pose), model, is_solid })
    }

    /// The same body elsewhere.
    pub fn moved(&self, pose: &Xform) -> Result<Self, Error> {
        Self::new(self.model.clone(), pose, self.is_solid)
    }

    fn posed(&self) -> Posed<'_> {
        (&self.model.tree, &self.pose)
    }

    fn holds(&self, inner: &Self) -> bool {
        self.is_solid
            && self.bounds.overlaps(&inner.bounds)
            && self.model.solid().holds_part_of(&self.pose, inner.model.solid(), &inner.pose)
    }

    fn collides(&self, other: &Self) -> bool {
        collide(&self.model.tree, &other.model.tree, &self.pose.to_frame(&other.pose))
            || self.holds(other)
            || other.holds(self)
    }

    fn penetration(&self, other: &Self) -> Option<(Distance, DVec3)> {
        Metric::new(self.posed(), other.posed()).penetration([self.model.solid(), other.model.solid()])
    }

    /// Each pair of triangles that meet, sorted, with a point that they share.
    pub fn crossings(&self, other: &Self) -> Vec<([u32; 2], DVec3)> {
        let ([a, b], xform, mut pairs) =
            ([&self.model.tree, &other.model.tree], self.pose.to_frame(&other.pose), Vec::new());
        collide_all(a, b, &xform, &mut pairs);
        pairs.sort_unstable();
        let middle = |i: u32, j: u32| {
            let [from, to] = shared_segment(&a.corners(i), &xform.transform_triangle(b.corners(j)));
            self.pose.transform_point(from.midpoint(to))
        };
        pairs.iter().map(|pair| ([pair.a, pair.b], middle(pair.a, pair.b))).collect()
    }

    /// The deepest contact, as a distance of minus its depth, and its normal toward `other`.
    pub fn deepest(&self, other: &Self) -> Option<(Distance, DVec3)> {
        let of_surfaces = || {
            let metric = Metric::new(self.posed(), other.posed());
            let manifolds = metric.contacts(0.0, &mut ContactMemory::default(), &mut Manifolds::default());
            let manifold = manifolds.into_iter().max_by(|x, y| x.depth().total_cmp(&y.depth()))?;
            let point = manifold.points()[0];
            Some((
                Distance::new(-point.depth, [point.point_a, point.point_b], point.triangle_a, point.triangle_b),
                manifold.normal(),
            ))
        };
        of_surfaces().or_else(|| self.penetration(other))
    }

    /// Negative where a solid is overlapped. Beyond `limit` it is some larger one.
    fn distance(&self, other: &Self, limit: f64) -> Distance {
        let is_signed =
            (self.is_solid || other.is_solid) && self.bounds.overlaps(&other.bounds) && self.collides(other);
        let overlap = is_signed.then(|| self.penetration(other)).flatten();
        overlap.map_or_else(|| Metric::new(self.posed(), other.posed()).distance(limit.max(0.0)), |found| found.0)
    }
}

/// The pairs whose boxes are within `reach`, with that gap: within `first`, or else one from each list.
fn near_pairs(first: &[&Item], second: Option<&[&Item]>, reach: f64) -> Vec<(f64, [usize; 2])> {
    let mut all: Vec<(&Aabb, usize)> =
        first.iter().chain(second.into_iter().flatten()).map(|item| &item.bounds).zip(0..).collect();
    let spread = Aabb::around(all.iter().map(|(bounds, _)| bounds.center())).half_extents();
    let axis = spread.max_position();
    all.sort_unstable_by(|x, y| x.0.min[axis].total_cmp(&y.0.min[axis]));
    let mut pairs = Vec::new();
    for (at, &(own, i)) in all.iter().enumerate() {
        for &(other, j) in all[at + 1..].iter().take_while(|(other, _)| other.min[axis] - own.max[axis] <= reach) {
            let (low, high) = (i.min(j), i.max(j));
            let high =
                if second.is_some() { high.checked_sub(first.len()).filter(|_| low < first.len()) } else { Some(high) };
            pairs.extend(high.map(|high| (box_gap(own, other), [low, high])).filter(|pair| pair.0 <= reach));
        }
    }
    pairs.sort_unstable_by(|x, y| x.0.total_cmp(&y.0).then(x.1.cmp(&y.1)));
    pairs
}

/// The indices of the pairs that collide, sorted: within `first`, or else one from each list. It may stop at one.
pub fn colliding(first: &[&Item], second: Option<&[&Item]>, wants_all: bool) -> Vec<[usize; 2]> {
    let pairs = near_pairs(first, second, 0.0);
    let collides = |at: usize| first[pairs[at].1[0]].collides(second.unwrap_or(first)[pairs[at].1[1]]);
    if !wants_all {
        return (0..pairs.len()).find(|&at| collides(at)).map(|at| pairs[at].1).into_iter().collect();
    }
    parallel::map(pairs.len(), GRAIN, |at| collides(at).then_some(pairs[at].1)).into_iter().flatten().collect()
}

/// The pair of least distance, chosen as by [`colliding`].
pub fn nearest(first: &[&Item], second: Option<&[&Item]>) -> Option<([usize; 2], Distance)> {
    // The nearest pair is no farther apart than the box around any pair is wide.
    let others = second.or(first.get(1..))?;
    let span = |(a, b): (&Aabb, &Aabb)| 2.0 * a.union(b).half_extents().length();
    let anchor = &first.first()?.bounds;
    let reach = others.iter().map(|other| span((anchor, &other.bounds))).min_by(f64::total_cmp)?;
    let mut best: Option<([usize; 2], Distance)> = None;
    for (gap, [i, j]) in near_pairs(first, second, reach) {
        let limit = best.map_or(f64::INFINITY, |best| best.1.distance);
        let (a, b) = (first[i], second.unwrap_or(first)[j]);
        if gap > limit.max(0.0) {
            break;
        } else if limit > 0.0 || a.is_solid || b.is_solid {
            let found = a.distance(b, limit);
            best = if found.distance < limit { Some(([i, j], found)) } else { best };
        }
    }
    best
}
