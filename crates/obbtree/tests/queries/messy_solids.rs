//! Meshes with two defects at once, and masses against counting points inside.

use crate::common::*;
use crate::twins::twins;

const HERE: &Xform = &Xform::IDENTITY;

fn with_mixed_winding(mut mesh: Mesh, rng: &mut Rng) -> Mesh {
    mesh.triangles.iter_mut().filter(|_| rng.random_bool(0.5)).for_each(|triangle| triangle.swap(0, 1));
    mesh
}

#[test]
fn flush_blocks_of_mixed_winding_are_all_inside() {
    let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    for seed in 0..40 {
        let mesh = blocks(corners.map(|[x, y]| [[x, y, 0.0], [x + 1.0, y + 1.0, 1.0]]));
        let solid = Solid::from_tree(with_mixed_winding(mesh, &mut rng(seed)).tree());
        assert!(
            corners.iter().all(|&[x, y]| solid.contains(Vec3::new(x + 0.4, y + 0.3, 0.6), HERE).unwrap()),
            "seed {seed}"
        );
        assert_near(solid.mass_properties().unwrap().mass, 4.0, 0.04);
    }
}

#[test]
fn a_soup_with_wide_cracks_and_any_other_defect_keeps_its_inside() {
    let (rng, clean) = (&mut rng(1), sphere(1.0, 6));
    for width in [1e-4, 2e-3] {
        let corners = clean
            .triangles
            .as_flattened()
            .iter()
            .map(|&vertex| clean.vertices[vertex as usize] + point(rng, width).as_vec3());
        let soup = Mesh {
            vertices: corners.collect(),
            triangles: (0..clean.triangles.len() as u32).map(|at| [3 * at, 3 * at + 1, 3 * at + 2]).collect(),
        };
        let solid = Solid::from_tree(with_mixed_winding(soup, rng).tree());
        assert!(solid.contains([0.1, 0.0, 0.0], HERE).unwrap() && !solid.contains([0.9, 0.9, 0.0], HERE).unwrap());
        assert_eq!((solid.condition().winding, solid.condition().parts), (Winding::Mixed, 1));
    }
    for (name, twin) in twins(&clean, rng) {
        assert!(
            Solid::from_tree(with_mixed_winding(twin, rng).tree()).contains([0.1, 0.0, 0.0], HERE).unwrap(),
            "{name}"
        );
    }
}

#[test]
fn a_stray_triangle_far_away_leaves_the_inertia_alone() {
    let stray = Mesh {
        vertices: [Vec3::ZERO, Vec3::X, Vec3::Y].map(|at| at + Vec3::new(1e4, 7e3, 3e3)).into(),
        triangles: vec![[0, 1, 2]],
    };
    let [clean, found] = [sphere(1.0, 8), sphere(1.0, 8).joined(&stray)]
        .map(|mesh| Solid::from_tree(mesh.tree()).mass_properties().unwrap());
    assert!(found.inertia.abs_diff_eq(clean.inertia, 1e-3), "{found:?}");
}

#[test]
fn the_mass_of_open_meshes_agrees_with_the_points_that_they_contain() {
    let mut crates = blocks(
        (0..8)
            .map(|at| [at % 2, at / 2 % 2, at / 4].map(|step| 1.5 * step as f32))
            .map(|low| [low, low.map(|at| at + 1.0)]),
    );
    let mut dish = sphere(1.0, 5);
    let is_below = |mesh: &Mesh, triangle: &[u32; 3], height: fn(f32) -> bool| {
        triangle.iter().all(|&vertex| height(mesh.vertices[vertex as usize].z))
    };
    crates.triangles =
        crates.triangles.iter().copied().filter(|triangle| !is_below(&crates, triangle, |z| z % 1.5 == 0.0)).collect();
    dish.triangles = dish.triangles.iter().copied().filter(|triangle| is_below(&dish, triangle, |z| z < 0.4)).collect();
    for mesh in [crates, dish] {
        let (solid, bounds) =
            (Solid::from_tree(mesh.tree()), Aabb::around(mesh.vertices.iter().map(|vertex| vertex.as_dvec3())));
        // Steps of these irrational lengths fill a box evenly.
        let place = |step: u32| (DVec3::new(0.819_172_513, 0.671_043_607, 0.549_700_478) * f64::from(step)).fract();
        let points = (0..30_000).map(|step| bounds.center() + (place(step) * 2.0 - 1.0) * bounds.half_extents() * 1.1);
        let inside = points.filter(|&point| solid.contains(point, HERE).unwrap()).count();
        assert_near(
            solid.mass_properties().unwrap().mass / (1.331 * bounds.volume() * inside as f64 / 30_000.0),
            1.0,
            0.015,
        );
    }
}
