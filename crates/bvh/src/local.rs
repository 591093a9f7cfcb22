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

    /// The frame around the vertices that triangles use, and all vertices in it. Any `precise` ones count instead.
    pub(crate) fn around(vertices: &[Vec3], precise: &[DVec3], triangles: &[[u32; 3]]) -> (Self, Vec<Vec3A>) {
        match precise {
            [] => Self::around_points(vertices.iter().map(|vertex| vertex.as_dvec3()), triangles),
            _ => Self::around_points(precise.iter().copied(), triangles),
        }
    }

    fn around_points(
        points: impl ExactSizeIterator<Item = DVec3> + Clone,
        triangles: &[[u32; 3]],
    ) -> (Self, Vec<Vec3A>) {
        let used = &used_vertices(points.len(), triangles);
        let frame = Self::of_points(points.clone().zip(used).filter(|(_, used)| **used).map(|(point, _)| point));
        (frame, points.map(|point| frame.to_local(point).into()).collect())
    }

    /// The frame around one or more points.
    pub fn of_points(points: impl Iterator<Item = DVec3> + Clone) -> Self {
        let grow = |(low, high): (DVec3, DVec3), point: DVec3| (low.min(point), high.max(point));
        let (low, high) = points.clone().fold((DVec3::MAX, DVec3::MIN), grow);
        let center = (low + high) * 0.5 + 0.0;
        let squares = points.map(|point| point.distance_squared(center));
        Self::of_ball(center, squares.fold(0.0, |a, b| if b > a { b } else { a }).sqrt() * (1.0 + 1e-15))
    }

    /// One over the unit. For a power of two that takes no division.
    #[inline(always)]
    pub fn per_unit(&self) -> f64 {
        f64::from_bits(2 * 1.0_f64.to_bits() - self.unit.to_bits())
    }

    #[inline]
    pub fn to_local(&self, point: DVec3) -> Vec3 {
        ((point - self.center) * self.per_unit()).as_vec3()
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
