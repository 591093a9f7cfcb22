//! Writes the meshes in `assets/`: `cargo run -p obbtree-examples --example make_assets`.

use obbtree::glam::Vec3;
use obbtree_examples::{Mesh, bowl, cuboid, gear, knot, level, sphere};
use std::path::Path;

fn obj(mesh: &Mesh) -> Vec<u8> {
    let vertices = mesh.vertices.iter().map(|v| format!("v {:.5} {:.5} {:.5}\n", v.x, v.y, v.z));
    let faces = mesh.triangles.iter().map(|[a, b, c]| format!("f {} {} {}\n", a + 1, b + 1, c + 1));
    vertices.chain(faces).collect::<String>().into_bytes()
}

fn point_bytes(point: Vec3) -> impl Iterator<Item = u8> {
    point.to_array().into_iter().flat_map(f32::to_le_bytes)
}

fn ply(mesh: &Mesh) -> Vec<u8> {
    let mut bytes = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n\
         element face {}\nproperty list uchar uint vertex_indices\nend_header\n",
        mesh.vertices.len(),
        mesh.triangles.len()
    )
    .into_bytes();
    bytes.extend(mesh.vertices.iter().copied().flat_map(point_bytes));
    bytes.extend(
        mesh.triangles.iter().flat_map(|triangle| [3].into_iter().chain(triangle.map(u32::to_le_bytes).concat())),
    );
    bytes
}

fn stl(mesh: &Mesh) -> Vec<u8> {
    let mut bytes = [&[b' '; 80][..], &(mesh.triangles.len() as u32).to_le_bytes()].concat();
    for [a, b, c] in mesh.triangles.iter().map(|triangle| triangle.map(|index| mesh.vertices[index as usize])) {
        bytes.extend([(b - a).cross(c - a).normalize(), a, b, c].into_iter().flat_map(point_bytes).chain([0, 0]));
    }
    bytes
}

fn main() -> std::io::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("assets");
    std::fs::create_dir_all(folder.join("arm"))?;
    std::fs::write(folder.join("gear.obj"), obj(&gear(16, 12)))?;
    std::fs::write(folder.join("pinion.stl"), stl(&gear(10, 12)))?;
    std::fs::write(folder.join("knot.ply"), ply(&knot(192, 16)))?;
    std::fs::write(folder.join("level.ply"), ply(&level()))?;
    let beam = cuboid(Vec3::new(0.07, 0.07, 0.5), 2).map(|vertex| vertex + Vec3::Z * 0.5);
    std::fs::write(folder.join("arm/beam.stl"), stl(&beam.joined(&sphere(0.12, 5))))?;
    std::fs::write(folder.join("bowl.ply"), ply(&bowl(64, 12)))
}
