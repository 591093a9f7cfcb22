//! What state a mesh is in, and the inside that follows from it.

use super::caps::Caps;
use super::interior::{Interior, Rule};
use super::orient::{self, extreme_vertices};
use super::outward::sides_of;
use glam::DVec3;
use obbtree_bvh::ObbTree;
use obbtree_geom::area_normal;
use obbtree_geom::topology::{Shells, Topology, Weld};

/// Just off a flat sheet the winding number's size is a half, and in the fold of a bent one up to three quarters.
const SHEET_LEVEL: f64 = 0.76;
/// So many places on an open mesh are tried for an inside.
const SHEET_SAMPLES: usize = 48;
/// As a fraction of a triangle's size: how far off it they lie.
const SAMPLE_HEIGHT: f64 = 1e-4;

/// Which way a mesh's triangles wind, as they are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Winding {
    /// Counter-clockwise as seen from outside, or from within a cavity.
    Outward,
    /// The other way throughout: a room, or a mesh that is inside out.
    Inward,
    /// Some each way, or two-sided.
    Mixed,
}

impl Winding {
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Outward => "outward",
            Self::Inward => "inward",
            Self::Mixed => "mixed",
        }
    }
}

/// The state of a mesh, from [`Solid::condition`](crate::Solid::condition).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Condition {
    /// Whether each edge, known by the positions of its ends, has an even number of triangles. This is what
    /// [`Solid::new`](crate::Solid::new) asks for.
    pub is_closed: bool,
    /// Whether it encloses any space. A sheet does not.
    pub has_inside: bool,
    /// Edges with only one face, once cracks are welded and repeats dropped. A T-junction has three.
    pub open_edges: usize,
    /// Triangles with the corners of an earlier one, in any order.
    pub repeated_faces: usize,
    /// Pieces that share no vertex.
    pub parts: usize,
    /// Which way the triangles wind.
    pub winding: Winding,
}

/// All that a solid knows of its mesh.
#[derive(Clone, Debug)]
pub(super) struct Survey {
    pub condition: Condition,
    pub interior: Interior,
    /// For each part, its outermost vertices along the axes.
    pub extremes: Vec<[u32; 6]>,
    pub odd_triangle: Option<u32>,
}

impl Survey {
    pub fn new(mesh: &ObbTree, rule: Rule) -> Self {
        let (positions, weld) = (mesh.positions(), if rule == Rule::EvenOdd { Weld::Equal } else { Weld::Cracks });
        let topology = Topology::new(&positions, mesh.triangles(), weld);
        let parts = topology.parts();
        let shells = topology.shells(&parts);
        let signs = orient::triangle_signs(mesh, &topology, &shells);
        if weld == Weld::Cracks {
            // Contacts would otherwise find these in their first query.
            mesh.sides(&|| sides_of(&shells, &signs));
            mesh.vertex_of_each_part();
        }
        let (extremes, odd_triangle) = (extremes_of_parts(mesh, &topology, &parts), topology.odd_triangle);

        let mut condition = Condition {
            is_closed: odd_triangle.is_none(),
            has_inside: shells.shells.iter().any(orient::is_body),
            open_edges: topology.open_edges(),
            repeated_faces: topology.repeated_faces(),
            parts: extremes.len(),
            winding: winding(&shells, &signs),
        };
        let (caps, welding_error) =
            (Caps::new(topology.rim(|triangle| signs[triangle].into()), &positions), topology.welding_error);
        let welded = (welding_error > 0.0).then_some(topology.corners);
        let mut interior = Interior { rule: Rule::Winding, signs, welded, welding_error, caps };
        let area = shells.shells.iter().map(|shell| shell.area).sum();
        condition.has_inside = condition.has_inside || encloses_space(mesh, &interior, area);
        interior.rule = rule;
        if rule == Rule::Winding && !condition.has_inside {
            interior = Interior { rule: Rule::Sheet, welded: None, caps: Caps::default(), ..interior };
        }
        Self { condition, interior, extremes, odd_triangle }
    }
}

fn winding(shells: &Shells, signs: &[i8]) -> Winding {
    let is_stored = |way: i8| signs.iter().zip(&shells.leans).any(|(sign, lean)| sign * lean == way);
    match (shells.has_two_sided, is_stored(1), is_stored(-1)) {
        (false, _, false) => Winding::Outward,
        (false, false, true) => Winding::Inward,
        _ => Winding::Mixed,
    }
}

fn extremes_of_parts(mesh: &ObbTree, topology: &Topology<'_>, parts: &[u32]) -> Vec<[u32; 6]> {
    let mut is_used = vec![false; parts.len()];
    topology.corners.as_flattened().iter().for_each(|&vertex| is_used[vertex as usize] = true);
    let used = || (0..parts.len()).filter(|&vertex| is_used[vertex]);
    let (mut numbers, mut count) = (vec![0; parts.len()], 0);
    for first in used().filter(|&vertex| parts[vertex] as usize == vertex) {
        (numbers[first], count) = (count, count + 1);
    }
    extreme_vertices(mesh, count, used().map(|vertex| (numbers[parts[vertex] as usize], vertex as u32)))
}

/// Whether some place just off the surface is more enclosed than a sheet could make it. They are spread by area.
fn encloses_space(mesh: &ObbTree, interior: &Interior, area: f64) -> bool {
    let spacing = area / SHEET_SAMPLES as f64;
    let mut until_next = 0.5 * spacing;
    (0..mesh.triangle_count() as u32).filter(|&triangle| interior.signs[triangle as usize] != 0).any(|triangle| {
        let corners = interior.corners(mesh, triangle);
        let normal = area_normal(&corners);
        until_next -= 0.5 * normal.length();
        until_next < 0.0 && {
            until_next = until_next.rem_euclid(spacing);
            let (middle, lift) = (corners.iter().sum::<DVec3>() / 3.0, normal * SAMPLE_HEIGHT / normal.length().sqrt());
            [middle - lift, middle + lift]
                .iter()
                .any(|&point| interior.winds_more(mesh, point, SHEET_LEVEL) == Some(true))
        }
    })
}
