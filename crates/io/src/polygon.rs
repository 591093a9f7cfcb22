//! Cuts polygons into triangles that keep their winding.

use obbtree::glam::{DVec2, DVec3, Vec3};

/// A fan from the first corner where no triangle of it turns over, and otherwise ear clipping.
pub(crate) fn triangulate(polygon: &[u32], vertices: &[[f32; 3]], triangles: &mut Vec<[u32; 3]>) {
    let fan = polygon[1..].windows(2).map(|edge| [polygon[0], edge[0], edge[1]]);
    if polygon.len() == 3 {
        return triangles.extend(fan);
    }
    let at = |index: u32| Vec3::from(vertices[index as usize]).as_dvec3();
    let area = |[a, b, c]: [u32; 3]| (at(b) - at(a)).cross(at(c) - at(a));
    let normal = fan.clone().map(area).sum::<DVec3>().normalize_or_zero();
    if fan.clone().all(|triangle| area(triangle).dot(normal) >= 0.0) {
        return triangles.extend(fan);
    }
    let (u, v) = normal.any_orthonormal_pair();
    let flat =
        |&index: &u32| DVec2::new(u.dot(at(index) - at(polygon[0])), v.dot(at(index) - at(polygon[0]))).to_array();
    let ears = earcutr::earcut(&polygon.iter().flat_map(flat).collect::<Vec<f64>>(), &[], 2).unwrap_or_default();
    if ears.is_empty() {
        return triangles.extend(fan);
    }
    // Corners in the polygon's own order wind as it does.
    triangles.extend(ears.as_chunks::<3>().0.iter().map(|ear| {
        let mut ear = *ear;
        ear.sort_unstable();
        ear.map(|corner| polygon[corner])
    }));
}
