//! Generated meshes, for the assets, examples, tests and benchmarks. All wind counter-clockwise from outside, are
//! centred on the origin unless they say otherwise, and have z up.

use obbtree::ObbTree;
use obbtree::glam::{Affine3A, Quat, Vec2, Vec3};
use std::collections::HashMap;
use std::f32::consts::{FRAC_PI_2, TAU};

/// Vertices and triangles.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    /// Positions.
    pub vertices: Vec<Vec3>,
    /// Indices of vertices.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Its tree.
    pub fn tree(&self) -> ObbTree {
        ObbTree::new(&self.vertices, &self.triangles).expect("generated meshes are valid")
    }

    /// With every vertex changed.
    pub fn map(mut self, change: impl Fn(Vec3) -> Vec3) -> Self {
        self.vertices.iter_mut().for_each(|vertex| *vertex = change(*vertex));
        self
    }

    /// With an affine map applied.
    pub fn moved(self, pose: Affine3A) -> Self {
        self.map(|vertex| pose.transform_point3(vertex))
    }

    /// With the triangles of another after its own.
    pub fn joined(mut self, other: &Self) -> Self {
        let first = self.vertices.len() as u32;
        self.vertices.extend(&other.vertices);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|index| index + first)));
        self
    }

    /// With equal vertices merged, and without the triangles that this collapses.
    fn welded(self) -> Self {
        let (mut vertices, mut known) = (Vec::new(), HashMap::new());
        let mut place = |vertex: &Vec3| {
            *known.entry((vertex + 0.0).to_array().map(f32::to_bits)).or_insert_with(|| {
                vertices.push(vertex + 0.0);
                vertices.len() as u32 - 1
            })
        };
        let places: Vec<u32> = self.vertices.iter().map(&mut place).collect();
        let triangles = self.triangles.iter().map(|triangle| triangle.map(|index| places[index as usize]));
        Self { triangles: triangles.filter(|[a, b, c]| a != b && b != c && c != a).collect(), vertices }
    }
}

/// A grid of cells, facing along the first direction crossed with the second.
fn sheet(columns: u32, rows: u32, point: impl Fn(u32, u32) -> Vec3) -> Mesh {
    let vertices = (0..(columns + 1) * (rows + 1)).map(|at| point(at % (columns + 1), at / (columns + 1))).collect();
    let corners = (0..columns * rows).map(|cell| cell + cell / columns);
    Mesh {
        vertices,
        triangles: corners
            .flat_map(|at| [[at, at + 1, at + columns + 2], [at, at + columns + 2, at + columns + 1]])
            .collect(),
    }
}

/// A step of a whole turn, as an angle. The last step is the first again, bit for bit.
fn angle(step: u32, steps: u32) -> f32 {
    TAU * (step % steps) as f32 / steps as f32
}

/// An open square in z = 0 that faces up, with `cells` cells a side.
pub fn floor(half_side: f32, cells: u32) -> Mesh {
    sheet(cells, cells, |x, y| (Vec2::new(x as f32, y as f32) * 2.0 / cells as f32 - 1.0).extend(0.0) * half_side)
}

/// A closed box with `12 cells^2` triangles.
pub fn cuboid(half_extents: Vec3, cells: u32) -> Mesh {
    let faces = (0..6).map(|face| {
        let ([u, v, w], sign) =
            ([0, 1, 2].map(|step| Vec3::AXES[(face + step) % 3]), if face < 3 { 1.0 } else { -1.0 });
        let (u, v) = if face < 3 { (u, v) } else { (v, u) };
        floor(1.0, cells).map(|point| (u * point.x + v * point.y + w * sign) * half_extents)
    });
    faces.fold(Mesh::default(), |all, face| all.joined(&face)).welded()
}

/// A closed cube of 12 triangles.
pub fn cube(side: f32) -> Mesh {
    cuboid(Vec3::splat(0.5 * side), 1)
}

/// A sphere with `12 cells^2` triangles of nearly equal size.
pub fn sphere(radius: f32, cells: u32) -> Mesh {
    cuboid(Vec3::ONE, cells).map(|point| point.map(|along| (along * 0.5 * FRAC_PI_2).tan()).normalize() * radius)
}

/// A ring about z, with `2 around across` triangles.
pub fn ring(radius: f32, thickness: f32, around: u32, across: u32) -> Mesh {
    let point = |i: u32, j: u32| {
        let section = Vec2::from_angle(angle(j, across)) * thickness;
        (Vec2::from_angle(angle(i, around)) * (radius + section.x)).extend(section.y)
    };
    sheet(around, across, point).welded()
}

/// A tube along a trefoil knot of radius about 1, with `2 along across` triangles.
pub fn knot(along: u32, across: u32) -> Mesh {
    let curve = |t: f32| (Vec2::from_angle(2.0 * t) * (0.56 + 0.26 * (3.0 * t).cos())).extend(0.3 * (3.0 * t).sin());
    let point = |i: u32, j: u32| {
        let (t, section) = (angle(i, along), Vec2::from_angle(angle(j, across)) * 0.17);
        let heading = (curve(t + 0.01) - curve(t - 0.01)).normalize();
        let side = heading.cross(Vec3::Z).normalize();
        curve(t) + side * section.x + side.cross(heading) * section.y
    };
    sheet(along, across, point).welded()
}

/// A spur gear about z, of pitch radius `teeth / 16`, with a bore and a hub. Any two of them mesh.
pub fn gear(teeth: u32, steps_a_tooth: u32) -> Mesh {
    let (pitch, steps) = (teeth as f32 / 16.0, teeth * steps_a_tooth);
    let point = |i: u32, j: u32| {
        let rim = pitch + 0.11 * (1.5 * angle(i, steps_a_tooth).cos() - 0.25).clamp(-1.2, 1.0);
        let (web, hub, bore) = (0.68 * pitch, 0.42 * pitch, 0.24 * pitch);
        let upper = [(rim, 0.16), (web, 0.16), (web - 0.04, 0.08), (hub + 0.04, 0.08), (hub, 0.22), (bore, 0.22)];
        let ((radius, height), sign) =
            if j % 12 < 6 { (upper[j as usize % 12], 1.0) } else { (upper[11 - j as usize], -1.0) };
        (Vec2::from_angle(angle(i, steps)) * radius).extend(height * sign)
    };
    sheet(steps, 12, point).welded()
}

/// A closed bowl with a flat base at z = 0, a top radius of 1 and a height of 0.6.
pub fn bowl(around: u32, up: u32) -> Mesh {
    let wall = |step: u32, inset: f32| {
        let turn = Vec2::from_angle(FRAC_PI_2 * (step as f32 / up as f32 - 1.0));
        Vec2::new(0.4, 0.6) + turn * (0.6 - inset)
    };
    let (outside, inside) = ((0..=up).map(|step| wall(step, 0.0)), (0..=up).rev().map(|step| wall(step, 0.07)));
    let profile: Vec<Vec2> =
        [Vec2::ZERO].into_iter().chain(outside).chain(inside).chain([Vec2::Y * wall(0, 0.07).y]).collect();
    let point =
        |i: u32, j: u32| (Vec2::from_angle(angle(i, around)) * profile[j as usize].x).extend(profile[j as usize].y);
    sheet(around, profile.len() as u32 - 1, point).welded()
}

/// A closed box by its least and greatest corner.
pub fn block(min: [f32; 3], max: [f32; 3]) -> Mesh {
    cube(1.0).map(|corner| Vec3::select(corner.cmplt(Vec3::ZERO), min.into(), max.into()))
}

/// A game's level, 40 m across: level ground at z = 0 with hills beyond y = 8, walls around it, stairs up x from
/// (4, 0), two ramps, pillars and a statue.
pub fn level() -> Mesh {
    let hills =
        |at: Vec3| at.with_z((0.25 * (at.y - 8.0)).clamp(0.0, 1.0) * (1.0 + (0.7 * at.x).sin() * (0.5 * at.y).cos()));
    let turned = |turn: Quat, place: [f32; 3]| Affine3A::from_rotation_translation(turn, place.into());
    let walls = [0.0, 1.0, 2.0, 3.0]
        .map(|side| block([-21.0, 19.5, -1.0], [21.0, 21.0, 9.0]).moved(Affine3A::from_rotation_z(side * FRAC_PI_2)));
    let stairs =
        (0..8).map(|step| step as f32).map(|step| block([4.0 + 0.3 * step, -1.5, 0.0], [9.0, 1.5, 0.2 * (step + 1.0)]));
    let ramps = [(0.5, -6.0), (1.0, -10.0)].map(|(slope, y)| {
        block([0.0, -1.5, -0.3], [6.0, 1.5, 0.0]).moved(turned(Quat::from_rotation_y(-slope), [4.0, y, 0.0]))
    });
    let pillars = (0..24).map(|at| {
        let place = [-16.0 + 3.0 * (at % 4) as f32, -16.0 + 4.0 * (at / 4) as f32, 0.0];
        block([-0.4, -0.4, 0.0], [0.4, 0.4, 3.0]).moved(turned(Quat::from_rotation_z(at as f32), place))
    });
    let statue = knot(192, 16).map(|at| at * 3.0 + Vec3::new(13.0, -4.0, 1.0));
    let parts = walls.into_iter().chain(stairs).chain(ramps).chain(pillars).chain([statue]);
    parts.fold(floor(20.0, 40).map(hills), |all, part| all.joined(&part))
}

/// The snippets of the README and the guide run as tests.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/embedding.md"))]
#[doc = concat!(include_str!("../docs/games.md"), include_str!("../docs/shapes.md"))]
#[doc = concat!(include_str!("../docs/file-format.md"), include_str!("../crates/README.md"))]
#[doc = include_str!("../docs/solids.md")]
struct Snippets;
