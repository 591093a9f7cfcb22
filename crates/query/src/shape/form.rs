//! What a shape holds: a few numbers, or the corners of a hull.

use crate::convex::Core;
use glam::{DVec3, Vec3};
use obbtree_geom::{Error, convex_hull, sort_plainly};
use obbtree_sat::Obb;
use std::sync::Arc;

/// With more points than this, it pays to drop those inside.
const FEW_POINTS: usize = 64;

/// What a [`Shape`](crate::Shape) can be made of. Write `Shape<impl Form>` to take any shape.
pub trait Form: Sealed {}

pub trait Sealed {
    fn core(&self) -> Core<'_>;
}

/// The form of every shape but a hull. It is `Copy`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Primitive(pub(super) Core<'static>);

/// The form of [`Shape::convex_hull`](crate::Shape::convex_hull). Clones share the points.
#[derive(Clone, Debug, PartialEq)]
pub struct Hull {
    points: Arc<[DVec3]>,
    bounds: Obb,
}

impl Hull {
    pub(super) fn new(mut points: Vec<DVec3>) -> Result<Self, Error> {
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
        Ok(Self { bounds: Obb::around(DVec3::AXES, points.iter().copied()), points: points.into() })
    }
}

impl Form for Primitive {}
impl Form for Hull {}

impl Sealed for Primitive {
    fn core(&self) -> Core<'_> {
        self.0
    }
}

impl Sealed for Hull {
    fn core(&self) -> Core<'_> {
        Core::Hull { points: &self.points, bounds: &self.bounds }
    }
}
