//! Casts and sweeps between any two kinds of body.

use super::body::Body;
use super::metric::baked;
use crate::cast::{CastSearch, checked_cast};
use crate::contacts::with_manifolds;
use crate::convex::{Convex, Core};
use crate::mesh::Mesh;
use crate::{CastOptions, Impact, SignedDistance, sweep_to_clearance};
use glam::DVec3;
use obbtree_geom::{Error, MAX_COORDINATE, Motion, Xform};

/// As a fraction of the smaller radius: how near a cast of two meshes comes.
const CAST_TOLERANCE: f64 = 1e-6;
/// In that tolerance: how far a mesh is lifted off what it starts on, so that sliding along it is no hit.
const LIFT: f64 = 4.0;
/// The cosine beyond which a mesh heads into a contact, and not along it. It covers the rounding of faces in `f32`.
const HEADS_IN: f64 = 1e-5;

impl<'b> Body<'b> {
    /// Hands this body to the search of a shape's cast. `ids` are the caller's numbers for it, and for a shape's part.
    #[inline]
    pub fn offer_to(&self, search: &mut CastSearch<'_, 'b>, culls_back_faces: bool, ids: [u32; 2]) {
        match self {
            Body::Shape(shape) => search.shape(shape, ids),
            Body::Mesh(mesh) if mesh.contains(search.start()) => search.buried(mesh, ids[0]),
            Body::Mesh(mesh) => search.mesh(mesh, culls_back_faces, ids[0]),
        }
    }

    /// The first hit on the other, as this one moves by `shift`.
    pub fn cast(&self, shift: DVec3, other: &Body<'_>, options: &CastOptions) -> Result<Option<Impact>, Error> {
        match (self, other) {
            (Body::Mesh(a), Body::Mesh(b)) => cast_meshes(a, shift, b, options.skin),
            (Body::Mesh(_), Body::Shape(shape)) => {
                let found = cast_shape(shape, -shift, self, &options.with_cull_back_faces(false))?;
                Ok(found.map(|impact| from_other_side(impact, shift, options.skin)))
            }
            (Body::Shape(shape), _) => cast_shape(shape, shift, other, options),
        }
    }

    /// The first time at which the other comes within `clearance`, as it follows `motion`. A mesh is at the motion's
    /// start, and a shape in its own frame.
    pub fn swept_by(
        &self,
        other: &Body<'_>,
        motion: &Motion,
        clearance: f64,
        tolerance: f64,
    ) -> Result<Option<Impact>, Error> {
        let start = motion.at(0.0);
        let (found, is_nested) = match (self, other) {
            (Body::Shape(_), Body::Shape(_)) => {
                return Err(Error::Unsupported { why: "a sweep needs a mesh on one side; cast two shapes instead" });
            }
            (Body::Shape(shape), Body::Mesh(mesh)) => {
                let growth = clearance + mesh.radius;
                let found = shape.grown(growth).swept_by(mesh.tree, motion, tolerance);
                let found = found.map(|own| Impact { point: own.point - own.normal * growth, ..own });
                (found, mesh.contains(shape.core.center()))
            }
            (Body::Mesh(mesh), Body::Shape(shape)) => {
                let found = shape.grown(clearance + mesh.radius).sweep(mesh.tree, mesh.pose, motion, tolerance)?;
                let found = found.map(|own| from_other_side(own, DVec3::ZERO, mesh.radius));
                (found, mesh.contains(start.transform_point(shape.core.center())))
            }
            (Body::Mesh(a), Body::Mesh(b)) => {
                (sweep_meshes(a, b, motion, clearance, tolerance)?, a.nested_point(b).is_some())
            }
        };
        if !is_nested {
            return Ok(found.map(|impact| named(impact, self, other)));
        }
        let moved_shape =
            if let Body::Shape(shape) = other { Some(shape.to_shape().transformed(&start)?) } else { None };
        Ok(self.signed_distance(&moved_shape.as_ref().map_or(*other, Body::from), 0.0).map(at_start))
    }
}

fn cast_shape(
    shape: &Convex<'_>,
    shift: DVec3,
    other: &Body<'_>,
    options: &CastOptions,
) -> Result<Option<Impact>, Error> {
    let reach = other.bounds();
    let shape = &match other {
        Body::Shape(Convex { core: Core::Plane { .. }, .. }) => *shape,
        _ => {
            let ball = (reach.center(), reach.half_extents().length() + shift.length() + options.skin);
            Convex { core: shape.core.bounded(ball), ..*shape }
        }
    };
    let cast = &checked_cast(shape, shift, options)?;
    Ok(CastSearch::run(cast, |search| other.offer_to(search, options.cull_back_faces, [0; 2]), |hit| hit.impact(cast)))
}

/// With A and B exchanged. The point was on B, which has moved by `shift` at time 1, and `gap` was left between them.
fn from_other_side(impact: Impact, shift: DVec3, gap: f64) -> Impact {
    Impact {
        point: impact.point + shift * impact.time - impact.normal * gap,
        normal: -impact.normal,
        face_normal: -impact.normal,
        triangle_a: impact.triangle_b,
        triangle_b: impact.triangle_a,
        ..impact
    }
}

fn named(impact: Impact, a: &Body<'_>, b: &Body<'_>) -> Impact {
    let name = |body: &Body<'_>, triangle: u32| if let Body::Mesh(mesh) = body { mesh.name(triangle) } else { 0 };
    Impact { triangle_a: name(a, impact.triangle_a), triangle_b: name(b, impact.triangle_b), ..impact }
}

fn at_start(contact: SignedDistance) -> Impact {
    let impact = Impact::of_triangles(0.0, contact.point_a, contact.normal, [contact.triangle_a, contact.triangle_b]);
    Impact { started_in_overlap: contact.distance < 0.0, ..impact }
}

/// Sweeps the triangles, in the frame of the mesh that stands still.
fn sweep_meshes(
    still: &Mesh<'_>,
    mover: &Mesh<'_>,
    motion: &Motion,
    clearance: f64,
    tolerance: f64,
) -> Result<Option<Impact>, Error> {
    let (baked, frame) = if still.pose.uniform_scale().is_some() { (None, *still.pose) } else { baked(still) };
    let motion = match frame == Xform::IDENTITY {
        true => *motion,
        false => {
            Motion::new(&frame.to_frame(&motion.at(0.0)), &frame.to_frame(&motion.at(1.0)))?.about(motion.pivot())?
        }
    };
    let [clearance, tolerance] = [clearance + still.radius + mover.radius, tolerance]
        .map(|length| (length / frame.scale_and_drift().0).min(MAX_COORDINATE));
    let found = sweep_to_clearance(baked.as_deref().unwrap_or(still.tree), mover.tree, &motion, clearance, tolerance)?;
    Ok(found.map(|impact| {
        let [normal, face_normal] =
            [impact.normal, impact.face_normal].map(|own| frame.transform_vector(own).normalize());
        Impact { point: frame.transform_point(impact.point) + normal * still.radius, normal, face_normal, ..impact }
    }))
}

/// A sweep stops at once for what it starts on. So those contacts are judged here, and the sweep starts clear of them.
fn cast_meshes(mover: &Mesh<'_>, shift: DVec3, still: &Mesh<'_>, skin: f64) -> Result<Option<Impact>, Error> {
    let tolerance = CAST_TOLERANCE * (mover.ball().1 + mover.radius).min(still.ball().1 + still.radius);
    let (gap, bodies) = (skin + LIFT * tolerance, [Body::Mesh(*still), Body::Mesh(*mover)]);
    let (blocking, lift) = with_manifolds(|found| {
        bodies[0].contacts(&bodies[1], gap, None, found);
        let ahead = found.iter().filter(|manifold| manifold.normal().dot(shift) < -HEADS_IN * shift.length());
        (ahead.copied().max_by(|x, y| x.depth().total_cmp(&y.depth())), found.separation(gap))
    });
    let found = match blocking {
        Some(manifold) => Some(at_start(SignedDistance::new(manifold.points()[0].as_distance(), manifold.normal()))),
        None => {
            let motion = Motion::straight(mover.pose.shifted(lift.unwrap_or_default()), shift);
            sweep_meshes(still, mover, &motion, skin, tolerance)?.map(|impact| named(impact, &bodies[0], &bodies[1]))
        }
    };
    Ok(found.map(|impact| from_other_side(impact, DVec3::ZERO, 0.0)))
}
