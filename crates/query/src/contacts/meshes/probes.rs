//! Contacts by nearest points, from under one surface to the other.

use super::pair::{Candidate, Pair};
use super::samples::{Cell, Sample};
use super::tuning::{BEHIND, EQUAL, FACING, ON_SURFACE, OUTWARD_BIAS, SAME_WALL};
use crate::convex::Convex;
use crate::mesh::Mesh;
use glam::DVec3;
use obbtree_geom::closest_on_triangle;

/// Where B is while it is probed.
#[derive(Clone, Copy)]
pub(super) enum Place {
    /// Where it is, and there samples may be behind A's surface.
    Overlapping,
    /// At this shift, which is known to free it.
    Free(DVec3),
}

impl Place {
    fn shift(self) -> DVec3 {
        if let Self::Free(shift) = self { shift } else { DVec3::ZERO }
    }
}

impl Pair<'_> {
    /// Adds the contacts of B's cells that are within `reach` of A, and gives the greatest depth that a sample saw.
    pub fn probe_cells(&self, place: Place, reach: f64, found: &mut Vec<Candidate>) -> f64 {
        let (mut deepest, mut at, stretch) = (0.0_f64, 0, self.b.pose.max_scale());
        while let Some(cell) = self.samples.cells.get(at) {
            let center = self.b.pose.transform_point(cell.center);
            let ball = Convex::point(center + place.shift(), cell.radius * stretch + reach);
            let is_near = ball.collide(self.a.tree, self.a.pose);
            at = if is_near { at + 1 } else { cell.next };
            if is_near && cell.next == at {
                deepest = deepest.max(self.probe_cell(cell, place, reach, found).unwrap_or(0.0));
            }
        }
        deepest
    }

    /// The middle sample tells which way A lies, and the lowest one that way is then probed too.
    fn probe_cell(&self, cell: &Cell, place: Place, reach: f64, found: &mut Vec<Candidate>) -> Option<f64> {
        let (samples, pose) = (&self.samples.all[cell.samples.clone()], self.b.pose);
        let is_in_reach = |own: &Candidate| own.normal.dot(place.shift()) - own.depth <= reach;
        let (middle, middle_faces) = self.probe(&samples[0], place)?;
        let outward = (pose.transform_point(cell.center) - self.center) * (OUTWARD_BIAS / self.radius);
        let down = pose.matrix().transpose() * (outward - middle.normal);
        let heights = samples.iter().map(|sample| (sample.point.dot(down), sample));
        let lowest = heights.reduce(|best, own| if own.0 > best.0 { own } else { best })?.1;
        if middle.normal.dot(pose.transform_point(lowest.point) + place.shift() - middle.on_a()) > reach {
            return None;
        }
        found.extend(Some(middle).filter(|own| middle_faces && is_in_reach(own)));
        let (low, low_faces) = self.probe(lowest, place)?;
        if low_faces {
            found.extend(Some(low).filter(is_in_reach));
        } else if is_in_reach(&low) && low.normal.dot(middle.normal) < EQUAL {
            // It overhangs an edge of A, so the contact is above that edge.
            let edge = self.probe_back(low.on_a(), low.triangles[0], middle.normal, middle.depth);
            found.extend(edge.filter(is_in_reach));
        }
        Some(middle.depth.max(low.depth))
    }

    /// From a sample of B to the nearest point of A. It also tells whether B's surface there faces A.
    pub fn probe(&self, sample: &Sample, place: Place) -> Option<(Candidate, bool)> {
        let on_b = self.b.pose.transform_point(sample.point);
        let normal = self.b.pose.transform_vector(sample.normal.as_dvec3()).normalize_or_zero();
        let outward = if self.is_thick { normal } else { DVec3::ZERO };
        let faces = |own: &Candidate| outward == DVec3::ZERO || own.normal.dot(outward) < -FACING;
        let from = |inset: f64| self.probe_from(on_b, sample.triangle, outward, inset, place);
        if outward == DVec3::ZERO || matches!(place, Place::Free(_)) {
            return from(0.0).map(|own| (own, faces(&own)));
        }
        // From under the surface, a wall that only lies beside the sample is not the nearest. But that gives the depth
        // under a plane, which may have ended before it reaches the sample.
        let inset = from(self.skin())?;
        if self.is_on_triangle(&self.a, inset.on_a(), inset.triangles[0]) {
            return Some((inset, faces(&inset)));
        }
        let direct = from(0.0)?;
        let is_inset_true = || faces(&inset) && self.a.nearest(inset.on_a()).distance <= self.length(ON_SURFACE);
        let own = if !faces(&direct) && is_inset_true() { inset } else { direct };
        Some((own, faces(&own)))
    }

    pub fn is_on_triangle(&self, mesh: &Mesh<'_>, point: DVec3, triangle: u32) -> bool {
        closest_on_triangle(point, &mesh.corners(triangle)).distance(point) <= self.length(ON_SURFACE)
    }

    fn probe_from(&self, on_b: DVec3, triangle: u32, outward: DVec3, inset: f64, place: Place) -> Option<Candidate> {
        let from = on_b + place.shift() - outward * inset;
        let foot = self.a.nearest(from);
        let (front, away) = (self.front_of_a(foot.triangle_b), (from - foot.point_b).normalize_or_zero());
        let height = away.dot(front);
        let is_behind = || match self.a.has_inside() {
            // Beside a sharp edge, a point can be outside and yet behind the nearest triangle.
            true => height < -EQUAL || height < 0.0 && self.a.contains(from),
            // A sheet may be held from both sides.
            false => height < -BEHIND && away.dot(outward) >= 0.0,
        };
        let normal = match place {
            _ if foot.distance <= self.noise() => front.try_normalize()?,
            Place::Overlapping if is_behind() => -away,
            _ => away,
        };
        Some(self.candidate(normal, [foot.point_b, on_b], [foot.triangle_b, triangle]))
    }

    pub fn candidate(&self, normal: DVec3, [on_a, on_b]: [DVec3; 2], triangles: [u32; 2]) -> Candidate {
        Candidate { normal, on_b, depth: normal.dot(on_a - on_b), triangles, is_refined: false }
    }

    /// From under a point of A, which is about `depth` inside B, to the nearest point of B.
    /// The second try starts along the normal that the first has found, and must come out at the same point.
    pub fn probe_back(&self, on_a: DVec3, triangle: u32, mut normal: DVec3, depth: f64) -> Option<Candidate> {
        for _ in 0..2 {
            let from = on_a - normal * (self.skin() + depth.max(0.0));
            let foot = self.b.nearest(from);
            let found = (foot.point_b - from)
                .try_normalize()
                .filter(|own| own.dot(normal) > 0.0 && foot.distance > self.noise())?;
            if found.dot(normal) > EQUAL {
                let own = self.candidate(found, [on_a, foot.point_b], [triangle, foot.triangle_b]);
                return self.above(&self.a, on_a, found, SAME_WALL).is_none().then_some(own);
            }
            normal = found;
        }
        None
    }
}
