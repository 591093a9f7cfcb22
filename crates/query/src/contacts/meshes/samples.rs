//! Points on a mesh, in cells, from which contacts are guessed.

use super::tuning::{CELL, LEAST_CELL, SAMPLES_PER_CELL, THICKEST_CELL};
use crate::derived::{Derived, lazily};
use crate::mesh::Mesh;
use crate::solid::Survey;
use glam::{DVec3, Vec3};
use obbtree_bvh::ObbTree;
use obbtree_geom::topology::first_at_same_place;
use obbtree_geom::{Triangle, Xform, area_normal};
use obbtree_sat::Aabb;
use std::ops::Range;

/// In the mesh's own frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub point: DVec3,
    /// Out of the mesh, or zero where it has no area.
    pub normal: Vec3,
    pub triangle: u32,
}

/// A ball of a binary tree in depth-first order. The first sample of a leaf is its middle one.
pub(super) struct Cell {
    pub center: DVec3,
    pub radius: f64,
    pub samples: Range<usize>,
    /// The next cell that is not within this one.
    pub next: usize,
}

/// A mesh's vertices, and more points on its large triangles.
pub(crate) struct Samples {
    pub(super) all: Vec<Sample>,
    pub(super) cells: Vec<Cell>,
}

impl Samples {
    #[inline]
    pub fn of<'m>(mesh: &Mesh<'m>) -> &'m Self {
        lazily(&mesh.tree.derived::<Derived>().samples, || Self::new(mesh.tree, mesh.survey()))
    }

    #[cold]
    fn new(tree: &ObbTree, survey: &Survey) -> Self {
        let (radius, signs) = (tree.ball(&Xform::IDENTITY).1, &survey.interior.signs);
        let faces = || (0..).zip(signs).map(|(triangle, &sign)| (triangle, tree.corners(triangle), f64::from(sign)));
        let cell = CELL * survey.area.sqrt();
        let cell = (THICKEST_CELL * survey.thickness)
            .max(0.5 * cell)
            .min(cell)
            .max(LEAST_CELL * radius)
            .max(f64::MIN_POSITIVE);
        let mut all = Vec::new();
        // Repeats and walls between flush parts have no sign, and are left out. Points and lines have none either.
        for (triangle, corners, sign) in faces().filter(|face| face.2 != 0.0 || area_normal(&face.1) == DVec3::ZERO) {
            let normal = area_normal(&corners).normalize_or_zero() * sign;
            for_each_point(corners, cell / SAMPLES_PER_CELL, |point, weight| {
                all.push(Sample { point, normal: (normal * weight).as_vec3(), triangle });
            });
        }
        let mut samples = Self { all: merged(all), cells: Vec::new() };
        samples.split(0..samples.all.len(), cell);
        samples
    }

    fn split(&mut self, range: Range<usize>, cell: f64) {
        let (samples, at) = (&mut self.all[range.clone()], self.cells.len());
        if samples.is_empty() {
            return;
        }
        let bounds = Aabb::around(samples.iter().map(|sample| sample.point));
        let (center, axis) = (bounds.center(), bounds.half_extents().max_position());
        let distances = || samples.iter().map(|sample| sample.point.distance_squared(center));
        let radius = distances().fold(0.0, f64::max).sqrt();
        self.cells.push(Cell { center, radius, samples: range.clone(), next: 0 });
        if radius > cell && bounds.min[axis] < center[axis] {
            samples.sort_by_key(|sample| sample.point[axis] >= center[axis]);
            let middle = range.start + samples.partition_point(|sample| sample.point[axis] < center[axis]);
            self.split(range.start..middle, cell);
            self.split(middle..range.end, cell);
        } else {
            let nearest = distances().enumerate().min_by(|x, y| x.1.total_cmp(&y.1));
            samples.swap(0, nearest.map_or(0, |own| own.0));
        }
        self.cells[at].next = self.cells.len();
    }
}

/// The corners of a triangle, and points on its edges and inside it that are about `spacing` apart. Each comes with the
/// triangle's weight in the normal there. Neighbours get the same points on the edge that they share.
fn for_each_point([p, q, r]: Triangle, spacing: f64, mut visit: impl FnMut(DVec3, f64)) {
    let between = |length: f64| {
        let steps = (length / spacing).ceil();
        (1..steps as u32).map(move |step| f64::from(step) / steps)
    };
    let turns = [[p, q, r], [q, r, p], [r, p, q]];
    for [p, q, r] in turns {
        // The chord between the two edges stands for their angle.
        visit(p, (q - p).normalize_or_zero().distance((r - p).normalize_or_zero()));
        let [from, to] = if p.to_array() < q.to_array() { [p, q] } else { [q, p] };
        between(p.distance(q)).for_each(|share| visit(from + (to - from) * share, 1.0));
    }
    let [p, q, r] = turns[DVec3::from(turns.map(|[p, q, _]| p.distance(q))).max_position()];
    for row in between(area_normal(&[p, q, r]).length() / p.distance(q)) {
        let [from, to] = [p, q].map(|end| end + (r - end) * row);
        between(from.distance(to)).for_each(|share| visit(from + (to - from) * share, 1.0));
    }
}

/// One sample for each place, with the mean of the normals there.
fn merged(mut samples: Vec<Sample>) -> Vec<Sample> {
    let firsts = first_at_same_place(&samples.iter().map(|sample| sample.point).collect::<Vec<_>>());
    for (at, &first) in firsts.iter().enumerate().filter(|&(at, &first)| first as usize != at) {
        let normal = samples[at].normal;
        samples[first as usize].normal += normal;
    }
    let kept = (0..).zip(firsts).filter(|(at, first)| at == first).map(|(at, _)| samples[at as usize]);
    kept.map(|sample| Sample { normal: sample.normal.normalize_or_zero(), ..sample }).collect()
}
