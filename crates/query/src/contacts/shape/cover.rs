//! Covers the triangles near a shape with a few planes, deepest first.
//!
//! Each plane has the shape on one side and some triangles on the other, so a translation that clears all planes frees
//! the shape. A triangle that lies behind a plane adds none of its own. That is what drops the ghost normals of inner
//! edges, and it needs no adjacency, so seams and overlapping parts do not matter.

use super::bodies::ShapeBodies;
use super::bodies::unit_normal;
use crate::contacts::manifold::Contact;
use crate::convex::{Axis, Core, Proximity};
use crate::separation::{HalfSpace, HalfSpaces};
use crate::traversal::single::shape::for_each_near_shape;
use glam::DVec3;
use obbtree_geom::error_bounds::FAST_SLACK;
use obbtree_geom::{Triangle, barycentrics};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

/// As a fraction of the radius: at a deep way out, no triangle farther than this beyond the margin matters.
const DEEP_REACH: f64 = 0.05;
/// As a fraction of the clearance of a way out: how far a triangle may rise through a plane and still be behind it.
const BEHIND: f64 = 0.4;
/// Bounds on the cost of a query, beside one pass over the triangles for each plane: the planes, the searches for a
/// face under the shape, and the triangles that get more than their best separating axis.
const MAX_PLANES: usize = 32;
const MAX_FACE_SEARCHES: usize = 6;
const MAX_EXACT: usize = 256;
/// The triangles beyond those also try the normals of so many of them.
const REUSED_AXES: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Nearby {
    pub id: u32,
    pub corners: Triangle,
    /// The normal of the plane that covers it, or zero.
    pub covered_by: DVec3,
}

/// A plane that the mesh pushes the shape out of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plane {
    /// From the shape to the mesh.
    pub normal: DVec3,
    /// How far the mesh must move along the normal. It is negative across a gap.
    pub depth: f64,
    /// The triangle that gave it, as an index among those nearby.
    pub(super) source: usize,
    /// A point of the plane.
    origin: DVec3,
    /// The nearest points of the core, where it is, and of the mesh, if they are known.
    pub(super) points: Option<[DVec3; 2]>,
}

impl Plane {
    #[inline]
    pub(super) fn height(&self, point: DVec3) -> f64 {
        self.normal.dot(point - self.origin)
    }

    #[inline]
    pub(super) fn least_height(&self, &[p, q, r]: &Triangle) -> f64 {
        self.height(p).min(self.height(q)).min(self.height(r))
    }
}

/// What was measured of a triangle, perhaps on behalf of another in its plane.
#[derive(Clone, Copy, Debug)]
struct Measured {
    proximity: Proximity,
    source: usize,
}

/// The planes, and the working memory of their search.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cover {
    pub planes: Vec<Plane>,
    /// Whether any triangle was found to cross the shape's core.
    pub has_crossing: bool,
    /// The shift of the mesh at which the planes were found.
    pub(super) shift: DVec3,
    pub(super) nearby: Vec<Nearby>,
    pub(super) candidates: Vec<Contact>,
    /// The triangles that no plane covers yet: the [`ordered`] bits of each one's gap, its index, and the index of its
    /// measurement. Until it has one, the gap is a lower bound.
    queue: BinaryHeap<Reverse<(i64, u32, Option<u32>)>>,
    measured: Vec<Measured>,
    face_searches: usize,
}

/// An integer of the same order.
fn ordered(number: f64) -> i64 {
    let bits = number.to_bits().cast_signed();
    bits ^ (bits >> 63 & i64::MAX)
}

impl Cover {
    /// Replaces the planes with those of the triangles that are within `margin`. They are measured with the mesh moved
    /// by `shift`, which must be zero or free, and the depths are then taken back to where the mesh is.
    pub fn find(&mut self, bodies: &ShapeBodies<'_>, shift: DVec3, margin: f64) {
        let (core, radius) = (bodies.a.core.translated(-shift), bodies.a.radius);
        let reach = radius + margin + bodies.noise() + (1.001 * shift.length()).min(DEEP_REACH * bodies.scale.size);
        self.gather(bodies, &core, reach);
        self.shift = shift;
        // Lower bounds are about this much too low, so a face need not wait for the others in its plane.
        let slack = 8.0 * FAST_SLACK * (bodies.balls[0].1 + bodies.balls[1].1);
        while self.planes.len() < MAX_PLANES
            && let Some(Reverse((_, index, known))) = self.queue.pop()
        {
            let found = match known {
                Some(known) => self.measured[known as usize],
                None => self.measure(bodies, &core, index as usize),
            };
            let Axis { normal, gap } = found.proximity.axis;
            if gap > reach {
                continue;
            }
            if known.is_none() {
                let is_face = || unit_normal(&self.nearby[found.source].corners).dot(normal).abs() > 1.0 - 1e-12;
                let waits = |gap: f64| self.queue.peek().is_some_and(|Reverse(next)| next.0 < ordered(gap));
                if waits(gap) && (waits(gap - slack) || !is_face()) {
                    self.queue.push(Reverse((ordered(gap), index, Some(self.measured.len() as u32 - 1))));
                    continue;
                }
            }
            self.add_plane(bodies, found, index as usize);
        }
    }

    fn gather(&mut self, bodies: &ShapeBodies<'_>, core: &Core<'_>, reach: f64) {
        let Self { planes, nearby, queue, measured, .. } = self;
        planes.clear();
        nearby.clear();
        queue.clear();
        measured.clear();
        for_each_near_shape(core, bodies.b, bodies.xform, reach, &mut |id, lower_bound| {
            queue.push(Reverse((ordered(lower_bound), nearby.len() as u32, None)));
            nearby.push(Nearby {
                id,
                corners: bodies.xform.transform_triangle(bodies.b.corners(id)),
                covered_by: DVec3::ZERO,
            });
            ControlFlow::Continue(reach)
        });
        (self.has_crossing, self.face_searches) = (false, 0);
    }

    #[inline(never)]
    fn measure(&mut self, bodies: &ShapeBodies<'_>, core: &Core<'_>, index: usize) -> Measured {
        let triangle = &Core::Triangle(self.nearby[index].corners);
        let is_thin = matches!(core, Core::Point(_) | Core::Segment(_));
        // For a thin core the nearest points are cheapest, and for the others the face under them.
        let of_thin = is_thin.then(|| core.proximity(triangle));
        let by_face = match of_thin {
            Some(Proximity { points: Some(_), .. }) => None,
            _ => self.measure_by_face(core, index, BEHIND * bodies.hair()),
        };
        let exact = || match self.measured.len() < MAX_EXACT {
            true => core.proximity(triangle),
            false => {
                // The faces of a hull or cone give no axes, but the exact measurements have found the ones that matter.
                let known = self.measured[..MAX_EXACT].iter().step_by(MAX_EXACT / REUSED_AXES);
                let axes = known.map(|other| core.axis_along(triangle, other.proximity.axis.normal));
                let axis =
                    axes.fold(core.best_axis(triangle), |best, axis| if axis.gap > best.gap { axis } else { best });
                Proximity { axis, points: None }
            }
        };
        let found = by_face.unwrap_or_else(|| Measured { proximity: of_thin.unwrap_or_else(exact), source: index });
        self.has_crossing |= found.proximity.axis.gap <= bodies.noise();
        self.measured.push(found);
        found
    }

    /// The triangle's own normal, if the triangles in its plane are under the core's lowest point and the core cannot
    /// leave them sideways in less. One triangle of a fine floor alone would push sideways.
    #[inline(never)]
    fn measure_by_face(&mut self, core: &Core<'_>, index: usize, flatness: f64) -> Option<Measured> {
        self.face_searches += 1;
        let own = (self.face_searches <= MAX_FACE_SEARCHES).then_some(self.nearby[index].corners)?;
        let axis =
            core.axis_along(&Core::Triangle(own), Some(unit_normal(&own)).filter(|&normal| normal != DVec3::ZERO)?);
        let is_in_plane =
            |other: &Triangle| other.iter().all(|&corner| axis.normal.dot(corner - own[0]).abs() <= flatness);
        let lowest = core.central_support(axis.normal);
        let is_under =
            |other: &Triangle| is_in_plane(other) && barycentrics(lowest, other).cmpge(DVec3::splat(-1e-12)).all();
        let source =
            if is_under(&own) { index } else { self.nearby.iter().position(|other| is_under(&other.corners))? };
        let under = self.nearby[source].corners;
        let axis = if source == index { axis } else { core.axis_along(&Core::Triangle(under), unit_normal(&under)) };

        let is_shorter_along = |direction: DVec3| {
            let (own_span, most) = (core.span(direction, lowest), -axis.gap * direction.length() * (1.0 - 1e-9));
            let mut floor = std::iter::once(&under).chain(self.nearby.iter().map(|other| &other.corners));
            let mut depths = [f64::MIN; 2];
            most > 0.0
                && floor.all(|corners| {
                    if is_in_plane(corners) {
                        let [low, high] = Core::Triangle(*corners).span(direction, lowest);
                        depths = [depths[0].max(own_span[1] - low), depths[1].max(high - own_span[0])];
                    }
                    depths[0].min(depths[1]) < most
                })
        };
        let across_edges = Core::Triangle(under).edges().into_iter().map(|edge| edge.cross(axis.normal));
        if axis.gap < 0.0 && across_edges.chain(core.face_normals()).any(is_shorter_along) {
            return None;
        }
        Some(Measured {
            proximity: Proximity { axis, points: Some([lowest, lowest + axis.normal * axis.gap]) },
            source,
        })
    }

    #[inline(never)]
    fn add_plane(&mut self, bodies: &ShapeBodies<'_>, Measured { proximity, source }: Measured, index: usize) {
        let mut plane = self.plane_of(bodies, proximity, self.shift, source);
        if !self.planes.is_empty() {
            plane = self.beside_others(bodies, plane, proximity.axis.gap <= 0.0);
        }
        let (nearby, tolerance) = (&mut self.nearby, BEHIND * bodies.hair());
        nearby[index].covered_by = plane.normal;
        self.queue.retain(|&Reverse((_, index, _))| {
            let other = &mut nearby[index as usize];
            let is_behind = plane.least_height(&other.corners) >= -tolerance;
            other.covered_by = if is_behind { plane.normal } else { other.covered_by };
            !is_behind
        });
        self.planes.push(plane);
    }

    /// From what was measured with the mesh at `shift`.
    fn plane_of(
        &self,
        bodies: &ShapeBodies<'_>,
        Proximity { axis, points }: Proximity,
        shift: DVec3,
        source: usize,
    ) -> Plane {
        let (Axis { normal, gap }, origin) = (axis, Core::Triangle(self.nearby[source].corners).support(-axis.normal));
        let depth = bodies.a.radius - gap + normal.dot(shift);
        Plane { normal, depth, source, origin, points: points.map(|[on_core, on_mesh]| [on_core + shift, on_mesh]) }
    }

    /// Looks at a triangle again from where the planes so far put the shape, since those may have buried its nearest
    /// edge.
    #[inline(never)]
    fn beside_others(&self, bodies: &ShapeBodies<'_>, mut plane: Plane, crosses: bool) -> Plane {
        let shift = if self.shift == DVec3::ZERO { self.solve(bodies.hair()).unwrap_or_default() } else { self.shift };
        let (core, corners) = (bodies.a.core.translated(-shift), self.nearby[plane.source].corners);
        if crosses && shift != self.shift && self.measured.len() < MAX_EXACT {
            plane = self.plane_of(bodies, core.proximity(&Core::Triangle(corners)), shift, plane.source);
        }
        let is_buried =
            |[_, point]: [DVec3; 2]| self.planes.iter().any(|other| other.height(point) >= -BEHIND * bodies.hair());
        let normal = unit_normal(&corners);
        if !plane.points.is_some_and(is_buried) || normal == DVec3::ZERO {
            return plane;
        }
        // The second face of a valley is nearest at its foot, but it is its face that the shape will meet.
        let axis = core.axis_along(&Core::Triangle(corners), normal);
        if axis.gap < bodies.a.radius - bodies.hair() {
            return plane;
        }
        let lowest = core.central_support(axis.normal);
        let points = Some([lowest, lowest + axis.normal * axis.gap]);
        let face = self.plane_of(bodies, Proximity { axis, points }, shift, plane.source);
        // The face's plane reaches farther than the triangle, so it must not become the deepest contact.
        Plane { depth: face.depth.min(plane.depth.max(self.planes[0].depth.min(0.0))), ..face }
    }

    /// The shortest shift of the mesh that clears all planes by `clearance`.
    pub fn solve(&self, clearance: f64) -> Option<DVec3> {
        HalfSpaces::solve(
            self.planes.iter().map(|plane| HalfSpace { normal: plane.normal, depth: plane.depth }),
            clearance,
        )
    }

    pub fn deepest(&self) -> Option<&Plane> {
        self.planes.iter().reduce(|deepest, plane| if plane.depth > deepest.depth { plane } else { deepest })
    }

    /// The triangle that gave a plane.
    pub fn triangle_of(&self, plane: &Plane) -> u32 {
        self.nearby[plane.source].id
    }

    pub fn is_capped(&self) -> bool {
        !self.is_complete() || self.measured.len() > MAX_EXACT
    }

    /// Whether every triangle nearby is behind a plane.
    pub fn is_complete(&self) -> bool {
        self.queue.is_empty()
    }
}
