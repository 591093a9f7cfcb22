//! A convex shape in the frame of a tree, in `f32`.

use crate::convex::Core;
use glam::{DMat3, DVec3, Vec3};
use obbtree_bvh::local::LocalFrame;
use obbtree_geom::error_bounds::{DEVIATION_PER_DRIFT, FAST_SLACK, MAX_DRIFT, MOVE_SLACK};
use obbtree_geom::{Xform, frobenius_norm};

pub(super) type Vector = [f32; 3];

/// The map from the shape's frame into a tree's.
pub(super) struct ToLocal {
    /// With the tree's unit. There is none where that is all of it.
    inverse: Option<DMat3>,
    per_unit: f64,
    /// The centre of the shape, in the tree's frame.
    pub center: DVec3,
    /// The greatest factor by which the map lengthens a vector, and that of its inverse.
    pub scale: f64,
    pub inverse_scale: f64,
    /// How far the exact test, which works in the shape's frame, may see a point from where this map puts it.
    pub error: f64,
}

impl ToLocal {
    /// No point of the shape or its path is farther than `size` from `center`.
    #[inline(always)]
    pub fn new(center: DVec3, size: f64, frame: &LocalFrame, xform: &Xform) -> Self {
        let (per_unit, offset) = (frame.per_unit(), center - xform.translation());
        let coordinates = size + (center.abs() + offset.abs()).element_sum();
        let own_error = MOVE_SLACK * (frame.center.abs().element_sum() * per_unit + 3.0);
        if xform.matrix() == DMat3::IDENTITY {
            let (center, error) = ((offset - frame.center) * per_unit, own_error + MOVE_SLACK * coordinates * per_unit);
            return Self { inverse: None, per_unit, center, scale: per_unit, inverse_scale: frame.unit, error };
        }
        let ((mean_scale, drift), inverse) = (xform.scale_and_drift(), xform.matrix().inverse());
        let scale = per_unit
            * match drift <= MAX_DRIFT {
                true => (1.0 + 1e-12 + DEVIATION_PER_DRIFT * drift) / mean_scale,
                false => frobenius_norm(inverse),
            };
        let (center, inverse_scale) = ((inverse * offset - frame.center) * per_unit, frame.unit * xform.max_scale());
        let error = (own_error + MOVE_SLACK * coordinates * scale) * (scale * inverse_scale);
        Self { inverse: Some(inverse * per_unit), per_unit, center, scale, inverse_scale, error }
    }

    #[inline(always)]
    pub fn vector(&self, vector: DVec3) -> DVec3 {
        match &self.inverse {
            Some(inverse) => *inverse * vector,
            None => vector * self.per_unit,
        }
    }

    /// A unit vector's image, at about unit length again.
    #[inline(always)]
    fn direction(&self, unit: DVec3) -> DVec3 {
        match &self.inverse {
            Some(inverse) => *inverse * unit * (1.0 / self.scale),
            None => unit,
        }
    }

    /// The slack of a test in which the shape stays within `reach` of the tree's centre.
    #[inline(always)]
    pub fn slack(&self, reach: f64) -> f64 {
        FAST_SLACK * (1.0 + reach) + self.error
    }
}

/// A core about its centre. An affine map keeps each of these kinds, so any pose is as fast.
pub(super) enum LocalCore<'h> {
    Point,
    Segment {
        half: Vector,
    },
    /// Half of each edge, and the normal of each face.
    Parallelepiped {
        arms: [Vector; 3],
        normals: [Vector; 3],
    },
    /// The discs at `-half` and `half` are the ellipse of two `spokes`, times their `radii`.
    Frustum {
        half: Vector,
        spokes: [Vector; 2],
        normal: Vector,
        radii: [f32; 2],
    },
    /// `columns` carry the points into the tree's frame. They are within `radius` of the centre there.
    Hull {
        points: &'h [Vector],
        columns: [Vector; 3],
        radius: f32,
    },
}

impl<'h> LocalCore<'h> {
    /// The core must not be a plane or a triangle.
    #[inline(always)]
    pub fn new(core: &Core<'h>, map: &ToLocal) -> Self {
        let local = |vector: DVec3| map.vector(vector).as_vec3().to_array();
        let direction = |unit: DVec3| map.direction(unit).as_vec3();
        let cross = |u: Vec3, v: Vec3| u.cross(v).to_array();
        match *core {
            Core::Segment([from, to]) => Self::Segment { half: local(0.5 * (to - from)) },
            Core::Cuboid(cuboid) => {
                let ([x, y, z], half) = (cuboid.axes(), (cuboid.half_extents() * map.scale).as_vec3());
                let (x, y, z) = (direction(x), direction(y), direction(z));
                let normals = [cross(y, z), cross(z, x), cross(x, y)];
                Self::Parallelepiped { arms: [(x * half.x).into(), (y * half.y).into(), (z * half.z).into()], normals }
            }
            Core::Frustum { ends: [from, to], radii, axis } => {
                let (u, v) = axis.any_orthonormal_pair();
                let (u, v, radii) = (direction(u), direction(v), radii.map(|radius| (radius * map.scale) as f32));
                let (half, normal) = (local(0.5 * (to - from)), cross(u, v));
                Self::Frustum { half, spokes: [u.into(), v.into()], normal, radii }
            }
            Core::Hull { hull, .. } => {
                let DMat3 { x_axis, y_axis, z_axis } = hull.pose.matrix() * hull.corners.unit;
                let radius = (core.size() * map.scale) as f32;
                Self::Hull { points: &hull.corners.normalized, columns: [x_axis, y_axis, z_axis].map(local), radius }
            }
            Core::Point(_) => Self::Point,
            Core::Plane { .. } | Core::Triangle(_) => unreachable!("planes and triangles have other traversals"),
        }
    }
}
