//! What all scaled copies of a mesh share.

use obbtree::glam::DVec3;
use obbtree::moments::MassProperties;
use obbtree::{Collider, Error, ObbTree, Posed, Solid, Xform};
use rapier3d::parry::bounding_volume::Aabb;
use rapier3d::parry::math::Pose;
use std::borrow::Borrow;
use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

/// As a fraction of its radius: the thickness of a sheet. rapier sweeps a body that moves by half of that in a step.
const SHEET_THICKNESS: f64 = 2e-3;

/// As a fraction of its radius: a thicker loop has no room for another like it in its hole.
const SLENDER: f64 = 0.2;

#[derive(Debug)]
pub(crate) struct Mesh {
    pub tree: Arc<ObbTree>,
    pub collider: Collider,
    pub bounds: Aabb,
    measures: OnceLock<Measures>,
}

#[derive(Debug)]
pub(crate) struct Measures {
    /// At unit density; none for a sheet.
    pub body: Option<MassProperties>,
    pub thickness: f64,
    /// Whether it is a slender loop, as in a chain.
    pub is_link: bool,
}

/// A collider, scaled evenly about its origin.
#[derive(Clone, Copy)]
pub(crate) struct Scaled<C> {
    pub collider: C,
    pub scale: f64,
}

impl<C: Borrow<Collider>> Scaled<C> {
    /// The collider's pose, from that of the scaled one.
    pub fn xform(&self, pose: &Pose) -> Result<Xform, Error> {
        Xform::from_scale_rotation_translation(DVec3::splat(self.scale), pose.rotation, pose.translation)
    }

    pub fn at(&self, pose: &Pose) -> Result<Posed<&Collider>, Error> {
        self.collider.borrow().at(&self.xform(pose)?)
    }

    pub fn borrowed(&self) -> Scaled<&Collider> {
        Scaled { collider: self.collider.borrow(), scale: self.scale }
    }
}

impl Mesh {
    pub fn new(tree: Arc<ObbTree>) -> Self {
        let bounds =
            Aabb::from_points(tree.triangles().as_flattened().iter().map(|&index| tree.vertices()[index as usize]));
        let collider = Collider::mesh(tree.clone());
        collider.prepare_contacts();
        Self { collider, tree, bounds, measures: OnceLock::new() }
    }

    /// They are found when rapier first asks.
    pub fn measures(&self) -> &Measures {
        self.measures.get_or_init(|| {
            let (body, shell) = (
                Solid::from_tree(&*self.tree).mass_properties().ok(),
                MassProperties::shell(self.tree.vertices(), self.tree.triangles()).ok(),
            );
            // Volume over area is half the thickness of a plate, and a quarter that of a rod.
            let radius = self.tree.bounds().half_extents().length();
            let thickness =
                body.zip(shell).map_or(SHEET_THICKNESS * radius, |(body, shell)| 2.0 * body.mass / shell.mass);
            Measures { body, thickness, is_link: thickness < SLENDER * radius && is_loop(&self.tree) }
        })
    }
}

/// Whether it is one closed surface round one or two holes, by Euler's formula. The second is that of a stud link.
fn is_loop(tree: &ObbTree) -> bool {
    let condition = Solid::from_tree(tree).condition();
    condition.is_closed && condition.parts == 1 && {
        let place = |&vertex: &u32| (tree.vertices()[vertex as usize] + 0.0).to_array().map(f32::to_bits);
        let places: HashSet<_> = tree.triangles().as_flattened().iter().map(place).collect();
        [0, 4].contains(&tree.triangle_count().wrapping_sub(2 * places.len()))
    }
}
