//! Contacts from the lines along which the surfaces cross.
//!
//! The vector area of a closed contour is the gradient of the overlap's volume, so it is a normal that no inner edge
//! disturbs. Rays along it give depths.

use super::pair::{Candidate, Pair};
use super::tuning::{BEHIND, DEEP, LEAST_AREA, MAX_FACES, MAX_SEGMENTS, SKEW};
use crate::mesh::Mesh;
use crate::{Ray, TrianglePair, collide_each};
use glam::DVec3;
use obbtree_geom::shared_segment;
use std::ops::ControlFlow;

/// Where two triangles cross. It runs along the cross product of their fronts.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub ends: [DVec3; 2],
    pub fronts: [DVec3; 2],
    pub triangles: [u32; 2],
    contour: usize,
}

impl Segment {
    pub fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }
}

/// Twice the vector area. For closed contours it does not depend on the origin.
pub(super) fn vector_area(segments: &[Segment], origin: DVec3) -> DVec3 {
    segments.iter().map(|own| (own.ends[0] - origin).cross(own.ends[1] - origin)).sum()
}

/// The outermost segments in four directions across a unit normal.
pub(super) fn rim(segments: &[Segment], normal: DVec3) -> impl Iterator<Item = &Segment> + Clone {
    let (u, v) = normal.any_orthonormal_pair();
    let farthest = |way: DVec3| segments.iter().max_by(|x, y| way.dot(x.ends[0]).total_cmp(&way.dot(y.ends[0])));
    [u, v, -u, -v].into_iter().filter_map(farthest)
}

#[derive(Default)]
pub(super) struct Contours {
    crossings: Vec<[u32; 2]>,
    segments: Vec<Segment>,
    /// The cell of a grid that each end is in, and its segment.
    ends: Vec<([i64; 3], usize)>,
}

impl Contours {
    /// The segments at a shift of B, unless there are more than `most`.
    pub fn segments(&mut self, pair: &Pair<'_>, shift: DVec3, most: usize) -> Option<&[Segment]> {
        let (shift, [first, second]) = (shift + DVec3::from(SKEW) * pair.size, pair.trees());
        self.crossings.clear();
        collide_each(first, second, &pair.xform(shift), |TrianglePair { a, b }| {
            self.crossings.push(if pair.is_swapped { [b, a] } else { [a, b] });
            if self.crossings.len() > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if self.crossings.len() > most {
            return None;
        }
        // The order of visits differs between machines.
        self.crossings.sort_unstable();
        self.segments.clear();
        for &[a, b] in &self.crossings {
            let fronts = [pair.front_of_a(a), pair.front_of_b(b)];
            let along = fronts[0].cross(fronts[1]);
            if along != DVec3::ZERO {
                let [p, q] = shared_segment(&pair.a.corners(a), &pair.b.corners(b).map(|corner| corner + shift));
                let ends = if along.dot(q - p) > 0.0 { [p, q] } else { [q, p] };
                self.segments.push(Segment { ends, fronts, triangles: [a, b], contour: self.segments.len() });
            }
        }
        Some(&self.segments)
    }

    /// Adds the contacts of the contours at a shift, taken back to where B is. It gives their greatest depth, if any.
    pub fn add_contacts(&mut self, pair: &Pair<'_>, shift: DVec3, found: &mut Vec<Candidate>) -> Option<f64> {
        self.segments(pair, shift, MAX_SEGMENTS)?;
        self.join(pair.skin());
        let known = found.len();
        self.segments.chunk_by(|x, y| x.contour == y.contour).for_each(|contour| measure(pair, shift, contour, found));
        found[known..].iter().map(|own| own.depth).reduce(f64::max)
    }

    /// Sorts the segments into contours. They join where their ends share a cell, so cracks and T-junctions do not matter.
    fn join(&mut self, cell: f64) {
        /// Round coordinates would else lie on the grid's planes.
        const OFFSET: f64 = 0.37;
        let key = |end: DVec3| (end / cell + OFFSET).floor().as_i64vec3().to_array();
        self.ends.clear();
        self.ends.extend(self.segments.iter().enumerate().flat_map(|(at, own)| own.ends.map(|end| (key(end), at))));
        self.ends.sort_unstable();
        let root = |segments: &[Segment], mut at: usize| {
            while segments[at].contour != at {
                at = segments[at].contour;
            }
            at
        };
        for two in self.ends.windows(2).filter(|two| two[0].0 == two[1].0) {
            let [x, y] = [two[0].1, two[1].1].map(|at| root(&self.segments, at));
            self.segments[x.max(y)].contour = x.min(y);
        }
        for at in 0..self.segments.len() {
            self.segments[at].contour = root(&self.segments, at);
        }
        self.segments.sort_unstable_by_key(|own| (own.contour, own.triangles));
    }
}

fn measure(pair: &Pair<'_>, shift: DVec3, contour: &[Segment], found: &mut Vec<Candidate>) {
    let total: f64 = contour.iter().map(Segment::length).sum();
    let center = contour.iter().map(|own| own.ends[0].midpoint(own.ends[1]) * own.length()).sum::<DVec3>() / total;
    let area = vector_area(contour, center);
    let Some(axis) = area.try_normalize().filter(|_| area.length() > LEAST_AREA * total * total) else { return };
    // A contour round a hole in the overlap runs the other way.
    let facing: DVec3 = contour.iter().map(|own| (own.fronts[0] - own.fronts[1]) * own.length()).sum();
    let normal = axis * axis.dot(facing).signum();
    let warp = contour.iter().map(|own| normal.dot(own.ends[0] - center).abs()).fold(10.0 * pair.noise(), f64::max);
    let rim = rim(contour, normal);
    let known = found.len();
    let taken_back = |normal: DVec3, on_b: DVec3, depth: f64, triangles: [u32; 2]| Candidate {
        normal,
        on_b: on_b - shift,
        depth: depth + normal.dot(shift),
        triangles,
        is_refined: false,
    };
    let is_wide = total > 2.0 * DEEP * pair.size;
    for spot in rim.clone().filter(|_| is_wide).map(|own| center.lerp(own.ends[0], 0.25)).chain([center]) {
        let Some((top, a)) = exit(pair, false, spot, normal, warp) else { continue };
        let Some((bottom, b)) = exit(pair, true, spot - shift, -normal, warp) else { continue };
        let (on_b, depth) = (spot - normal * bottom, top + bottom);
        // Round a warped contour, the rays may have passed through one body and then through the other. In a flat one
        // they start in both, and the middle lies outside where one body pierces the other.
        let middle = spot + normal * (0.5 * (top - bottom));
        let holds = |mesh: &Mesh<'_>, point: DVec3| !mesh.has_inside() || mesh.contains(point);
        if depth < 0.0 || depth.min(warp) > pair.skin() && !(holds(&pair.a, middle) && holds(&pair.b, middle - shift)) {
            continue;
        }
        found.push(taken_back(normal, on_b, depth, [a, b]));
        // Under the skin both faces push too, so that a soft solver sinks less.
        for face in [pair.front_of_a(a), -pair.front_of_b(b)] {
            if depth > pair.skin() && face.dot(normal) > BEHIND {
                found.push(taken_back(face, on_b, depth * face.dot(normal), [a, b]));
            }
        }
    }
    if found.len() == known {
        // The middle of a curved contour is outside the overlap, but the points nearest to it are in.
        let [on_a, on_b] = [pair.a.nearest(center), pair.b.nearest(center - shift)];
        let depth = normal.dot(shift).max(0.0);
        let start =
            Candidate { depth, ..taken_back(normal, on_b.point_b + shift, 0.0, [on_a.triangle_b, on_b.triangle_b]) };
        found.extend(pair.on_surfaces(start).into_iter().chain(pair.probe_back(
            on_a.point_b,
            on_a.triangle_b,
            normal,
            depth,
        )));
    }
    if !found.iter().any(|own| own.depth > normal.dot(shift) && own.normal.dot(normal) > BEHIND) {
        found.extend(rim.map(|own| taken_back(normal, own.ends[0], 0.0, own.triangles)));
    }
}

/// How far from `point` a ray leaves A or B, if it is in that body or enters it within `slack`.
fn exit(pair: &Pair<'_>, of_b: bool, point: DVec3, direction: DVec3, slack: f64) -> Option<(f64, u32)> {
    let (mesh, mut from) = (if of_b { &pair.b } else { &pair.a }, -2.0 * slack);
    for _ in 0..MAX_FACES {
        let hit = Ray::new(point + direction * from, direction).ok()?.cast(mesh.tree, mesh.pose)?;
        let sense = direction.dot(if of_b { pair.front_of_b(hit.triangle) } else { pair.front_of_a(hit.triangle) });
        from += hit.t;
        if sense > 0.0 || sense == 0.0 && !mesh.has_inside() {
            return Some((from, hit.triangle));
        } else if sense < 0.0 && from > slack {
            break;
        }
        from += pair.noise();
    }
    None
}
