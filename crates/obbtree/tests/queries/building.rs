use crate::common::*;

#[test]
fn meshes_with_no_good_split_stay_shallow_and_whole() {
    let equal = Mesh { vertices: vec![Vec3::ZERO, Vec3::X, Vec3::Y], triangles: vec![[0, 1, 2]; 100_000] };
    let single = Mesh { triangles: vec![[0, 1, 2]], ..equal.clone() };
    let spaced =
        (0..300).fold(Mesh::default(), |all, k| all.joined(&single.clone().map(|v| v + Vec3::X * 1.1_f32.powi(k))));
    for mesh in [equal, floor(1.0, 256), spaced] {
        for split in [Split::Cost, Split::Mean, Split::Median] {
            let (mut options, mut found) = (BuildOptions::default(), Vec::new());
            options.split = split;
            let tree = ObbTree::with_options(&mesh.vertices, &mesh.triangles, options).unwrap();
            assert!(tree.depth() <= mesh.triangles.len().ilog2() as usize + 2, "{split:?}: depth {}", tree.depth());
            Shape::plane(DVec3::ZERO, DVec3::Z).unwrap().collide_all(&tree, &Xform::IDENTITY, &mut found);
            found.sort();
            assert!(found.into_iter().eq(0..mesh.triangles.len() as u32));
        }
    }
}

#[test]
fn the_tree_is_the_same_for_any_thread_count_and_small() {
    let mesh = knot(600, 24);
    let [one, four] = [1, 4].map(|threads| on_threads(threads, || mesh.tree()));
    assert!(one.to_bytes() == four.to_bytes());
    assert!(one.memory_bytes() <= 128 * one.triangle_count());
}

#[test]
fn the_boxes_of_each_level_hold_every_vertex() {
    let tree = gear(10, 4).tree();
    for level in 0..=tree.depth() {
        let boxes = tree.boxes_at_level(level);
        assert_eq!(boxes.len() == 1, level == 0);
        assert!(tree.vertices().iter().all(|vertex| boxes.iter().any(|obb| obb.contains(vertex.as_dvec3()))));
    }
}

#[test]
fn a_refitted_tree_stays_exact() {
    let rng = &mut rng(1);
    for case in 0..42 {
        let (mut a, b, xform) = (mesh(rng, case).tree(), mesh(rng, case / 6).tree(), pose(rng, case, 0.6));
        let bend = pose(rng, case / 2, 0.3);
        let moved: Vec<Vec3> =
            a.vertices().iter().map(|v| (bend.transform_point(v.as_dvec3()) + point(rng, 0.2)).as_vec3()).collect();
        a.refit(&moved).unwrap();
        assert_eq!(a.vertices(), moved);
        assert_eq!(sorted_pairs(&a, &b, &xform), pairs_where(&a, &b, &xform, triangles_meet), "case {case}");
    }
}

#[test]
fn looseness_tells_when_to_rebuild() {
    let (mesh, mut tree) = (knot(192, 16), knot(192, 16).tree());
    let mut looseness = |change: &dyn Fn(Vec3) -> Vec3| {
        tree.refit(&mesh.clone().map(change).vertices).map(|()| tree.looseness()).unwrap()
    };
    assert_near(looseness(&|v| v * 3.0 + 5.0), 1.0, 1e-3);
    assert!((1.0..1.2).contains(&looseness(&|v| v + Vec3::Z * 0.03 * v.x * v.x)));
    let twisted = looseness(&|v| obbtree::glam::Quat::from_rotation_x(0.8 + v.x) * v);
    assert!(twisted > 1.5, "{twisted}");
}

#[test]
fn bad_positions_leave_the_tree_as_it_was() {
    let mut tree = cube(1.0).tree();
    let (before, mut vertices) = (tree.to_bytes(), [Vec3::ONE; 8]);
    vertices[5].y = f32::NAN;
    assert_eq!(tree.refit(&vertices), Err(Error::VertexNotFinite { vertex: 5 }));
    assert_eq!(tree.refit(&vertices[..3]), Err(Error::WrongCount { what: "vertices", expected: 8, found: 3 }));
    assert_eq!(tree.to_bytes(), before);
}
