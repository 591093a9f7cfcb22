//! Rays against a convex shape.

use super::mesh::{Ray, RayHit};
use crate::convex::{Cast, Convex, Core, Outcome};
use crate::shape::{Form, Shape};
use glam::DVec3;
use obbtree_geom::Xform;
use obbtree_sat::Obb;

/// The boxes of a `Character`, which a crate above this one defines.
pub trait HitBoxes {
    /// Where a ray enters one.
    type Hit;

    /// The first that a ray enters.
    fn first_hit(&self, ray: &Ray, xform: &Xform) -> Option<Self::Hit>;
}

impl Ray {
    /// The first bone box that the ray enters, of a `Character` at the pose `xform`.
    #[must_use]
    pub fn cast_character<C: HitBoxes>(&self, character: &C, xform: &Xform) -> Option<C::Hit> {
        character.first_hit(self, xform)
    }
    /// The first point of a shape on the ray. A shape is solid, so a ray that starts inside hits at `t = 0`, with a
    /// normal that faces it. The hit's `triangle` is 0.
    ///
    /// ```
    /// # use obbtree::{Ray, Shape};
    /// let hit = Ray::new([0.0, 0.0, 5.0], [0.0, 0.0, -2.0])?.cast_shape(&Shape::sphere([0.0; 3], 1.0)?);
    /// assert_eq!(hit.map(|hit| (hit.t, hit.normal.z)), Some((2.0, 1.0)));
    /// # Ok::<(), obbtree::Error>(())
    /// ```
    #[must_use]
    pub fn cast_shape(&self, shape: &Shape<impl Form>) -> Option<RayHit> {
        self.cast_convex(&shape.convex())
    }

    #[inline]
    pub(crate) fn cast_convex(&self, shape: &Convex<'_>) -> Option<RayHit> {
        let (t, normal) = match shape.core {
            Core::Cuboid(ref cuboid) if shape.radius == 0.0 => self.enter_cuboid(cuboid),
            Core::Point(center) => self.enter_sphere(center, shape.radius),
            _ => self.enter_convex(shape),
        }?;
        let Some(normal) = normal else { return Some(self.hit_at_origin()) };
        let point = self.origin + self.direction * t;
        (t <= self.max_t()).then_some(RayHit { t, point, triangle: 0, barycentrics: DVec3::X, normal })
    }

    /// Each of these gives the `t` of the entry, and the normal there unless the ray starts inside.
    #[inline]
    fn enter_cuboid(&self, cuboid: &Obb) -> Option<(f64, Option<DVec3>)> {
        let (origin, direction) = (cuboid.to_local(self.origin - cuboid.center()), cuboid.to_local(self.direction));
        let (t, face) = enter_box(origin, direction, cuboid.half_extents())?;
        Some((t, face.map(|face| cuboid.axes()[face] * -direction[face].signum())))
    }

    #[inline]
    fn enter_sphere(&self, center: DVec3, radius: f64) -> Option<(f64, Option<DVec3>)> {
        let (offset, square) = (center - self.origin, self.direction.length_squared());
        if offset.length_squared() <= radius * radius {
            return Some((0.0, None));
        }
        // From the nearest approach, which keeps its precision however far away the sphere is.
        let nearest = offset.dot(self.direction) / square;
        let aside = self.direction * nearest - offset;
        let depth = radius * radius - aside.length_squared();
        let half = (nearest > 0.0 && depth >= 0.0).then(|| (depth / square).sqrt())?;
        Some((
            (nearest - half).max(0.0),
            Some((aside - self.direction * half).normalize_or(-self.direction / square.sqrt())),
        ))
    }

    fn enter_convex(&self, shape: &Convex<'_>) -> Option<(f64, Option<DVec3>)> {
        let origin = Convex::point(self.origin, 0.0);
        if origin.meets(shape) {
            return Some((0.0, None));
        }
        match Cast::new(&origin, self.direction, 0.0).against(shape, [0.0, self.max_t().min(f64::MAX)]) {
            Outcome::Hit(touch) => Some((touch.time, Some(-touch.axis.normal))),
            Outcome::Miss | Outcome::Slides(_) => None,
        }
    }
}

/// The `t` at which a ray enters a box about the origin, and the axis of that face. From inside it is 0, with no face.
#[inline]
pub fn enter_box(origin: DVec3, direction: DVec3, half: DVec3) -> Option<(f64, Option<usize>)> {
    let (mut enter, mut exit, mut face) = (0.0, f64::INFINITY, None);
    for axis in 0..3 {
        let (start, speed, half) = (origin[axis], direction[axis], half[axis]);
        if speed != 0.0 {
            let (near, far) = ((-half.copysign(speed) - start) / speed, (half.copysign(speed) - start) / speed);
            (enter, face) = if near > enter { (near, Some(axis)) } else { (enter, face) };
            exit = if far < exit { far } else { exit };
        } else if start.abs() > half {
            return None;
        }
    }
    // A ray through an edge may leave one slab a rounding before it enters the next.
    (enter * (1.0 - 4.0 * f64::EPSILON) <= exit).then_some((enter, face))
}
