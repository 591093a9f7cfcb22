//! Rays against all meshes.

use super::deformed::{Refitted, Rigs};
use super::targets::{Target, TargetItem, Targets};
use crate::MeshTrees;
use crate::trees::Built;
use bevy_camera::visibility::{InheritedVisibility, ViewVisibility};
use bevy_ecs::entity::EntityHashMap;
use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_mesh::morph::MeshMorphWeights;
use bevy_mesh::skinning::SkinnedMesh;
use bevy_picking::mesh_picking::ray_cast::{MeshRayCastSettings, RayCastBackfaces, RayCastVisibility, RayMeshHit};
use bevy_shape::Ray3d;
use obbtree::glam::{Affine3A, Vec3};
use obbtree::{Filter, ObbTree, Ray, RayHit, Xform};

type Looks = (&'static InheritedVisibility, &'static ViewVisibility, Has<RayCastBackfaces>);
type IsDeformed = Or<(With<SkinnedMesh>, With<MeshMorphWeights>)>;

/// Takes the place of `MeshRayCast`, with the [`ObbtreePickingPlugin`](crate::ObbtreePickingPlugin).
///
/// Unlike that, it hits strips, and skinned and morphed meshes where they are drawn. No ray slips between two triangles,
/// and normals have unit length under any scale. A mesh is hit once its tree is built, which is a frame or more after it
/// was added.
#[derive(SystemParam)]
pub struct ExactRayCast<'w, 's> {
    rigid: Res<'w, Targets>,
    trees: Res<'w, MeshTrees>,
    targets: Query<'w, 's, (Target, Looks)>,
    deformed: Query<'w, 's, Entity, IsDeformed>,
    rigs: Rigs<'w, 's>,
    refitted: Local<'s, EntityHashMap<Refitted>>,
    hits: Local<'s, Vec<(Entity, RayMeshHit)>>,
}

impl ExactRayCast<'_, '_> {
    /// The nearest hit on each mesh, nearest first, up to the first that passes the settings' `early_exit_test`.
    pub fn cast_ray(&mut self, ray: Ray3d, settings: &MeshRayCastSettings<'_>) -> &[(Entity, RayMeshHit)] {
        self.hits.clear();
        let Ok(exact) = Ray::new(ray.origin, *ray.direction) else { return &[] };
        let target = |entity: Entity| {
            let (target, (inherited, in_view, has_backs)) = self.targets.get(entity).ok()?;
            let is_seen = match settings.visibility {
                RayCastVisibility::Any => true,
                RayCastVisibility::Visible => inherited.get(),
                RayCastVisibility::VisibleInView => in_view.get(),
            };
            let (built, has_backs) = (self.trees.latest(target.mesh()?)?, has_backs || target.flat.is_some());
            (is_seen && (settings.filter)(entity)).then_some((target, built, has_backs))
        };
        let faces = |normal: Vec3| normal.dot(*ray.direction) < 0.0;

        let (mut crossed, mut blocked_at) = (Vec::new(), f32::INFINITY);
        let mut offer = |entity: Entity, hit: RayMeshHit| {
            if self.hits.iter().all(|own| own.0 != entity) {
                blocked_at = if (settings.early_exit_test)(entity) { blocked_at.min(hit.distance) } else { blocked_at };
                self.hits.push((entity, hit));
            }
            blocked_at
        };
        self.rigid.0.snapshot().all_hits(&exact, &Filter::default(), &mut crossed);
        for hit in crossed.into_iter().map(|found| self.rigid.0.hit(found)) {
            if let Some((target, built, has_backs)) = target(hit.entity)
                && (has_backs || faces(hit.normal.as_vec3()))
                && offer(hit.entity, described(&hit, built, &built.tree, Some(&target))) < hit.t as f32
            {
                break;
            }
        }

        self.refitted.retain(|&entity, _| self.deformed.contains(entity));
        for (target, built, has_backs) in self.deformed.iter().filter_map(target) {
            let Some(pose) = self.rigs.deformation(&target, built).filter(|own| own.may_meet(&built.reach, ray)) else {
                continue;
            };
            let refitted = self.refitted.entry(target.entity).or_insert_with(|| Refitted::new(built));
            let (Some(tree), mut crossed) = (refitted.tree(built, &pose), Vec::new()) else { continue };
            exact.cast_all(tree, &Xform::IDENTITY, &mut crossed);
            // A mirror in the vertices turns the triangles round.
            crossed.iter_mut().for_each(|hit| hit.normal *= f64::from(pose.joints[0].matrix3.determinant().signum()));
            if let Some(hit) = crossed.iter().find(|hit| has_backs || faces(hit.normal.as_vec3())) {
                offer(target.entity, described(hit, built, tree, None));
            }
        }

        self.hits.retain(|own| own.1.distance <= blocked_at);
        self.hits.sort_by(|x, y| x.1.distance.total_cmp(&y.1.distance));
        &self.hits
    }
}

/// A `rigid` target blends the normals of its vertices. Any other has its tree in the world, and the triangle's normal.
fn described(hit: &RayHit, built: &Built, tree: &ObbTree, rigid: Option<&TargetItem<'_, '_>>) -> RayMeshHit {
    let corners = tree.triangles()[hit.triangle as usize].map(|vertex| vertex as usize);
    let (weights, pose) = (hit.barycentrics.as_vec3(), rigid.map_or(Affine3A::IDENTITY, |own| own.transform.affine()));
    let (normals, uvs) = (&built.geometry.normals, &built.geometry.uvs);
    let smooth = (rigid.is_some() && !normals.is_empty()).then(|| {
        pose.matrix3.inverse().transpose() * (0..3).map(|at| normals[corners[at]] * weights[at]).sum::<Vec3>()
    });
    RayMeshHit {
        point: hit.point.as_vec3(),
        normal: smooth.and_then(Vec3::try_normalize).unwrap_or(hit.normal.as_vec3()),
        barycentric_coords: weights,
        distance: hit.t as f32,
        triangle: Some(corners.map(|corner| pose.transform_point3(tree.vertices()[corner]))),
        uv: (!uvs.is_empty()).then(|| (0..3).map(|at| uvs[corners[at]] * weights[at]).sum()),
        triangle_index: Some(hit.triangle as usize),
    }
}
