//! Each fit's volume, relative to that of `minimize`, and its time: `cargo bench --bench fitting`.

use obbtree::glam::{Affine3A, DVec3, Quat};
use obbtree::{Error, fit};
use obbtree_benches::{seconds, threads};
use obbtree_examples::{Mesh, bowl, gear, knot, sphere};

type Method = fn(&Mesh) -> Result<f64, Error>;

fn main() -> Result<(), Error> {
    let askew = Affine3A::from_quat(Quat::from_rotation_z(0.5) * Quat::from_rotation_x(0.3));
    let pair = gear(16, 12).joined(&knot(192, 16).map(|vertex| vertex * 0.5 + 0.8));
    let shapes = [gear(10, 12), knot(192, 16), bowl(64, 12), pair].map(|mesh| mesh.moved(askew));
    let large = [knot(1250, 40), sphere(1.0, 91)].map(|mesh| mesh.moved(askew));
    let methods: [(&str, Method); 10] = [
        ("minimize", |mesh| Ok(fit::minimize(&mesh.vertices)?.volume())),
        ("obb_of_hull", |mesh| Ok(fit::obb_of_hull(&mesh.vertices)?.volume())),
        ("obb_of_triangles", |mesh| Ok(fit::obb_of_triangles(&mesh.vertices, &mesh.triangles)?.volume())),
        ("obb_of_edges", |mesh| Ok(fit::obb_of_edges(&mesh.vertices, &mesh.triangles)?.volume())),
        ("obb_of_points", |mesh| Ok(fit::obb_of_points(&mesh.vertices)?.volume())),
        ("upright", |mesh| Ok(fit::upright(&mesh.vertices, DVec3::Z)?.volume())),
        ("aabb", |mesh| Ok(fit::aabb(&mesh.vertices)?.volume())),
        ("smallest_sphere", |mesh| Ok(fit::smallest_sphere(&mesh.vertices)?.volume())),
        ("ritter_sphere", |mesh| Ok(fit::ritter_sphere(&mesh.vertices)?.volume())),
        ("diagonal_sphere", |mesh| Ok(fit::diagonal_sphere(&mesh.vertices)?.volume())),
    ];
    let dops: [(&str, Method); 3] = [
        ("kdop::<14>", |mesh| {
            fit::kdop::<14>(&mesh.vertices).map(|dop| dop_volume(&obbtree::Kdop::<14>::DIRECTIONS, dop.heights()))
        }),
        ("kdop::<18>", |mesh| {
            fit::kdop::<18>(&mesh.vertices).map(|dop| dop_volume(&obbtree::Kdop::<18>::DIRECTIONS, dop.heights()))
        }),
        ("kdop::<26>", |mesh| {
            fit::kdop::<26>(&mesh.vertices).map(|dop| dop_volume(&obbtree::Kdop::<26>::DIRECTIONS, dop.heights()))
        }),
    ];
    println!(
        "| Method | Pinion | Knot | Bowl | Gear with knot | Knot, ms | Sphere, ms |\n|---|---|---|---|---|---|---|"
    );
    let one_thread = threads(1);
    for (name, method) in methods.into_iter().chain(dops) {
        print!("| `{name}` |");
        for mesh in &shapes {
            print!(" {:.2} |", method(mesh)? / methods[0].1(mesh)?);
        }
        large.iter().for_each(|mesh| print!(" {:.1} |", 1e3 * one_thread.install(|| seconds(0.3, || method(mesh)))));
        println!();
    }
    Ok(())
}

/// Each face is a large square, cut by all other faces. It is the base of a pyramid with its tip at the origin.
fn dop_volume(directions: &[DVec3], heights: &[f64]) -> f64 {
    let pyramid = |(face, (direction, height)): (usize, (&DVec3, &f64))| {
        let (foot, (u, v)) =
            (direction * height / direction.length_squared(), direction.normalize().any_orthonormal_pair());
        let mut rim: Vec<DVec3> = [u, v, -u, -v].map(|corner| foot + corner * 100.0).into();
        for other in (0..heights.len()).filter(|&other| other != face) {
            let beyond = |point: DVec3| directions[other].dot(point) - heights[other];
            let cut = |at: usize| {
                let (from, to) = (rim[at], rim[(at + 1) % rim.len()]);
                let crossing = ((beyond(from) > 0.0) != (beyond(to) > 0.0))
                    .then(|| from.lerp(to, beyond(from) / (beyond(from) - beyond(to))));
                (beyond(from) <= 0.0).then_some(from).into_iter().chain(crossing)
            };
            rim = (0..rim.len()).flat_map(cut).collect();
        }
        (0..rim.len()).map(|at| rim[at].cross(rim[(at + 1) % rim.len()]).dot(foot) / 6.0).sum::<f64>()
    };
    directions.iter().zip(heights).enumerate().map(pyramid).sum()
}
