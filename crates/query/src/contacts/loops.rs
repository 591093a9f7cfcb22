//! Chains crossing triangles into loops, and reads a direction of escape from each.

use super::links::{Table, position_key, sort_key};
use super::pair::Pair;
use crate::sets::Sets;
use glam::DVec3;
use obbtree_geom::shared_segment;
use obbtree_sat::Aabb;

/// Faces more than 25 degrees apart are different walls.
const DISTINCT: f64 = 0.906;

/// Where a pair crosses.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    pub pair: Pair,
    /// Along `normal(a) x normal(b)`.
    pub ends: [DVec3; 2],
    /// The same for all of one loop.
    pub label: u32,
}

impl Crossing {
    pub fn new(pair: Pair) -> Self {
        Self { pair, ends: shared_segment(&pair.corners[0], &pair.corners[1]), label: 0 }
    }

    fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    order: Vec<u64>,
    unsorted: Vec<Crossing>,
}

/// Sorts the crossings by loop, and within each keeps their order. Ends within about `grain` of each other are joined.
pub(super) fn sort_into_loops(
    crossings: &mut Vec<Crossing>,
    grain: f64,
    table: &mut Table,
    sets: &mut Sets,
    scratch: &mut Scratch,
) {
    table.reset(2 * crossings.len());
    sets.reset(crossings.len());
    for (index, crossing) in (0..).zip(&*crossings) {
        for end in crossing.ends {
            table.link(
                position_key(((end - crossings[0].ends[0]) * grain.recip() + 0.37).as_i64vec3().as_dvec3()),
                index,
                sets,
            );
        }
    }
    (0..).zip(&mut *crossings).for_each(|(index, crossing)| crossing.label = sets.find(index));
    if !crossings.is_sorted_by_key(|crossing| crossing.label) {
        // Crossings are large, so each is moved only once.
        let Scratch { order, unsorted } = scratch;
        std::mem::swap(crossings, unsorted);
        order.clear();
        order.extend((0..).zip(&*unsorted).map(|(index, crossing)| sort_key([crossing.label, index])));
        order.sort_unstable();
        crossings.clear();
        crossings.extend(order.iter().map(|&key| unsorted[key as u32 as usize]));
    }
}

/// A curve along which the surfaces cross. It is open where it runs off a mesh's rim.
#[derive(Clone, Debug)]
pub(super) struct Loop {
    /// Its place among the sorted crossings.
    pub range: std::ops::Range<usize>,
    pub center: DVec3,
    pub radius: f64,
    pub length: f64,
    /// The way in which B leaves A soonest, as far as the curve tells.
    pub normal: Option<DVec3>,
    pub is_closed: bool,
    pub is_done: bool,
}

impl Loop {
    pub fn new(start: usize, crossings: &[Crossing]) -> Self {
        let ends = || crossings.iter().flat_map(|crossing| crossing.ends);
        let center = Aabb::around(ends()).center();
        let radius = ends().map(|end| end.distance_squared(center)).fold(0.0, f64::max).sqrt();
        let (mut length, mut opening, mut area, mut faces) = (0.0, DVec3::ZERO, DVec3::ZERO, DVec3::ZERO);
        for crossing @ Crossing { pair, ends: [from, to], .. } in crossings {
            length += crossing.length();
            opening += to - from;
            area += (from - center).cross(to - center);
            faces += (pair.onward(0) + pair.onward(1)) * (crossing.length() + f64::MIN_POSITIVE.sqrt());
        }
        // The vector area of a closed loop is the gradient of the overlap's volume.
        let is_closed = opening.length() <= 1e-3 * length && area.length() > 1e-9 * radius * length;
        let normal = if is_closed { area.try_normalize() } else { faces.try_normalize() };
        Self { range: start..start + crossings.len(), center, radius, length, normal, is_closed, is_done: false }
    }
}

/// Whether a closed loop goes round a point, as seen along `normal`.
pub(super) fn surrounds(crossings: &[Crossing], normal: DVec3, point: DVec3) -> bool {
    // The slant keeps the ray from the point off the corners of a regular mesh.
    let (u, v) = normal.any_orthonormal_pair();
    let (along, across) = (u * 0.813 + v * 0.582, v * 0.813 - u * 0.582);
    let passes_ray = |Crossing { ends: [from, to], .. }: &&Crossing| {
        let (start, end) = (across.dot(from - point), across.dot(to - point));
        (start < 0.0) != (end < 0.0) && along.dot(from.lerp(*to, start / (start - end)) - point) > 0.0
    };
    crossings.iter().filter(passes_ray).count() % 2 == 1
}

/// The plane of one side that is nearest to `near`, if it carries a large share of the loop: its normal from A to
/// B, and a point on it.
pub(super) fn dominant_face(crossings: &[Crossing], side: usize, near: DVec3, length: f64) -> Option<(DVec3, DVec3)> {
    let planes = crossings.iter().map(|crossing| (crossing.pair.onward(side), crossing.ends[0]));
    let (normal, point) = planes.max_by(|x, y| x.0.dot(near).total_cmp(&y.0.dot(near)))?;
    let on_it = crossings.iter().filter(|crossing| crossing.pair.onward(side).dot(normal) > 1.0 - 1e-8);
    (normal.dot(near) > 0.0 && on_it.map(Crossing::length).sum::<f64>() >= 0.2 * length).then_some((normal, point))
}

/// If the loop runs through an inner corner of one side: the direction, from A to B, that leaves all its walls.
pub(super) fn way_out_of_corner(crossings: &[Crossing], side: usize) -> Option<DVec3> {
    let (mut walls, mut count) = ([&crossings[0].pair; 8], 1);
    for Crossing { pair, .. } in crossings {
        if count < 8 && walls[..count].iter().all(|wall| wall.normals[side].dot(pair.normals[side]) < DISTINCT) {
            walls[count] = pair;
            count += 1;
        }
    }
    let is_before = |wall: &Pair, other: &Pair| {
        let [p, q, r] = other.corners[side];
        let offset = (p + q + r) / 3.0 - wall.corners[side][0];
        wall.normals[side].dot(offset) > 1e-3 * offset.length()
    };
    let walls = &walls[..count];
    let is_concave = walls.iter().any(|x| walls.iter().any(|y| is_before(x, y) && is_before(y, x)));
    is_concave.then(|| walls.iter().map(|wall| wall.onward(side)).sum())
}
