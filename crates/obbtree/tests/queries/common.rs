//! Random meshes and poses, and answers by brute force.

pub use obbtree::glam::{Affine3A, DMat3, DQuat, DVec3, Vec3};
pub use obbtree::*;
pub use obbtree_examples::{Mesh, bowl, cube, cuboid, floor, gear, knot, ring, sphere};
pub use rand::RngExt;
use rand::SeedableRng;

pub type Rng = rand::rngs::Xoshiro256PlusPlus;
pub type Triangle = [DVec3; 3];

pub fn rng(seed: u64) -> Rng {
    Rng::seed_from_u64(seed)
}

/// Within the cube of half-size `reach`.
pub fn point(rng: &mut Rng, reach: f64) -> DVec3 {
    DVec3::from_array(std::array::from_fn(|_| rng.random_range(-reach..=reach)))
}

pub fn rotation(rng: &mut Rng) -> DQuat {
    DQuat::from_vec4(point(rng, 1.0).extend(rng.random_range(-1.0..1.0))).normalize()
}

pub fn at(x: f64, y: f64, z: f64) -> Xform {
    Xform::from_translation([x, y, z]).unwrap()
}

pub fn rigid(rng: &mut Rng, reach: f64) -> Xform {
    Xform::from_rotation_translation(rotation(rng), point(rng, reach)).unwrap()
}

/// By turns: rigid, rigid from `f32`, scaled, mirrored, stretched, sheared, and aligned to a lattice.
pub fn pose(rng: &mut Rng, kind: usize, reach: f64) -> Xform {
    let (turn, shift) = (DMat3::from_quat(rotation(rng)), point(rng, reach));
    let stretch = DMat3::from_diagonal(point(rng, 0.7) + 1.0);
    let (matrix, shift) = match kind % 7 {
        0 => (turn, shift),
        1 => (turn.as_mat3().as_dmat3(), shift),
        2 => (turn * rng.random_range(0.2..3.0), shift),
        3 => (-turn, shift),
        4 => (turn * stretch, shift),
        5 => (-stretch * turn * stretch, shift),
        _ => (DMat3::from_cols(DVec3::Y, DVec3::Z, DVec3::X), (shift * 4.0).round() / 4.0),
    };
    Xform::new(matrix, shift).unwrap()
}

/// Loose triangles of all sizes, with slivers, needles and points among them.
pub fn soup(rng: &mut Rng, count: u32) -> Mesh {
    let mut vertices = Vec::new();
    for index in 0..count {
        let (a, size) = (point(rng, 1.0), 0.9_f64.powi(rng.random_range(4..30)));
        let (b, c) = (a + point(rng, size), a + point(rng, size));
        let corners = [[a, b, c], [a, b, c], [a, b, c], [a, b, b.lerp(c, 1e-5)], [a, b, b], [a, a, a]];
        vertices.extend(corners[index as usize % 6].map(|corner| corner.as_vec3()));
    }
    Mesh { vertices, triangles: (0..count).map(|index| [3 * index, 3 * index + 1, 3 * index + 2]).collect() }
}

/// By turns: a soup, one on a lattice, smooth and flat-faced solids, and a few triangles.
pub fn mesh(rng: &mut Rng, kind: usize) -> Mesh {
    match kind % 6 {
        0 => soup(rng, 150),
        1 => soup(rng, 90).map(|vertex| (vertex * 4.0).round() / 4.0),
        2 => knot(24, 4),
        3 => cuboid(Vec3::new(1.0, 0.5, 0.25), 4),
        4 => ring(0.8, 0.25, 14, 6),
        _ => soup(rng, 1 + kind as u32 % 11),
    }
}

/// A mesh with its least corner at `min` and its greatest at `max`.
pub fn block(min: [f32; 3], max: [f32; 3]) -> ObbTree {
    blocks([[min, max]]).tree()
}

pub fn triangles(tree: &ObbTree, xform: &Xform) -> Vec<Triangle> {
    let corner = |index: u32| xform.transform_point(tree.vertices()[index as usize].as_dvec3());
    tree.triangles().iter().map(|triangle| triangle.map(corner)).collect()
}

/// The pairs of triangles that pass a test, in order.
pub fn pairs_where(
    a: &ObbTree,
    b: &ObbTree,
    xform: &Xform,
    test: impl Fn(&Triangle, &Triangle) -> bool,
) -> Vec<TrianglePair> {
    let (own, other) = (triangles(a, &Xform::IDENTITY), triangles(b, xform));
    let all = (0..own.len() as u32).flat_map(|a| (0..other.len() as u32).map(move |b| TrianglePair { a, b }));
    all.filter(|pair| test(&own[pair.a as usize], &other[pair.b as usize])).collect()
}

pub fn sorted_pairs(a: &ObbTree, b: &ObbTree, xform: &Xform) -> Vec<TrianglePair> {
    let mut pairs = Vec::new();
    collide_all(a, b, xform, &mut pairs);
    pairs.sort();
    pairs
}

fn segment_gap(point: DVec3, from: DVec3, to: DVec3) -> f64 {
    let share = (point - from).dot(to - from) / (to - from).length_squared();
    point.distance(from.lerp(to, if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) }))
}

/// Written apart from the library: the height over the face if the foot is inside, or else the nearest edge.
pub fn point_gap(point: DVec3, &[a, b, c]: &Triangle) -> f64 {
    let (normal, edges) = ((b - a).cross(c - a), [(a, b), (b, c), (c, a)]);
    let rim = edges.iter().map(|&(from, to)| segment_gap(point, from, to)).fold(f64::MAX, f64::min);
    let is_over = edges.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0);
    if is_over { rim.min((point - a).dot(normal.normalize()).abs()) } else { rim }
}

/// The least of each corner to the other triangle, and of each edge's nearest approach to another's line.
pub fn triangle_gap(a: &Triangle, b: &Triangle) -> f64 {
    let corners = (0..3).flat_map(|i| [point_gap(a[i], b), point_gap(b[i], a)]);
    let edges = (0..9).filter_map(|pair| {
        let (p, q, r, s) = (a[pair / 3], a[(pair / 3 + 1) % 3], b[pair % 3], b[(pair + 1) % 3]);
        let across = (q - p).cross(s - r).cross(s - r);
        let share = (r - p).dot(across) / (q - p).dot(across);
        (0.0..=1.0).contains(&share).then(|| segment_gap(p.lerp(q, share), r, s))
    });
    if triangles_meet(a, b) { 0.0 } else { corners.chain(edges).fold(f64::MAX, f64::min) }
}

pub fn on_threads<T: Send>(count: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(work)
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected}");
}

/// By turns a sphere, capsule, box, cylinder, cone, hull and rounded box, within 1 of the origin.
pub fn any_shape(rng: &mut Rng, kind: usize) -> AnyShape {
    let (p, q, radius) = (point(rng, 0.3), point(rng, 0.3), rng.random_range(0.05..0.4));
    let block = Shape::cuboid(DVec3::ZERO, rotation(rng), q.abs() + 0.02).unwrap();
    match kind % 7 {
        0 => Shape::sphere(p, radius).unwrap().into(),
        1 => Shape::capsule(p, q, radius).unwrap().into(),
        2 => block.into(),
        3 => Shape::cylinder(p, q, radius).unwrap().into(),
        4 => Shape::cone(p, q, radius).unwrap().into(),
        5 => Shape::convex_hull(&[(); 12].map(|()| point(rng, 0.4))).unwrap().into(),
        _ => block.rounded(0.5 * radius).unwrap().into(),
    }
}

pub fn moved(shape: &AnyShape, shift: DVec3) -> AnyShape {
    shape.transformed(&Xform::from_translation(shift).unwrap()).unwrap()
}

/// Boxes as one mesh, each by its least and greatest corner.
pub fn blocks(corners: impl IntoIterator<Item = [[f32; 3]; 2]>) -> Mesh {
    corners.into_iter().fold(Mesh::default(), |all, [min, max]| all.joined(&obbtree_examples::block(min, max)))
}

/// A cylinder about z as CAD programs write it: long slivers, and a fan at each end.
pub fn can(sides: u32, radius: f32, half_height: f32) -> Mesh {
    let rim = |step: u32| glam::Vec2::from_angle(std::f32::consts::TAU * step as f32 / sides as f32) * radius;
    let rims = (0..sides).flat_map(|step| [rim(step).extend(-half_height), rim(step).extend(half_height)]);
    let faces = (0..sides).flat_map(|step| {
        let (own, next, centers) = (2 * step, 2 * ((step + 1) % sides), 2 * sides);
        [[centers, next, own], [own, next, next + 1], [own, next + 1, own + 1], [centers + 1, own + 1, next + 1]]
    });
    Mesh { vertices: rims.chain([Vec3::Z * -half_height, Vec3::Z * half_height]).collect(), triangles: faces.collect() }
}
