//! Contact manifolds, and the choice of their four points.

use glam::DVec3;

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
    /// The triangle of A; if A is a shape, a number for its face. With `triangle_b` it stays the same from frame to
    /// frame while the point stays on them.
    pub triangle_a: u32,
    /// The triangle of B.
    pub triangle_b: u32,
}

/// A patch of contact: one normal, and one to four points that span it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Manifold {
    pub(crate) normal: DVec3,
    points: [Contact; 4],
    count: usize,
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

    pub(crate) fn points_mut(&mut self) -> &mut [Contact] {
        &mut self.points[..self.count]
    }

    /// Takes the deepest point, the farthest from it, and then twice the one that adds most area. Differences
    /// under `grain` are ties, which the lowest triangles win, so that the choice does not flicker.
    pub(super) fn spanning(
        normal: DVec3,
        candidates: impl Iterator<Item = Contact> + Clone,
        grain: f64,
    ) -> Option<Self> {
        let depths = candidates.clone().map(|point| point.depth);
        let (least, most) =
            depths.fold((f64::MAX, f64::MIN), |(least, most), depth| (least.min(depth), most.max(depth)));
        let best = |score: &dyn Fn(&Contact) -> f64, floor: f64| {
            let top = candidates.clone().map(|point| score(&point)).fold(f64::MIN, f64::max);
            let tied = candidates.clone().filter(|point| top > floor && score(point) >= top - grain);
            tied.min_by_key(|point| (point.triangle_a, point.triangle_b))
        };
        // Among equally deep points, one at a corner of the patch.
        let (u, v) = normal.any_orthonormal_pair();
        let (slant, anchor) = (u * 0.8 + v * 0.6, candidates.clone().next()?.point_a);
        let first =
            best(&|p| if p.depth >= most - grain { slant.dot(p.point_a - anchor) } else { f64::MIN }, f64::MIN)?;
        let mut manifold = Self { normal, points: [first; 4], count: 1 };
        // A shallow point must spread the patch much more than a deep one to be taken.
        let weight = |point: &Contact| 1.0 - 0.6 * (most - point.depth) / (most - least + 1e3 * grain);
        while manifold.count < 4 {
            let Some(next) = best(&|point| manifold.beyond(point.point_a) * weight(point), 8.0 * grain) else { break };
            manifold.points[manifold.count] = next;
            manifold.count += 1;
        }
        Some(manifold)
    }

    /// How far a point lies outside the points so far, seen along the normal.
    fn beyond(&self, point: DVec3) -> f64 {
        let [p, q, r, _] = self.points.map(|contact| contact.point_a);
        let outside = |from: DVec3, to: DVec3| (point - from).cross(to - from).dot(self.normal);
        let length = |vector: DVec3| vector.cross(self.normal).length();
        match self.count {
            1 => length(point - p),
            2 => outside(p, q).abs() / length(q - p),
            _ => {
                let hand = (q - p).cross(r - p).dot(self.normal).signum();
                (hand * outside(p, q)).max(hand * outside(q, r)).max(hand * outside(r, p)) / length(q - p)
            }
        }
    }
}
