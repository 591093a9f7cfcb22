//! Skinned and morphed meshes. Their triangles are worked out only for a ray that comes near.

use super::targets::TargetItem;
use crate::geometry::Geometry;
use crate::trees::Built;
use bevy_asset::Assets;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_mesh::morph::{MeshMorphWeights, MorphWeights};
use bevy_mesh::skinning::SkinnedMeshInverseBindposes;
use bevy_picking::mesh_picking::ray_cast::ray_aabb_intersection_3d;
use bevy_shape::{Aabb3d, Ray3d};
use bevy_transform::components::GlobalTransform;
use obbtree::ObbTree;
use obbtree::glam::{Affine3A, Vec3, Vec3A};
use std::sync::Arc;

/// As a fraction of the coordinates: covers the rounding of a box in `f32`.
const PADDING: f32 = 1e-5;

/// Bounds on where a mesh's vertices can go.
pub(crate) struct Reach {
    /// The least and greatest corner around all vertices, and around those that each joint moves.
    whole: [Vec3; 2],
    of_joints: Vec<Option<[Vec3; 2]>>,
    /// The greatest offset of each morph target along each axis.
    of_targets: Vec<Vec3>,
}

impl Reach {
    pub(crate) fn of(Geometry { positions, influences, morph_targets, .. }: &Geometry) -> Self {
        let widened = |[low, high]: [Vec3; 2], &point: &Vec3| [low.min(point), high.max(point)];
        let mut of_joints = Vec::new();
        for (point, influences) in positions.iter().zip(influences) {
            for &(joint, _) in influences.iter().filter(|own| own.1 > 0.0) {
                of_joints.resize(of_joints.len().max(joint + 1), None);
                of_joints[joint] = Some(widened(of_joints[joint].unwrap_or([*point; 2]), point));
            }
        }
        let greatest = |offsets: &[Vec3]| offsets.iter().fold(Vec3::ZERO, |most, offset| most.max(offset.abs()));
        let of_targets = morph_targets.chunks_exact(positions.len()).map(greatest).collect();
        Self { whole: positions.iter().fold([Vec3::MAX, Vec3::MIN], widened), of_joints, of_targets }
    }
}

/// What places the vertices of one entity in the world.
#[derive(Clone, PartialEq)]
pub(super) struct Deformation {
    /// Without a skin, the entity's transform is the only joint.
    pub joints: Vec<Affine3A>,
    is_skinned: bool,
    weights: Vec<f32>,
}

#[derive(SystemParam)]
pub(super) struct Rigs<'w, 's> {
    bind_poses: Option<Res<'w, Assets<SkinnedMeshInverseBindposes>>>,
    joints: Query<'w, 's, &'static GlobalTransform>,
    weights: Query<'w, 's, &'static MorphWeights>,
}

impl Rigs<'_, '_> {
    /// There is none while a joint or the bind poses are missing.
    pub fn deformation(&self, target: &TargetItem<'_, '_>, built: &Built) -> Option<Deformation> {
        let skin = target.skin.filter(|_| !built.geometry.influences.is_empty());
        let joints: Vec<Affine3A> = match skin {
            None => vec![target.transform.affine()],
            Some(skin) => {
                let joints = skin.joints.iter().zip(self.bind_poses.as_ref()?.get(&skin.inverse_bindposes)?.iter());
                let placed = joints
                    .map(|(&joint, &bind)| Some(self.joints.get(joint).ok()?.affine() * Affine3A::from_mat4(bind)));
                placed
                    .collect::<Option<Vec<_>>>()
                    .filter(|joints| joints.len() >= built.reach.of_joints.len().max(1))?
            }
        };
        let weights = match target.morph {
            Some(MeshMorphWeights::Value { weights }) => weights.clone(),
            Some(&MeshMorphWeights::Reference(owner)) => self.weights.get(owner).ok()?.weights().to_vec(),
            None => Vec::new(),
        };
        Some(Deformation { joints, is_skinned: skin.is_some(), weights })
    }
}

impl Deformation {
    /// A vertex is a blend of where its joints would each put it, so it is in the box around all their boxes.
    pub fn may_meet(&self, reach: &Reach, ray: Ray3d) -> bool {
        let swelling: Vec3 = reach.of_targets.iter().zip(&self.weights).map(|(most, weight)| most * weight.abs()).sum();
        let boxes = if self.is_skinned { &reach.of_joints[..] } else { &[Some(reach.whole)] };
        let (mut min, mut max) = (Vec3A::MAX, Vec3A::MIN);
        for (joint, [low, high]) in self.joints.iter().zip(boxes).filter_map(|(joint, own)| Some((joint, (*own)?))) {
            let center = joint.transform_point3a(low.midpoint(high).into());
            let half = joint.matrix3.abs() * Vec3A::from(0.5 * (high - low) + swelling);
            let half = half + PADDING * (half + center.abs()).max_element();
            (min, max) = (min.min(center - half), max.max(center + half));
        }
        ray_aabb_intersection_3d(ray, &Aabb3d { min, max }, &Affine3A::IDENTITY).is_some()
    }

    fn vertices(&self, Built { tree, geometry, .. }: &Built) -> Vec<Vec3> {
        let mut vertices = tree.vertices().to_vec();
        let targets = geometry.morph_targets.chunks_exact(vertices.len()).zip(&self.weights);
        for (offsets, &weight) in targets.filter(|own| *own.1 != 0.0) {
            vertices.iter_mut().zip(offsets).for_each(|(vertex, offset)| *vertex += offset * weight);
        }
        for (at, vertex) in vertices.iter_mut().enumerate() {
            let influences = if self.is_skinned { &geometry.influences[at][..] } else { &[(0, 1.0)] };
            let pulls = influences.iter().filter(|own| own.1 > 0.0);
            *vertex = pulls.map(|&(joint, weight)| self.joints[joint].transform_point3(*vertex) * weight).sum();
        }
        vertices
    }
}

/// An entity's own copy of its mesh's tree, in the world, and what it was last refitted to.
pub(super) struct Refitted {
    built: Arc<Built>,
    tree: ObbTree,
    deformation: Option<Deformation>,
}

impl Refitted {
    pub fn new(built: &Arc<Built>) -> Self {
        Self { built: built.clone(), tree: ObbTree::clone(&built.tree), deformation: None }
    }

    /// There is none if a vertex is not finite.
    pub fn tree(&mut self, built: &Arc<Built>, deformation: &Deformation) -> Option<&ObbTree> {
        if !Arc::ptr_eq(&self.built, built) {
            *self = Self::new(built);
        }
        if self.deformation.as_ref() != Some(deformation) {
            self.tree.refit(&deformation.vertices(built)).ok()?;
            self.deformation = Some(deformation.clone());
        }
        Some(&self.tree)
    }
}
