//! Finds the boxes that overlap a box, lie along a path, or are near.

use super::node::{BoundsTree, Node, WIDTH};
use glam::DVec3;
use obbtree_query::internal::each_lane;
use obbtree_sat::Aabb;
use std::array::from_fn;

/// Keeps a computed time or distance below the true one.
const ROUND_DOWN: f64 = 1.0 - 1e-15;

type Lanes = [f64; WIDTH];

/// A box or a point that moves in a straight line.
pub(crate) struct Path {
    /// The corners that enter a box first, and leave it last.
    front: DVec3,
    back: DVec3,
    inverse_velocity: DVec3,
}

impl Path {
    #[inline]
    pub fn new(start: &Aabb, velocity: DVec3) -> Self {
        let inverse_velocity = velocity.recip();
        let is_rising = inverse_velocity.cmpgt(DVec3::ZERO);
        let [front, back] = [is_rising, !is_rising].map(|mask| DVec3::select(mask, start.max, start.min));
        Self { front, back, inverse_velocity }
    }

    /// When it enters each box. The comparisons ignore the NaN of a path that lies in the plane of a face.
    #[inline(always)]
    fn entry_times(&self, node: &Node) -> Lanes {
        let (mut enter, mut exit) = ([0.0; WIDTH], [f64::MAX; WIDTH]);
        for axis in 0..3 {
            let (front, back, inverse) = (self.front[axis], self.back[axis], self.inverse_velocity[axis]);
            let (min, max) = (&node.min[axis], &node.max[axis]);
            let (near, far) = if inverse > 0.0 { (min, max) } else { (max, min) };
            for lane in 0..WIDTH {
                let (first, last) = ((near[lane] - front) * inverse, (far[lane] - back) * inverse);
                enter[lane] = if first > enter[lane] { first } else { enter[lane] };
                exit[lane] = if last < exit[lane] { last } else { exit[lane] };
            }
        }
        from_fn(|lane| if enter[lane] * ROUND_DOWN <= exit[lane] { enter[lane] * ROUND_DOWN } else { f64::INFINITY })
    }
}

/// The gap along one axis from a box to each of a node's. It is negative where they overlap.
#[inline(always)]
fn gaps(node: &Node, bounds: &Aabb, axis: usize) -> Lanes {
    from_fn(|lane| greater(node.min[axis][lane] - bounds.max[axis], bounds.min[axis] - node.max[axis][lane]))
}

/// Unlike `f64::max`, this is one instruction.
#[inline(always)]
fn greater(x: f64, y: f64) -> f64 {
    if x > y { x } else { y }
}

/// A bit for each lane in use whose value is at most `limit`.
#[inline(always)]
fn at_most(node: &Node, values: &Lanes, limit: f64) -> u32 {
    (0..WIDTH).fold(0, |bits, lane| bits | u32::from(values[lane] <= limit) << lane) & ((1 << node.count) - 1)
}

impl BoundsTree {
    /// The box around all.
    pub fn bounds(&self) -> Aabb {
        self.nodes[self.root as usize].entries().fold(Aabb::around([]), |sum, entry| sum.union(&entry.0))
    }

    pub fn for_each_overlap(&self, bounds: &Aabb, visit: &mut dyn FnMut(u32)) {
        self.overlaps_in(self.root, bounds, visit);
    }

    fn overlaps_in(&self, index: u32, bounds: &Aabb, visit: &mut dyn FnMut(u32)) {
        let node = &self.nodes[index as usize];
        let [x, y, z] = [gaps(node, bounds, 0), gaps(node, bounds, 1), gaps(node, bounds, 2)];
        for lane in each_lane(at_most(node, &from_fn(|lane| greater(greater(x[lane], y[lane]), z[lane])), 0.0)) {
            match node.is_leaf {
                true => visit(node.children[lane]),
                false => self.overlaps_in(node.children[lane], bounds, visit),
            }
        }
    }

    /// Visits the slots whose boxes a path enters up to the time `limit`, earlier ones mostly first. Each visit gives
    /// the time up to which others still matter.
    pub fn along(&self, path: &Path, limit: f64, visit: &mut dyn FnMut(u32) -> f64) {
        self.least_first(self.root, &|node| path.entry_times(node), &mut limit.min(f64::MAX), visit);
    }

    /// The same by the distance from a box.
    pub fn near(&self, bounds: &Aabb, limit: f64, visit: &mut dyn FnMut(u32) -> f64) {
        let distances = |node: &Node| {
            let [x, y, z] = [0, 1, 2].map(|axis| gaps(node, bounds, axis).map(|gap| greater(gap, 0.0)));
            from_fn(|lane| DVec3::new(x[lane], y[lane], z[lane]).length() * ROUND_DOWN)
        };
        self.least_first(self.root, &distances, &mut limit.min(f64::MAX), visit);
    }

    fn least_first(
        &self,
        index: u32,
        lower_bounds: &impl Fn(&Node) -> Lanes,
        limit: &mut f64,
        visit: &mut dyn FnMut(u32) -> f64,
    ) {
        let node = &self.nodes[index as usize];
        let bounds = lower_bounds(node);
        let mut open = at_most(node, &bounds, *limit);
        while let Some(lane) = each_lane(open).reduce(|x, y| if bounds[y] < bounds[x] { y } else { x })
            && bounds[lane] <= *limit
        {
            open &= !(1 << lane);
            match node.is_leaf {
                true => *limit = limit.min(visit(node.children[lane])),
                false => self.least_first(node.children[lane], lower_bounds, limit, visit),
            }
        }
    }
}
