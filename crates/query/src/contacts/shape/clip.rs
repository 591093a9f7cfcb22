//! The overlap of a flat face with the piece across from it.

use arrayvec::ArrayVec;
use glam::DVec3;

/// A face within 5 degrees of a patch's plane supports it.
pub(super) const FLAT: f64 = 0.996;

/// Eight corners, and one more for each of eight cuts. Only rounding can make more, and those repeat others.
type Clipped = ArrayVec<DVec3, 16>;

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

    /// Whether a point is within the prism over the face.
    #[inline]
    pub fn covers(&self, point: DVec3) -> bool {
        let (facing, mut from) = (self.own_normal.dot(self.normal), self.corners[self.corners.len() - 1]);
        self.corners
            .iter()
            .all(|&to| self.normal.cross(to - std::mem::replace(&mut from, to)).dot(point - to) * facing >= 0.0)
    }

    /// The point of the face's plane that lies along the patch's normal from `point`.
    #[inline]
    pub fn under(&self, point: DVec3) -> DVec3 {
        let on_face = self.corners[self.corners.len() - 1];
        point + self.normal * (self.own_normal.dot(on_face - point) / self.own_normal.dot(self.normal))
    }

    /// Cuts `other` to the prism over the face. Gives each corner that is left, after the point of the face under it.
    pub fn clip(&self, other: &[DVec3], mut visit: impl FnMut(DVec3, DVec3)) {
        let facing = self.own_normal.dot(self.normal).signum();
        let (mut kept, mut uncut) = (&mut Clipped::new(), &mut Clipped::new());
        kept.extend(other.iter().copied());
        let mut from = self.corners[self.corners.len() - 1];
        for &to in self.corners {
            let (inward, origin) = (self.normal.cross(to - from) * facing, std::mem::replace(&mut from, to));
            let height = |point: DVec3| inward.dot(point - origin);
            match kept.iter().filter(|&&point| height(point) < 0.0).count() {
                outside if outside == kept.len() => return,
                0 => continue,
                _ => {}
            }
            std::mem::swap(&mut kept, &mut uncut);
            kept.clear();
            let mut last = (uncut[uncut.len() - 1], height(uncut[uncut.len() - 1]));
            for next in uncut.iter().map(|&point| (point, height(point))) {
                if (next.1 < 0.0) != (last.1 < 0.0) {
                    _ = kept.try_push(last.0.lerp(next.0, last.1 / (last.1 - next.1)));
                }
                if next.1 >= 0.0 {
                    _ = kept.try_push(next.0);
                }
                last = next;
            }
        }
        for &point in kept.iter() {
            visit(self.under(point), point);
        }
    }
}
