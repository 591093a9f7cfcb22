//! Convex hulls by QuickHull, on exact predicates.

use crate::error_bounds::ORIENTATION_ERROR;
use crate::predicates::{has_no_area, orient2d, orient3d, seen_along};
use crate::{Error, area_normal, check};
use glam::{DVec2, DVec3, Vec3};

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
    // Those that are surely inside the quadrilateral of four extremes need no sorting.
    let Some(&first) = points.first() else { return Vec::new() };
    let [mut a, mut b, mut c, mut d] = [first; 4];
    for &own in points {
        (a, c) = (if own.x > a.x { own } else { a }, if own.x < c.x { own } else { c });
        (b, d) = (if own.y > b.y { own } else { b }, if own.y < d.y { own } else { d });
    }
    let error = (a.x - c.x) * (b.y - d.y) * ORIENTATION_ERROR + f64::MIN_POSITIVE;
    let is_inside = |point: DVec2| {
        let side = |from: DVec2, to: DVec2| (to - from).perp_dot(point - from) > error;
        side(a, b) & side(b, c) & side(c, d) & side(d, a)
    };
    let mut order: Vec<u32> = (0..points.len() as u32).filter(|&index| !is_inside(at(index))).collect();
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

const NO_POINT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Face {
    corners: [u32; 3],
    /// The face across the edge that leaves each corner.
    neighbours: [u32; 3],
    /// The first corner, and twice the vector area.
    origin: DVec3,
    normal: DVec3,
    /// The first of a list of points strictly in front of it, which is the highest, and that one's height.
    outside: u32,
    top: f64,
    is_alive: bool,
}

struct Hull<'p> {
    points: &'p [DVec3],
    /// A height beyond this has the right sign.
    error: f64,
    faces: Vec<Face>,
    /// For each point, the next in the list of its face.
    next: Vec<u32>,
    /// For each corner of the last horizon, the new face whose edge leaves it.
    new_face_from: Vec<u32>,
    open: Vec<u32>,
    orphans: Vec<u32>,
}

impl<'p> Hull<'p> {
    /// `d` is behind `a b c`.
    fn of_tetrahedron(points: &'p [DVec3], [a, b, c, d]: [u32; 4]) -> Self {
        let (low, high) =
            points.iter().fold((DVec3::MAX, DVec3::MIN), |(low, high), &own| (low.min(own), high.max(own)));
        let mut hull = Self {
            points,
            error: (high - low).element_product() * ORIENTATION_ERROR + f64::MIN_POSITIVE,
            faces: Vec::new(),
            next: vec![NO_POINT; points.len()],
            new_face_from: vec![0; points.len()],
            open: Vec::new(),
            orphans: (0..points.len() as u32).collect(),
        };
        let faces = [([a, b, c], [1, 2, 3]), ([b, a, d], [0, 3, 2]), ([c, b, d], [0, 1, 3]), ([a, c, d], [0, 2, 1])];
        faces.into_iter().for_each(|(corners, neighbours)| hull.add_face(corners, neighbours));
        hull.share_out(0);
        hull
    }

    fn add_face(&mut self, corners: [u32; 3], neighbours: [u32; 3]) {
        let triangle = corners.map(|index| self.points[index as usize]);
        let (origin, normal) = (triangle[0], area_normal(&triangle));
        self.faces.push(Face { corners, neighbours, origin, normal, outside: NO_POINT, top: f64::MIN, is_alive: true });
    }

    /// The point's height, if it is strictly in front of the face.
    #[inline]
    fn height_over(&self, face: &Face, point: u32) -> Option<f64> {
        let point = self.points[point as usize];
        let height = face.normal.dot(point - face.origin);
        let is_exactly_over = || {
            let [a, b, c] = face.corners.map(|index| self.points[index as usize]);
            orient3d(a, b, c, point) > 0
        };
        (height > -self.error && (height > self.error || is_exactly_over())).then_some(height)
    }

    /// Gives each orphan to the first face from `first_face` on that sees it, if any does.
    fn share_out(&mut self, first_face: usize) {
        while let Some(point) = self.orphans.pop() {
            let seeing = |(at, face): (usize, &Face)| Some((first_face + at, self.height_over(face, point)?));
            let Some((at, height)) = self.faces[first_face..].iter().enumerate().find_map(seeing) else { continue };
            let face = &mut self.faces[at];
            self.next[point as usize] = if height >= face.top {
                face.top = height;
                std::mem::replace(&mut face.outside, point)
            } else {
                std::mem::replace(&mut self.next[face.outside as usize], point)
            };
        }
    }

    fn finish(mut self) -> Vec<[u32; 3]> {
        let mut at = 0;
        while let Some(face) = self.faces.get(at) {
            if face.is_alive && face.outside != NO_POINT {
                self.add(face.outside, at);
            }
            at += 1;
        }
        self.faces.iter().filter(|face| face.is_alive).map(|face| face.corners).collect()
    }

    /// Replaces the faces that `apex` sees, of which `seen` is one, with a cone from their horizon.
    fn add(&mut self, apex: u32, seen: usize) {
        let first_new = self.faces.len();
        self.faces[seen].is_alive = false;
        self.open.push(seen as u32);
        while let Some(face) = self.open.pop() {
            let Face { corners, neighbours, mut outside, .. } = self.faces[face as usize];
            while outside != NO_POINT {
                self.orphans.extend((outside != apex).then_some(outside));
                outside = self.next[outside as usize];
            }
            for (edge, across) in neighbours.into_iter().enumerate() {
                let other = &self.faces[across as usize];
                if !other.is_alive {
                    continue;
                }
                if self.height_over(other, apex).is_some() {
                    self.faces[across as usize].is_alive = false;
                    self.open.push(across);
                    continue;
                }
                let (from, to, new) = (corners[edge], corners[(edge + 1) % 3], self.faces.len() as u32);
                let back = other.corners.iter().position(|&corner| corner == to).unwrap_or(0);
                self.faces[across as usize].neighbours[back] = new;
                self.add_face([from, to, apex], [across; 3]);
                self.new_face_from[from as usize] = new;
            }
        }
        for new in first_new..self.faces.len() {
            // The horizon is one closed loop, since the predicates are exact.
            let next = self.new_face_from[self.faces[new].corners[1] as usize];
            (self.faces[new].neighbours[1], self.faces[next as usize].neighbours[2]) = (next, new as u32);
        }
        self.share_out(first_new);
    }
}
