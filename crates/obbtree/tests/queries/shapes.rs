use crate::common::*;

type Gap = Box<dyn Fn(&Triangle) -> f64>;

/// A shape, and its distance to a triangle by brute force.
fn shape(rng: &mut Rng, kind: usize) -> (Shape, Gap) {
    let (p, q, radius, turn) = (point(rng, 1.5), point(rng, 1.5), rng.random_range(0.0..0.6), rotation(rng));
    let (shape, gap): (_, Gap) = match kind % 4 {
        0 => (Shape::sphere(p, radius), Box::new(move |t| point_gap(p, t) - radius)),
        1 => (Shape::capsule(p, q, radius), Box::new(move |t| triangle_gap(&[p, q, q], t) - radius)),
        2 => {
            let half = q.abs() * 0.5;
            let faces = triangles(&cube(2.0).tree(), &Xform::from_scale_rotation_translation(half, turn, p).unwrap());
            let is_inside = move |corner: DVec3| (turn.inverse() * (corner - p)).abs().cmple(half).all();
            let gap = move |t: &Triangle| {
                if is_inside(t[0]) {
                    0.0
                } else {
                    faces.iter().map(|face| triangle_gap(face, t)).fold(f64::MAX, f64::min)
                }
            };
            (Shape::cuboid(p, turn, half), Box::new(gap))
        }
        _ => {
            let heights = move |t: &Triangle| DVec3::from_array(t.map(|corner| (corner - p).dot(q.normalize())));
            (Shape::plane(p, q), Box::new(move |t| heights(t).min_element()))
        }
    };
    (shape.unwrap(), gap)
}

#[test]
fn shapes_agree_with_brute_force() {
    let (rng, mut touching) = (&mut rng(1), 0);
    for case in 0..840 {
        let (tree, xform, (shape, gap)) = (mesh(rng, case / 4).tree(), pose(rng, case, 0.5), shape(rng, case));
        let gaps: Vec<f64> = triangles(&tree, &xform).iter().map(gap).collect();
        let expected: Vec<u32> = (0..gaps.len() as u32).filter(|&at| gaps[at as usize] <= 0.0).collect();
        touching += usize::from(!expected.is_empty());
        for tree in tree.at_each_simd_level() {
            let (mut touched, found) = (Vec::new(), shape.distance(&tree, &xform));
            shape.collide_all(&tree, &xform, &mut touched);
            touched.sort();
            assert_eq!((&touched, shape.collide(&tree, &xform)), (&expected, !expected.is_empty()), "case {case}");
            assert_near(found.distance, gaps.iter().copied().fold(f64::MAX, f64::min).max(0.0), 1e-9);
            assert_near(found.point_a.distance(found.point_b), found.distance, 1e-9);
            assert_eq!(found.distance == 0.0, !expected.is_empty());
        }
    }
    assert!((200..640).contains(&touching), "{touching} touch");
}

#[test]
fn nearest_points_agree_with_brute_force() {
    let rng = &mut rng(2);
    for case in 0..420 {
        let (tree, xform, target) =
            (mesh(rng, case).tree(), pose(rng, case, 0.5), point(rng, [1.0, 30.0, 1e6][case % 5 / 2]));
        let (moved, found) = (triangles(&tree, &xform), nearest_point(target, &tree, &xform).unwrap());
        assert_near(
            found.distance,
            moved.iter().map(|triangle| point_gap(target, triangle)).fold(f64::MAX, f64::min),
            1e-8,
        );
        assert_near(point_gap(found.point_b, &moved[found.triangle_b as usize]), 0.0, 1e-9);
    }
}

#[test]
fn a_tiny_sphere_on_a_face_has_its_points_there() {
    let corners = [[1.0, 1.0, 1.0], [2.0, 1.0, 1.0], [1.0, 2.0, 1.0], [1.0, 1.0, 2.0]];
    let (tetrahedron, center) =
        (ObbTree::new(&corners, &[[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]).unwrap(), DVec3::new(1.5, 1.25, 1.0));
    let as_shape = Shape::sphere(center, 1e-4).unwrap().distance(&tetrahedron, &Xform::IDENTITY);
    let as_mesh = distance(&tetrahedron, &sphere(0.999e-4, 4).tree(), &at(1.5, 1.25, 1.0));
    for found in [as_shape, as_mesh] {
        assert!(
            found.distance == 0.0 && found.point_a.distance(center) <= 1e-4 && found.point_b.distance(center) <= 1e-4
        );
    }
}
