//! The time of impact of one convex body that moves in a straight line with another.
//!
//! Every method here advances to a plane that separates the two, so none is ever late. Bodies that would overlap by no
//! more than rounding do not hit: that is what lets a shape slide along whatever it has landed on.

use super::axes::Axis;
use super::core::{Convex, Core};
use super::gjk;
use glam::DVec3;
use obbtree_geom::{Triangle, area_normal, barycentrics, closest_of_segment_and_triangle, closest_on_triangle};
use std::ops::ControlFlow;

/// As a fraction of the coordinates: an overlap up to this deep is rounding, a few hundred times over.
const TOLERANCE: f64 = 5e-14;
/// As a fraction of the size: how near GJK comes on a cylinder or cone, where it gains only half a digit a step.
const CURVED_PRECISION: f64 = 1e-9;
/// Below this sine a body moves along a plane, and not toward it.
const PARALLEL: f64 = 1e-12;
/// Below this sine, GJK's normal on a curved body cannot tell a hit from sliding.
const GRAZING: f64 = 1e-4;
/// As a fraction of both sizes: depths that are measured at different places are the same within this.
const SAME_GAP: f64 = 3e-7;
/// Newton's method halves its distance to a grazing contact, and needs about 25 steps there.
const MAX_STEPS: usize = 64;

/// A body and its translation from time 0 to 1.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Cast<'c> {
    pub shape: &'c Convex<'c>,
    pub shift: DVec3,
    /// It stops this far from what it would hit.
    pub skin: f64,
    /// About the largest coordinate of the shape at its start.
    extent: f64,
    /// A slower approach is none.
    min_speed: f64,
}

/// Where a cast stops.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Touch {
    pub time: f64,
    /// Its gap is that of the two bodies at `time`: the skin, or less at time 0.
    pub axis: Axis,
    /// On the other body's core, if it is known already.
    pub point: Option<DVec3>,
}

pub(crate) enum Outcome {
    Miss,
    /// They touch or overlap at the start, along this axis, and the shape does not move in.
    Slides(Axis),
    Hit(Touch),
}

#[doc(hidden)]
impl<'c> Cast<'c> {
    #[inline(always)]
    pub fn new(shape: &'c Convex<'c>, shift: DVec3, skin: f64) -> Self {
        let extent = shape.core.center().abs().element_sum() + shape.core.size() + shape.radius;
        Self { shape, shift, skin, extent, min_speed: PARALLEL * shift.abs().element_sum() }
    }

    /// The rounding of a length between this shape and a body.
    #[inline(always)]
    pub fn tolerance(&self, other: &Core<'_>) -> f64 {
        TOLERANCE * (self.extent + other.center().abs().element_sum() + other.size())
    }

    /// The error of a gap at the time of impact.
    #[inline(always)]
    pub fn precision(&self, other: &Core<'_>) -> f64 {
        let of = |core: &Core<'_>| if matches!(core, Core::Frustum { .. }) { core.size() } else { 0.0 };
        self.tolerance(other) + CURVED_PRECISION * (of(&self.shape.core) + of(other))
    }

    #[inline(always)]
    fn pair<'p>(&'p self, other: &'p Convex<'p>) -> Pair<'p> {
        let (radius, tolerance) = (self.shape.radius + other.radius, self.tolerance(&other.core));
        Pair { cast: self, a: &self.shape.core, b: &other.core, radius, tolerance }
    }

    /// The outcome up to a time, if a triangle's plane decides it. That is much cheaper than [`Cast::against`].
    #[inline(always)]
    pub(crate) fn against_face(&self, other: &Convex<'_>, until: f64) -> Option<Outcome> {
        let Core::Triangle(corners) = &other.core else { return None };
        self.pair(other).by_face(corners, until)
    }

    /// The hit between two times, given that there is none before.
    pub(crate) fn against(&self, other: &Convex<'_>, times: [f64; 2]) -> Outcome {
        match other.core {
            Core::Plane { point, normal } => self.pair(other).with_plane(point, normal, times[1]),
            _ => self.pair(other).in_general(times),
        }
    }
}

struct Pair<'p> {
    cast: &'p Cast<'p>,
    a: &'p Core<'p>,
    b: &'p Core<'p>,
    /// The cores touch at this distance.
    radius: f64,
    tolerance: f64,
}

impl Pair<'_> {
    /// What a plane tells that the bodies are on either side of, or touch. The axis's gap is between the cores.
    #[inline(always)]
    fn by_plane(&self, Axis { normal, gap }: Axis, until: f64) -> Outcome {
        let (gap, speed, skin) = (gap - self.radius, normal.dot(self.cast.shift), self.cast.skin);
        if speed <= self.cast.min_speed {
            return if gap <= self.tolerance { Outcome::Slides(Axis { normal, gap }) } else { Outcome::Miss };
        }
        let time = (gap - skin).max(0.0) / speed;
        match time <= until {
            true => Outcome::Hit(Touch { time, axis: Axis { normal, gap: gap.min(skin) }, point: None }),
            false => Outcome::Miss,
        }
    }

    fn with_plane(&self, point: DVec3, normal: DVec3, until: f64) -> Outcome {
        let axis = Axis { normal: -normal, gap: self.a.span(normal, point)[0] };
        let Outcome::Hit(touch) = self.by_plane(axis, until) else { return self.by_plane(axis, until) };
        let lowest = self.a.central_support(axis.normal) + self.cast.shift * touch.time;
        Outcome::Hit(Touch { point: Some(lowest - normal * normal.dot(lowest - point)), ..touch })
    }

    /// The commonest cases: the shape never reaches a triangle's plane, or lands on its face.
    #[inline(always)]
    fn by_face(&self, corners: &Triangle, until: f64) -> Option<Outcome> {
        let axis = self.a.axis_along(self.b, area_normal(corners).try_normalize()?);
        if axis.gap < self.radius - self.tolerance {
            return None;
        }
        let touch = match self.by_plane(axis, until) {
            Outcome::Hit(touch) => touch,
            other => return Some(other),
        };
        let point = self.point_on_face(corners, axis.normal, touch.time)?;
        if self.cast.skin > 0.0 {
            let without_skin = (axis.gap - self.radius) / axis.normal.dot(self.cast.shift);
            self.point_on_face(corners, axis.normal, without_skin)?;
        }
        Some(Outcome::Hit(Touch { point: Some(point), ..touch }))
    }

    /// A point of the triangle that is under the shape's lowest corner, edge or face at a time.
    #[inline]
    fn point_on_face(&self, corners: &Triangle, normal: DVec3, time: f64) -> Option<DVec3> {
        let lowest = self.a.central_support(normal);
        let middle = lowest + self.cast.shift * time;
        let middle = middle + normal * normal.dot(corners[0] - middle);
        if barycentrics(middle, corners).cmpge(DVec3::ZERO).all() {
            return Some(middle);
        }
        // A cylinder would take GJK many steps, so its cap and its side are tried too.
        let Core::Frustum { ends, radii, axis } = *self.a else { return None };
        if let Some(end) = ends.iter().position(|&end| end == lowest) {
            let nearest = closest_on_triangle(middle, corners);
            return (nearest.distance(middle) < radii[end] - self.tolerance).then_some(nearest);
        }
        let half = 0.5 * (ends[1] - ends[0]) - axis * self.tolerance;
        let is_lying = radii[0] == radii[1] && half.dot(normal).abs() <= self.tolerance;
        let [on_side, nearest] =
            is_lying.then(|| closest_of_segment_and_triangle([middle - half, middle + half], corners))?;
        (on_side.distance(nearest) <= self.tolerance).then_some(nearest)
    }

    fn in_general(&self, times: [f64; 2]) -> Outcome {
        let outcome = self.first_within(self.cast.skin, times);
        match outcome {
            // The skin is kept only from what the shape itself would hit, were it to go on.
            Outcome::Hit(touch) if self.cast.skin > 0.0 => match self.first_within(0.0, [touch.time, f64::MAX]) {
                Outcome::Hit(_) => outcome,
                other => other,
            },
            _ => outcome,
        }
    }

    /// When the gap first falls below `skin`.
    fn first_within(&self, skin: f64, times: [f64; 2]) -> Outcome {
        let is_thin = |core: &Core<'_>| matches!(core, Core::Point(_) | Core::Segment(_));
        let has_cuboid = matches!(self.a, Core::Cuboid(_)) || matches!(self.b, Core::Cuboid(_));
        if !self.a.is_simple_polytope() || !self.b.is_simple_polytope() {
            self.by_gjk(skin, times)
        } else if has_cuboid && self.radius + skin == 0.0 {
            self.by_axes(times[1])
        } else if is_thin(self.a) || is_thin(self.b) {
            self.by_closest_points(skin, times)
        } else {
            self.by_gjk(skin, times)
        }
    }

    /// For bodies that are within the skin at the start, or so close at a later `time` that they have no direction.
    fn in_contact(&self, time: f64, until: f64) -> Outcome {
        let found = self.a.translated(self.cast.shift * time).proximity(self.b);
        match self.by_plane(found.axis, until - time) {
            Outcome::Hit(touch) if self.only_grazes(touch.axis.normal, time) => match time {
                0.0 => Outcome::Slides(touch.axis),
                _ => Outcome::Miss,
            },
            Outcome::Hit(touch) => {
                Outcome::Hit(Touch { time: time + touch.time, point: found.points.map(|points| points[1]), ..touch })
            }
            Outcome::Slides(_) if time > 0.0 => Outcome::Miss,
            other => other,
        }
    }

    /// Whether a hit that GJK found on a curved body is only the error of its normal. A hull's faces are not known, so
    /// this asks whether the shape gets any deeper over the next stretch of its way.
    fn only_grazes(&self, normal: DVec3, time: f64) -> bool {
        let (shift, error) = (self.cast.shift, SAME_GAP * (self.a.size() + self.b.size()));
        let is_curved = [self.a, self.b].iter().any(|core| matches!(core, Core::Frustum { .. }));
        is_curved && normal.dot(shift) < GRAZING * shift.length() && {
            let gap_at = |time: f64| self.a.translated(shift * time).proximity(self.b).axis.gap;
            let now = gap_at(time);
            now <= self.radius + error
                && [0.01, 0.1, 0.5, 1.0].iter().all(|share| gap_at(time + (1.0 - time) * share) >= now - error)
        }
    }

    /// Newton's method on the distance, which is a convex function of time.
    #[inline]
    fn by_closest_points(&self, skin: f64, [mut time, until]: [f64; 2]) -> Outcome {
        let (reach, shift, narrow) = (self.radius + skin, self.cast.shift, self.a.narrow_gap(self.b));
        // It aims a little inside, which a path that only grazes never reaches, and then steps back.
        let target = if reach > narrow { reach - 2.0 * self.tolerance } else { reach };
        let mut last = None;
        for _ in 0..MAX_STEPS {
            let Some([own, point]) = self.a.translated(shift * time).closest_points(self.b) else { break };
            let distance = own.distance(point);
            if last.is_none() && distance <= narrow.max(target + self.tolerance) {
                return self.in_contact(time, until);
            }
            let normal = last.filter(|_| distance <= narrow).unwrap_or((point - own) / distance);
            let speed = normal.dot(shift);
            if speed <= self.cast.min_speed || distance - reach > speed * (until - time) {
                break;
            }
            let next = time + (distance - target) / speed;
            if distance <= target + self.tolerance || next == time {
                let time = (time + (distance - reach).min(0.0) / speed).max(0.0);
                return Outcome::Hit(Touch { time, axis: Axis { normal, gap: skin }, point: Some(point) });
            }
            (time, last) = (next, Some(normal));
        }
        Outcome::Miss
    }

    /// For polytopes without rounding: they overlap while they do on every axis.
    fn by_axes(&self, until: f64) -> Outcome {
        let (frame, tolerance) = (self.a.axis_frame(self.b), self.tolerance);
        let shift = frame.transpose() * self.cast.shift;
        // The times between which they overlap by more than rounding, and the last axis to close.
        let (mut enter, mut exit, mut last) = (0.0, f64::MAX, None::<(f64, DVec3)>);
        let mut touching = None;
        let flow = self.a.for_each_axis(self.b, |direction, [low, high]| {
            let speed = direction.dot(shift);
            let (normal, low, high) = if speed < 0.0 { (-direction, -high, -low) } else { (direction, low, high) };
            let speed = speed.abs();
            if high <= tolerance || speed <= self.cast.min_speed && low >= -tolerance {
                let axis =
                    if high <= tolerance { Axis { normal: -normal, gap: -high } } else { Axis { normal, gap: low } };
                touching = Some(axis).filter(|axis| axis.gap <= tolerance);
                return ControlFlow::Break(());
            }
            if speed > self.cast.min_speed {
                (enter, exit) = (f64::max(enter, (low + tolerance) / speed), exit.min((high - tolerance) / speed));
                if low >= -tolerance && last.is_none_or(|(time, _)| low - tolerance > time * speed) {
                    last = Some((low / speed, normal));
                }
            }
            let is_over = enter >= exit || last.is_some_and(|(time, _)| time > until);
            if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        match (flow, last) {
            (ControlFlow::Break(()), _) => {
                touching.map_or(Outcome::Miss, |axis| Outcome::Slides(Axis { normal: frame * axis.normal, ..axis }))
            }
            (_, Some((time, normal))) => Outcome::Hit(Touch {
                time: time.max(0.0),
                axis: Axis { normal: frame * normal, gap: 0.0 },
                point: None,
            }),
            (_, None) => self.by_plane(self.a.best_axis(self.b), until),
        }
    }

    /// The unit normals of the planes that a body is likely to slide along.
    fn likely_planes(&self) -> impl Iterator<Item = DVec3> {
        let faces = self.a.face_normals().into_iter().chain(self.b.face_normals());
        let across_path = self.b.edges().into_iter().chain(self.a.edges()).map(|edge| edge.cross(self.cast.shift));
        faces.chain(across_path).filter_map(DVec3::try_normalize)
    }

    fn by_gjk(&self, skin: f64, [from, until]: [f64; 2]) -> Outcome {
        let (shift, precision) = (self.cast.shift, self.cast.precision(self.b));
        // GJK cannot tell sliding from a hit, so first try the planes that a body is likely to slide along.
        for direction in self.likely_planes() {
            let axis = self.a.axis_along(self.b, direction);
            if axis.gap >= self.radius - self.tolerance
                && let outcome @ (Outcome::Miss | Outcome::Slides(_)) = self.by_plane(axis, until)
            {
                return outcome;
            }
        }
        match gjk::cast([self.a, self.b], shift, [self.radius + skin, precision], [from, until]) {
            None => Outcome::Miss,
            Some(gjk::Reached { time, normal: None, .. }) => self.in_contact(time, until),
            Some(gjk::Reached { time, normal: Some(normal), .. }) if self.only_grazes(normal, time) => Outcome::Miss,
            Some(gjk::Reached { time, normal: Some(normal), point }) => {
                Outcome::Hit(Touch { time, axis: Axis { normal, gap: skin }, point: Some(point) })
            }
        }
    }
}
