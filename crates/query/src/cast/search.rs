//! Picks the first hit of a cast among triangles and shapes.

use super::hit::{Hit, face_normal};
use crate::convex::{Axis, Cast, Convex, Core, Outcome, Touch};
use crate::mesh::Mesh;
use crate::shape::triangle_of;
use crate::traversal::single::shape::for_each_in_path;
use arrayvec::ArrayVec;
use glam::DVec3;
use obbtree_geom::{area_normal, sort_few};
use std::ops::ControlFlow;

/// The most planes that a shape is known to slide along. Each may cost one more search.
const MAX_PLANES: usize = 6;
/// In the precision of a cast: hits that are closer together than this are tied.
const TIE: f64 = 16.0;
/// The most triangles that wait for their full test.
const MAX_WAITING: usize = 12;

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

    #[inline(always)]
    fn hides(&self, body: &Convex<'_>, tolerance: f64) -> bool {
        body.core.span(self.normal, self.origin)[0] - body.radius >= -tolerance
            && !matches!(body.core, Core::Plane { .. })
    }
}

/// The state of a search for the first hit.
pub struct CastSearch<'s, 'p> {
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
    /// `offer` must hand every body that the shape may hit to the search, and may be called more than once. `read` gets
    /// the first hit.
    #[inline(always)]
    pub fn run<T>(cast: &'s Cast<'s>, mut offer: impl FnMut(&mut Self), read: impl FnOnce(&Hit<'p>) -> T) -> Option<T> {
        let mut search = Self { cast, best: None, until: 1.0, planes: ArrayVec::new(), must_repeat: false };
        loop {
            offer(&mut search);
            if !std::mem::take(&mut search.must_repeat) {
                return search.best.as_ref().map(read);
            }
            (search.best, search.until) = (None, 1.0);
        }
    }

    #[doc(hidden)]
    pub fn until(&self) -> f64 {
        self.until
    }

    /// Where the shape's centre starts.
    #[inline]
    pub fn start(&self) -> DVec3 {
        self.cast.shape.core.center()
    }

    /// `body` is the caller's number for the mesh.
    pub fn mesh(&mut self, mesh: &Mesh<'_>, culls_back_faces: bool, body: u32) {
        let Mesh { tree, pose: xform, radius, .. } = *mesh;
        let Cast { shape, shift, skin, .. } = self.cast;
        let front_speed = culls_back_faces.then(|| shift * xform.matrix().determinant().signum());
        let piece = |id: u32| Convex { core: triangle_of(tree, xform, id), radius };
        // The full test of a box, cylinder or hull is dear. It waits, since a face beside it often makes it needless.
        let is_round = matches!(shape.core, Core::Point(_) | Core::Segment(_));
        let mut waiting = ArrayVec::<(f64, u32), MAX_WAITING>::new();
        let test_waiting = |search: &mut Self, waiting: &mut ArrayVec<(f64, u32), MAX_WAITING>| {
            sort_few(waiting, |&(earliest, _)| earliest);
            for (earliest, id) in waiting.drain(..) {
                if earliest <= search.until {
                    search.test_in_full(&piece(id), earliest, [body, id]);
                }
            }
        };
        let reach = shape.radius + radius + skin;
        for_each_in_path((&shape.core, reach), (*shift, self.until), tree, xform, &mut |id, earliest| {
            let piece = &piece(id);
            let is_culled = matches!((piece.core, front_speed), (Core::Triangle(corners), Some(speed)) if area_normal(&corners).dot(speed) > 0.0);
            if !is_culled && !self.is_hidden(piece) {
                match self.cast.against_face(piece, self.until) {
                    Some(outcome) => self.record(outcome, piece, [body, id]),
                    None if is_round => {
                        self.record(self.cast.against(piece, [earliest, self.until]), piece, [body, id])
                    }
                    None => waiting.push((earliest, id)),
                }
            }
            if waiting.is_full() {
                test_waiting(self, &mut waiting);
            }
            ControlFlow::Continue(self.until)
        });
        if !waiting.is_empty() {
            test_waiting(self, &mut waiting);
        }
        if let Some(best) = self.best.as_mut().filter(|best| best.ids[0] == body) {
            best.ids[1] = mesh.name(best.ids[1]);
        }
    }

    /// For a solid mesh that holds the shape's centre. It is hit only by moving away from its nearest triangle.
    pub fn buried(&mut self, mesh: &Mesh<'_>, body: u32) {
        let (Cast { shape, shift, .. }, nearest) = (*self.cast, mesh.nearest(self.start()));
        let Some(normal) = (nearest.point_a - nearest.point_b).try_normalize() else {
            return self.mesh(mesh, false, body);
        };
        if normal.dot(shift) > 0.0 {
            let axis = Axis { normal, gap: -shape.core.span(normal, nearest.point_b)[1] - shape.radius - mesh.radius };
            let piece = &Convex { core: Core::Triangle(mesh.corners(nearest.triangle_b)), radius: mesh.radius };
            let touch = Touch { time: 0.0, axis, point: Some(nearest.point_b) };
            self.offer(touch, piece, [body, mesh.name(nearest.triangle_b)]);
        }
    }

    /// `ids` are the caller's numbers for the shape.
    pub fn shape(&mut self, shape: &Convex<'p>, ids: [u32; 2]) {
        self.test_in_full(shape, 0.0, ids);
    }

    /// For a triangle or shape that is not hit before the time `earliest`.
    fn test_in_full(&mut self, piece: &Convex<'p>, earliest: f64, ids: [u32; 2]) {
        if !self.is_hidden(piece) {
            self.record(self.cast.against(piece, [earliest, self.until]), piece, ids);
        }
    }

    /// Whether it is behind a plane that the shape slides along, or behind a face that is hit. In the second case it
    /// can neither come before that face, nor beat it in a tie.
    #[inline(always)]
    fn is_hidden(&self, piece: &Convex<'_>) -> bool {
        let hides = |plane: &Plane| plane.hides(piece, self.cast.tolerance(&piece.core));
        self.planes.iter().any(hides)
            || matches!(&self.best, Some(best @ Hit { touch: Touch { time, axis, point: Some(origin) }, .. })
                if *time > 0.0 && best.is_on_face() && best.piece.radius == 0.0
                    && hides(&Plane { normal: axis.normal, origin: *origin }))
    }

    #[inline(always)]
    fn record(&mut self, outcome: Outcome, piece: &Convex<'p>, ids: [u32; 2]) {
        match outcome {
            Outcome::Miss => {}
            Outcome::Slides(axis) => self.slide_along(Plane::touching(piece, axis.normal)),
            Outcome::Hit(touch) => self.offer(touch, piece, ids),
        }
    }

    fn slide_along(&mut self, plane: Plane) {
        if self.planes.try_push(plane).is_ok()
            && let Some(Hit { piece, .. }) = &self.best
        {
            self.must_repeat |= plane.hides(piece, self.cast.tolerance(&piece.core));
        }
    }

    #[inline]
    fn offer(&mut self, mut touch: Touch, piece: &Convex<'p>, ids: [u32; 2]) {
        let (shift, tie) = (self.cast.shift, TIE * self.cast.precision(&piece.core));
        let (speed, face_normal) = (touch.axis.normal.dot(shift), face_normal(&piece.core, touch.axis.normal, shift));
        if let Some(best) = &mut self.best {
            let lead = (best.touch.time - touch.time) * speed.max(best.touch.axis.normal.dot(shift));
            touch.time = touch.time.min(best.touch.time);
            best.touch.time = touch.time;
            if lead < -tie || lead <= tie && !best.loses_to(touch.axis, face_normal, shift, tie) {
                return;
            }
        }
        self.until = self.until.min(touch.time + tie / speed);
        self.best = Some(Hit { touch, face_normal, ids, piece: Convex { core: piece.core, radius: piece.radius } });
    }
}
