//! Contacts on messy meshes, at any depth, and from frame to frame.

use crate::common::*;
use crate::twins::{box_between, flipped, twins};

fn found(a: &ObbTree, b: &ObbTree, xform: &Xform, margin: f64) -> Manifolds {
    let mut manifolds = Manifolds::default();
    contacts(a, b, xform, margin, &mut manifolds).unwrap();
    manifolds
}

#[track_caller]
fn assert_pushes(manifolds: &[Manifold], normal: DVec3, depth: f64, case: &str) {
    let deepest = manifolds.iter().map(Manifold::depth).fold(f64::MIN, f64::max);
    let agree = manifolds.iter().all(|manifold| manifold.normal().dot(normal) > 0.9999 && !manifold.is_local());
    assert!(agree && (deepest - depth).abs() < 1e-4, "{case}: {depth} along {normal}, but {manifolds:?}");
}

/// Each has its top in the plane z = 0.
fn floors() -> Vec<(&'static str, Mesh)> {
    let (slab, sheet) = (box_between([-8.0, -8.0, -3.0], [8.0, 8.0, 0.0]), floor(8.0, 1));
    let tiled = |tile: &dyn Fn(f32, f32) -> Mesh| {
        (0..36).map(|at| tile((at % 6 - 3) as f32, (at / 6 - 3) as f32)).reduce(|all, own| all.joined(&own)).unwrap()
    };
    let mirrored_if = |is_mirrored: bool, [x, y]: [f32; 2]| match is_mirrored {
        true => flipped(&box_between([x, y, 0.0], [x + 1.0, y + 1.0, -2.0])),
        false => box_between([x, y, -2.0], [x + 1.0, y + 1.0, 0.0]),
    };
    vec![
        ("inside-out slab", flipped(&slab)),
        ("room", flipped(&box_between([-8.0, -8.0, 0.0], [8.0, 8.0, 5.0]))),
        ("two-sided sheet", flipped(&sheet).joined(&sheet)),
        ("flush blocks", tiled(&|x, y| box_between([x, y, -2.0], [x + 1.0, y + 1.0, 0.0]))),
        ("flush blocks that are cut unlike", tiled(&|x, y| mirrored_if((x + y) % 2.0 == 0.0, [x, y]))),
        ("T-junctions", tiled(&|x, y| floor(0.5, 1).map(|corner| corner + Vec3::new(x, y + 0.3 * x, 0.0)))),
        (
            "overlapping slabs",
            box_between([-8.0, -8.0, -2.0], [0.2, 8.0, 0.0]).joined(&box_between([-0.3, -7.0, -1.0], [8.0, 7.0, 0.0])),
        ),
        ("slab", slab),
        ("sheet", sheet),
    ]
}

fn sunk(rng: &mut Rng, mesh: &Mesh, depth: impl Fn(f64) -> f64) -> (Xform, f64) {
    let turn = rotation(rng);
    let heights = Aabb::around(mesh.vertices.iter().map(|vertex| turn * vertex.as_dvec3()));
    let depth = depth(heights.max.z - heights.min.z);
    (Xform::from_rotation_translation(turn, point(rng, 0.7).with_z(-depth - heights.min.z)).unwrap(), depth)
}

#[test]
fn every_twin_on_every_floor_is_pushed_straight_up() {
    let (rng, clean) = (&mut rng(1), ring(0.4, 0.15, 20, 8));
    let bodies: Vec<_> = twins(&clean, rng).into_iter().map(|(name, twin)| (name, twin.tree())).collect();
    for (ground, mesh) in floors() {
        let tree = mesh.tree();
        for (twin, body) in &bodies {
            let (xform, depth) = sunk(rng, &clean, |_| 0.01);
            assert_pushes(&found(&tree, body, &xform, 0.005), DVec3::Z, depth, &format!("{twin} on {ground}"));
        }
    }
}

#[test]
fn no_buried_wall_or_inner_edge_of_a_floor_pushes_a_body_aside() {
    let rng = &mut rng(7);
    let bodies = [cube(0.6), sphere(0.4, 14), knot(96, 12).map(|at| at * 0.4)].map(|mesh| (mesh.tree(), mesh));
    for (ground, mesh) in floors() {
        let tree = mesh.tree();
        for case in 0..150 {
            let ((body, mesh), depth) = (&bodies[case % 3], rng.random_range(0.002..0.04));
            let flat = DQuat::from_rotation_z(rng.random_range(0.0..6.0));
            let flat = Xform::from_rotation_translation(flat, point(rng, 0.7).with_z(0.3 - depth)).unwrap();
            let xform = if case % 6 == 0 { flat } else { sunk(rng, mesh, |_| depth).0 };
            assert_pushes(&found(&tree, body, &xform, 0.005), DVec3::Z, depth, &format!("case {case} on {ground}"));
        }
    }
}

#[test]
fn a_rod_that_pierces_a_wall_is_pushed_back_the_short_way() {
    let rng = &mut rng(8);
    for case in 0..100 {
        let (thickness, radius) = (rng.random_range(0.005..0.2), rng.random_range(0.01..0.1));
        let wall = box_between([-5.0, -5.0, -thickness], [5.0, 5.0, 0.0]).tree();
        let rod = [can(rng.random_range(3..24), radius, 1.0), cuboid(Vec3::new(radius, radius, 1.0), 1 + case % 4)];
        let (rod, tilt) = (&rod[case as usize % 2], DQuat::from_scaled_axis(point(rng, 0.4) * f64::from(case % 3)));
        let lowest = rod.vertices.iter().map(|vertex| (tilt * vertex.as_dvec3()).z).fold(0.0, f64::min);
        let depth = rng.random_range(0.1..0.8) * -lowest;
        let xform = Xform::from_rotation_translation(tilt, point(rng, 1.0).with_z(-depth - lowest)).unwrap();
        let manifolds = found(&wall, &rod.tree(), &xform, 0.0);
        let way = manifolds.separation(1e-6).filter(|_| !manifolds[0].is_local());
        assert!(way.is_some_and(|way| way.distance(DVec3::Z * depth) < 1e-3), "case {case}: {depth}, {manifolds:?}");
    }
}

#[test]
fn a_deep_body_has_its_true_depth_and_a_sheet_pushes_to_its_front() {
    let (rng, body, large, small) = (&mut rng(2), knot(48, 6), cube(2.0).tree(), cube(1.0).tree());
    for x in [1.2, 0.6, 0.3] {
        assert_pushes(&found(&large, &small, &at(x, 0.1, -0.2), 0.0), DVec3::X, 1.5 - x, "cube in cube");
    }
    for ((name, ground), share) in
        floors().into_iter().rev().take(2).flat_map(|floor| [0.2, 0.45, 0.7].map(|share| (floor.clone(), share)))
    {
        let (xform, depth) = sunk(rng, &body, |height| share * height);
        assert_pushes(&found(&ground.tree(), &body.tree(), &xform, 0.0), DVec3::Z, depth, name);
    }
}

#[test]
fn following_the_contacts_frees_any_overlap_that_is_not_local() {
    let (rng, a, b, mut freed) = (&mut rng(3), gear(8, 4).tree(), knot(48, 6).tree(), 0);
    for case in 0..100 {
        let mut xform = rigid(rng, 0.8);
        let overlapped = collide(&a, &b, &xform);
        for _ in 0..4 {
            let manifolds = found(&a, &b, &xform, 0.01);
            if manifolds.iter().any(Manifold::is_local) || !collide(&a, &b, &xform) {
                break;
            }
            xform = xform.shifted(manifolds.separation(1e-3).unwrap_or_else(|| panic!("case {case} disagrees")));
        }
        if collide(&a, &b, &xform) {
            let manifolds = found(&a, &b, &xform, 0.01);
            assert!(!manifolds.is_empty() && manifolds.iter().all(Manifold::is_local), "case {case}: {manifolds:?}");
        } else {
            freed += usize::from(overlapped);
        }
    }
    assert!(freed >= 80, "{freed} freed");
}

#[test]
fn a_wedged_body_has_local_contacts_of_true_depth() {
    let room = flipped(&box_between([-9.0, -9.0, -0.48], [9.0, 9.0, 0.49])).tree();
    let mut of_ball = Manifolds::default();
    Shape::sphere([0.0; 3], 0.5).unwrap().contacts(&room, &Xform::IDENTITY, 0.0, &mut of_ball).unwrap();
    for (manifolds, up) in [(found(&room, &cube(1.0).tree(), &Xform::IDENTITY, 0.0), 1.0), (of_ball, -1.0)] {
        assert!(manifolds.len() == 2 && manifolds.iter().all(Manifold::is_local), "{manifolds:?}");
        for manifold in manifolds.iter() {
            assert_near(manifold.normal().z.abs(), 1.0, 1e-9);
            assert_near(manifold.depth(), if manifold.normal().z * up > 0.0 { 0.02 } else { 0.01 }, 1e-6);
        }
    }
}

#[test]
fn a_memory_keeps_a_body_on_the_side_that_it_came_from() {
    let sheet = flipped(&floor(8.0, 2)).joined(&floor(8.0, 2)).tree();
    for side in [1.0, -1.0] {
        let (mut memory, mut manifolds, mut scene) =
            (ContactMemory::default(), Manifolds::default(), Scene::with_margin(0.3).unwrap());
        scene.insert(sheet.clone().into(), &Xform::IDENTITY).unwrap();
        let body = scene.insert(cube(1.0).tree().into(), &Xform::IDENTITY).unwrap();
        for height in [0.6, 0.1, -0.3, -0.3001, -0.3001, -0.3001, -0.3001, -0.45] {
            let xform = at(0.2, 0.1, side * height);
            memory.contacts(&sheet, scene.tree(body).unwrap(), &xform, 0.3, &mut manifolds).unwrap();
            assert_pushes(&manifolds, DVec3::Z * side, 0.5 - height, "memory");
            scene.set_pose(body, &xform).unwrap();
            let of_scene: Vec<Manifold> = scene.update().contacts().into_iter().map(|(_, manifold)| manifold).collect();
            assert_pushes(&of_scene, DVec3::Z * side, 0.5 - height, "scene");
        }
    }
}

#[test]
fn a_memory_notices_other_meshes_and_refits() {
    let (mut ground, unit, xform) = (floor(4.0, 2).tree(), cube(1.0).tree(), at(0.0, 0.0, 0.49));
    let (mut memory, mut manifolds) = (ContactMemory::default(), Manifolds::default());
    for height in [0.0, 0.02, 0.05] {
        ground.refit(&floor(4.0, 2).map(|vertex| vertex.with_z(height)).vertices).unwrap();
        memory.contacts(&ground, &unit, &xform, 0.0, &mut manifolds).unwrap();
        assert_pushes(&manifolds, DVec3::Z, 0.01 + f64::from(height), "refit");
    }
}

#[test]
fn a_wide_margin_gives_few_contacts_and_the_nearest() {
    let (rng, a, b) = (&mut rng(4), gear(16, 12).tree(), knot(192, 16).tree());
    for case in 0..12 {
        let xform = Xform::from_rotation_translation(rotation(rng), point(rng, 1.0).normalize() * 2.1).unwrap();
        let manifolds = found(&a, &b, &xform, 2.0);
        assert!((1..=16).contains(&manifolds.len()), "case {case}");
        assert_near(manifolds[0].depth(), -distance(&a, &b, &xform).distance, 1e-4);
    }
}

#[test]
fn a_ball_in_a_close_shell_is_held_from_all_sides() {
    let (shell, ball) = (flipped(&sphere(1.004, 40)).tree(), sphere(1.0, 40).tree());
    let manifolds =
        found(&shell, &ball, &Xform::from_rotation_translation(rotation(&mut rng(5)), [0.0; 3]).unwrap(), 0.02);
    for way in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        assert!(manifolds.iter().any(|manifold| manifold.normal().dot(way) > 0.3), "{way}: {manifolds:?}");
    }
    manifolds.iter().for_each(|manifold| assert_near(manifold.depth(), -0.004, 1.5e-3));
}

#[test]
fn the_links_of_a_taut_chain_never_lose_their_contacts() {
    let (rng, link) = (&mut rng(6), ring(0.2, 0.05, 32, 12).tree());
    let (mut memory, mut manifolds) = (ContactMemory::default(), Manifolds::default());
    for frame in 0..400 {
        let turn = DQuat::from_scaled_axis(point(rng, 0.05)) * DQuat::from_rotation_x(std::f64::consts::FRAC_PI_2);
        let pull = rng.random_range(0.01..0.03);
        let xform = Xform::from_rotation_translation(turn, point(rng, 0.005).with_x(0.3 + pull)).unwrap();
        memory.contacts(&link, &link, &xform, 0.02, &mut manifolds).unwrap();
        let deepest = manifolds.iter().map(Manifold::depth).fold(0.0, f64::max);
        assert!((deepest - pull).abs() < 5e-3, "frame {frame}: {deepest}, and not {pull}");
    }
}
