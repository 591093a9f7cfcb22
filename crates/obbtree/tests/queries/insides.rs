use crate::common::*;
use crate::twins::*;
use obbtree::moments::{MassProperties, MomentsError};

const STILL: &Xform = &Xform::IDENTITY;

fn solid(mesh: &Mesh) -> Solid {
    Solid::from_tree(mesh.tree())
}

/// The sum of all solid angles, over 4 pi.
fn winding_number(triangles: &[Triangle], point: DVec3) -> f64 {
    let angle = |triangle: &Triangle| {
        let [a, b, c] = triangle.map(|corner| (corner - point).normalize());
        a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    triangles.iter().map(angle).sum::<f64>() / std::f64::consts::TAU
}

#[track_caller]
fn assert_mass(found: MassProperties, expected: MassProperties, share: f64, name: &str) {
    let scale = expected.inertia.x_axis.x;
    assert!((found.mass / expected.mass - 1.0).abs() < share, "{name}: {found:?} for {expected:?}");
    assert!(found.center_of_mass.distance(expected.center_of_mass) < share, "{name}: {found:?} for {expected:?}");
    assert!(found.inertia.abs_diff_eq(expected.inertia, 2.0 * share * scale), "{name}: {found:?} for {expected:?}");
}

#[test]
fn each_twin_has_the_inside_distances_and_mass_of_the_clean_mesh() {
    let rng = &mut rng(1);
    let hollow = sphere(1.0, 4).joined(&flipped(&sphere(0.6, 3)));
    for (kind, clean) in [gear(8, 4), knot(48, 6), cube(1.5), hollow].into_iter().enumerate() {
        let mass = MassProperties::solid(&clean.vertices, &clean.triangles).unwrap();
        for (case, (name, twin)) in twins(&clean, rng).into_iter().enumerate() {
            let (twin, xform) = (solid(&twin), pose(rng, case + kind, 0.3));
            let surface = triangles(&clean.tree(), &xform);
            let points: Vec<DVec3> = (0..120).map(|_| xform.transform_point(point(rng, 0.9))).collect();
            let mut inside = 0;
            for (&target, found) in points.iter().zip(twin.signed_distance_batch(&points, &xform).unwrap()) {
                let gap = surface.iter().map(|triangle| point_gap(target, triangle)).fold(f64::MAX, f64::min);
                let is_inside = winding_number(&surface, target).abs() > 0.5;
                assert_eq!(twin.contains(target, &xform), Ok(is_inside), "{kind} {name}");
                assert_near(found.distance, if is_inside { -gap } else { gap }, 1e-5);
                inside += usize::from(is_inside);
            }
            assert!(inside > 0, "{kind} {name}");
            assert_mass(twin.mass_properties().unwrap(), mass, 1e-3, name);
        }
    }
}

#[test]
fn open_meshes_follow_their_winding_numbers() {
    let (rng, mut inside) = (&mut rng(2), 0);
    for case in 0..24 {
        let (center, clean) =
            (point(rng, 0.8).as_vec3(), [sphere(1.0, 5), cuboid(Vec3::ONE, 4), ring(0.7, 0.3, 20, 8)]);
        let is_gone = |middle: Vec3| middle.distance(center) < 0.7 || (middle.dot(center) * 1e3).rem_euclid(1.0) < 0.08;
        let open = without(&clean[case % 3], is_gone);
        let (found, surface) =
            (solid(&if case % 2 == 0 { flipped(&open) } else { open.clone() }), triangles(&open.tree(), STILL));
        for target in (0..300).map(|_| point(rng, 1.1)) {
            let number = winding_number(&surface, target).abs();
            assert_eq!(found.contains(target, STILL), Ok(number > 0.5), "case {case}: {number}");
            inside += usize::from(number > 0.5);
        }
    }
    assert!(inside > 1500, "{inside}");
}

#[test]
fn lattice_points_are_told_exactly_in_closed_twins_and_behind_holes() {
    let clean = cuboid(Vec3::splat(2.0), 4);
    let holed = without(&clean, |middle| middle.x > 1.9 && middle.y.abs().max(middle.z.abs()) < 1.0);
    for (name, mesh) in
        twins(&clean, &mut rng(3)).into_iter().filter(|twin| twin.0 != "cracked").chain([("holed", holed)])
    {
        let found = solid(&mesh);
        let lattice = (0..2197)
            .map(|at| DVec3::new(f64::from(at % 13), f64::from(at / 13 % 13), f64::from(at / 169)) / 2.0 - 3.0);
        for target in lattice.filter(|target| name != "holed" || target.x != 2.0) {
            assert_eq!(found.contains(target, STILL), Ok(target.abs().max_element() <= 2.0), "{name} {target}");
        }
    }
}

#[test]
fn parts_unite_and_cavities_are_empty() {
    let (outer, inner) = (box_between([0.0; 3], [2.0; 3]), box_between([0.5; 3], [1.5; 3]));
    let (beside, flush) = (box_between([1.0; 3], [3.0; 3]), box_between([2.0, 0.0, 0.0], [4.0, 2.0, 2.0]));
    let island = flipped(&inner).joined(&box_between([1.1; 3], [1.3; 3]));
    let probes = [[0.2; 3], [1.2; 3], [2.5; 3], [2.5, 0.2, 0.2], [0.7; 3]];
    for (name, other, expected, volume) in [
        ("overlapping", beside.clone(), [1, 1, 1, 0, 1], 15.0),
        ("overlapping and mirrored", flipped(&beside), [1, 1, 1, 0, 1], 15.0),
        ("cavity", flipped(&inner), [1, 0, 0, 0, 0], 7.0),
        ("island", island, [1, 1, 0, 0, 0], 7.008),
        ("within", inner, [1, 1, 0, 0, 1], 8.0),
        ("flush", flush, [1, 1, 0, 1, 1], 16.0),
    ] {
        let mesh = outer.clone().joined(&other);
        for found in [solid(&mesh), solid(&flipped(&mesh))] {
            assert_eq!(probes.map(|probe| i32::from(found.contains(probe, STILL).unwrap())), expected, "{name}");
            assert_near(found.mass_properties().unwrap().mass, volume, 0.005 * volume);
        }
    }
}

#[test]
fn a_block_of_flush_cubes_is_one_box() {
    let cell = |at: i32| Vec3::new((at % 3) as f32, (at / 3 % 3) as f32, (at / 9) as f32) - 1.0;
    let blocks = (0..27).fold(Mesh::default(), |all, at| all.joined(&cube(1.0).map(|corner| corner + cell(at))));
    let (whole, rng) = (cube(3.0), &mut rng(4));
    for mesh in [blocks.clone().joined(&blocks), flipped(&blocks), blocks] {
        let found = solid(&mesh);
        assert_mass(
            found.mass_properties().unwrap(),
            MassProperties::solid(&whole.vertices, &whole.triangles).unwrap(),
            1e-3,
            "",
        );
        for target in (0..300).map(|_| point(rng, 2.0)) {
            assert_eq!(found.contains(target, STILL), Ok(target.abs().max_element() <= 1.5));
        }
    }
}

#[test]
fn overlapping_rods_have_the_mass_of_their_union() {
    let rods =
        box_between([-4.0, -0.1, -0.1], [1.0, 0.1, 0.1]).joined(&box_between([-1.0, -0.1, -0.1], [2.0, 0.1, 0.1]));
    let turn = Affine3A::from_quat(rotation(&mut rng(5)).as_quat());
    for pose in [Affine3A::IDENTITY, turn] {
        let union = box_between([-4.0, -0.1, -0.1], [2.0, 0.1, 0.1]).moved(pose);
        let [found, expected] = [
            solid(&rods.clone().moved(pose)).mass_properties(),
            MassProperties::solid(&union.vertices, &union.triangles),
        ]
        .map(Result::unwrap);
        assert_near(found.mass, 0.24, 0.002);
        assert!(
            found.center_of_mass.distance(expected.center_of_mass) < 0.02
                && found.inertia.abs_diff_eq(expected.inertia, 0.007)
        );
    }
}

#[test]
fn a_missing_triangle_or_lid_or_seam_leaves_the_mass() {
    for mut mesh in [cube(1.0), sphere(1.0, 2), gear(8, 4), cuboid(Vec3::new(1.0, 1.0, 0.01), 1)] {
        let whole = MassProperties::solid(&mesh.vertices, &mesh.triangles).unwrap();
        mesh.triangles.pop();
        assert_mass(solid(&mesh).mass_properties().unwrap(), whole, 0.01, "one triangle");
    }
    assert_near(solid(&without(&cube(2.0), |middle| middle.z > 0.99)).mass_properties().unwrap().mass, 8.0, 0.04);
    let shrunk =
        corners(&cube(2.0)).into_iter().map(|[a, b, c]| [a, b, c].map(|corner| corner.lerp((a + b + c) / 3.0, 1e-3)));
    assert_near(solid(&loose(shrunk)).mass_properties().unwrap().mass, 8.0, 0.08);
}

#[test]
fn a_mesh_stored_twice_has_its_volume_once() {
    let twice = cube(2.0).joined(&cube(2.0));
    assert_near(MassProperties::solid(&twice.vertices, &twice.triangles).unwrap().mass, 8.0, 1e-12);
}

#[test]
fn a_sheet_has_no_inside() {
    let hills = floor(1.0, 20).map(|vertex| vertex.with_z(0.1 * (7.0 * vertex.x).sin() * (5.0 * vertex.y).cos()));
    for sheet in [floor(1.0, 1), floor(1.0, 3).joined(&flipped(&floor(1.0, 3))), hills, loose([[Vec3::X; 3]])] {
        let (found, rng) = (solid(&sheet), &mut rng(6));
        assert!(!found.condition().has_inside && found.mass_properties() == Err(MomentsError::Massless));
        assert!((0..200).all(|_| found.contains(point(rng, 1.0) * DVec3::new(1.0, 1.0, 0.1), STILL) == Ok(false)));
    }
}

#[test]
fn the_condition_counts_what_is_wrong() {
    let summary = |mesh: &Mesh| {
        let found = solid(mesh).condition();
        (found.is_closed, found.open_edges, found.repeated_faces, found.parts, found.winding)
    };
    let unit = cube(1.0);
    let all = twins(&unit, &mut rng(7));
    let twin = |name: &str| &all.iter().find(|twin| twin.0 == name).unwrap().1;
    assert_eq!(summary(&unit), (true, 0, 0, 1, Winding::Outward));
    assert_eq!(summary(twin("inside out")), (true, 0, 0, 1, Winding::Inward));
    assert_eq!(summary(twin("mixed winding")), (true, 0, 0, 1, Winding::Mixed));
    assert_eq!(summary(twin("two-sided")), (true, 0, 12, 1, Winding::Mixed));
    assert_eq!(summary(twin("stored twice")), (true, 0, 12, 1, Winding::Outward));
    assert_eq!(summary(twin("cracked")), (false, 0, 0, 1, Winding::Outward));
    assert_eq!(summary(&without(&unit, |middle| middle.z > 0.49)), (false, 4, 0, 1, Winding::Outward));
    assert_eq!(summary(&cube(2.0).joined(&flipped(&unit))), (true, 0, 0, 2, Winding::Outward));
}

#[test]
fn both_kinds_of_solid_collide_with_each_other() {
    let (cup, crumb) = (solid(&without(&cube(2.0), |middle| middle.z > 0.99)), Solid::new(cube(0.1).tree()).unwrap());
    assert!(collide_solids(&cup, &crumb, STILL) && collide_solids(&crumb, &cup, STILL));
    assert!(!collide_solids(&cup, &crumb, &at(0.0, 0.0, 1.5)));
    let rod = solid(&box_between([-0.1, -0.1, 0.0], [0.1, 0.1, 5.0]));
    assert!(collide_solids(&cup, &rod, STILL), "it reaches in through the hole");
}

#[test]
fn any_soup_makes_a_solid() {
    let rng = &mut rng(8);
    for case in 0..30 {
        let vertices: Vec<Vec3> = (0..12).map(|_| point(rng, 1.49).round().as_vec3()).collect();
        let tangle = Mesh {
            triangles: (0..case + 1).map(|_| std::array::from_fn(|_| rng.random_range(0..12))).collect(),
            vertices,
        };
        let [a, b] = [solid(&tangle), solid(&mesh(rng, case))];
        if case % 6 == 0 && a.condition().has_inside {
            let body = a.mass_properties().unwrap();
            assert!(body.mass < 9.0 && body.inertia.is_finite(), "case {case}");
        }
        assert_eq!(penetration(&a, &b, STILL).is_some(), collide_solids(&a, &b, STILL), "case {case}");
        if let Some(found) = penetration(&a, &b, STILL) {
            assert!(
                !collide_solids(&a, &b, &Xform::from_translation(found.direction * found.depth).unwrap()),
                "case {case}"
            );
        }
    }
}
