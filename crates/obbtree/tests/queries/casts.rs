use crate::common::*;

const HERE: &Xform = &Xform::IDENTITY;

fn with_skin(skin: f64) -> CastOptions {
    let mut options = CastOptions::default();
    options.skin = skin;
    options
}

fn cast(shape: &AnyShape, from: DVec3, shift: DVec3, mesh: &ObbTree) -> Option<Impact> {
    moved(shape, from).cast(shift, mesh, HERE, &CastOptions::default()).unwrap()
}

fn sweep_along(shape: &AnyShape, from: DVec3, shift: DVec3, mesh: &ObbTree) -> Option<Impact> {
    let [from, to] = [from, from + shift].map(|place| Xform::from_translation(place).unwrap());
    shape.sweep(mesh, HERE, &Motion::new(&from, &to).unwrap(), 1e-6).unwrap()
}

/// Each stands on the origin, and is 0.3 in radius.
fn standing_shapes() -> [AnyShape; 3] {
    let block = Shape::cuboid(DVec3::Z * 0.9, DQuat::IDENTITY, [0.3, 0.3, 0.9]);
    [block, Shape::cylinder(DVec3::ZERO, DVec3::Z, 0.3), Shape::capsule(DVec3::Z * 0.3, DVec3::Z, 0.3)]
        .map(|shape| shape.unwrap().into())
}

/// Steps by the distance, which cannot pass a contact.
fn first_touch(gap_at: impl Fn(f64) -> f64, speed: f64) -> Option<f64> {
    let mut time = 0.0;
    while time <= 1.0 {
        let gap = gap_at(time);
        if gap < 1e-8 {
            return Some(time);
        }
        time += gap / speed;
    }
    None
}

#[test]
fn casts_stop_where_the_distance_first_vanishes() {
    let (rng, mut hits) = (&mut rng(1), 0);
    for case in 0..980 {
        let (tree, xform) = (mesh(rng, case).tree(), pose(rng, case / 7, 0.3));
        let from = point(rng, 1.0).normalize() * 3.0;
        let (shape, shift) =
            (moved(&any_shape(rng, case), from), (point(rng, 1.0) - from) * rng.random_range(0.5..2.0));
        let gap_at = |time: f64| moved(&shape, shift * time).distance(&tree, &xform).distance;
        if gap_at(0.0) == 0.0 {
            continue;
        }
        let expected = first_touch(gap_at, shift.length());
        for tree in tree.at_each_simd_level() {
            let found = shape.cast(shift, &tree, &xform, &CastOptions::default()).unwrap();
            assert_eq!(found.is_some(), expected.is_some(), "case {case}");
            let Some((impact, time)) = found.zip(expected) else { continue };
            assert_near(impact.time, time, 1e-5);
            assert_near(gap_at(impact.time), 0.0, if case % 7 < 3 { 1e-12 } else { 1e-8 });
            assert_near(point_gap(impact.point, &triangles(&tree, &xform)[impact.triangle_b as usize]), 0.0, 1e-6);
            assert!(impact.normal.dot(shift) > 0.0 && !impact.started_in_overlap, "case {case}");
        }
        hits += usize::from(expected.is_some());
    }
    assert!((300..800).contains(&hits), "{hits} hit");
}

#[test]
fn a_skin_keeps_its_distance_from_what_would_be_hit_only() {
    let (ground, wall) = (floor(4.0, 8).tree(), block([0.305, -9.0, 0.0], [1.0, 9.0, 3.0]));
    for shape in standing_shapes() {
        let falling = moved(&shape, DVec3::Z).cast(DVec3::NEG_Z * 2.0, &ground, HERE, &with_skin(0.02)).unwrap();
        assert_near(falling.unwrap().time, 0.49, 1e-9);
        assert_eq!(shape.cast(DVec3::Y * 3.0, &wall, HERE, &with_skin(0.02)).unwrap(), None);
        let pressing = shape.cast(DVec3::X, &wall, HERE, &with_skin(0.02)).unwrap().unwrap();
        assert_eq!((pressing.time, pressing.started_in_overlap), (0.0, false));
    }
}

#[test]
fn a_one_way_platform_is_passed_from_below_under_a_mirror_too() {
    let (sheet, mut options) = (floor(4.0, 2).tree(), CastOptions::default());
    options.cull_back_faces = true;
    let mirror = Xform::from_scale_rotation_translation([-1.0, 1.0, 1.0], DQuat::IDENTITY, DVec3::ZERO).unwrap();
    for (shape, xform) in standing_shapes().iter().flat_map(|shape| [(shape, HERE), (shape, &mirror)]) {
        let hits =
            |side: f64| moved(shape, DVec3::Z * 3.0 * side).cast(DVec3::Z * -6.0 * side, &sheet, xform, &options);
        assert!(hits(1.0).unwrap().is_some() && hits(-1.0).unwrap().is_none());
    }
}

#[test]
fn on_a_stair_the_face_is_the_tread_when_falling_and_the_riser_when_walking() {
    let (stair, ball) = (block([0.0, -2.0, -1.0], [2.0, 2.0, 0.0]), Shape::sphere(DVec3::ZERO, 0.5).unwrap().into());
    let falling = cast(&ball, DVec3::new(-0.3, 0.1, 1.4), DVec3::NEG_Z * 2.0, &stair).unwrap();
    let walking = cast(&ball, DVec3::new(-1.3, 0.1, 0.4), DVec3::X * 2.0, &stair).unwrap();
    for (impact, face) in [(falling, DVec3::NEG_Z), (walking, DVec3::X)] {
        assert_near(impact.time, 0.5, 1e-12);
        assert!(
            impact.normal.abs_diff_eq(DVec3::new(0.6, 0.0, -0.8), 1e-9) && impact.face_normal == face,
            "{impact:?}"
        );
    }
}

#[test]
fn a_landing_beside_a_wall_or_a_seam_has_the_normal_of_the_floor() {
    let level = blocks([[[-8.0, -8.0, -1.0], [8.0, 8.0, 0.0]], [[0.0, -8.0, 0.0], [1.0, 8.0, 5.0]]]).tree();
    let ground = floor(4.0, 8).tree();
    for (shape, find) in standing_shapes().iter().flat_map(|shape| [cast, sweep_along].map(|find| (shape, find))) {
        for step in 0..20 {
            let from = DVec3::new(-2.0, 0.3 * f64::from(step) - 3.0, 1.0);
            let at_wall = from + DVec3::X * 4.0 * find(shape, from, DVec3::X * 4.0, &level).unwrap().time;
            let by_seam = DVec3::new(0.3 + 1e-7 * f64::from(step * step), 0.55, 1.0);
            for (from, mesh) in [(at_wall, &level), (by_seam, &ground)] {
                assert_near(find(shape, from, DVec3::NEG_Z * 3.0, mesh).unwrap().normal.z, -1.0, 1e-6);
            }
        }
    }
}

#[test]
fn a_start_in_the_floor_has_its_normal_and_a_cast_may_leave() {
    let (ground, rng) = (floor(4.0, 8).tree(), &mut rng(2));
    for shape in standing_shapes().iter().cycle().take(150) {
        let (from, shift) = (point(rng, 2.0).with_z(-0.01), point(rng, 1.0));
        assert_near(sweep_along(shape, from, shift, &ground).unwrap().normal.z, -1.0, 1e-6);
        let found =
            cast(shape, from, shift, &ground).map(|hit| (hit.time, hit.started_in_overlap, hit.normal.z < -0.999));
        assert_eq!(found, (shift.z < 0.0).then_some((0.0, true, true)), "{shape:?} by {shift}");
    }
}

#[test]
fn a_shape_slides_over_flush_blocks_from_where_it_landed() {
    let row = blocks((0..6).map(|at| [[at as f32 - 0.5, -0.5, -1.0], [at as f32 + 0.5, 0.5, 0.0]])).tree();
    for (shape, find) in standing_shapes().iter().flat_map(|shape| [cast, sweep_along].map(|find| (shape, find))) {
        let landed = DVec3::Z * (1.0 - 2.0 * find(shape, DVec3::Z, DVec3::NEG_Z * 2.0, &row).unwrap().time);
        assert_eq!(find(shape, landed, DVec3::X * 4.0, &row), None);
    }
}

#[test]
fn a_flat_face_of_many_triangles_lands_on_another() {
    let can = can(500, 0.6, 0.8).tree();
    let above = |height: f64| Xform::from_rotation_translation(DQuat::from_rotation_z(0.1), DVec3::Z * height).unwrap();
    let impact = sweep(&can, &can, &Motion::new(&above(2.0), &above(1.5)).unwrap(), 1e-4).unwrap().unwrap();
    assert!((impact.time - 0.8).abs() < 1e-3 && !impact.ran_out && impact.normal.z > 0.9999, "{impact:?}");
}

#[test]
fn bad_casts_are_refused() {
    let (mesh, ball) = (cube(1.0).tree(), Shape::sphere(DVec3::ZERO, 1.0).unwrap());
    assert_eq!(ball.cast(DVec3::NAN, &mesh, HERE, &with_skin(0.0)), Err(Error::BadArgument { what: "shift" }));
    assert_eq!(ball.cast(DVec3::X, &mesh, HERE, &with_skin(-1.0)), Err(Error::BadArgument { what: "skin" }));
    let plane = Shape::plane(DVec3::ZERO, DVec3::Z).unwrap();
    assert!(matches!(plane.cast(DVec3::X, &mesh, HERE, &with_skin(0.0)), Err(Error::Unsupported { .. })));
}
