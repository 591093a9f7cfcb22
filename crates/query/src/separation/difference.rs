//! The translations of B at which one pair of triangles overlaps: their Minkowski difference, as a slab on each
//! separating axis.

use super::half_spaces::HalfSpace;
use glam::DVec3;
use obbtree_geom::{Triangle, area_normal};

/// Two faces and nine pairs of edges, and one spare to fill a vector.
const AXES: usize = 12;
/// Triangles whose normals have a smaller sine are parallel, and need axes in their plane.
const PARALLEL: f64 = 1e-6;
/// As a fraction of the coordinates: each slab is wider by this, so that faces which are flush never part by rounding.
const ROUNDING: f64 = 1e-14;

#[derive(Clone, Debug)]
pub(crate) struct Difference {
    pub ids: [u32; 2],
    /// The unit normals of the two triangles by their stored winding, or zero.
    pub faces: [DVec3; 2],
    /// By coordinate and axis. They have unit length, or none.
    axes: [[f64; AXES]; 3],
    low: [f64; AXES],
    high: [f64; AXES],
}

impl Difference {
    pub fn new(ids: [u32; 2], a: &Triangle, b: &Triangle) -> Self {
        let edges = |&[p, q, r]: &Triangle| [q - p, r - q, p - r];
        let (faces, of_a, of_b) = ([a, b].map(|own| area_normal(own).normalize_or_zero()), edges(a), edges(b));
        let mut directions = [DVec3::ZERO; AXES];
        directions[..2].copy_from_slice(&faces);
        let is_parallel =
            faces[0].dot(faces[1]) != 0.0 && faces[0].cross(faces[1]).length_squared() < PARALLEL * PARALLEL;
        for (at, direction) in directions[2..11].iter_mut().enumerate() {
            *direction = match (is_parallel, at / 3) {
                (false, i) => of_a[i].cross(of_b[at % 3]),
                (true, 0) => faces[0].cross(of_a[at % 3]),
                (true, 1) => faces[0].cross(of_b[at % 3]),
                (true, _) => DVec3::ZERO,
            };
        }
        let rounding = ROUNDING
            * (a[0].abs() + b[0].abs() + of_a[0].abs() + of_a[1].abs() + of_b[0].abs() + of_b[1].abs()).element_sum();
        let (own, other) = ([of_a[0], -of_a[2]], b.map(|corner| corner - a[0]));
        let [x, y, z] = [0, 1, 2].map(|coordinate| directions.map(|direction| direction[coordinate]));
        let mut found = Self { ids, faces, axes: [x, y, z], low: [0.0; AXES], high: [0.0; AXES] };
        for at in 0..AXES {
            let scale = 1.0 / (x[at] * x[at] + y[at] * y[at] + z[at] * z[at] + f64::MIN_POSITIVE).sqrt();
            let (x, y, z) = (x[at] * scale, y[at] * scale, z[at] * scale);
            let height = |point: DVec3| x * point.x + y * point.y + z * point.z;
            let (p, q, r, s, t) =
                (height(own[0]), height(own[1]), height(other[0]), height(other[1]), height(other[2]));
            (found.axes[0][at], found.axes[1][at], found.axes[2][at]) = (x, y, z);
            found.low[at] = lesser(lesser(p, q), 0.0) - greater(greater(r, s), t) - rounding;
            found.high[at] = greater(greater(p, q), 0.0) - lesser(lesser(r, s), t) + rounding;
        }
        found
    }

    #[inline]
    fn axis(&self, at: usize) -> DVec3 {
        DVec3::new(self.axes[0][at], self.axes[1][at], self.axes[2][at])
    }

    /// For each axis, the lengths along a direction at which B enters and leaves its slab.
    #[inline]
    fn crossings(&self, direction: DVec3) -> [[f64; AXES]; 2] {
        let (mut enters, mut exits, [x, y, z]) = ([0.0; AXES], [0.0; AXES], &self.axes);
        for at in 0..AXES {
            let inverse = 1.0 / (x[at] * direction.x + y[at] * direction.y + z[at] * direction.z);
            let (first, last) = (self.low[at] * inverse, self.high[at] * inverse);
            (enters[at], exits[at]) = (lesser(first, last), greater(first, last));
        }
        [enters, exits]
    }

    /// The lengths along a unit direction between which the triangles overlap. They never do if the first is greater.
    #[inline]
    pub fn interval(&self, direction: DVec3) -> [f64; 2] {
        let [enters, exits] = self.crossings(direction);
        [
            enters.into_iter().fold(f64::MIN, |most, own| greater(own, most)),
            exits.into_iter().fold(f64::INFINITY, |least, own| lesser(own, least)),
        ]
    }

    /// The facet through which B leaves along a direction.
    pub fn exit_facet(&self, direction: DVec3) -> HalfSpace {
        let [_, exits] = self.crossings(direction);
        let at = (1..AXES).fold(0, |first, at| if exits[at] < exits[first] { at } else { first });
        match self.axis(at).dot(direction) >= 0.0 {
            true => HalfSpace { normal: self.axis(at), depth: self.high[at] },
            false => HalfSpace { normal: -self.axis(at), depth: -self.low[at] },
        }
    }

    /// The axes across an edge of each triangle, in both senses.
    pub fn edge_axes(&self) -> impl Iterator<Item = DVec3> {
        (2..AXES).flat_map(|at| [self.axis(at), -self.axis(at)])
    }
}

/// Unlike `f64::min` and `f64::max`, these are one instruction each. They give `y` if `x` is NaN.
#[inline(always)]
fn lesser(x: f64, y: f64) -> f64 {
    if x < y { x } else { y }
}

#[inline(always)]
fn greater(x: f64, y: f64) -> f64 {
    if x > y { x } else { y }
}
