//! Pegs, slits and levers. Each pose is a known small motion from a free one, which bounds every true depth.

use crate::common::*;
use crate::twins::{flipped, twins};
use std::f32::consts::TAU;

/// The surface that a profile of radius and height sweeps about z.
fn lathe(sides: u32, profile: &[[f32; 2]]) -> Mesh {
    let rows = profile.len() as u32;
    let ring = |side: u32| {
        profile.iter().map(move |&[radius, z]| {
            (glam::Vec2::from_angle(TAU * side as f32 / sides as f32) * radius + 0.0).extend(z)
        })
    };
    let vertices: Vec<Vec3> = (0..sides).flat_map(ring).collect();
    let quads = (0..sides * rows).filter(|at| at % rows + 1 < rows).map(|at| (at, (at + rows) % (sides * rows)));
    let faces = quads.flat_map(|(own, next)| [[own, next, next + 1], [own, next + 1, own + 1]]);
    let has_area =
        |face: &[u32; 3]| (0..3).all(|at| vertices[face[at] as usize] != vertices[face[(at + 1) % 3] as usize]);
    Mesh { triangles: faces.filter(has_area).collect(), vertices }
}

/// A blind hole, 20 wide and 30 deep with its floor at z = 0, and a peg that is thinner by `play`.
fn socket_and_peg(play: f32) -> [Mesh; 2] {
    let radius = 10.0 - 0.5 * play;
    let socket = [[0.0, -5.0], [20.0, -5.0], [20.0, 30.0], [11.0, 30.0], [10.0, 29.0], [10.0, 0.0], [0.0, 0.0]];
    [lathe(96, &socket), lathe(96, &[[0.0, 0.0], [radius - 0.5, 0.0], [radius, 0.5], [radius, 50.0], [0.0, 50.0]])]
}

fn found(a: &ObbTree, b: &ObbTree, xform: &Xform, margin: f64) -> Manifolds {
    let mut manifolds = Manifolds::default();
    contacts(a, b, xform, margin, &mut manifolds).unwrap();
    manifolds
}

fn depth(a: &ObbTree, b: &ObbTree, xform: &Xform) -> f64 {
    found(a, b, xform, 0.0).iter().map(Manifold::depth).fold(-1.0, f64::max)
}

/// No point of the peg moves by more than `motion`.
fn nudge(rng: &mut Rng, motion: f64, height: f64) -> Xform {
    let turn = DQuat::from_scaled_axis(point(rng, 1.0).normalize() * motion / 104.0);
    Xform::from_rotation_translation(turn, DVec3::Z * height + point(rng, 1.0).normalize() * 0.5 * motion).unwrap()
}

#[test]
fn a_wedged_peg_is_no_deeper_than_the_motion_that_frees_it() {
    let (rng, mut tried) = (&mut rng(1), 0);
    for (play, motion) in [(1.0, 1.2), (0.1, 0.15), (0.1, 0.4), (0.02, 0.03), (0.02, 0.15)] {
        let [socket, peg] = socket_and_peg(play).map(|mesh| mesh.tree());
        for case in 0..60 {
            let xform = nudge(rng, motion, [0.01, 10.0, 26.0][case % 3]);
            if collide(&socket, &peg, &xform) {
                tried += 1;
                for depth in [depth(&socket, &peg, &xform), depth(&peg, &socket, &xform.inverse().unwrap())] {
                    assert!(depth > 0.0 && depth < 1.5 * motion, "play {play}, case {case}: {depth} for {motion}");
                }
            }
        }
    }
    assert!(tried > 150, "{tried} tried");
}

#[test]
fn so_is_a_peg_that_rattles_from_wall_to_wall_and_into_the_floor() {
    for (play, motion) in [(0.1, 0.3), (0.02, 0.05)] {
        let ([socket, peg], rng) = (socket_and_peg(play).map(|mesh| mesh.tree()), &mut rng(3));
        let (mut memory, mut manifolds, mut crossing) = (ContactMemory::default(), Manifolds::default(), 0);
        for step in 0..400 {
            let xform = nudge(rng, motion, (15.0 - 0.05 * f64::from(step)).max(0.0));
            memory.contacts(&socket, &peg, &xform, 0.0, &mut manifolds).unwrap();
            let warm = manifolds.iter().map(Manifold::depth).fold(0.0, f64::max);
            let cold = depth(&socket, &peg, &xform);
            assert!(warm.max(cold) < 2.0 * motion, "play {play}, step {step}: {warm}, {cold}");
            if collide(&socket, &peg, &xform) {
                crossing += 1;
                assert!(!manifolds.is_empty() && cold >= 0.0, "play {play}, step {step} has no contact");
            }
        }
        assert!(crossing > 300, "{crossing} cross");
    }
}

#[test]
fn no_contact_in_a_disturbed_prism_is_deeper_than_twice_the_disturbance() {
    let (rng, mut crossing) = (&mut rng(4), 0);
    for case in 0..60 {
        let (sides, play, scale) =
            ([3, 4, 6, 24][case % 4], [0.0, 1e-3][case / 4 % 2], 10_f32.powf(rng.random_range(-2.0..2.0)));
        let (wall, length) = (rng.random_range(0.5..2.0), rng.random_range(1.0..8.0));
        let socket =
            [[0.0, -wall], [1.0 + 2.0 * wall, -wall], [1.0 + 2.0 * wall, 2.0], [1.0, 2.0], [1.0, 0.0], [0.0, 0.0]];
        let peg = [[0.0, 0.0], [1.0 - play, 0.0], [1.0 - play, length], [0.0, length]];
        let [socket, peg] = [&socket[..], &peg].map(|profile| lathe(sides, profile).map(|at| at * scale).tree());
        for _ in 0..5 {
            let motion = f64::from(scale) * 10_f64.powf(rng.random_range(-3.0..-1.8));
            let turn =
                DQuat::from_scaled_axis(point(rng, 1.0).normalize() * 0.5 * motion / f64::from(scale * (1.0 + length)));
            let xform = Xform::from_rotation_translation(turn, point(rng, 1.0).normalize() * 0.5 * motion).unwrap();
            let (found, collides) = (depth(&socket, &peg, &xform), collide(&socket, &peg, &xform));
            assert!(found < 2.0 * motion && (found >= 0.0 || !collides), "case {case}: {found} for {motion}");
            crossing += usize::from(collides);
        }
    }
    assert!(crossing > 250, "{crossing} cross");
}

#[test]
fn nor_is_one_of_a_thin_panel_that_is_flush_in_a_slot() {
    let (rng, mut crossing) = (&mut rng(5), 0);
    for case in 0..80 {
        let half = Vec3::new(rng.random_range(0.03..0.15), rng.random_range(1.0..3.0), rng.random_range(2.0..12.0));
        let (wall, panel) =
            (rng.random_range(0.3..2.0), cuboid(half * Vec3::new(1.0, 1.0, rng.random_range(1.0..2.0)), 1));
        let bar = |axis: usize, side: f32| {
            let mut own = half + Vec3::new(0.0, 2.0 * wall, 0.0);
            own[axis] = wall;
            cuboid(own, 1).map(|at| at + Vec3::AXES[axis] * side * (half[axis] + wall))
        };
        let slot = [bar(0, -1.0), bar(1, 1.0), bar(1, -1.0)].iter().fold(bar(0, 1.0), Mesh::joined).tree();
        let panel = panel.tree();
        for _ in 0..5 {
            let motion = rng.random_range(0.002..0.02);
            let xform = Xform::from_translation(point(rng, 1.0).normalize() * motion).unwrap();
            let found = depth(&slot, &panel, &xform);
            assert!((0.0..2.0 * motion).contains(&found), "case {case}: {found} for {motion}");
            crossing += usize::from(collide(&slot, &panel, &xform));
        }
    }
    assert_eq!(crossing, 400);
}

#[test]
fn a_peg_of_many_triangles_stands_on_the_hull_of_its_socket() {
    let ([socket, peg], mut manifolds) = (socket_and_peg(0.1), Manifolds::default());
    let hull = Shape::convex_hull(&socket.vertices).unwrap();
    for sunk in [0.01, 0.65, 3.0] {
        hull.contacts(&peg.tree(), &at(0.3, 0.0, 30.0 - sunk), 0.0, &mut manifolds).unwrap();
        assert!(manifolds.len() == 1 && manifolds[0].normal().z > 0.999, "{sunk}: {manifolds:?}");
        assert_near(manifolds[0].depth(), sunk, 1e-6);
    }
}

#[test]
fn every_twin_of_a_wedged_peg_has_its_depth() {
    let (rng, [socket, peg]) = (&mut rng(2), socket_and_peg(0.1));
    let (clean_socket, clean_peg) = (socket.tree(), peg.tree());
    for ((name, socket), (_, peg)) in twins(&socket, rng).into_iter().zip(twins(&peg, rng)) {
        let (socket, peg) = (socket.tree(), peg.tree());
        for (a, b) in [(&socket, &clean_peg), (&clean_socket, &peg), (&socket, &peg)] {
            let xform = Xform::from_rotation_translation(DQuat::from_rotation_x(0.008), [0.0, 0.16, 5.0]).unwrap();
            let clean = depth(&clean_socket, &clean_peg, &xform);
            assert!(clean > 0.05 && (depth(a, b, &xform) - clean).abs() < 0.02, "{name}");
        }
    }
}

#[test]
fn a_peg_in_the_floor_of_its_hole_has_that_depth() {
    let [socket, peg] = socket_and_peg(0.1).map(|mesh| mesh.tree());
    for sunk in [0.001, 0.1, 0.3, 0.5, 1.0, 2.0] {
        let manifolds = found(&socket, &peg, &at(0.0, 0.0, -sunk), 0.0);
        assert!(manifolds[0].normal().z > 0.999, "{sunk}: {manifolds:?}");
        assert_near(manifolds[0].depth(), sunk, 0.01 * sunk);
    }
}

#[test]
fn depth_changes_continuously_as_a_peg_tilts_and_local_points_lie_on_the_surfaces() {
    let ([socket, peg], mut last) = (socket_and_peg(0.1).map(|mesh| mesh.tree()), 0.0);
    for step in 0..400 {
        // The rim of the hole is 24 above the tip, so each step moves the peg there by 0.0024.
        let turn = DQuat::from_axis_angle(DVec3::new(0.6, 0.8, 0.0), 1e-4 * f64::from(step));
        let xform = Xform::from_rotation_translation(turn, [0.0, 0.0, 5.0]).unwrap();
        let (manifolds, now) = (found(&socket, &peg, &xform, 0.0), depth(&socket, &peg, &xform).max(0.0));
        assert!((now - last).abs() < 0.006 + 0.03 * last, "step {step}: from {last} to {now}");
        last = now;
        for point in manifolds.iter().filter(|manifold| manifold.is_local()).flat_map(Manifold::points) {
            assert!(nearest_point(point.point_a, &socket, &Xform::IDENTITY).unwrap().distance < 1e-4);
            assert!(nearest_point(point.point_b, &peg, &xform).unwrap().distance < 1e-4);
        }
    }
    assert_near(last, 0.91, 0.05);
}

#[test]
fn a_lever_between_two_pins_is_held_by_both() {
    let pin = |x: f32, z: f32| can(12, 0.01, 0.2).map(|at| Vec3::new(at.x + x, at.z, z - at.y));
    let (frame, lever) = (
        pin(-0.8, -0.02).joined(&pin(0.8, 0.02)).joined(&floor(9.0, 1).map(|at| at.with_z(-5.0))),
        cuboid(Vec3::new(1.0, 0.1, 0.01), 1),
    );
    let turned = Xform::from_rotation_translation(DQuat::from_rotation_y(-0.001), DVec3::ZERO).unwrap();
    let manifolds = found(&frame.tree(), &lever.tree(), &turned, 0.0);
    assert!(manifolds.iter().all(|own| own.is_local() && own.depth() < 8.1e-4), "{manifolds:?}");
    let holds = |side: f64| manifolds.iter().any(|own| own.normal().z * side > 0.99 && own.depth() > 7.9e-4);
    assert!(holds(1.0) && holds(-1.0), "{manifolds:?}");
}

#[test]
fn a_slit_is_a_way_out_however_thin() {
    let slit = |half: f32, height: f32| {
        blocks([[[-half, -3.0, -2.0], [half, 3.0, 0.0]], [[-half, -3.0, height], [half, 3.0, 2.0 + height]]])
    };
    let rod = cuboid(Vec3::new(100.0, 0.01, 0.01), 1).tree();
    assert_near(depth(&slit(200.0, 0.03).tree(), &rod, &at(0.0, 0.0, 0.009)), 0.001, 1e-6);
    for play in [1e-2, 1e-4, 1e-6] {
        let [outer, inner] = [slit(3.0, 1.0 + play), cube(1.0)].map(|mesh| Solid::from_tree(mesh.tree()));
        assert_near(penetration(&outer, &inner, &at(0.1, 0.0, 0.5 - 2e-5)).unwrap().depth, 2e-5, 2e-7);
    }
}

#[test]
fn cubes_that_barely_overlap_keep_the_hundredth() {
    let unit = Solid::from_tree(block([0.0; 3], [1.0; 3]));
    for step in 0..30 {
        let turn = DQuat::from_rotation_z(1e-7 * 1e3_f64.powf(f64::from(step) / 29.0));
        let xform = Xform::from_rotation_translation(turn, [0.0, 1.0 - 1e-4, 0.0]).unwrap();
        assert!(penetration(&unit, &unit, &xform).unwrap().depth <= 1.01e-4, "step {step}");
    }
}

#[test]
fn a_buried_part_has_contacts_in_either_body_and_any_order() {
    let (host, part) = (cube(10.0).tree(), |x: f32| cube(0.5).map(|at| at + Vec3::X * x));
    for far in [6.0, 60.0] {
        for body in [part(4.0).joined(&part(far)), part(far).joined(&part(4.0))].map(|mesh| mesh.tree()) {
            assert_near(depth(&host, &body, &Xform::IDENTITY), 1.25, 0.01);
            assert_near(depth(&body, &host, &Xform::IDENTITY), 1.25, 0.01);
        }
    }
}

#[test]
fn triangles_that_cross_always_give_a_contact() {
    let (rng, mut crossing) = (&mut rng(3), 0);
    for case in 0..1260 {
        let (a, b, xform) = (mesh(rng, case).tree(), mesh(rng, case / 6).tree(), pose(rng, case, 0.8));
        if collide(&a, &b, &xform) {
            crossing += 1;
            assert!(depth(&a, &b, &xform) > -1e-3, "case {case}");
        }
    }
    assert!(crossing > 600, "{crossing} cross");
}

#[test]
fn manifolds_say_when_they_are_of_a_sample() {
    let (shell, ball) = (flipped(&sphere(1.004, 40)).tree(), sphere(1.0, 40).tree());
    assert!(found(&shell, &ball, &Xform::IDENTITY, 0.02).is_capped());
    assert!(!found(&floor(4.0, 2).tree(), &cube(1.0).tree(), &at(0.0, 0.0, 0.49), 0.02).is_capped());
}
