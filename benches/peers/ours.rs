//! obbtree, with its default options. The times include making each `Xform` and `Ray`.

use crate::Result;
use crate::contestant::{Contestant, Job, Query, Run, digest};
use crate::scene::{Input, build};
use obbtree::glam::{DVec3, Vec3};
use obbtree::{Ray, Xform, cast_batch, collide, collide_all, distance, nearest_point};

/// Powers of two, so that a mesh divided by them and a pose multiplied by them meet exactly as before.
const STRETCH: Vec3 = Vec3::new(2.0, 1.0, 0.5);
const BATCH: usize = 1000;

pub struct Obbtree;

fn xform(pose: &Input) -> Xform {
    Xform::from_cols_array(pose).expect("the poses are finite")
}

fn origin(input: &Input) -> DVec3 {
    Vec3::from_slice(input).as_dvec3()
}

fn ray(input: &Input) -> Ray {
    Ray::new(origin(input), Vec3::from_slice(&input[3..]).as_dvec3()).expect("the rays have directions")
}

impl Contestant for Obbtree {
    fn name(&self) -> &'static str {
        "obbtree"
    }

    fn run(&self, job: &Job<'_>) -> Result<Option<Run>> {
        let (meshes, inputs, still) = (&job.scene.meshes, job.inputs, &Xform::IDENTITY);
        let (a, b) = (&build(&meshes[0])?, &build(&meshes[1])?);
        let (mut pairs, mut rays) = (Vec::new(), Vec::new());
        Ok(Some(match job.query {
            Query::Collide => job.time(inputs, |pose| collide(a, b, &xform(pose)).into()),
            Query::Stretched => {
                let squeezed = &build(&meshes[1].clone().map(|vertex| vertex / STRETCH))?;
                let stretch = |pose: &Input| std::array::from_fn(|at| pose[at] * STRETCH.extend(1.0)[at / 3]);
                let poses: Vec<Input> = inputs.iter().map(stretch).collect();
                job.time(&poses, |pose| collide(a, squeezed, &xform(pose)).into())
            }
            Query::Pairs => job.time(inputs, |pose| {
                pairs.clear();
                collide_all(a, b, &xform(pose), &mut pairs);
                digest(pairs.iter().map(|pair| (pair.a, pair.b)))
            }),
            Query::Distance => job.time(inputs, |pose| distance(a, b, &xform(pose)).distance),
            Query::Nearest => job
                .time(inputs, |input| nearest_point(origin(input), a, still).expect("the points are finite").distance),
            Query::Ray => job.time(inputs, |input| ray(input).cast(a, still).map_or(-1.0, |hit| hit.t)),
            Query::Rays => job.time_passes(|answers| {
                for batch in inputs.chunks(BATCH) {
                    rays.clear();
                    rays.extend(batch.iter().map(ray));
                    answers.extend(cast_batch(&rays, a, still).iter().map(|hit| hit.map_or(-1.0, |hit| hit.t)));
                }
            }),
            Query::Build => job.time(inputs, |_| meshes.iter().map(|mesh| mesh.tree().triangle_count() as f64).sum()),
        }))
    }
}
