//! Moves a contact to where the surfaces are locally nearest, or deepest.

use super::pair::{Candidate, Pair};
use super::tuning::{BALL, EQUAL, FACING, MAX_REFINEMENTS, ON_SURFACE, SAME_WALL};
use crate::Distance;
use crate::mesh::Mesh;
use glam::DVec3;

/// Of a ball's radius: it touches a point that it is nearer to by no more than rounding.
const TOUCHING: f64 = 1.0 - 1e-6;

impl Pair<'_> {
    /// A triangle that rises above a point of a mesh, as seen along a unit normal. A small ball there would be nearer to
    /// it than `share` of its radius.
    pub fn above(&self, mesh: &Mesh<'_>, point: DVec3, normal: DVec3, share: f64) -> Option<u32> {
        let radius = BALL * self.skin();
        let foot = mesh.nearest(point + normal * radius);
        (foot.distance < share * radius).then_some(foot.triangle_b)
    }

    /// In a fit no shift is free, so this parts only the two triangles, and moves on to any that rises above them.
    pub fn deepened(&self, start: Candidate) -> Option<Candidate> {
        let mut own = start;
        for _ in 0..MAX_REFINEMENTS {
            let lift = own.normal * (own.depth + self.skin());
            let gap = self.gap_of(own.triangles, lift);
            own = self.across(&gap, lift).filter(|own| own.normal.dot(start.normal) > FACING)?;
            let of_a = self.above(&self.a, gap.point_a, own.normal, TOUCHING);
            let of_b = self.above(&self.b, gap.point_b, -own.normal, TOUCHING);
            if of_a.is_none() && of_b.is_none() && self.is_on_triangle(&self.a, own.on_a(), own.triangles[0]) {
                return Some(own);
            }
            own.triangles = [of_a.unwrap_or(own.triangles[0]), of_b.unwrap_or(own.triangles[1])];
        }
        None
    }

    /// At a free shift, goes back and forth until each point is the nearest to the other. A sample alone gives A's
    /// normal, which is wrong where A is the sharper, and it never lies just where two edges cross.
    pub fn refined(&self, start: Candidate, shift: DVec3) -> Candidate {
        let (mut on_b, mut nearest) = (start.on_b, None);
        // It ends with a point of all A. The nearest of two triangles alone may lie on an inner edge.
        for step in 0..=MAX_REFINEMENTS {
            let on_a = self.a.nearest(on_b + shift);
            let back = self.b.nearest(on_a.point_b - shift);
            nearest = Some(Distance::new(on_a.distance, [on_a.point_b, on_b], on_a.triangle_b, back.triangle_b));
            if step == MAX_REFINEMENTS || back.distance >= on_a.distance - self.noise() {
                break;
            }
            on_b = self.gap_of([on_a.triangle_b, back.triangle_b], shift).point_b;
        }
        // In a snug fit it may have wandered to another wall.
        let own = nearest.and_then(|gap| self.across(&gap, shift));
        Candidate {
            is_refined: true,
            ..own.filter(|own| own.normal.dot(start.normal) > SAME_WALL || !self.is_on_face(&start)).unwrap_or(start)
        }
    }

    /// Whether it pushes from a wall that lies within A, where parts overlap or are flush.
    pub fn is_buried(&self, own: &Candidate) -> bool {
        let may_be = self.a.survey().shells > 1 || self.front_of_a(own.triangles[0]) == DVec3::ZERO;
        may_be && self.a.contains(own.on_a() + own.normal * (BALL * self.skin()))
    }

    /// Whether it has the normal of its triangle of A.
    pub fn is_on_face(&self, own: &Candidate) -> bool {
        self.front_of_a(own.triangles[0]).dot(own.normal).abs() > EQUAL
    }

    /// The contact with both its points on the surfaces, if there is one with nearly its normal.
    pub fn on_surfaces(&self, own: Candidate) -> Option<Candidate> {
        let tolerance = self.length(ON_SURFACE);
        if (own.is_refined || self.is_on_face(&own)) && self.is_on_triangle(&self.a, own.on_a(), own.triangles[0]) {
            return Some(own);
        }
        let foot = self.a.nearest(own.on_b);
        let triangles = [foot.triangle_b, own.triangles[1]];
        if foot.distance <= tolerance {
            let normal = self.front_of_a(foot.triangle_b);
            return (normal.dot(own.normal) > FACING).then_some(Candidate { normal, depth: 0.0, triangles, ..own });
        }
        let toward = (foot.point_b - own.on_b) / foot.distance;
        let normal = toward * toward.dot(own.normal).signum();
        let measured = Candidate { is_refined: true, ..self.candidate(normal, [foot.point_b, own.on_b], triangles) };
        (normal.dot(own.normal) > FACING).then_some(measured)
    }
}
