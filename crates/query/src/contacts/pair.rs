//! Two triangles in A's frame, and their overlap as seen along a normal.

use super::Contact;
use glam::{DVec2, DVec3};
use obbtree_geom::{Triangle, area_normal};

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub ids: [u32; 2],
    pub corners: [Triangle; 2],
    /// Outward and of unit length, or zero without area.
    pub normals: [DVec3; 2],
}

impl Pair {
    pub fn new(ids: [u32; 2], corners: [Triangle; 2]) -> Self {
        Self {
            ids,
            corners,
            normals: [area_normal(&corners[0]).normalize_or_zero(), area_normal(&corners[1]).normalize_or_zero()],
        }
    }

    pub fn has_area(&self) -> bool {
        !self.normals.contains(&DVec3::ZERO)
    }

    /// One side's normal, as it would point from A to B.
    pub fn onward(&self, side: usize) -> DVec3 {
        if side == 0 { self.normals[0] } else { -self.normals[1] }
    }

    /// For each side, the cosine by which it faces the other along `normal`.
    pub fn facing(&self, normal: DVec3) -> [f64; 2] {
        [self.onward(0).dot(normal), self.onward(1).dot(normal)]
    }

    /// Whether one front looks at the other along `normal`, and neither looks away.
    pub fn faces(&self, normal: DVec3) -> bool {
        let [a, b] = self.facing(normal);
        a.min(b) > -1e-6 && a.max(b) > 1e-6
    }

    pub fn contact(&self, [point_a, point_b]: [DVec3; 2], depth: f64) -> Contact {
        Contact { point_a, point_b, depth, triangle_a: self.ids[0], triangle_b: self.ids[1] }
    }

    /// Hands over the corners of the overlap. The steeper triangle is cut to the prism over the flatter.
    pub fn clip(&self, normal: DVec3, mut add: impl FnMut(Contact)) {
        let facing = self.facing(normal);
        let flat = usize::from(facing[1] > facing[0]);
        let (face, face_normal) = (&self.corners[flat], self.normals[flat]);
        let inward = if flat == 0 { normal } else { -normal };
        let steep = &self.corners[1 - flat];
        let walls = [inward.cross(face[1] - face[0]), inward.cross(face[2] - face[1]), inward.cross(face[0] - face[2])];
        // A point is known by its heights over the three walls, and by its weights of the steep triangle's edges.
        let corner = |at: usize, weights: DVec2| {
            let height = |wall: usize| walls[wall].dot(steep[at] - face[wall]);
            (DVec3::new(height(0), height(1), height(2)), weights)
        };
        let corners = [corner(0, DVec2::ZERO), corner(1, DVec2::X), corner(2, DVec2::Y)];
        if corners[0].0.max(corners[1].0).max(corners[2].0).min_element() < 0.0 {
            return;
        }
        let (mut buffers, mut count) = ([[corners[0]; 8]; 2], 3);
        let [mut polygon, mut uncut] = buffers.each_mut();
        polygon[..3].copy_from_slice(&corners);
        for wall in 0..3 {
            std::mem::swap(&mut polygon, &mut uncut);
            let uncut = &uncut[..std::mem::take(&mut count)];
            let Some(&(mut last)) = uncut.last() else { return };
            for &next in uncut {
                if (next.0[wall] < 0.0) != (last.0[wall] < 0.0) && count < 8 {
                    let share = last.0[wall] / (last.0[wall] - next.0[wall]);
                    polygon[count] = (last.0.lerp(next.0, share), last.1.lerp(next.1, share));
                    count += 1;
                }
                if next.0[wall] >= 0.0 && count < 8 {
                    polygon[count] = next;
                    count += 1;
                }
                last = next;
            }
        }
        for (_, weights) in &polygon[..count] {
            let point = steep[0] + (steep[1] - steep[0]) * weights.x + (steep[2] - steep[0]) * weights.y;
            let depth = face_normal.dot(face[0] - point) / facing[flat];
            let on_face = point + inward * depth;
            add(self.contact(if flat == 0 { [on_face, point] } else { [point, on_face] }, depth));
        }
    }
}
