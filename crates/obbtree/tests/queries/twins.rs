//! Meshes as people have them: each has the surface of a clean one.

use crate::common::*;

pub fn corners(mesh: &Mesh) -> Vec<[Vec3; 3]> {
    mesh.triangles.iter().map(|triangle| triangle.map(|index| mesh.vertices[index as usize])).collect()
}

/// With three vertices of its own for each triangle, as in an STL file.
pub fn loose(triangles: impl IntoIterator<Item = [Vec3; 3]>) -> Mesh {
    let vertices: Vec<Vec3> = triangles.into_iter().flatten().collect();
    Mesh { triangles: (0..vertices.len() as u32 / 3).map(|at| [3 * at, 3 * at + 1, 3 * at + 2]).collect(), vertices }
}

pub fn flipped(mesh: &Mesh) -> Mesh {
    loose(corners(mesh).into_iter().map(|[a, b, c]| [a, c, b]))
}

pub fn without(mesh: &Mesh, is_gone: impl Fn(Vec3) -> bool) -> Mesh {
    loose(corners(mesh).into_iter().filter(|&[a, b, c]| !is_gone((a + b + c) / 3.0)))
}

pub fn box_between(min: [f32; 3], max: [f32; 3]) -> Mesh {
    cube(1.0).map(|corner| Vec3::select(corner.cmplt(Vec3::ZERO), min.into(), max.into()))
}

pub fn twins(clean: &Mesh, rng: &mut Rng) -> Vec<(&'static str, Mesh)> {
    let mut mixed = |mesh: &Mesh| {
        loose(corners(mesh).into_iter().map(|[a, b, c]| if rng.random_bool(0.5) { [a, c, b] } else { [a, b, c] }))
    };
    let cut = |[a, b, c]: [Vec3; 3]| match a.x + b.x + c.x < 0.0 {
        true => vec![[a, a.midpoint(b), c], [a.midpoint(b), b, c]],
        false => vec![[a, b, c]],
    };
    let junctions = loose(corners(clean).into_iter().flat_map(cut));
    let mut all = vec![
        ("clean", clean.clone()),
        ("inside out", flipped(clean)),
        ("mixed winding", mixed(clean)),
        ("two-sided", clean.clone().joined(&flipped(clean))),
        ("stored twice", clean.clone().joined(clean)),
        ("repeated faces", clean.clone().joined(&without(clean, |middle| middle.y < 0.0))),
        ("mixed T-junctions", mixed(&junctions)),
        ("T-junctions", junctions),
    ];
    let mut cracked = loose(corners(clean));
    cracked.vertices.iter_mut().for_each(|vertex| *vertex += point(rng, 3e-7).as_vec3());
    all.push(("cracked", cracked));
    all
}
