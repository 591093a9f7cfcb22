//! Which points a mesh has inside it.

use super::caps::Caps;
use super::crossings::{for_each_near_ray, ray_crossing, side_of};
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::{Triangle, Xform, area_normal, segment_meets_triangle};
use std::ops::ControlFlow;

/// The errors allowed for each group of caps, tried in turn until the answer is sure.
const TOLERANCES: [f64; 4] = [0.06, 0.006, 0.0005, 0.0];

/// As a fraction of a triangle's size: how far off it the winding number is sampled.
const SAMPLE_HEIGHT: f64 = 1e-4;

/// How crossings make an inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// An odd number of the triangles as they are stored.
    EvenOdd,
    /// A winding number whose size is above a half.
    Winding,
    /// Nothing is inside a sheet.
    Sheet,
}

/// A mesh that is welded, has each face once, and winds outward.
#[derive(Clone, Debug)]
pub(crate) struct Interior {
    pub rule: Rule,
    /// For each triangle 1, or -1 if it counts reversed, or 0 if it does not count.
    pub signs: Vec<i8>,
    /// The corners after welding, if that moved any.
    pub welded: Option<Vec<[u32; 3]>>,
    pub welding_error: f64,
    pub caps: Caps,
    pub extent: obbtree_sat::Aabb,
}

impl Interior {
    /// Whether the surface is closed as it is stored, so that answers are exact.
    pub fn is_exact(&self) -> bool {
        self.rule != Rule::Winding || self.welded.is_none() && self.caps.triangles.is_empty()
    }

    /// A triangle's corners after welding.
    pub fn corners(&self, mesh: &ObbTree, triangle: u32) -> Triangle {
        match &self.welded {
            Some(welded) => welded[triangle as usize].map(|vertex| mesh.position(vertex)),
            None => mesh.corners(triangle),
        }
    }

    /// Points on the surface are inside, and none outside the box around the mesh is.
    pub fn contains(&self, mesh: &ObbTree, point: DVec3, xform: &Xform) -> bool {
        if self.is_exact() {
            return self.crossings(mesh, point, xform).is_none_or(|crossings| match self.rule {
                Rule::EvenOdd => crossings % 2 != 0,
                Rule::Winding => crossings != 0,
                Rule::Sheet => false,
            });
        }
        // A stretch changes solid angles, so they are taken in the mesh's own frame.
        let point = xform.matrix().inverse() * (point - xform.translation());
        self.is_in_bounds(mesh, point) && self.winds_over_half(mesh, point).unwrap_or(true)
    }

    /// Loose sheets may wind round a point that is beyond them all. So the inside ends at both of the mesh's boxes.
    pub fn is_in_bounds(&self, mesh: &ObbTree, point: DVec3) -> bool {
        let bounds = mesh.bounds();
        let is_in_box = bounds.to_local(point - bounds.center()).abs().cmple(bounds.half_extents()).all();
        is_in_box && point.cmpge(self.extent.min).all() && point.cmple(self.extent.max).all()
    }

    /// The winding numbers just off the middle of a triangle, on either side, to about a hundredth.
    pub fn windings_beside(&self, mesh: &ObbTree, corners: &Triangle) -> [f64; 2] {
        let (middle, normal) = (corners.iter().sum::<DVec3>() / 3.0, area_normal(corners));
        let lift = normal.normalize_or_zero() * SAMPLE_HEIGHT * normal.length().sqrt();
        [middle + lift, middle - lift].map(|point| {
            let crossings = self.crossings(mesh, point, &Xform::IDENTITY);
            crossings.map_or(0.0, |crossings| f64::from(crossings) + self.caps.correction(point, TOLERANCES[1]).value)
        })
    }

    /// Whether the winding number's size is above a half; `None` on the surface.
    fn winds_over_half(&self, mesh: &ObbTree, point: DVec3) -> Option<bool> {
        let crossings = f64::from(self.crossings(mesh, point, &Xform::IDENTITY)?);
        let mut excess = 0.0;
        for tolerance in TOLERANCES {
            let correction = self.caps.correction(point, tolerance);
            excess = (crossings + correction.value).abs() - 0.5;
            if excess.abs() > correction.error {
                break;
            }
        }
        Some(excess > 0.0)
    }

    /// The signed crossings of the ray from `point`; `None` on the surface.
    fn crossings(&self, mesh: &ObbTree, point: DVec3, xform: &Xform) -> Option<i32> {
        let mut sum = Some(0);
        for_each_near_ray(point, f64::INFINITY, mesh, xform, self.welding_error, |triangle| {
            let weight = if self.rule == Rule::EvenOdd { 1 } else { self.signs[triangle as usize] };
            let mut corners = xform.transform_triangle(mesh.corners(triangle));
            let mut side = side_of(point, &corners);
            if side == 0 && segment_meets_triangle(point, point, &corners) {
                sum = None;
                return ControlFlow::Break(());
            }
            if self.welded.is_some() {
                corners = self.corners(mesh, triangle);
                side = side_of(point, &corners);
            }
            sum = sum.map(|sum| sum + i32::from(weight * ray_crossing(point, &corners, side)));
            ControlFlow::Continue(())
        });
        sum
    }
}
