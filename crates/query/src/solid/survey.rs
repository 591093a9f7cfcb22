//! All that a solid knows of its mesh.

use super::caps::Caps;
use super::condition::{Condition, Winding};
use super::holes::Sealed;
use super::interior::{Interior, Rule};
use super::orient::{self, Orientation};
use crate::derived::{Derived, lazily};
use obbtree_bvh::ObbTree;
use obbtree_geom::area_normal;
use obbtree_geom::topology::{Shells, Topology, Weld};
use obbtree_sat::{Aabb, Obb};
use std::sync::{Arc, OnceLock};

/// Just off a flat sheet the winding number's size is a half, and in the fold of a bent one up to three quarters.
const SHEET_LEVEL: f64 = 0.76;
/// So many places on an open mesh are tried for an inside.
const SHEET_SAMPLES: usize = 48;

#[derive(Debug)]
pub(crate) struct Survey {
    pub condition: Condition,
    pub interior: Interior,
    pub bounds: Obb,
    pub area: f64,
    /// Parts that are flush may share their vertices, and still be shells of their own.
    pub shells: usize,
    /// Twice the volume over the area, which is the thickness of a plate.
    pub thickness: f64,
    /// A triangle on the rim of a hole.
    pub odd_triangle: Option<u32>,
    pub(super) faces_inward: bool,
    pub(super) is_solid: OnceLock<bool>,
    pub(super) sealed: OnceLock<Option<Box<Sealed>>>,
}

impl Survey {
    /// That by winding numbers, which is kept with the tree.
    #[inline]
    pub fn of(mesh: &ObbTree) -> &Arc<Self> {
        lazily(&mesh.derived::<Derived>().survey, || Arc::new(Self::new(mesh, Rule::Winding)))
    }

    /// That within its triangles, of which none may be repeated.
    pub fn volume(&self) -> f64 {
        0.5 * self.thickness * self.area
    }

    #[cold]
    pub(super) fn new(mesh: &ObbTree, rule: Rule) -> Self {
        let weld = if rule == Rule::EvenOdd { Weld::Equal } else { Weld::Cracks };
        let positions = mesh.positions();
        let topology = Topology::new(&positions, mesh.triangles(), weld);
        let parts = topology.parts();
        let shells = topology.shells(&parts);
        let Orientation { signs, faces_inward } = orient::orientation(mesh, &topology, &shells);
        let odd_triangle = topology.odd_triangle;
        let mut condition = Condition {
            is_closed: odd_triangle.is_none(),
            has_inside: shells.shells.iter().any(orient::is_body),
            open_edges: topology.open_edges(),
            repeated_faces: topology.repeated_faces(),
            parts: count_parts(&topology, &parts),
            winding: winding(&shells, &signs),
        };
        let caps = Caps::new(topology.rim(|triangle| signs[triangle].into()), &positions);
        let welding_error = topology.welding_error;
        let welded = (welding_error > 0.0).then_some(topology.corners);
        let mut interior = Interior {
            rule: Rule::Winding,
            signs,
            welded,
            welding_error,
            caps,
            extent: Aabb::around(positions.iter().copied()),
        };
        let area = shells.shells.iter().map(|shell| shell.area).sum();
        condition.has_inside = condition.has_inside || encloses_space(mesh, &interior, area);
        interior.rule = rule;
        if rule == Rule::Winding && !condition.has_inside {
            interior = Interior { rule: Rule::Sheet, welded: None, caps: Caps::default(), ..interior };
        }
        let (is_solid, sealed) = Default::default();
        let thickness = mean_thickness(mesh, &interior.signs);
        Self {
            condition,
            interior,
            bounds: mesh.bounds(),
            area,
            shells: shells.shells.len(),
            thickness,
            odd_triangle,
            faces_inward,
            is_solid,
            sealed,
        }
    }
}

fn mean_thickness(mesh: &ObbTree, signs: &[i8]) -> f64 {
    let center = mesh.bounds().center();
    let (area, volume) = (0..).zip(signs).fold((0.0, 0.0), |(area, volume), (triangle, &sign)| {
        let corners = mesh.corners(triangle);
        let normal = area_normal(&corners) * f64::from(sign);
        (area + normal.length(), volume + normal.dot(corners[0] - center) / 3.0)
    });
    2.0 * volume / area
}

fn winding(shells: &Shells, signs: &[i8]) -> Winding {
    let is_stored = |way: i8| signs.iter().zip(&shells.leans).any(|(sign, lean)| sign * lean == way);
    match (shells.has_two_sided, is_stored(1), is_stored(-1)) {
        (false, _, false) => Winding::Outward,
        (false, false, true) => Winding::Inward,
        _ => Winding::Mixed,
    }
}

fn count_parts(topology: &Topology<'_>, parts: &[u32]) -> usize {
    let mut is_seen = vec![false; parts.len()];
    let is_new = |corners: &&[u32; 3]| !std::mem::replace(&mut is_seen[parts[corners[0] as usize] as usize], true);
    topology.corners.iter().filter(is_new).count()
}

/// Whether some place just off the surface is more enclosed than a sheet could make it. They are spread by area.
fn encloses_space(mesh: &ObbTree, interior: &Interior, area: f64) -> bool {
    let spacing = area / SHEET_SAMPLES as f64;
    let mut until_next = 0.5 * spacing;
    (0..mesh.triangle_count() as u32).filter(|&triangle| interior.signs[triangle as usize] != 0).any(|triangle| {
        let corners = interior.corners(mesh, triangle);
        until_next -= 0.5 * area_normal(&corners).length();
        until_next < 0.0 && {
            until_next = until_next.rem_euclid(spacing);
            interior.windings_beside(mesh, &corners).iter().any(|winding| winding.abs() > SHEET_LEVEL)
        }
    })
}
