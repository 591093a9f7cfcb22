//! The overlap of a flat face with the piece across from it.

use crate::convex::Polygon;
use glam::DVec3;

/// A face within 5 degrees of a patch's plane supports it.
pub(super) const FLAT: f64 = 0.996;

/// A convex polygon that lies nearly across a patch's normal.
pub(super) struct Face<'f> {
    corners: &'f [DVec3],
    /// By the corners' winding, and of any length.
    own_normal: DVec3,
    normal: DVec3,
}

impl<'f> Face<'f> {
    /// `None` if the corners are steep to `normal`, or more than `noise` out of one plane.
    pub fn new(corners: &'f [DVec3], normal: DVec3, noise: f64) -> Option<Self> {
        Self::within(FLAT, corners, normal, noise)
    }

    /// The same for a face whose own normal has at least this cosine with `normal`.
    pub fn within(cosine: f64, corners: &'f [DVec3], normal: DVec3, noise: f64) -> Option<Self> {
        let (&first, others) = corners.split_first()?;
        let own_normal: DVec3 = others.windows(2).map(|edge| (edge[0] - first).cross(edge[1] - first)).sum();
        let length = own_normal.length();
        let is_planar = || others.iter().all(|&corner| own_normal.dot(corner - first).abs() <= noise * length);
        (own_normal.dot(normal).abs() > cosine * length && is_planar()).then_some(Self { corners, own_normal, normal })
    }

    /// Whether all of `other` is within the prism over the face.
    #[inline]
    fn covers(&self, other: &[DVec3]) -> bool {
        let (facing, mut from) = (self.own_normal.dot(self.normal), self.corners[self.corners.len() - 1]);
        self.corners.iter().all(|&to| {
            let inward = self.normal.cross(to - std::mem::replace(&mut from, to)) * facing;
            other.iter().all(|&point| inward.dot(point - to) >= 0.0)
        })
    }

    /// As [`Face::clip`], if that would cut nothing off. Tells whether it did so.
    #[inline]
    pub fn project_whole(&self, other: &[DVec3], mut visit: impl FnMut(DVec3, DVec3)) -> bool {
        let is_covered = self.covers(other);
        other.iter().filter(|_| is_covered).for_each(|&point| visit(self.under(point), point));
        is_covered
    }

    #[inline]
    fn under(&self, point: DVec3) -> DVec3 {
        let on_face = self.corners[self.corners.len() - 1];
        point + self.normal * (self.own_normal.dot(on_face - point) / self.own_normal.dot(self.normal))
    }

    /// Cuts `other` to the prism over the face. Gives each corner that is left, after the point of the face under it.
    pub fn clip(&self, other: &[DVec3], mut visit: impl FnMut(DVec3, DVec3)) {
        let facing = self.own_normal.dot(self.normal);
        let (mut kept, mut uncut) = (&mut Polygon::from_slice(other), &mut Polygon::new());
        let mut from = self.corners[self.corners.len() - 1];
        for &to in self.corners {
            let inward = self.normal.cross(to - from) * facing.signum();
            std::mem::swap(&mut kept, &mut uncut);
            kept.clear();
            let Some(&(mut last)) = uncut.last() else { return };
            for &next in uncut.iter() {
                let [last_height, height] = [last, next].map(|point| inward.dot(point - from));
                if (height < 0.0) != (last_height < 0.0) {
                    kept.push(last.lerp(next, last_height / (last_height - height)));
                }
                if height >= 0.0 {
                    kept.push(next);
                }
                last = next;
            }
            from = to;
        }
        for &point in kept.iter() {
            visit(self.under(point), point);
        }
    }
}
