//! One hash of seeded queries. Its inputs take only arithmetic and square roots, which are the same everywhere.

use obbtree::glam::{DMat3, DQuat, DVec2, DVec3};
use obbtree::{BuildOptions, ContactMemory, Error, Manifolds, Motion, ObbTree, Ray, Scene, Shape, Solid, Xform, fit};
use std::fmt::Debug;
use std::sync::Arc;

/// It changes with any answer. When that is meant, take the new one from the failing test, and run `.ci/targets`.
pub const EXPECTED: u64 = 17756092872009221888;

/// FNV-1a of the answers as they print, which shows every bit.
struct Hash(u64);

impl Hash {
    fn add(&mut self, answer: impl Debug) {
        let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        self.0 = format!("{answer:?}").bytes().fold(self.0, step);
    }
}

struct Dice(u64);

impl Dice {
    fn number(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
    }

    fn point(&mut self) -> DVec3 {
        DVec3::new(self.number(), self.number(), self.number())
    }

    /// Of each eight, one is stretched, one has drifted, one is far off and one is on a grid.
    fn pose(&mut self, case: usize) -> Result<Xform, Error> {
        let (turn, place) =
            (DMat3::from_quat(DQuat::from_vec4(self.point().extend(self.number())).normalize()), self.point() * 1.5);
        match case % 8 {
            0 => Xform::new(turn * DMat3::from_diagonal(DVec3::new(1.5, 1.0, -0.5)), place),
            1 => Xform::new(turn * DMat3::from_diagonal(DVec3::new(1.0002, 1.0, 1.0)), place),
            2 => Xform::new(turn, place * 100.0),
            3 => Xform::from_translation((place * 4.0).round() / 4.0),
            _ => Xform::new(turn, place),
        }
    }
}

/// A grid of `cells` by `cells` squares, over [-1, 1] twice.
fn surface(cells: u32, point: impl Fn(f64, f64) -> DVec3) -> (Vec<DVec3>, Vec<[u32; 3]>) {
    let (row, at) = (cells + 1, |step: u32| 2.0 * f64::from(step) / f64::from(cells) - 1.0);
    let corners = (0..cells * cells).map(|cell| cell / cells * row + cell % cells);
    let triangles = corners.flat_map(|at| [[at, at + 1, at + row + 1], [at, at + row + 1, at + row]]);
    ((0..row * row).map(|vertex| point(at(vertex % row), at(vertex / row))).collect(), triangles.collect())
}

/// Once round the unit circle, from -1 to 1.
fn circle(share: f64) -> DVec2 {
    let half = DVec2::new(1.0 - share.abs(), share).normalize();
    half.rotate(half)
}

/// A closed ring in `f32`, an open one in `f64`, and a plane.
fn trees() -> Result<[ObbTree; 3], Error> {
    let ring =
        |around: f64, across: f64| (circle(around) * (0.7 + 0.25 * circle(across).x)).extend(0.25 * circle(across).y);
    let (closed, open, plane) =
        (surface(32, ring), surface(16, |x, y| ring(0.9 * x, y)), surface(16, |x, y| DVec3::new(x, y, 0.0) * 2.0));
    let narrow = |(vertices, triangles): (Vec<DVec3>, Vec<[u32; 3]>)| {
        ObbTree::new(&vertices.iter().map(|vertex| vertex.as_vec3()).collect::<Vec<_>>(), &triangles)
    };
    Ok([narrow(closed)?, ObbTree::from_f64(&open.0, &open.1, BuildOptions::default())?, narrow(plane)?])
}

/// `prepare` may move each tree to another SIMD level.
pub fn fingerprint(prepare: impl Fn(ObbTree) -> ObbTree) -> u64 {
    let mut hash = Hash(0xcbf2_9ce4_8422_2325);
    trees().and_then(|trees| ask_all(&trees.map(prepare).map(Arc::new), &mut hash)).expect("the inputs are valid");
    hash.0
}

fn ask_all(trees: &[Arc<ObbTree>; 3], hash: &mut Hash) -> Result<(), Error> {
    let (solids, dice, mut scene) = (trees.clone().map(Solid::from_tree), &mut Dice(1), Scene::with_margin(0.02)?);
    for (tree, solid) in trees.iter().zip(&solids) {
        hash.add((tree.to_bytes(), solid.condition(), solid.mass_properties(), fit::minimize(tree.vertices())));
    }
    for case in 0..72 {
        let (a, b, xform) = (&solids[case % 3], &solids[case / 3 % 3], &dice.pose(case)?);
        ask_pair(a.tree(), b.tree(), xform, dice, hash)?;
        ask_probes(b, xform, dice, hash)?;
        hash.add((case % 2 == 0).then(|| obbtree::penetration(a, b, xform)));
        scene.insert(trees[case % 2].clone(), &xform.shifted(dice.point() * 6.0))?;
    }
    hash.add(
        scene
            .update()
            .contacts()
            .iter()
            .map(|(pair, manifold)| (pair.a.index(), pair.b.index(), manifold))
            .collect::<Vec<_>>(),
    );
    Ok(())
}

fn ask_pair(a: &ObbTree, b: &ObbTree, xform: &Xform, dice: &mut Dice, hash: &mut Hash) -> Result<(), Error> {
    let (mut pairs, mut memory, mut manifolds) = (Vec::new(), ContactMemory::default(), Manifolds::default());
    obbtree::collide_all(a, b, xform, &mut pairs);
    pairs.sort_unstable();
    hash.add((
        obbtree::collide(a, b, xform),
        pairs,
        obbtree::distance(a, b, xform),
        obbtree::within(a, b, xform, 0.1)?,
    ));
    let turn = DMat3::from_quat(DQuat::from_vec4((dice.point() * 0.2).extend(1.0)).normalize());
    let motion = Motion::new(&Xform::new(turn * xform.matrix(), dice.point().normalize() * 4.0)?, xform)?;
    let impact = obbtree::sweep(a, b, &motion, 1e-5)?;
    hash.add(impact);
    let touch = impact.map_or(0.0, |impact| impact.time);
    for time in [touch, touch + 0.002, touch + 0.002_01, touch + 0.02, 1.0] {
        memory.contacts(a, b, &motion.at(time), 0.02, &mut manifolds)?;
        hash.add(&manifolds);
    }
    Ok(())
}

fn ask_probes(solid: &Solid<Arc<ObbTree>>, xform: &Xform, dice: &mut Dice, hash: &mut Hash) -> Result<(), Error> {
    let (mesh, mut manifolds) = (solid.tree(), Manifolds::default());
    let [from, to] = [dice.point(), dice.point()].map(|point| xform.transform_point(point));
    hash.add((Ray::new(from, to - from)?.cast(mesh, xform), solid.signed_distance(from, xform)?));
    let motion = Motion::new(&Xform::from_translation(dice.point() * 3.0)?, &Xform::IDENTITY)?;
    for shape in [Shape::sphere(from, 0.3)?, Shape::capsule(from, to, 0.1)?, Shape::cylinder(from, to, 0.2)?] {
        shape.contacts(mesh, xform, 0.02, &mut manifolds)?;
        hash.add((&manifolds, shape.distance(mesh, xform), shape.sweep(mesh, xform, &motion, 1e-5)?));
    }
    Ok(())
}
