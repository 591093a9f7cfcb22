//! Picks the first hit of a cast among triangles and shapes.

use crate::convex::{Axis, Cast, Convex, Core, Outcome, Touch};
use crate::impact::Impact;
use crate::traversal::single::shape::for_each_in_path;
use arrayvec::ArrayVec;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Xform, area_normal};
use std::ops::ControlFlow;

/// The most planes that a shape is known to slide along. Each may cost one more search.
const MAX_PLANES: usize = 6;
/// In the precision of a cast: hits that are closer together than this are tied.
const TIE: f64 = 16.0;
/// A contact's normal within this cosine of a face's is that face's.
const ON_FACE: f64 = 1.0 - 1e-10;

/// The half-space `normal . (point - origin) >= 0`.
#[derive(Clone, Copy)]
struct Plane {
    normal: DVec3,
    origin: DVec3,
}

impl Plane {
    /// The plane across `normal` that has all of a body behind it, and touches it.
    fn touching(body: &Convex<'_>, normal: DVec3) -> Self {
        Self { normal, origin: body.core.support(-normal) - normal * body.radius }
    }

    #[inline]
    fn hides(&self, body: &Convex<'_>, tolerance: f64) -> bool {
        body.core.span(self.normal, self.origin)[0] - body.radius >= -tolerance
            && !matches!(body.core, Core::Plane { .. })
    }
}

/// A triangle or shape that the cast stops at.
#[derive(Clone, Copy)]
pub(crate) struct Hit<'p> {
    pub touch: Touch,
    /// On the same side as the contact's normal.
    pub face_normal: DVec3,
    /// The caller's number for the body, and the triangle or part of that.
    pub ids: [u32; 2],
    piece: Convex<'p>,
}

impl Hit<'_> {
    #[inline]
    fn is_on_face(&self) -> bool {
        self.face_normal.dot(self.touch.axis.normal) >= ON_FACE
    }

    /// Whether it is the better one to report of two hits at one time: the deeper, or else a face before an edge, or
    /// else the face that the shape meets more squarely.
    fn beats(&self, other: &Self, shift: DVec3, tie: f64) -> bool {
        let (own_gap, other_gap) = (self.touch.axis.gap, other.touch.axis.gap);
        match (own_gap - other_gap).abs() > tie {
            true => own_gap < other_gap,
            false => {
                (self.is_on_face(), self.face_normal.dot(shift)) > (other.is_on_face(), other.face_normal.dot(shift))
            }
        }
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
#[inline]
fn face_normal(core: &Core<'_>, normal: DVec3, shift: DVec3) -> DVec3 {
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

/// The state of a search for the first hit.
pub(crate) struct CastSearch<'s, 'p> {
    cast: &'s Cast<'s>,
    best: Option<Hit<'p>>,
    /// No later hit matters.
    until: f64,
    /// Planes that the shape touches at its start and does not move into. It gets no deeper into what lies behind them,
    /// such as the buried edges of a floor that it is sunk in, so that is no hit.
    planes: ArrayVec<Plane, MAX_PLANES>,
    /// Whether a plane has hidden the best hit, by which others were already pruned.
    must_repeat: bool,
}

impl<'s, 'p> CastSearch<'s, 'p> {
    /// `offer` must hand every body that the shape may hit to the search. It may be called more than once.
    #[inline]
    pub fn run(cast: &'s Cast<'s>, mut offer: impl FnMut(&mut Self)) -> Option<Hit<'p>> {
        let mut search = Self { cast, best: None, until: 1.0, planes: ArrayVec::new(), must_repeat: false };
        loop {
            offer(&mut search);
            if !std::mem::take(&mut search.must_repeat) {
                return search.best;
            }
            (search.best, search.until) = (None, 1.0);
        }
    }

    pub fn until(&self) -> f64 {
        self.until
    }

    pub fn mesh(&mut self, mesh: &ObbTree, xform: &Xform, culls_back_faces: bool, body: u32) {
        let Cast { shape, shift, skin, .. } = self.cast;
        let front_speed = culls_back_faces.then(|| shift * xform.matrix().determinant().signum());
        for_each_in_path((&shape.core, shape.radius + skin), (*shift, self.until), mesh, xform, &mut |id, earliest| {
            let corners = xform.transform_triangle(mesh.corners(id));
            if front_speed.is_none_or(|speed| area_normal(&corners).dot(speed) <= 0.0) {
                self.piece(&Convex { core: Core::Triangle(corners), radius: 0.0 }, earliest, [body, id]);
            }
            ControlFlow::Continue(self.until)
        });
    }

    /// A triangle or a shape, which is not hit before the time `earliest`.
    #[inline]
    pub fn piece(&mut self, piece: &Convex<'p>, earliest: f64, ids: [u32; 2]) {
        let (cast, tolerance) = (self.cast, self.cast.tolerance(&piece.core));
        if self.planes.iter().any(|plane| plane.hides(piece, tolerance)) {
            return;
        }
        // Nothing behind a face that is hit can come before it, or beat it in a tie.
        if let Some(best @ Hit { touch: Touch { time, axis, point: Some(origin) }, .. }) = &self.best
            && *time > 0.0
            && best.is_on_face()
            && best.piece.radius == 0.0
            && (Plane { normal: axis.normal, origin: *origin }).hides(piece, tolerance)
        {
            return;
        }
        match cast.against(piece, [earliest, self.until]) {
            Outcome::Miss => {}
            Outcome::Slides(axis) => self.slide_along(Plane::touching(piece, axis.normal)),
            Outcome::Hit(touch) => {
                let face_normal = face_normal(&piece.core, touch.axis.normal, cast.shift);
                self.offer(Hit { touch, face_normal, ids, piece: *piece });
            }
        }
    }

    fn slide_along(&mut self, plane: Plane) {
        if self.planes.try_push(plane).is_ok() {
            self.must_repeat |=
                self.best.is_some_and(|best| plane.hides(&best.piece, self.cast.tolerance(&best.piece.core)));
        }
    }

    #[inline]
    fn offer(&mut self, mut hit: Hit<'p>) {
        let (shift, tie) = (self.cast.shift, TIE * self.cast.precision(&hit.piece.core));
        let speed = hit.touch.axis.normal.dot(shift);
        if let Some(best) = &mut self.best {
            let lead = (best.touch.time - hit.touch.time) * speed.max(best.touch.axis.normal.dot(shift));
            let earlier = hit.touch.time.min(best.touch.time);
            (hit.touch.time, best.touch.time) = (earlier, earlier);
            if lead < -tie || lead <= tie && !hit.beats(best, shift, tie) {
                return;
            }
        }
        self.until = self.until.min(hit.touch.time + tie / speed);
        self.best = Some(hit);
    }
}
