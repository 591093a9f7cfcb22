//! The frame in which a tree stores its boxes.

use glam::{DVec3, Vec3, Vec3A};

/// A point `p` is stored as `(p - center) / unit`, so that precision depends on neither position nor scale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LocalFrame {
    pub center: DVec3,
    /// A power of two, and at least the radius.
    pub unit: f64,
    /// No vertex is farther from the centre.
    pub radius: f64,
}

impl LocalFrame {
    /// The frame of a ball.
    #[inline]
    pub fn of_ball(center: DVec3, radius: f64) -> Self {
        let radius = radius.max(1e-45);
        Self { center, unit: 2.0 * obbtree_geom::power_of_two_below(radius), radius }
    }

    /// The frame around the vertices that triangles use, and all vertices in it.
    pub(crate) fn around(vertices: &[Vec3], triangles: &[[u32; 3]]) -> (Self, Vec<Vec3A>) {
        let used = &used_vertices(vertices.len(), triangles);
        let used = || vertices.iter().zip(used).filter(|(_, used)| **used).map(|(&vertex, _)| vertex);
        let grow = |(low, high): (Vec3A, Vec3A), vertex: Vec3| (low.min(vertex.into()), high.max(vertex.into()));
        let (low, high) = used().fold((Vec3A::MAX, Vec3A::MIN), grow);
        let center = (low.as_dvec3() + high.as_dvec3()) * 0.5;
        let squares = used().map(|vertex| vertex.as_dvec3().distance_squared(center));
        let frame = Self::of_ball(center, squares.fold(0.0, |a, b| if b > a { b } else { a }).sqrt() * (1.0 + 1e-15));
        (frame, vertices.iter().map(|vertex| frame.to_local(vertex.as_dvec3()).into()).collect())
    }

    #[inline]
    pub fn to_local(&self, point: DVec3) -> Vec3 {
        ((point - self.center) * (1.0 / self.unit)).as_vec3()
    }
}

/// Which vertices belong to a triangle.
fn used_vertices(vertex_count: usize, triangles: &[[u32; 3]]) -> Vec<bool> {
    let mut used = vec![false; vertex_count];
    triangles.as_flattened().iter().for_each(|&index| used[index as usize] = true);
    used
}

#[inline(always)]
pub(crate) fn corners_in(vertices: &[Vec3A], [a, b, c]: [u32; 3]) -> [Vec3A; 3] {
    [vertices[a as usize], vertices[b as usize], vertices[c as usize]]
}
