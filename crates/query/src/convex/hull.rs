//! The convex hull of points, as a shape.

use glam::{DVec3, Vec3};
use obbtree_geom::{Error, Xform, convex_hull, sort_plainly};
use obbtree_sat::Obb;
use std::sync::Arc;

/// With more points than this, it pays to drop those inside.
const FEW_POINTS: usize = 64;

/// The form of [`Shape::convex_hull`](crate::Shape::convex_hull). Clones share the points.
#[derive(Clone, Debug, PartialEq)]
pub struct Hull {
    pub(crate) corners: Arc<Corners>,
    /// Carries the corners into the shape's frame, so that moving a hull copies nothing.
    pub(crate) pose: Xform,
    /// In the shape's frame.
    pub(crate) bounds: Obb,
    /// The mean of the corners, which is inside, in the shape's frame.
    pub(crate) center: DVec3,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Corners {
    pub points: Vec<DVec3>,
    /// The points for the `f32` lanes: about their mean, and divided by `unit`.
    pub normalized: Vec<[f32; 3]>,
    pub unit: f64,
}

impl Hull {
    pub(crate) fn new(mut points: Vec<DVec3>) -> Result<Self, Error> {
        if points.is_empty() {
            return Err(Error::NoPoints);
        }
        // The hull is found in `f32`, so it may judge only points that are exactly that.
        if points.len() > FEW_POINTS && points.iter().all(|point| point.as_vec3().as_dvec3() == *point) {
            let narrow: Vec<Vec3> = points.iter().map(|point| point.as_vec3()).collect();
            let mut corners = convex_hull(&narrow).unwrap_or_default().into_flattened();
            sort_plainly(&mut corners, Ord::cmp);
            corners.dedup();
            if corners.len() > 3 {
                points = corners.iter().map(|&corner| points[corner as usize]).collect();
            }
        }
        let center = points[0] + points.iter().map(|point| point - points[0]).sum::<DVec3>() / points.len() as f64;
        let bounds = Obb::around(DVec3::AXES, points.iter().copied());
        let unit = bounds.half_extents().element_sum().max(f64::MIN_POSITIVE);
        let normalized = points.iter().map(|point| ((point - center) / unit).as_vec3().to_array()).collect();
        Ok(Self { corners: Arc::new(Corners { points, normalized, unit }), pose: Xform::IDENTITY, bounds, center })
    }

    pub(crate) fn transformed(&self, xform: &Xform) -> Result<Self, Error> {
        let (bounds, center) = (self.bounds.around_moved(xform), xform.transform_point(self.center));
        Ok(Self { corners: self.corners.clone(), pose: xform.compose(&self.pose)?, bounds, center })
    }

    pub(crate) fn support(&self, direction: DVec3) -> DVec3 {
        self.pose.transform_point(farthest(&self.corners.points, self.pose.matrix().transpose() * direction))
    }
}

/// The first of the points that are farthest along a direction.
#[inline]
pub(super) fn farthest(points: &[DVec3], direction: DVec3) -> DVec3 {
    let (mut best, mut most) = (points[0], 0.0);
    for &point in &points[1..] {
        let height = direction.dot(point - points[0]);
        if height > most {
            (best, most) = (point, height);
        }
    }
    best
}
