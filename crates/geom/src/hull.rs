//! Convex hulls by QuickHull, on exact predicates.

use crate::predicates::{has_no_area, orient2d, orient3d, seen_along};
use crate::{Error, area_normal, check};
use glam::{DVec2, DVec3, Vec3};
use std::collections::BTreeMap;

/// The triangles of the convex hull, as indices into `points`, wound outward.
///
/// Points in one plane give their polygon once from each side. Points on one line give one triangle without
/// area, which reaches from end to end.
pub fn convex_hull<V: Copy + Into<Vec3>>(points: &[V]) -> Result<Vec<[u32; 3]>, Error> {
    let points: Vec<DVec3> = check::vertices(points)?.iter().map(|point| point.as_dvec3() + 0.0).collect();
    let (all, at) = (0..points.len() as u32, |index: u32| points[index as usize]);
    let by_coordinates = |i: &u32, j: &u32| in_order(at(*i), at(*j));
    let (a, b) = all.clone().min_by(by_coordinates).zip(all.clone().max_by(by_coordinates)).ok_or(Error::NoPoints)?;
    // The farthest in floating point is tried first, and then all the others.
    let pick = |score: &dyn Fn(DVec3) -> f64, is_fit: &dyn Fn(DVec3) -> bool| {
        let best = all.clone().max_by(|&i, &j| score(at(i)).total_cmp(&score(at(j))));
        best.into_iter().chain(all.clone()).find(|&index| is_fit(at(index)))
    };
    let breadth = |p: DVec3| area_normal(&[at(a), at(b), p]).length_squared();
    let Some(c) = pick(&breadth, &|p| !has_no_area(&[at(a), at(b), p])) else { return Ok(vec![[a, b, b]]) };
    let (normal, side) = (area_normal(&[a, b, c].map(at)), |p: DVec3| orient3d(at(a), at(b), at(c), p));
    let Some(d) = pick(&|p| normal.dot(p - at(a)).abs(), &|p| side(p) != 0) else {
        return Ok(flat_hull(&points, [a, b, c].map(at)));
    };
    Ok(Hull::of_tetrahedron(&points, if side(at(d)) < 0 { [a, b, c, d] } else { [a, c, b, d] }).finish())
}

fn in_order(p: DVec3, q: DVec3) -> std::cmp::Ordering {
    p.x.total_cmp(&q.x).then(p.y.total_cmp(&q.y)).then(p.z.total_cmp(&q.z))
}

/// The polygon from both sides, seen along an axis that does not flatten its plane.
fn flat_hull(points: &[DVec3], [a, b, c]: [DVec3; 3]) -> Vec<[u32; 3]> {
    let is_seen = |&axis: &usize| orient2d(seen_along(axis, a), seen_along(axis, b), seen_along(axis, c)) != 0;
    let axis = (0..3).find(is_seen).unwrap_or(0);
    let rim = convex_rim(&points.iter().map(|&point| seen_along(axis, point)).collect::<Vec<_>>());
    rim[1..].windows(2).flat_map(|edge| [[rim[0], edge[0], edge[1]], [rim[0], edge[1], edge[0]]]).collect()
}

/// The corners of the hull in the plane, counter-clockwise, by Andrew's monotone chain. One point alone gives none.
pub fn convex_rim(points: &[DVec2]) -> Vec<u32> {
    let at = |index: u32| points[index as usize] + 0.0;
    let mut order: Vec<u32> = (0..points.len() as u32).collect();
    order.sort_unstable_by(|&i, &j| at(i).x.total_cmp(&at(j).x).then(at(i).y.total_cmp(&at(j).y)).then(i.cmp(&j)));
    let mut rim: Vec<u32> = Vec::new();
    for _ in 0..2 {
        let start = rim.len();
        for &next in &order {
            while matches!(rim[start..], [.., p, q] if orient2d(at(p), at(q), at(next)) <= 0) {
                rim.pop();
            }
            rim.push(next);
        }
        rim.pop();
        order.reverse();
    }
    rim
}

struct Face {
    corners: [u32; 3],
    /// The face across the edge that leaves each corner.
    neighbours: [usize; 3],
    /// Points strictly in front of it, each of which belongs to one face.
    outside: Vec<u32>,
    is_alive: bool,
}

struct Hull<'p> {
    points: &'p [DVec3],
    faces: Vec<Face>,
}

impl<'p> Hull<'p> {
    /// `d` is behind `a b c`.
    fn of_tetrahedron(points: &'p [DVec3], [a, b, c, d]: [u32; 4]) -> Self {
        let faces = [([a, b, c], [1, 2, 3]), ([b, a, d], [0, 3, 2]), ([c, b, d], [0, 1, 3]), ([a, c, d], [0, 2, 1])];
        let faces =
            faces.map(|(corners, neighbours)| Face { corners, neighbours, outside: Vec::new(), is_alive: true });
        let mut hull = Self { points, faces: faces.into() };
        hull.share_out(0..points.len() as u32, 0);
        hull
    }

    fn sees(&self, point: u32, face: usize) -> bool {
        let [a, b, c] = self.faces[face].corners.map(|index| self.points[index as usize]);
        orient3d(a, b, c, self.points[point as usize]) > 0
    }

    fn share_out(&mut self, points: impl IntoIterator<Item = u32>, first_face: usize) {
        for point in points {
            if let Some(face) = (first_face..self.faces.len()).find(|&face| self.sees(point, face)) {
                self.faces[face].outside.push(point);
            }
        }
    }

    fn finish(mut self) -> Vec<[u32; 3]> {
        let mut next = 0;
        while let Some(face) = self.faces.get(next) {
            let corners = face.corners.map(|index| self.points[index as usize]);
            let (normal, points) = (area_normal(&corners), self.points);
            let height = |index: &&u32| normal.dot(points[**index as usize] - corners[0]);
            if let Some(&apex) = face.outside.iter().max_by(|i, j| height(i).total_cmp(&height(j))) {
                self.add(apex, next);
            }
            next += 1;
        }
        self.faces.iter().filter(|face| face.is_alive).map(|face| face.corners).collect()
    }

    /// Replaces the faces that `apex` sees, of which `seen` is one, with a cone from their rim.
    fn add(&mut self, apex: u32, seen: usize) {
        let (first_new, mut open, mut orphans) = (self.faces.len(), vec![seen], Vec::new());
        let mut new_face_from = BTreeMap::new();
        self.faces[seen].is_alive = false;
        while let Some(face) = open.pop() {
            orphans.extend(std::mem::take(&mut self.faces[face].outside));
            let Face { corners, neighbours, .. } = self.faces[face];
            for (edge, across) in neighbours.into_iter().enumerate() {
                if !self.faces[across].is_alive {
                    continue;
                }
                if self.sees(apex, across) {
                    self.faces[across].is_alive = false;
                    open.push(across);
                    continue;
                }
                let (from, to, new) = (corners[edge], corners[(edge + 1) % 3], self.faces.len());
                let back = self.faces[across].corners.iter().position(|&corner| corner == to).unwrap_or(0);
                self.faces[across].neighbours[back] = new;
                self.faces.push(Face {
                    corners: [from, to, apex],
                    neighbours: [across; 3],
                    outside: Vec::new(),
                    is_alive: true,
                });
                new_face_from.insert(from, new);
            }
        }
        for new in first_new..self.faces.len() {
            // The rim is one closed loop, since the predicates are exact.
            let next = new_face_from[&self.faces[new].corners[1]];
            (self.faces[new].neighbours[1], self.faces[next].neighbours[2]) = (next, new);
        }
        self.share_out(orphans, first_new);
    }
}
