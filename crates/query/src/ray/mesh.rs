//! Rays and segments against a mesh.

use crate::traversal::single::line::{Crossed, Line};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{
    Error, Triangle, Xform, area_normal, barycentrics, check, closest_of_triangles, first_shared_point,
    power_of_two_below, ray_meets_triangle, segment_meets_triangle, sort_plainly,
};
use std::ops::ControlFlow;

/// Below this square of a sine, a triangle's plane says too little about where a ray meets it.
const GRAZING: f64 = 1e-8;
/// As a fraction of the longest edge's square: barycentrics that give their point within this are good.
const BARYCENTRIC_TOLERANCE: f64 = 1e-22;

/// The points `origin + t * direction`, for `t` from 0 on, or the part of them between two ends.
///
/// Hits are decided exactly, so nothing slips through a shared edge or vertex. Both sides of a triangle count.
///
/// ```
/// # use obbtree::{ObbTree, Ray, Xform};
/// # let mesh = ObbTree::new(&[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], &[[0, 1, 2]])?;
/// let ray = Ray::new([0.25, 0.25, 2.0], [0.0, 0.0, -1.0])?;
/// let hit = ray.cast(&mesh, &Xform::IDENTITY).expect("the triangle lies below");
/// assert_eq!((hit.t, hit.triangle, hit.normal.z), (2.0, 0, 1.0));
/// # Ok::<(), obbtree::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    pub(crate) origin: DVec3,
    pub(crate) direction: DVec3,
    /// A segment's far end, at `t = 1`.
    end: Option<DVec3>,
    max_t: f64,
}

/// Where a ray meets a triangle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RayHit {
    /// The hit is at `origin + t * direction`. Along a segment `t` runs from 0 to 1.
    pub t: f64,
    /// The point that was hit.
    pub point: DVec3,
    /// The triangle that was hit.
    pub triangle: u32,
    /// The weights of its three corners at the point.
    pub barycentrics: DVec3,
    /// Its unit normal, out of the side from which its corners run counter-clockwise in the mesh's own frame.
    /// A triangle without area faces the ray.
    pub normal: DVec3,
}

impl Ray {
    /// A ray without end. The direction may have any length from 1e-45 to 1e16.
    #[inline]
    pub fn new(origin: impl Into<DVec3>, direction: impl Into<DVec3>) -> Result<Self, Error> {
        let (origin, direction) = (check::point(origin.into(), "ray's origin")?, direction.into());
        let is_usable = (1e-90..=1e32).contains(&direction.length_squared());
        if is_usable {
            Ok(Self { origin, direction, end: None, max_t: f64::INFINITY })
        } else {
            Err(Error::BadArgument { what: "ray's direction" })
        }
    }

    /// The segment between two different points, both included.
    pub fn segment(from: impl Into<DVec3>, to: impl Into<DVec3>) -> Result<Self, Error> {
        let (from, to) = (from.into(), check::point(to.into(), "segment's end")?);
        Ok(Self { end: Some(to), max_t: 1.0, ..Self::new(from, to - from)? })
    }

    /// The same ray without the hits whose `t` is above `max_t`. That comparison is rounded, unlike the end of a
    /// [segment](Ray::segment).
    ///
    /// # Errors
    /// A `max_t` that is negative or NaN.
    #[inline]
    pub fn up_to(self, max_t: f64) -> Result<Self, Error> {
        match max_t >= 0.0 {
            true => Ok(self.shortened(max_t)),
            false => Err(Error::BadArgument { what: "ray's greatest t" }),
        }
    }

    #[inline]
    #[doc(hidden)]
    pub fn shortened(self, max_t: f64) -> Self {
        Self { max_t: max_t.min(self.max_t), ..self }
    }

    /// The point at `t = 0`.
    #[inline]
    pub fn origin(&self) -> DVec3 {
        self.origin
    }

    /// As it was given, and not normalized. That of a segment runs from end to end.
    #[inline]
    pub fn direction(&self) -> DVec3 {
        self.direction
    }

    /// The greatest `t` of a hit: infinite for a ray without end, and 1 for a segment.
    #[inline]
    pub fn max_t(&self) -> f64 {
        self.max_t
    }

    /// The nearest hit on a mesh at the pose `xform`. The lowest triangle wins a tie.
    #[must_use]
    #[inline]
    pub fn cast(&self, mesh: &ObbTree, xform: &Xform) -> Option<RayHit> {
        self.first_hit(mesh, xform).map(|hit| self.describe(mesh, xform, hit))
    }

    fn first_hit(&self, mesh: &ObbTree, xform: &Xform) -> Option<(f64, u32, DVec3)> {
        let mut best = (f64::INFINITY, u32::MAX, DVec3::ZERO);
        let line = Line { seeks_first: true, ..self.line() };
        self.for_each_hit(mesh, xform, line, |t, triangle, point| {
            if (t, triangle) < (best.0, best.1) {
                best = (t, triangle, point);
            }
            ControlFlow::Continue(best.0)
        });
        (best.1 != u32::MAX).then_some(best)
    }

    /// Whether there is any hit. It stops at the first.
    #[must_use]
    pub fn collide(&self, mesh: &ObbTree, xform: &Xform) -> bool {
        let mut is_hit = false;
        self.line().for_each_crossed(mesh, xform, &mut |crossed| {
            is_hit = self.hits(mesh, xform, crossed);
            if is_hit { ControlFlow::Break(()) } else { ControlFlow::Continue(self.max_t) }
        });
        is_hit
    }

    /// Whether it meets a triangle that the lanes have found. For a ray without end, a sure one needs no second look.
    #[inline]
    pub(super) fn hits(&self, mesh: &ObbTree, xform: &Xform, Crossed { triangle, is_sure }: Crossed) -> bool {
        is_sure && self.max_t == f64::INFINITY
            || self.hit_on(&xform.transform_triangle(mesh.corners(triangle)), is_sure).is_some()
    }

    /// Appends a hit for every triangle that the ray meets, nearest first. An edge gives one for each side.
    pub fn cast_all(&self, mesh: &ObbTree, xform: &Xform, hits: &mut Vec<RayHit>) {
        let start = hits.len();
        self.for_each_described_hit(mesh, xform, &mut |hit| hits.push(hit));
        sort_plainly(&mut hits[start..], |x, y| x.t.total_cmp(&y.t).then(x.triangle.cmp(&y.triangle)));
    }

    pub(crate) fn for_each_described_hit(&self, mesh: &ObbTree, xform: &Xform, visit: &mut dyn FnMut(RayHit)) {
        self.for_each_hit(mesh, xform, self.line(), |t, triangle, point| {
            visit(self.describe(mesh, xform, (t, triangle, point)));
            ControlFlow::Continue(f64::INFINITY)
        });
    }

    /// The hit of a ray that starts inside a solid.
    pub(crate) fn hit_at_origin(&self) -> RayHit {
        RayHit { t: 0.0, point: self.origin, triangle: 0, barycentrics: DVec3::X, normal: -self.direction.normalize() }
    }

    #[inline]
    pub(super) fn line(&self) -> Line {
        Line { max_t: self.max_t(), ..Line::endless(self.origin, self.direction) }
    }

    fn for_each_hit(
        &self,
        mesh: &ObbTree,
        xform: &Xform,
        line: Line,
        mut visit: impl FnMut(f64, u32, DVec3) -> ControlFlow<(), f64>,
    ) {
        let mut max_t = line.max_t;
        line.for_each_crossed(mesh, xform, &mut |Crossed { triangle, is_sure }| {
            if let Some((t, point)) = self.hit_on(&xform.transform_triangle(mesh.corners(triangle)), is_sure) {
                max_t = max_t.min(visit(t, triangle, point)?);
            }
            ControlFlow::Continue(max_t)
        });
    }

    /// The `t` and the point at which the ray first meets a triangle, which is decided exactly.
    #[inline(always)]
    pub(super) fn hit_on(&self, corners: &Triangle, is_sure: bool) -> Option<(f64, DVec3)> {
        let (t, point) = self.meeting(corners, is_sure)?;
        let t = if self.end.is_some() { t.clamp(0.0, 1.0) } else { t.max(0.0) };
        (t <= self.max_t).then_some((t, point))
    }

    #[inline(always)]
    fn meeting(&self, corners: &Triangle, is_sure: bool) -> Option<(f64, DVec3)> {
        let meets = match self.end {
            Some(end) => segment_meets_triangle(self.origin, end, corners),
            None => is_sure || ray_meets_triangle(self.origin, self.direction, corners),
        };
        meets.then(|| {
            let (u, v) = (corners[1] - corners[0], corners[2] - corners[0]);
            let (normal, edges) = (u.cross(v), u.length_squared() * v.length_squared());
            let approach = normal.dot(self.direction);
            if self.end.is_some() || approach * approach <= GRAZING * edges * self.direction.length_squared() {
                return self.hit_by_segment(corners);
            }
            let t = (normal.dot(corners[0] - self.origin) / approach).max(0.0);
            (t, self.origin + self.direction * t)
        })
    }

    /// For a segment, a ray that grazes, or a triangle with hardly any area.
    #[inline(never)]
    fn hit_by_segment(&self, corners: &Triangle) -> (f64, DVec3) {
        let t_of = |point: DVec3| (point - self.origin).dot(self.direction) / self.direction.length_squared();
        let beyond = 4.0 * power_of_two_below(corners.map(t_of).into_iter().fold(0.0, f64::max));
        let end = self.end.unwrap_or(self.origin + self.direction * beyond);
        let point = match segment_meets_triangle(self.origin, end, corners) {
            true => first_shared_point(self.origin, end, corners),
            false => closest_of_triangles(&[self.origin, end, end], corners)[1],
        };
        (t_of(point), point)
    }

    /// Inlined, so that a caller pays only for the fields that it reads.
    #[inline]
    fn describe(&self, mesh: &ObbTree, xform: &Xform, hit: (f64, u32, DVec3)) -> RayHit {
        self.describe_on(&xform.transform_triangle(mesh.corners(hit.1)), xform, hit)
    }

    #[inline(always)]
    pub(super) fn describe_on(&self, corners: &Triangle, xform: &Xform, hit: (f64, u32, DVec3)) -> RayHit {
        let (t, triangle, point) = hit;
        let normal = (area_normal(corners) * xform.matrix().determinant().signum()).try_normalize();
        let normal = normal.unwrap_or_else(|| -self.direction.normalize());
        RayHit { t, point, triangle, barycentrics: weights(point, corners), normal }
    }
}

/// Barycentrics of a point on a triangle. Where there is too little area to tell by, they lie along the longest edge.
#[inline(always)]
fn weights(point: DVec3, corners: &Triangle) -> DVec3 {
    let edge = |i: usize| corners[(i + 1) % 3] - corners[i];
    let squares = DVec3::new(edge(0).length_squared(), edge(1).length_squared(), edge(2).length_squared());
    let by_area = barycentrics(point, corners).max(DVec3::ZERO);
    let by_area = by_area * (1.0 / by_area.element_sum());
    let miss = |weights: DVec3| (corners[0] + edge(0) * weights.y - edge(2) * weights.z).distance_squared(point);
    if miss(by_area) <= BARYCENTRIC_TOLERANCE * squares.max_element() {
        return by_area;
    }
    let from = squares.max_position();
    let share = ((point - corners[from]).dot(edge(from)) / (squares[from] + f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    let by_edge = DVec3::AXES[from] * (1.0 - share) + DVec3::AXES[(from + 1) % 3] * share;
    if miss(by_area) < miss(by_edge) { by_area } else { by_edge }
}
