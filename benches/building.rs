//! Making a tree of 48,000 triangles, beside parry: `cargo bench --bench building`.

use obbtree::glam::{Quat, Vec3};
use obbtree::{BuildOptions, ObbTree, collide};
use obbtree_benches::{approaches, seconds, threads};
use obbtree_examples::{Mesh, gear, knot};
use parry3d::shape::TriMesh;

fn main() {
    let (mut criterion, Mesh { vertices, triangles }, other) =
        (obbtree_benches::criterion(), &knot(750, 32), gear(16, 12));
    let (one, two, mut group) = (threads(1), threads(2), criterion.benchmark_group("building"));
    group.bench_function("parry", |bencher| bencher.iter(|| TriMesh::new(vertices.clone(), triangles.clone())));
    for (name, options) in [("fast-queries", BuildOptions::FAST_QUERIES), ("fast-build", BuildOptions::FAST_BUILD)] {
        let build = || ObbTree::with_options(vertices, triangles, options).expect("the mesh is valid");
        group.bench_function(name, |bencher| bencher.iter(|| one.install(build)));
        group.bench_function(format!("{name}-two-threads"), |bencher| bencher.iter(|| two.install(build)));
        let (a, b) =
            (build(), ObbTree::with_options(&other.vertices, &other.triangles, options).expect("the mesh is valid"));
        let poses = approaches(&a, &b, 200, -0.005);
        group.bench_function(format!("{name}-200-misses"), |bencher| {
            bencher.iter(|| poses.iter().filter(|pose| collide(&a, &b, pose)).count())
        });
    }
    let mut tree = ObbTree::new(vertices, triangles).expect("the mesh is valid");
    let bytes = tree.to_bytes();
    group.bench_function("load", |bencher| bencher.iter(|| one.install(|| ObbTree::from_bytes(&bytes))));
    group.bench_function("refit", |bencher| bencher.iter(|| one.install(|| tree.refit(vertices))));
    for twist in [0.3, 1.0, 3.0] {
        let twisted: Vec<Vec3> =
            vertices.iter().map(|vertex| Quat::from_rotation_x(twist * vertex.x) * vertex).collect();
        tree.refit(&twisted).expect("the vertices are valid");
        let (rebuilt, b) = (ObbTree::new(&twisted, triangles).expect("the mesh is valid"), other.tree());
        let poses = approaches(&rebuilt, &b, 200, -0.005);
        let misses = |a: &ObbTree| seconds(0.3, || poses.iter().filter(|pose| collide(a, &b, pose)).count());
        println!(
            "at looseness {:.2}, misses take {:.2}x as long as after a rebuild",
            tree.looseness(),
            misses(&tree) / misses(&rebuilt)
        );
    }
    group.finish();
    criterion.final_summary();
}
