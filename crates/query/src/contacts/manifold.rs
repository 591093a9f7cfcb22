//! Contact manifolds, and the choice of their four points.

use crate::Distance;
use glam::DVec3;

/// Normals within 2.5 degrees are one patch.
pub(super) const SAME_NORMAL: f64 = 0.999;
/// A solver gains nothing from more patches for one way out.
pub(super) const MAX_PATCHES: usize = 16;

/// A sheet pushes to its front unless that takes more than so many times the way out at its back.
pub(super) const FRONT_BIAS: f64 = 4.0;

/// One point of contact.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Contact {
    /// The point on A's surface.
    pub point_a: DVec3,
    /// The point on B's surface, which is `point_a - depth * normal`.
    pub point_b: DVec3,
    /// How far B must move along the normal to clear this point. It is negative across a gap.
    pub depth: f64,
    /// The triangle of A; 0 if A is a shape. With `triangle_b` it stays the same from frame to
    /// frame while the point stays on them.
    pub triangle_a: u32,
    /// The triangle of B.
    pub triangle_b: u32,
}

impl Contact {
    pub(crate) fn as_distance(&self) -> Distance {
        Distance::new(-self.depth, [self.point_a, self.point_b], self.triangle_a, self.triangle_b)
    }
}

/// A patch of contact: one normal, and one to four points that span it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Manifold {
    pub(crate) normal: DVec3,
    points: [Contact; 4],
    count: usize,
    pub(super) is_local: bool,
    pub(super) is_capped: bool,
}

impl Manifold {
    /// The unit normal, from A to B.
    pub fn normal(&self) -> DVec3 {
        self.normal
    }

    /// The points, the deepest first.
    pub fn points(&self) -> &[Contact] {
        &self.points[..self.count]
    }

    /// The depth of the deepest point.
    pub fn depth(&self) -> f64 {
        self.points().iter().fold(f64::MIN, |most, point| most.max(point.depth))
    }

    /// Whether B is wedged or threaded, so that no translation nearby frees it. The depth is then that of this spot
    /// alone, and other manifolds may push the opposite way.
    pub fn is_local(&self) -> bool {
        self.is_local
    }

    /// Whether its query reached a cap on its work. Every contact is still a true one, but a deeper one may have been
    /// missed.
    pub fn is_capped(&self) -> bool {
        self.is_capped
    }

    #[inline]
    pub(super) fn of_point(normal: DVec3, point: Contact) -> Self {
        Self { normal, points: [point; 4], count: 1, is_local: false, is_capped: false }
    }

    /// The same contacts with A and B exchanged.
    #[doc(hidden)]
    pub fn swapped(mut self) -> Self {
        for Contact { point_a, point_b, triangle_a, triangle_b, .. } in self.points_mut() {
            std::mem::swap(point_a, point_b);
            std::mem::swap(triangle_a, triangle_b);
        }
        Self { normal: -self.normal, ..self }
    }

    /// Drops the shallower points and puts the deepest first. Tells whether any is left.
    pub(super) fn keep_deeper_than(&mut self, least_depth: f64, noise: f64) -> bool {
        let deepest = self.depth();
        let (points, first) = (self.points, self.points().iter().position(|point| point.depth >= deepest - noise));
        let count = std::mem::take(&mut self.count);
        for index in first.into_iter().chain((0..count).filter(|&index| Some(index) != first)) {
            self.points[self.count] = points[index];
            self.count += usize::from(points[index].depth >= least_depth);
        }
        self.count > 0
    }

    #[doc(hidden)]
    pub fn points_mut(&mut self) -> &mut [Contact] {
        &mut self.points[..self.count]
    }

    /// Takes the deepest point, the farthest from it, and then twice the one that adds most area. Differences
    /// under `noise` are ties, which the lowest triangles win, so that the choice does not flicker.
    pub(super) fn spanning<'c>(
        normal: DVec3,
        candidates: impl Iterator<Item = &'c Contact> + Clone,
        noise: f64,
    ) -> Option<Self> {
        let depths = candidates.clone().map(|point| point.depth);
        let (least, most) =
            depths.fold((f64::MAX, f64::MIN), |(least, most), depth| (least.min(depth), most.max(depth)));
        // Among equally deep points, one at a corner of the patch.
        let (u, v) = normal.any_orthonormal_pair();
        let (slant, deepest) = (u * 0.8 + v * 0.6, candidates.clone().filter(|point| point.depth >= most - noise));
        let first = best(deepest.map(|point| (slant.dot(point.point_a), point)), f64::MIN, noise)?;
        let mut manifold = Self::of_point(normal, first);
        // A shallow point must spread the patch much more than a deep one to be taken.
        let discount = 0.6 / (most - least + 1e3 * noise);
        while manifold.count < 4 {
            let (origin, [x, y, z], heights) = manifold.fence();
            let beyond = |offset: DVec3| match manifold.count {
                1 => offset.reject_from_normalized(normal).length(),
                _ => (DVec3::new(x.dot(offset), y.dot(offset), z.dot(offset)) - heights).max_element(),
            };
            let scored = candidates
                .clone()
                .map(|point| (beyond(point.point_a - origin) * (1.0 - (most - point.depth) * discount), point));
            let Some(next) = best(scored, 8.0 * noise, noise) else { break };
            manifold.points[manifold.count] = next;
            manifold.count += 1;
        }
        Some(manifold)
    }

    /// The first point, and from it the outward normals and heights of the edges between two or three points.
    /// Beyond an edge, a point's height is about proportional to the area that it adds.
    fn fence(&self) -> (DVec3, [DVec3; 3], DVec3) {
        let [p, q, r, _] = self.points.map(|contact| contact.point_a);
        let scale = (q - p).cross(r - p).dot(self.normal).signum() / (q - p).cross(self.normal).length();
        let normals = [q - p, r - q, p - r].map(|edge| edge.cross(self.normal) * scale);
        (p, normals, DVec3::Y * normals[1].dot(q - p))
    }
}

/// The point of highest score above `floor`. Within `noise`, the lowest triangles win.
fn best<'c>(scored: impl Iterator<Item = (f64, &'c Contact)>, floor: f64, noise: f64) -> Option<Contact> {
    let (mut top, mut best, ids) = (floor, None, |point: &Contact| (point.triangle_a, point.triangle_b));
    for (score, point) in scored {
        if score > top - noise && best.map_or(score > top, |best| score > top + noise || ids(point) < ids(best)) {
            (top, best) = (top.max(score), Some(point));
        }
    }
    best.copied()
}
