//! Two triangles in A's frame, and their overlap as seen along a normal.

use super::Contact;
use glam::DVec3;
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

    /// One side's normal, as it would point from A to B.
    pub fn onward(&self, side: usize) -> DVec3 {
        if side == 0 { self.normals[0] } else { -self.normals[1] }
    }

    /// For each side, the cosine by which it faces the other along `normal`.
    pub fn facing(&self, normal: DVec3) -> [f64; 2] {
        [self.onward(0).dot(normal), self.onward(1).dot(normal)]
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
        let (mut polygon, mut count) = ([DVec3::ZERO; 8], 3);
        polygon[..3].copy_from_slice(&self.corners[1 - flat]);
        for edge in 0..3 {
            let (from, across) = (face[edge], inward.cross(face[(edge + 1) % 3] - face[edge]));
            let (uncut, uncut_count) = (polygon, std::mem::take(&mut count));
            let Some(&(mut last)) = uncut[..uncut_count].last() else { return };
            let mut last_height = across.dot(last - from);
            for &next in &uncut[..uncut_count] {
                let height = across.dot(next - from);
                if (height < 0.0) != (last_height < 0.0) && count < 8 {
                    polygon[count] = last.lerp(next, last_height / (last_height - height));
                    count += 1;
                }
                if height >= 0.0 && count < 8 {
                    polygon[count] = next;
                    count += 1;
                }
                (last, last_height) = (next, height);
            }
        }
        for &point in &polygon[..count] {
            let depth = face_normal.dot(face[0] - point) / facing[flat];
            let on_face = point + inward * depth;
            add(self.contact(if flat == 0 { [on_face, point] } else { [point, on_face] }, depth));
        }
    }
}
