//! A kind of tree with its options, built for two meshes.

use obbtree::binary::{BinaryOptions, Bvh, Volume, binary_collide_all};
use obbtree::{Aabb, BuildOptions, CollideOptions, Kdop, Obb, ObbTree, Report, Sphere, Split, TrianglePair, Xform};
use obbtree_benches::seconds;
use obbtree_examples::Mesh;

/// The means for one pose.
#[derive(Clone, Copy)]
pub struct Cost {
    pub volume_tests: f64,
    pub triangle_tests: f64,
    pub microseconds: f64,
}

type Query = Box<dyn Fn(&Xform, &mut Vec<TrianglePair>) -> Report>;

pub struct Contestant {
    pub name: &'static str,
    query: Query,
}

/// How a contestant differs from the default.
#[derive(Clone, Copy, Default)]
pub struct Variant {
    pub split: Split,
    pub sat_lite: bool,
    pub sphere_pretest: bool,
}

impl Variant {
    fn build_options(self) -> BuildOptions {
        let mut options = BuildOptions::default();
        options.split = self.split;
        options
    }
}

/// One tree for each mesh. If there is one mesh, it is both A and B.
fn trees<T>(meshes: &[Mesh], build: impl Fn(&Mesh) -> Result<T, obbtree::Error>) -> Vec<T> {
    meshes.iter().map(build).collect::<Result<_, _>>().expect("the meshes are valid")
}

impl Contestant {
    pub fn wide(name: &'static str, meshes: &[Mesh], variant: Variant) -> Self {
        let trees =
            trees(meshes, |mesh| ObbTree::with_options(&mesh.vertices, &mesh.triangles, variant.build_options()));
        let mut options = CollideOptions::default();
        options.sat_lite = variant.sat_lite;
        Self {
            name,
            query: Box::new(move |xform, pairs| {
                obbtree::collide_with(&trees[0], &trees[trees.len() - 1], xform, options, Some(pairs))
            }),
        }
    }

    pub fn binary<V: Volume + 'static>(name: &'static str, meshes: &[Mesh], variant: Variant) -> Self {
        let trees =
            trees(meshes, |mesh| Bvh::<V>::with_options(&mesh.vertices, &mesh.triangles, variant.build_options()));
        let mut options = BinaryOptions::default();
        (options.sat_lite, options.sphere_pretest) = (variant.sat_lite, variant.sphere_pretest);
        Self {
            name,
            query: Box::new(move |xform, pairs| {
                binary_collide_all(&trees[0], &trees[trees.len() - 1], xform, options, pairs)
            }),
        }
    }

    /// The five kinds of tree.
    pub fn kinds(meshes: &[Mesh]) -> Vec<Self> {
        let plain = Variant::default();
        vec![
            Self::wide("obb-wide", meshes, plain),
            Self::binary::<Obb>("obb", meshes, plain),
            Self::binary::<Aabb>("aabb", meshes, Variant { sat_lite: true, ..plain }),
            Self::binary::<Sphere>("sphere", meshes, plain),
            Self::binary::<Kdop<18>>("kdop", meshes, plain),
        ]
    }

    pub fn cost(&self, poses: &[Xform]) -> Cost {
        let (mut pairs, mut tests, count) = (Vec::new(), (0, 0), poses.len() as f64);
        let time = seconds(0.15, || {
            pairs.clear();
            let reports = poses.iter().map(|pose| (self.query)(pose, &mut pairs));
            tests = reports.fold((0, 0), |sum, report| (sum.0 + report.volume_tests, sum.1 + report.triangle_tests));
        });
        Cost {
            volume_tests: tests.0 as f64 / count,
            triangle_tests: tests.1 as f64 / count,
            microseconds: time * 1e6 / count,
        }
    }
}
