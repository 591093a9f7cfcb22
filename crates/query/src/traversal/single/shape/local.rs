//! A convex shape in the frame of a tree, in `f32`.

use crate::convex::Core;
use glam::{DMat3, DVec3};
use obbtree_bvh::local::LocalFrame;
use obbtree_geom::error_bounds::{DEVIATION_PER_DRIFT, FAST_SLACK, MAX_DRIFT, MOVE_SLACK};
use obbtree_geom::{Xform, frobenius_norm};

pub(super) type Vector = [f32; 3];

/// The map from the shape's frame into a tree's.
pub(super) struct ToLocal {
    /// Without the tree's unit. There is none for the identity.
    inverse: Option<DMat3>,
    per_unit: f64,
    /// The centre of the shape, in the tree's frame.
    pub center: DVec3,
    /// The least and greatest factor by which the map changes a length.
    pub scales: [f64; 2],
    /// How far the exact test, which works in the shape's frame, may see a point from where this map puts it.
    pub error: f64,
}

impl ToLocal {
    /// `extent` is about the largest coordinate of the shape and its path.
    #[inline(always)]
    pub fn new(center: DVec3, extent: f64, frame: &LocalFrame, xform: &Xform) -> Self {
        let (per_unit, offset, (scale, drift)) =
            (1.0 / frame.unit, center - xform.translation(), xform.scale_and_drift());
        let (inverse, own_center, scales) = if xform.matrix() == DMat3::IDENTITY {
            (None, offset, [per_unit; 2])
        } else {
            let inverse = xform.matrix().inverse();
            let most = match drift <= MAX_DRIFT {
                true => (1.0 + 1e-12 + DEVIATION_PER_DRIFT * drift) / scale,
                false => frobenius_norm(inverse),
            };
            (Some(inverse), inverse * offset, [per_unit / xform.max_scale(), per_unit * most])
        };
        let coordinates = extent + (offset.abs() + (frame.center.abs() + frame.unit) * scale).element_sum();
        let error = MOVE_SLACK * coordinates * scales[1] * if drift <= MAX_DRIFT { 1.0 } else { scales[1] / scales[0] };
        Self { inverse, per_unit, center: (own_center - frame.center) * per_unit, scales, error }
    }

    #[inline(always)]
    pub fn vector(&self, vector: DVec3) -> DVec3 {
        self.inverse.map_or(vector, |inverse| inverse * vector) * self.per_unit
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
        let rounded = |vector: DVec3| vector.as_vec3().to_array();
        let local = |vector: DVec3| rounded(map.vector(vector));
        // These are of about unit length, whatever the size of the shape.
        let direction = |unit: DVec3| map.vector(unit) * (1.0 / map.scales[1]);
        match *core {
            Core::Segment([from, to]) => Self::Segment { half: local(0.5 * (to - from)) },
            Core::Cuboid(cuboid) => {
                let ([x, y, z], half) = (cuboid.axes(), cuboid.half_extents() * map.scales[1]);
                let (x, y, z) = (direction(x), direction(y), direction(z));
                let normals = [rounded(y.cross(z)), rounded(z.cross(x)), rounded(x.cross(y))];
                Self::Parallelepiped { arms: [rounded(x * half.x), rounded(y * half.y), rounded(z * half.z)], normals }
            }
            Core::Frustum { ends: [from, to], radii, axis } => {
                let (u, v) = axis.any_orthonormal_pair();
                let (u, v, radii) = (direction(u), direction(v), radii.map(|radius| (radius * map.scales[1]) as f32));
                let (half, normal) = (local(0.5 * (to - from)), rounded(u.cross(v)));
                Self::Frustum { half, spokes: [rounded(u), rounded(v)], normal, radii }
            }
            Core::Hull { hull, .. } => {
                let DMat3 { x_axis, y_axis, z_axis } = hull.pose.matrix() * hull.corners.unit;
                let radius = (core.size() * map.scales[1]) as f32;
                Self::Hull { points: &hull.corners.normalized, columns: [x_axis, y_axis, z_axis].map(local), radius }
            }
            Core::Point(_) => Self::Point,
            Core::Plane { .. } | Core::Triangle(_) => unreachable!("planes and triangles have other traversals"),
        }
    }
}
