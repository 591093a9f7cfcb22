//! The two meshes of a query, and the exact questions that are asked of them.

use super::samples::Samples;
use super::tuning::{CLEARANCES, CLEARLY_SMALLER, LEAST_SIZE, LIKE_RADII, NOISE, SKIN, THICKNESSES};
use crate::contacts::manifold::Contact;
use crate::distance::improve;
use crate::mesh::Mesh;
use crate::separation::Scale;
use crate::solid::Survey;
use crate::{Distance, DistanceOptions, collide};
use glam::DVec3;
use obbtree_geom::{Xform, area_normal};

/// A contact that has not joined a manifold yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    /// From A to B.
    pub normal: DVec3,
    pub on_b: DVec3,
    /// Negative across a gap.
    pub depth: f64,
    pub triangles: [u32; 2],
    /// Whether its normal is as good as it gets.
    pub is_refined: bool,
}

impl Candidate {
    pub fn of(normal: DVec3, point: &Contact) -> Self {
        let triangles = [point.triangle_a, point.triangle_b];
        Self { normal, on_b: point.point_b, depth: point.depth, triangles, is_refined: false }
    }

    pub fn on_a(&self) -> DVec3 {
        self.on_b + self.normal * self.depth
    }

    pub fn to_contact(self) -> Contact {
        let [triangle_a, triangle_b] = self.triangles;
        Contact { point_a: self.on_a(), point_b: self.on_b, depth: self.depth, triangle_a, triangle_b }
    }
}

/// B is the smaller body, and a shift is a translation of it.
#[derive(Clone, Copy)]
pub(super) struct Pair<'p> {
    pub a: Mesh<'p>,
    pub b: Mesh<'p>,
    /// Whether B is the query's first mesh, which is the one at the identity.
    pub is_swapped: bool,
    /// The centre and radius of a ball around B.
    pub center: DVec3,
    pub radius: f64,
    /// What the lengths of `tuning` are shares of.
    pub size: f64,
    skin: f64,
    pub scale: Scale,
    /// 1 if B belongs on the outside of A's triangles, and -1 if A is a room or is met from behind.
    pub side: f64,
    pub samples: &'p Samples,
    /// Whether B has material under its samples, as a sheet or a cloud has not.
    pub is_thick: bool,
    signs: [&'p [i8]; 2],
}

impl<'p> Pair<'p> {
    /// The first mesh must be at the identity.
    pub fn new([first, second]: [Mesh<'p>; 2]) -> Self {
        let balls = [first.ball(), second.ball()];
        let ratio = balls[0].1 / balls[1].1;
        let area = |mesh: &Mesh<'_>| mesh.survey().area * mesh.pose.max_scale().powi(2);
        let ratio = if (1.0 / LIKE_RADII..LIKE_RADII).contains(&ratio) { area(&first) / area(&second) } else { ratio };
        let (scale, is_swapped) = (Scale::of_balls(balls[0], balls[1]), ratio < CLEARLY_SMALLER);
        let (a, b, (center, radius)) = if is_swapped { (second, first, balls[0]) } else { (first, second, balls[1]) };
        let (samples, radius) = (Samples::of(&b), radius.max(scale.size));
        let thickness = |mesh: &Mesh<'_>| {
            let Survey { condition, thickness, .. } = mesh.survey();
            (mesh.has_inside() || condition.has_inside && condition.is_closed)
                .then(|| thickness * mesh.pose.max_scale())
        };
        let size_by = |mesh: &Mesh<'_>| {
            thickness(mesh).map_or(radius, |thickness| (THICKNESSES * thickness).min(radius).max(LEAST_SIZE * radius))
        };
        let (size, is_thick) = (size_by(&b), thickness(&b).is_some());
        let skin = SKIN * size.min(size_by(&a));
        let signs = [a, b].map(|mesh| &mesh.survey().interior.signs[..]);
        Self { a, b, is_swapped, center, radius, size, skin, scale, side: 1.0, samples, is_thick, signs }
    }

    /// A share of the size, or more if rounding would swamp that.
    pub fn length(&self, share: f64) -> f64 {
        self.scale.clearance(share * self.size / self.scale.size)
    }

    /// The gap to leave when B is moved out of this depth. Contacts are measured across it, so it is no wider.
    pub fn clearance(&self, depth: f64) -> f64 {
        depth.clamp(self.length(CLEARANCES[1]), self.length(CLEARANCES[0]))
    }

    pub fn noise(&self) -> f64 {
        self.length(NOISE)
    }

    pub fn skin(&self) -> f64 {
        self.skin
    }

    /// The unit normal of a triangle of A toward where B belongs. It is zero for one that bounds nothing.
    pub fn front_of_a(&self, triangle: u32) -> DVec3 {
        front(&self.a, triangle, self.signs[0]) * self.side
    }

    pub fn front_of_b(&self, triangle: u32) -> DVec3 {
        front(&self.b, triangle, self.signs[1])
    }

    /// The pose of the query's second mesh at a shift.
    pub fn xform(&self, shift: DVec3) -> Xform {
        if self.is_swapped { self.a.pose.shifted(-shift) } else { self.b.pose.shifted(shift) }
    }

    /// The trees in the order of the query.
    pub fn trees(&self) -> [&'p obbtree_bvh::ObbTree; 2] {
        if self.is_swapped { [self.b.tree, self.a.tree] } else { [self.a.tree, self.b.tree] }
    }

    pub fn is_free(&self, shift: DVec3) -> bool {
        let [first, second] = self.trees();
        !collide(first, second, &self.xform(shift)) && self.nested_point(shift).is_none()
    }

    pub fn nested_point(&self, shift: DVec3) -> Option<DVec3> {
        self.a.nested_point(&self.b.at(&self.b.pose.shifted(shift)))
    }

    /// The nearest points of the surfaces at a shift, if they are within `limit`. B's is where it is without the shift.
    pub fn gap(&self, shift: DVec3, limit: f64) -> Option<Distance> {
        let ([first, second], options) = (self.trees(), DistanceOptions::default().with_limit(limit));
        let gap = improve(first, second, &self.xform(shift), options, Distance::UNKNOWN);
        (gap.distance <= limit).then(|| self.unshifted(gap, shift))
    }

    /// The same for two triangles alone.
    pub fn gap_of(&self, [a, b]: [u32; 2], shift: DVec3) -> Distance {
        let ([first, second], [i, j]) = (self.trees(), if self.is_swapped { [b, a] } else { [a, b] });
        self.unshifted(Distance::of_pair(first, second, &self.xform(shift), i, j), shift)
    }

    fn unshifted(&self, gap: Distance, shift: DVec3) -> Distance {
        match self.is_swapped {
            true => Distance { point_b: gap.point_b + shift, ..gap }.swapped(),
            false => Distance { point_b: gap.point_b - shift, ..gap },
        }
    }

    /// The contact that a gap at a shift stands for, unless it is too narrow to give a normal.
    pub fn across(&self, gap: &Distance, shift: DVec3) -> Option<Candidate> {
        let triangles = [gap.triangle_a, gap.triangle_b];
        let normal = (gap.distance > self.noise()).then(|| (gap.point_b + shift - gap.point_a).normalize())?;
        let depth = normal.dot(gap.point_a - gap.point_b);
        Some(Candidate { normal, on_b: gap.point_b, depth, triangles, is_refined: true })
    }
}

fn front(mesh: &Mesh<'_>, triangle: u32, signs: &[i8]) -> DVec3 {
    let sign = f64::from(signs[triangle as usize]) * mesh.pose.matrix().determinant().signum();
    area_normal(&mesh.corners(triangle)).normalize_or_zero() * sign
}
