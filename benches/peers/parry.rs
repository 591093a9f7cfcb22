//! parry's `TriMesh`. It has no query for all pairs, so that is put together from its own tree and triangle test.

use crate::Result;
use crate::contestant::{Contestant, Job, Query, Run, digest};
use crate::scene::Input;
use obbtree_examples::Mesh;
use parry3d::bounding_volume::BoundingVolume;
use parry3d::math::{Matrix, Pose, Rotation, Vector};
use parry3d::query::{self, PointQuery, Ray, RayCast};
use parry3d::shape::{Shape, TriMesh};

pub struct Parry;

fn build(mesh: &Mesh) -> TriMesh {
    let vertices = mesh.vertices.iter().map(|vertex| vertex.to_array().into()).collect();
    TriMesh::new(vertices, mesh.triangles.clone()).expect("the mesh has triangles")
}

fn pose(columns: &Input) -> Pose {
    let rotation = Rotation::from_mat3(&Matrix::from_cols_slice(columns)).normalize();
    Pose::from_parts(Vector::from_slice(&columns[9..]), rotation)
}

fn intersects(a: &dyn Shape, b: &dyn Shape, pose: &Pose) -> bool {
    query::intersection_test(&Pose::IDENTITY, a, pose, b).expect("parry tests triangles").intersecting
}

impl Contestant for Parry {
    fn name(&self) -> &'static str {
        "parry"
    }

    fn run(&self, job: &Job<'_>) -> Result<Option<Run>> {
        let (meshes, inputs) = (&job.scene.meshes, job.inputs);
        let [a, b] = &meshes.each_ref().map(build);
        let poses = || inputs.iter().map(pose).collect::<Vec<_>>();
        Ok(Some(match job.query {
            Query::Collide | Query::Stretched => job.time(&poses(), |pose| intersects(a, b, pose).into()),
            Query::Pairs => job.time(&poses(), |pose| {
                let near = a.bvh().leaf_pairs(b.bvh(), |x, y| x.aabb().intersects(&y.aabb().transform_by(pose)));
                digest(near.filter(|&(i, j)| intersects(&a.triangle(i), &b.triangle(j), pose)))
            }),
            Query::Distance => job.time(&poses(), |pose| {
                query::distance(&Pose::IDENTITY, a, pose, b).expect("parry measures meshes").distance.into()
            }),
            Query::Nearest => job.time(inputs, |input| {
                let point = Vector::from_slice(input);
                a.project_local_point(point, false).point.distance(point).into()
            }),
            Query::Ray | Query::Rays => job.time(inputs, |input| {
                let ray = Ray::new(Vector::from_slice(input), Vector::from_slice(&input[3..]));
                a.cast_local_ray_and_get_normal(&ray, f32::MAX, false).map_or(-1.0, |hit| hit.time_of_impact.into())
            }),
            Query::Build => job.time(inputs, |_| meshes.iter().map(|mesh| build(mesh).num_triangles() as f64).sum()),
        }))
    }
}
