//! Each query beside parry's, on a gear and a knot: `cargo bench --bench queries`. Times are for 32 poses, or for
//! 1,000 rays or points.

use criterion::Criterion;
use obbtree::glam::{DQuat, DVec3, Vec3};
use obbtree::{Manifolds, Motion, ObbTree, Ray, Xform};
use obbtree_benches::{Dice, approaches};
use obbtree_examples::{gear, knot};
use parry3d::bounding_volume::BoundingVolume;
use parry3d::math::Pose;
use parry3d::query::{
    self, ContactManifold, DefaultQueryDispatcher, NonlinearRigidMotion, PersistentQueryDispatcher, PointQuery,
    RayCast, ShapeCastOptions,
};
use parry3d::shape::TriMesh;
use std::hint::black_box;

const POSES: usize = 32;
const STILL: &Pose = &Pose::IDENTITY;

fn race<T, X, Y>(
    criterion: &mut Criterion,
    name: &str,
    inputs: &[T],
    mut ours: impl FnMut(&T) -> X,
    mut theirs: impl FnMut(&T) -> Y,
) {
    let mut group = criterion.benchmark_group(name);
    group.bench_function("obbtree", |bencher| {
        bencher.iter(|| inputs.iter().for_each(|input| _ = black_box(ours(input))))
    });
    group.bench_function("parry", |bencher| {
        bencher.iter(|| inputs.iter().for_each(|input| _ = black_box(theirs(input))))
    });
}

struct Rivals {
    trees: [ObbTree; 2],
    meshes: [TriMesh; 2],
}

impl Rivals {
    fn poses(&self, push: f64) -> Vec<(Xform, Pose)> {
        let both = |xform: Xform| {
            (xform, Pose::from_parts(xform.translation().as_vec3(), DQuat::from_mat3(&xform.matrix()).as_quat()))
        };
        approaches(&self.trees[0], &self.trees[1], POSES, push).into_iter().map(both).collect()
    }

    fn overlaps(&self, c: &mut Criterion) {
        let ([a, b], [p, q], near, hit) = (&self.trees, &self.meshes, self.poses(-0.01), self.poses(0.02));
        for (name, poses) in [("miss", &near), ("hit", &hit)] {
            race(
                c,
                name,
                poses,
                |(xform, _)| obbtree::collide(a, b, xform),
                |(_, pose)| query::intersection_test(STILL, p, pose, q),
            );
        }
        let mut pairs = Vec::new();
        let all_pairs = |(xform, _): &(Xform, Pose)| {
            pairs.clear();
            obbtree::collide_all(a, b, xform, &mut pairs);
        };
        // parry has no query for all pairs, so this one is made of its tree and its triangle test.
        race(c, "pairs", &hit, all_pairs, |(_, pose)| {
            let near = p.bvh().leaf_pairs(q.bvh(), |x, y| x.aabb().intersects(&y.aabb().transform_by(pose)));
            near.filter(|&(i, j)| {
                query::intersection_test(STILL, &p.triangle(i), pose, &q.triangle(j))
                    .is_ok_and(|test| test.intersecting)
            })
            .count()
        });
        race(
            c,
            "distance",
            &near,
            |(xform, _)| obbtree::distance(a, b, xform),
            |(_, pose)| query::distance(STILL, p, pose, q),
        );
    }

    fn contacts(&self, c: &mut Criterion) {
        let ([a, b], [p, q], mut manifolds) = (&self.trees, &self.meshes, Manifolds::default());
        for (name, push, margin) in
            [("contacts-resting", 0.002, 0.01), ("contacts-sunk", 0.02, 0.002), ("contacts-deep", 0.1, 0.002)]
        {
            let theirs = |(_, pose): &(Xform, Pose)| {
                let mut found: Vec<ContactManifold<(), ()>> = Vec::new();
                DefaultQueryDispatcher
                    .contact_manifolds(pose, p, q, margin as f32, &mut found, &mut None)
                    .map(|()| found)
            };
            race(
                c,
                name,
                &self.poses(push),
                |(xform, _)| obbtree::contacts(a, b, xform, margin, &mut manifolds),
                theirs,
            );
        }
    }

    fn sweeps(&self, c: &mut Criterion) {
        let ([a, b], [p, q]) = (&self.trees, &self.meshes);
        let paths: Vec<_> = self
            .poses(-0.3)
            .into_iter()
            .zip(self.poses(0.3))
            .map(|((from, pose), (to, _))| (from, pose, to.translation()))
            .collect();
        let ours = |(from, pose, end): &(Xform, Pose, DVec3), spin: Vec3| {
            let to = Xform::from_rotation_translation(
                DQuat::from_scaled_axis(spin.as_dvec3()) * pose.rotation.as_dquat(),
                *end,
            )?;
            obbtree::sweep(a, b, &Motion::new(from, &to)?, 1e-4)
        };
        race(
            c,
            "sweep-straight",
            &paths,
            |path| ours(path, Vec3::ZERO),
            |(_, pose, end)| {
                query::cast_shapes(
                    STILL,
                    Vec3::ZERO,
                    p,
                    pose,
                    end.as_vec3() - pose.translation,
                    q,
                    ShapeCastOptions::with_max_time_of_impact(1.0),
                )
            },
        );
        let spin = Vec3::new(0.1, 0.2, -0.2);
        race(
            c,
            "sweep-turning",
            &paths[..4],
            |path| ours(path, spin),
            |(_, pose, end)| {
                let motion = NonlinearRigidMotion::new(*pose, Vec3::ZERO, end.as_vec3() - pose.translation, spin);
                query::cast_shapes_nonlinear(&NonlinearRigidMotion::identity(), p, &motion, q, 0.0, 1.0, true)
            },
        );
    }

    fn probes(&self, c: &mut Criterion) {
        let (tree, mesh, mut dice) = (&self.trees[1], &self.meshes[1], Dice::default());
        let lines: Vec<[Vec3; 2]> =
            (0..1000).map(|_| [dice.point().normalize() * 3.0, dice.point() * 0.6].map(|end| end.as_vec3())).collect();
        let ours = |&[from, to]: &[Vec3; 2]| Ray::new(from, to - from).map(|ray| ray.cast(tree, &Xform::IDENTITY));
        race(c, "ray", &lines, ours, |&[from, to]| {
            mesh.cast_ray_and_get_normal(STILL, &query::Ray::new(from, to - from), f32::MAX, false)
        });
        let ours = |[_, point]: &[Vec3; 2]| obbtree::nearest_point(point * 2.0, tree, &Xform::IDENTITY);
        race(c, "nearest-point", &lines, ours, |[_, point]| mesh.project_point(STILL, point * 2.0, false));
    }
}

fn main() {
    let (mut criterion, shapes) = (obbtree_benches::criterion(), [gear(16, 12), knot(192, 16)]);
    let trees = shapes.each_ref().map(|mesh| mesh.tree());
    let rivals = Rivals {
        trees,
        meshes: shapes.map(|mesh| TriMesh::new(mesh.vertices, mesh.triangles).expect("the mesh is valid")),
    };
    rivals.overlaps(&mut criterion);
    rivals.probes(&mut criterion);
    rivals.contacts(&mut criterion);
    rivals.sweeps(&mut criterion);
    criterion.final_summary();
}
