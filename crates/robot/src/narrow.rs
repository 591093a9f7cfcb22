//! Two bodies at their places: whether they are within a margin, and their gap.

use crate::body::{Body, Object};
use obbtree::glam::{DAffine3, DVec3};
use obbtree::{
    AnyShape, Distance, DistanceOptions, Error, MAX_COORDINATE, ShapeKind, Xform, collide, distance_with, within,
};

/// If only one of the two is a shape, it is A.
pub(crate) struct Posed<'r> {
    a: &'r Body,
    b: &'r Body,
    is_swapped: bool,
    a_in_world: DAffine3,
    xform: Xform,
}

/// The nearest points are in the world, and in the order in which the bodies were given.
pub(crate) struct Gap {
    pub distance: f64,
    pub points: [DVec3; 2],
}

fn radius(object: &Object) -> f64 {
    if let Object::Points(_, radius) = object { *radius } else { 0.0 }
}

fn some_point(shape: &AnyShape) -> DVec3 {
    match shape.kind() {
        ShapeKind::Sphere { center: point } | ShapeKind::Plane { point, .. } | ShapeKind::Cone { apex: point, .. } => {
            point
        }
        ShapeKind::Capsule { ends } | ShapeKind::Cylinder { ends, .. } => ends[0],
        ShapeKind::Cuboid(obb) => obb.center(),
        ShapeKind::Hull { points, pose } => pose.transform_point(points[0]),
        _ => unreachable!("this crate and obbtree are of one version"),
    }
}

/// A point of `inner` that is inside the solid of `outer`. While their surfaces are apart, one point of each connected
/// part tells. `into_outer` carries a point from the one's frame to the other's.
fn held_point(outer: &Body, inner: &Body, into_outer: impl Fn(DVec3) -> DVec3) -> Option<DVec3> {
    let solid = outer.solid.as_ref()?;
    let bounds = solid.tree().bounds();
    let is_held = |&point: &DVec3| bounds.contains(point) && solid.contains(point, &Xform::IDENTITY) == Ok(true);
    match &inner.object {
        Object::Shape(shape) => Some(into_outer(some_point(shape))).filter(is_held),
        Object::Mesh(tree) | Object::Points(tree, _) => {
            tree.vertex_of_each_part().iter().map(|&vertex| into_outer(tree.position(vertex))).find(is_held)
        }
    }
}

impl<'r> Posed<'r> {
    pub fn new([a, b]: [&'r Body; 2], frames: &[DAffine3]) -> Result<Self, Error> {
        let is_swapped = matches!(b.object, Object::Shape(_));
        let (a, b) = if is_swapped { (b, a) } else { (a, b) };
        let (a_in_world, b_in_world) = (a.world_pose(frames), b.world_pose(frames));
        let back = a_in_world.matrix3.transpose();
        let xform = Xform::new(back * b_in_world.matrix3, back * (b_in_world.translation - a_in_world.translation))?;
        Ok(Self { a, b, is_swapped, a_in_world, xform })
    }

    /// A point, in A's frame, at which one is inside the other.
    fn nested_point(&self) -> Option<DVec3> {
        let into_b = |point: DVec3| self.xform.matrix().transpose() * (point - self.xform.translation());
        let into_a = |point: DVec3| self.xform.transform_point(point);
        held_point(self.a, self.b, into_a).or_else(|| held_point(self.b, self.a, into_b).map(into_a))
    }

    fn with_radii(&self, length: f64) -> f64 {
        (length + radius(&self.a.object) + radius(&self.b.object)).min(MAX_COORDINATE)
    }

    pub fn is_within(&self, margin: f64) -> Result<bool, Error> {
        use Object::{Mesh, Points, Shape};
        let (reach, xform) = (self.with_radii(margin), &self.xform);
        let are_near = match (&self.a.object, &self.b.object) {
            (Shape(a), Shape(b)) => a.clone().rounded(reach)?.collide_shape(&b.transformed(xform)?),
            (Shape(a), Mesh(b) | Points(b, _)) => a.clone().rounded(reach)?.collide(b, xform),
            (Mesh(a) | Points(a, _), Mesh(b) | Points(b, _)) if reach == 0.0 => collide(a, b, xform),
            (Mesh(a) | Points(a, _), Mesh(b) | Points(b, _)) => within(a, b, xform, reach)?,
            (_, Shape(_)) => unreachable!("a shape comes first"),
        };
        Ok(are_near || self.nested_point().is_some())
    }

    /// The gap between the surfaces, without the radii of points. Beyond `reach` it may be none.
    fn surface_gap(&self, reach: f64) -> Result<Option<Distance>, Error> {
        use Object::{Mesh, Points, Shape};
        let (xform, mut options) = (&self.xform, DistanceOptions::default());
        options.limit = Some(reach);
        Ok(match (&self.a.object, &self.b.object) {
            (Shape(a), Shape(b)) => Some(a.distance_to_shape(&b.transformed(xform)?)),
            (Shape(a), Mesh(b) | Points(b, _)) => {
                (reach == MAX_COORDINATE || a.clone().rounded(reach)?.collide(b, xform)).then(|| a.distance(b, xform))
            }
            (Mesh(a) | Points(a, _), Mesh(b) | Points(b, _)) => distance_with(a, b, xform, options)?,
            (_, Shape(_)) => unreachable!("a shape comes first"),
        })
    }

    /// The gap, if it is at most `limit`.
    pub fn gap(&self, limit: f64) -> Result<Option<Gap>, Error> {
        let [of_a, of_b] = [self.a, self.b].map(|body| radius(&body.object));
        let (distance, mut points) = match self.nested_point() {
            Some(point) => (0.0, [point; 2]),
            None => match self.surface_gap(self.with_radii(limit))? {
                None => return Ok(None),
                Some(Distance { distance, point_a, point_b, .. }) if distance > of_a + of_b => {
                    let along = (point_b - point_a) / distance;
                    (distance - (of_a + of_b), [point_a + along * of_a, point_b - along * of_b])
                }
                Some(Distance { point_a, point_b, .. }) => {
                    (0.0, [point_a.lerp(point_b, of_a / (of_a + of_b).max(f64::MIN_POSITIVE)); 2])
                }
            },
        };
        if self.is_swapped {
            points.reverse();
        }
        Ok((distance <= limit)
            .then(|| Gap { distance, points: points.map(|point| self.a_in_world.transform_point3(point)) }))
    }
}
