//! One hit of a cast, and how it compares with another at the same time.

use crate::convex::{Axis, Cast, Convex, Core, Touch};
use crate::impact::Impact;
use glam::DVec3;
use obbtree_geom::area_normal;

/// A contact's normal within this cosine of a face's is that face's.
const ON_FACE: f64 = 1.0 - 1e-10;

/// A triangle or shape that the cast stops at.
#[derive(Clone, Copy)]
pub struct Hit<'p> {
    pub(crate) touch: Touch,
    /// On the same side as the contact's normal.
    pub face_normal: DVec3,
    /// The caller's number for the body, and the triangle or part of that.
    pub ids: [u32; 2],
    pub(super) piece: Convex<'p>,
}

impl Hit<'_> {
    #[inline]
    pub(super) fn is_on_face(&self) -> bool {
        self.face_normal.dot(self.touch.axis.normal) >= ON_FACE
    }

    /// Whether another hit at the same time is the better one to report: the deeper, or else a face before an edge, or
    /// else the face that the shape meets more squarely.
    pub(super) fn loses_to(&self, axis: Axis, face_normal: DVec3, shift: DVec3, tie: f64) -> bool {
        let merit = |axis: Axis, face: DVec3| (face.dot(axis.normal) >= ON_FACE, face.dot(shift));
        match (axis.gap - self.touch.axis.gap).abs() > tie {
            true => axis.gap < self.touch.axis.gap,
            false => merit(axis, face_normal) > merit(self.touch.axis, self.face_normal),
        }
    }

    /// The gap at the time of the hit: the skin, or less at the start.
    pub fn gap(&self) -> f64 {
        self.touch.axis.gap
    }

    /// The point of contact, on the piece that was hit.
    #[inline]
    pub fn point(&self, cast: &Cast<'_>) -> DVec3 {
        let Touch { time, axis, point } = self.touch;
        let on_core = point.unwrap_or_else(|| {
            let axis = Axis { gap: axis.gap + cast.shape.radius + self.piece.radius, ..axis };
            cast.shape.core.translated(cast.shift * time).deepest_point_of(&self.piece.core, axis)
        });
        on_core - axis.normal * self.piece.radius
    }

    #[inline]
    pub fn impact(&self, cast: &Cast<'_>) -> Impact {
        let Touch { time, axis, .. } = self.touch;
        Impact {
            time,
            point: self.point(cast),
            normal: axis.normal,
            face_normal: self.face_normal,
            triangle_a: 0,
            triangle_b: self.ids[1],
            started_in_overlap: axis.gap < -cast.precision(&self.piece.core),
            ran_out: false,
        }
    }
}

/// The normal of the face at a contact. Where faces meet there, it is the one that the motion opposes most.
#[inline(always)]
pub(super) fn face_normal(core: &Core<'_>, normal: DVec3, shift: DVec3) -> DVec3 {
    /// A face of a box or a cap takes part in a contact whose normal has at least this cosine with its own.
    const INVOLVED: f64 = 1e-9;
    let facing = |face: DVec3| if face.dot(normal) < 0.0 { -face } else { face };
    let squarest = |faces: &[DVec3]| {
        let involved = faces.iter().map(|&face| facing(face)).filter(|face| face.dot(normal) > INVOLVED);
        involved.max_by(|x, y| x.dot(shift).total_cmp(&y.dot(shift))).unwrap_or(normal)
    };
    match *core {
        Core::Triangle(ref corners) => area_normal(corners).try_normalize().map_or(normal, facing),
        Core::Cuboid(cuboid) => squarest(&cuboid.axes()),
        Core::Frustum { ends, radii, axis } => {
            let outward = (-normal).reject_from_normalized(axis).normalize_or_zero();
            let side = (outward * ends[0].distance(ends[1]) + axis * (radii[0] - radii[1])).normalize_or_zero();
            let toward_end = -normal.dot(axis) + side.dot(axis) * side.dot(normal);
            let is_on_rim = toward_end.abs() > INVOLVED && radii[usize::from(toward_end > 0.0)] > 0.0;
            if outward == DVec3::ZERO || !is_on_rim { normal } else { squarest(&[axis, side]) }
        }
        _ => normal,
    }
}
