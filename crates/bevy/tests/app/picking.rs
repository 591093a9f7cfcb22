//! Picking, held against Bevy's own.

use crate::common::*;
use bevy_camera::Camera;
use bevy_camera::primitives::MeshAabb;
use bevy_camera::visibility::{InheritedVisibility, RenderLayers, ViewVisibility};
use bevy_mesh::VertexAttributeValues;
use bevy_mesh::morph::{MeshMorphWeights, MorphAttributes};
use bevy_mesh::skinning::{SkinnedMesh, SkinnedMeshInverseBindposes};
use bevy_picking::backend::PointerHits;
use bevy_picking::backend::ray::{RayId, RayMap};
use bevy_picking::mesh_picking::ray_cast::{RayMeshHit, SimplifiedMesh};
use bevy_picking::pointer::PointerId;
use bevy_picking::prelude::*;

fn shown(app: &mut App, mesh: Mesh, transform: Transform) -> Entity {
    let (bounds, mesh) = (mesh.get_aabb().unwrap(), add(app, mesh));
    spawn(app, (mesh, bounds, transform, InheritedVisibility::VISIBLE, ViewVisibility::default()))
}

/// Fills an app with meshes that have every kind of setting, and gives its camera.
fn fill(app: &mut App, seed: u64) -> Entity {
    let rng = &mut rng(seed);
    for at in 0..40 {
        let plain = [shapes::cube(1.0), shapes::ring(0.6, 0.2, 12, 6), shapes::floor(0.7, 3)][at % 3].clone();
        let uvs: Vec<_> = plain.vertices.iter().map(|vertex| vertex.truncate()).collect();
        let mesh = mesh_of(&plain).with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, uvs);
        let scale = Vec3::new([1.0, -1.0][at / 3 % 2], 1.0, 1.0) * rng.random_range(0.5..1.5);
        let transform =
            Transform { translation: point(rng, 2.0), rotation: Quat::from_scaled_axis(point(rng, 3.0)), scale };
        let entity = shown(app, if rng.random() { mesh.with_computed_smooth_normals() } else { mesh }, transform);
        let core = add(app, mesh_of(&plain.map(|vertex| vertex * 0.7))).0;
        let mut entity = app.world_mut().entity_mut(entity);
        entity.insert(Pickable { should_block_lower: rng.random_bool(0.3), is_hoverable: rng.random_bool(0.9) });
        match rng.random_range(0..8) {
            0 => entity.insert(InheritedVisibility::HIDDEN),
            1 => entity.insert(RenderLayers::layer(1)),
            2 => entity.insert(SimplifiedMesh(core)),
            3 | 4 => entity.insert(RayCastBackfaces),
            _ => entity.remove::<Pickable>(),
        };
    }
    let ray_cast_visibility = [RayCastVisibility::Visible, RayCastVisibility::Any][seed as usize % 2];
    app.insert_resource(MeshPickingSettings { require_markers: seed > 1, ray_cast_visibility });
    let camera = spawn(app, (Camera::default(), MeshPickingCamera));
    settle(app);
    camera
}

#[test]
fn the_backend_has_the_hits_of_bevys_under_every_setting() {
    for seed in 0..4 {
        let (rng, mut apps, mut count) = (&mut rng(9), [app(MeshPickingPlugin), app(ObbtreePickingPlugin)], 0);
        let cameras = apps.each_mut().map(|app| fill(app, seed));
        for _ in 0..100 {
            let ray = ray(point(rng, 4.0), point(rng, 1.0));
            let [theirs, ours] = [0, 1].map(|at| {
                let app = &mut apps[at];
                app.world_mut().resource_mut::<RayMap>().map.insert(RayId::new(cameras[at], PointerId::Mouse), ray);
                app.update();
                let picks = take::<PointerHits>(app).into_iter().flat_map(|hits| hits.picks);
                picks.map(|(entity, hit)| (*app.world().get::<Transform>(entity).unwrap(), hit)).collect::<Vec<_>>()
            });
            assert_eq!(ours.len(), theirs.len(), "seed {seed}, {ray:?}");
            for ((place, own), (other_place, other)) in ours.iter().zip(&theirs) {
                assert!(place == other_place && (own.depth - other.depth).abs() < 1e-4);
                assert!(own.position.unwrap().abs_diff_eq(other.position.unwrap(), 1e-4));
                assert!(own.normal.unwrap().abs_diff_eq(other.normal.unwrap().normalize(), 1e-3));
            }
            count += ours.len();
        }
        assert!(count > 50, "{count} hits");
    }
}

/// Our hits along a ray, and Bevy's.
fn both(app: &mut App, ray: Ray3d) -> [Vec<(Entity, RayMeshHit)>; 2] {
    let cast = move |mut ours: ExactRayCast, mut theirs: MeshRayCast| {
        let settings = MeshRayCastSettings::default().with_visibility(RayCastVisibility::Any).never_early_exit();
        [ours.cast_ray(ray, &settings).to_vec(), theirs.cast_ray(ray, &settings).to_vec()]
    };
    app.world_mut().run_system_once(cast).unwrap()
}

#[test]
fn a_cast_names_the_triangle_and_the_place_on_it_as_bevys_does() {
    let (rng, mut app, mut count) = (&mut rng(5), app(ObbtreePickingPlugin), 0);
    fill(&mut app, 0);
    for _ in 0..100 {
        let [ours, theirs] = both(&mut app, ray(point(rng, 4.0), point(rng, 1.0)));
        assert_eq!(ours.len(), theirs.len());
        for ((entity, own), (other_entity, other)) in ours.iter().zip(&theirs) {
            assert!((entity, own.triangle_index, own.triangle) == (other_entity, other.triangle_index, other.triangle));
            assert!(own.barycentric_coords.abs_diff_eq(other.barycentric_coords, 1e-3));
            assert_eq!(own.uv.is_some(), other.uv.is_some());
            assert!(own.uv.zip(other.uv).is_none_or(|(x, y)| x.abs_diff_eq(y, 1e-3)));
            count += 1;
        }
    }
    assert!(count > 100, "{count} hits");
}

#[test]
fn a_skinned_and_morphed_mesh_is_hit_where_a_rigid_copy_of_its_pose_is() {
    let (rng, ring, mut count) = (&mut rng(6), shapes::ring(1.0, 0.3, 24, 8), 0);
    let (share, offset) = (|vertex: &Vec3| (0.5 + vertex.x).clamp(0.0, 1.0), |vertex: &Vec3| Vec3::Z * vertex.y * 2.0);
    for (is_skinned, is_morphed) in [(true, false), (false, true), (true, true)] {
        let mut app = app(ObbtreePickingPlugin);
        let weights: Vec<_> = ring.vertices.iter().map(|own| [1.0 - share(own), share(own), 0.0, 0.0]).collect();
        let mut mesh = mesh_of(&ring).with_inserted_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, weights);
        mesh.insert_attribute(
            Mesh::ATTRIBUTE_JOINT_INDEX,
            VertexAttributeValues::Uint16x4(vec![[0, 1, 0, 0]; ring.vertices.len()]),
        );
        mesh.set_morph_targets(
            ring.vertices.iter().map(|own| MorphAttributes::new(offset(own), Vec3::ZERO, Vec3::ZERO)).collect(),
        );
        let (own_place, binds) =
            (Transform::from_xyz(1.0, 2.0, 3.0), [-1.0, 1.0].map(|x| Transform::from_xyz(x, 0.0, 0.0)));
        let (bent, joints) = (shown(&mut app, mesh, own_place), binds.map(|bind| spawn(&mut app, bind)));
        let inverses = SkinnedMeshInverseBindposes::from(binds.map(|bind| bind.to_matrix().inverse()).to_vec());
        let inverse_bindposes = app.world_mut().resource_mut::<Assets<_>>().add(inverses);
        if is_skinned {
            app.world_mut().entity_mut(bent).insert(SkinnedMesh { inverse_bindposes, joints: joints.into() });
        }
        for _ in 0..6 {
            let poses = joints.map(|_| {
                Transform::from_translation(point(rng, 2.0)).with_rotation(Quat::from_scaled_axis(point(rng, 1.0)))
            });
            joints.iter().zip(poses).for_each(|(&joint, pose)| _ = app.world_mut().entity_mut(joint).insert(pose));
            let weight = if is_morphed { rng.random_range(-1.0..1.0) } else { 0.0 };
            if is_morphed {
                app.world_mut().entity_mut(bent).insert(MeshMorphWeights::Value { weights: vec![weight] });
            }
            let posed = ring.clone().map(|vertex| {
                let morphed = vertex + offset(&vertex) * weight;
                let [first, second] = [0, 1].map(|at| poses[at] * (morphed - binds[at].translation));
                if is_skinned { first.lerp(second, share(&vertex)) } else { own_place * morphed }
            });
            let copy = shown(&mut app, mesh_of(&posed), Transform::IDENTITY);
            settle(&mut app);
            for target in posed.vertices.iter().step_by(9) {
                let [ours, theirs] = both(&mut app, ray(point(rng, 9.0), target + point(rng, 0.3)));
                let on = |hits: &[(Entity, RayMeshHit)], entity| {
                    hits.iter().find(|own| own.0 == entity).map(|own| own.1.distance)
                };
                let (found, expected) = (on(&ours, bent), on(&theirs, copy));
                assert!(
                    found.is_some() == expected.is_some()
                        && found.zip(expected).is_none_or(|(x, y)| (x - y).abs() < 1e-3)
                );
                count += usize::from(found.is_some());
            }
            app.world_mut().despawn(copy);
        }
    }
    assert!(count > 150, "{count} hits");
}
