//! Sorts the pairs across a gap into patches, each with one normal.

use super::bodies::{Bodies, unit_normal};
use super::clip::Face;
use super::manifold::{Contact, MAX_PATCHES, Manifold, SAME_NORMAL};
use super::pairs::Pair;
use glam::DVec3;

/// Normals over 45 degrees apart are of different walls.
const OTHER_WALL: f64 = 0.7;
/// A normal this near to a face's is that face's, but for rounding.
const SNAP: f64 = 1e-8;

#[derive(Clone, Debug, Default)]
pub(super) struct Patches {
    /// Each normal, with the greatest depth along it.
    normals: Vec<(DVec3, f64)>,
    points: Vec<(usize, Contact)>,
}

/// The bodies, with B at a free shift.
pub(super) struct Parted<'p> {
    pub bodies: &'p Bodies<'p>,
    pub shift: DVec3,
}

impl Parted<'_> {
    /// The contact that two points across the gap make once the shift is taken back. It stays on the smaller body.
    fn contact(&self, [triangle_a, triangle_b]: [u32; 2], [on_a, on_b]: [DVec3; 2], normal: DVec3) -> Contact {
        let on_b = on_b - self.shift;
        let depth = normal.dot(on_a - on_b);
        let point_a = if self.bodies.is_a_smaller() { on_a } else { on_b + normal * depth };
        Contact { point_a, point_b: point_a - normal * depth, depth, triangle_a, triangle_b }
    }

    fn snapped_normal(&self, pair: &Pair) -> DVec3 {
        let of_a = unit_normal(&self.bodies.a.corners(pair.ids[0]));
        let of_b = unit_normal(&self.bodies.triangle_of_b(pair.ids[1], self.shift));
        [of_a, -of_a, of_b, -of_b].into_iter().find(|face| face.abs_diff_eq(pair.normal, SNAP)).unwrap_or(pair.normal)
    }

    /// The corners of each pair's overlap, where one of the two is a face across `normal`.
    fn for_each_overlap_corner(&self, pairs: &[Pair], normal: DVec3, mut visit: impl FnMut(Contact)) {
        let noise = self.bodies.noise();
        for &Pair { ids, .. } in pairs {
            let (of_a, of_b) = (self.bodies.a.corners(ids[0]), self.bodies.triangle_of_b(ids[1], self.shift));
            if let Some(face) = Face::new(&of_b, normal, noise) {
                face.clip(&of_a, |on_b, on_a| visit(self.contact(ids, [on_a, on_b], normal)));
            } else if let Some(face) = Face::new(&of_a, normal, noise) {
                face.clip(&of_b, |on_a, on_b| visit(self.contact(ids, [on_a, on_b], normal)));
            }
        }
    }
}

impl Patches {
    fn patch_of(&self, pair: &Pair) -> Option<usize> {
        self.normals.iter().position(|patch| patch.0.dot(pair.normal) > SAME_NORMAL)
    }

    /// Replaces the contacts with those within `margin` that some pairs make. The nearest pair comes first.
    pub fn find(&mut self, parted: &Parted<'_>, pairs: &[Pair], margin: f64) {
        let noise = parted.bodies.noise();
        self.normals.clear();
        self.points.clear();
        // Bodies that just touch have a depth of 0, give or take rounding.
        let least_depth = -margin - if parted.shift == DVec3::ZERO { 0.0 } else { noise };
        let is_within = |pair: &&Pair| {
            pair.normal != DVec3::ZERO && parted.contact(pair.ids, pair.points, pair.normal).depth >= least_depth
        };
        // Where there are too many, those that face another way than all before them go first.
        for alike in [OTHER_WALL, SAME_NORMAL] {
            for pair in pairs.iter().filter(|pair| pair.is_trusted).filter(is_within) {
                if self.normals.len() < MAX_PATCHES
                    && self.normals.iter().all(|patch| patch.0.dot(pair.normal) <= alike)
                {
                    self.normals.push((parted.snapped_normal(pair), f64::MIN));
                }
            }
        }
        for pair in pairs.iter().filter(is_within) {
            let Some(patch) = self.patch_of(pair) else { continue };
            let (normal, depth) = &mut self.normals[patch];
            let contact = parted.contact(pair.ids, pair.points, *normal);
            *depth = depth.max(contact.depth);
            self.points.extend((contact.depth >= least_depth - noise).then_some((patch, contact)));
        }
        // A tilted box then has its raised corners too, before they land.
        for (patch, &(normal, depth)) in self.normals.iter().enumerate() {
            parted.for_each_overlap_corner(pairs, normal, |contact| {
                self.points.extend((least_depth..=depth + noise).contains(&contact.depth).then_some((patch, contact)));
            });
        }
    }

    pub fn manifolds(&mut self, noise: f64) -> impl Iterator<Item = Manifold> {
        if !self.points.is_sorted_by_key(|&(patch, _)| patch) {
            self.points.sort_unstable_by_key(|(patch, point)| {
                (
                    *patch,
                    point.triangle_a,
                    point.triangle_b,
                    point.point_a.to_array().map(f64::to_bits),
                    point.depth.to_bits(),
                )
            });
        }
        let normals = &self.normals;
        self.points.chunk_by(|x, y| x.0 == y.0).filter_map(move |points| {
            Manifold::spanning(normals[points[0].0].0, points.iter().map(|(_, point)| point), noise)
        })
    }
}
