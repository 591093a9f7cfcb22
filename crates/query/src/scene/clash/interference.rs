//! How thick the material is that two parts share.
//!
//! A door that is flush in its frame is free only once it has left the frame, so its contacts are deep. Yet the two
//! share no material, and that is what a clash means.

use super::item::Item;
use crate::Ray;
use glam::DVec3;
use obbtree_geom::area_normal;

/// As a fraction of the smaller part: how far from a crossing a point is tried, and so the least thickness that counts.
const PROBE_DEPTH: f64 = 1e-9;
/// The point must be this share of that below every face, or it may lie on a third one that is flush.
const MIN_SHARE: f64 = 0.1;

impl Item {
    fn holds_deeper_than(&self, point: DVec3, depth: f64) -> bool {
        self.model.solid().signed_distance(point, &self.pose).is_ok_and(|gap| gap.distance < -depth)
    }

    pub(super) fn face_normal(&self, triangle: u32) -> DVec3 {
        area_normal(&self.pose.transform_triangle(self.model.tree.corners(triangle))).normalize_or_zero()
    }

    fn exit(&self, from: DVec3, direction: DVec3) -> f64 {
        let hit = Ray::new(from, direction).ok().and_then(|ray| ray.cast(&self.model.tree, &self.pose));
        hit.map_or(f64::INFINITY, |hit| hit.t)
    }

    /// How far `other` reaches into this part along an inward normal. It is infinite if it goes right through.
    fn reach_of(&self, other: &Self, from: DVec3, inward: DVec3, probe: f64) -> f64 {
        let reach = other.exit(from, inward);
        if reach + probe < self.exit(from, inward) { reach + probe } else { f64::INFINITY }
    }

    fn buries_a_part_of(&self, inner: &Self, depth: f64) -> bool {
        let tree = &inner.model.tree;
        let mut vertices = tree.vertex_of_each_part().iter().map(|&own| inner.pose.transform_point(tree.position(own)));
        vertices.any(|vertex| self.holds_deeper_than(vertex, depth))
    }

    /// The greatest thickness at any crossing, or some one above `enough`. It is infinite for a sheet, and for a
    /// connected part that is buried deeper than `tolerance`.
    pub(super) fn interference(&self, other: &Self, tolerance: f64, enough: f64) -> f64 {
        if [self, other].iter().any(|item| !item.model.solid().condition().has_inside) {
            return f64::INFINITY;
        }
        let (probe, mut thickest) = (PROBE_DEPTH * self.smaller_size(other) + self.flush_gap(other), 0.0_f64);
        for ([own, others], point) in self.crossings(other) {
            // The winding may be wrong, so both sides of each face are tried.
            let (u, v) = (self.face_normal(own), other.face_normal(others));
            for (u, v) in [(-u, -v), (-u, v), (u, -v), (u, v)] {
                let Some(inside) = (u + v).try_normalize().map(|between| point + between * probe) else { continue };
                if [self, other].iter().all(|item| item.holds_deeper_than(inside, MIN_SHARE * probe)) {
                    let reaches = [self.reach_of(other, inside, u, probe), other.reach_of(self, inside, v, probe)];
                    thickest = thickest.max(reaches[0].min(reaches[1]));
                }
            }
            if thickest > enough {
                return thickest;
            }
        }
        let depth = tolerance.max(probe);
        let is_buried =
            thickest <= depth && (self.buries_a_part_of(other, depth) || other.buries_a_part_of(self, depth));
        if is_buried { f64::INFINITY } else { thickest }
    }
}
