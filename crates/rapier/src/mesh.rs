//! What all scaled copies of a mesh share.

use obbtree::moments::MassProperties;
use obbtree::{Condition, ObbTree, Solid, Winding};
use rapier3d::parry::bounding_volume::Aabb;
use std::sync::{Arc, OnceLock};

/// As a fraction of its radius: the thickness of a sheet. rapier sweeps a body that moves by half of that in a step.
const SHEET_THICKNESS: f64 = 2e-3;

#[derive(Debug)]
pub(crate) struct Mesh {
    pub tree: Arc<ObbTree>,
    pub solid: Solid<Arc<ObbTree>>,
    /// Whether its inside is material, and not a room.
    pub is_solid: bool,
    pub bounds: Aabb,
    measures: OnceLock<Measures>,
}

#[derive(Debug)]
pub(crate) struct Measures {
    /// At unit density; none for a sheet.
    pub body: Option<MassProperties>,
    pub thickness: f64,
}

impl Mesh {
    pub fn new(tree: Arc<ObbTree>) -> Self {
        let bounds =
            Aabb::from_points(tree.triangles().as_flattened().iter().map(|&index| tree.vertices()[index as usize]));
        let solid = Solid::from_tree(tree.clone());
        let Condition { has_inside, is_closed, winding, .. } = solid.condition();
        let is_solid = has_inside && (winding == Winding::Outward || is_closed && winding != Winding::Inward);
        Self { tree, solid, is_solid, bounds, measures: OnceLock::new() }
    }

    /// They are found when rapier first asks.
    pub fn measures(&self) -> &Measures {
        self.measures.get_or_init(|| {
            let (body, shell) = (
                self.solid.mass_properties().ok(),
                MassProperties::shell(self.tree.vertices(), self.tree.triangles()).ok(),
            );
            // Volume over area is half the thickness of a plate, and a quarter that of a rod.
            let of_sheet = SHEET_THICKNESS * self.tree.bounds().half_extents().length();
            Measures { body, thickness: body.zip(shell).map_or(of_sheet, |(body, shell)| 2.0 * body.mass / shell.mass) }
        })
    }
}
