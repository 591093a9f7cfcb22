//! Hashes of seeded queries. Their inputs take only arithmetic and square roots, which are the same everywhere.
//!
//! The functions are not inlined, so that their frames leave a small stack to the queries.

#[path = "hash.rs"]
mod hash;

use hash::Hashes;
use obbtree::glam::{DMat3, DQuat, DVec2, DVec3};
use obbtree::{
    BuildOptions, CastOptions, ContactMemory, Error, Filter, Manifolds, Motion, Mover, MoverOptions, MoverState,
    ObbTree, Ray, Scene, Shape, Solid, Xform, fit,
};
use std::sync::Arc;

/// A hash changes with any answer of its kind. When that is meant, take the new one from the failing test, and run
/// `.ci/targets`.
pub const EXPECTED: &[(&str, u64)] = &[
    ("collide", 1881631058161676431),
    ("contacts", 7039600455799496571),
    ("distance", 11986217157885502495),
    ("fitting", 15799036232934683069),
    ("mass", 14868840043931067373),
    ("mover", 2181763129213903516),
    ("penetration", 14027090739036686503),
    ("rays", 12264594567196268646),
    ("saved trees", 7561664531843937550),
    ("scene contacts", 17962828468470523661),
    ("shape cast", 16599891823448836830),
    ("shape contacts", 18152472876375029299),
    ("shape distance", 12072494816046053230),
    ("shape sweep", 7699439010556703882),
    ("solids", 2932204766343931486),
    ("sweep", 10220282917321035710),
];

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
#[inline(never)]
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
pub fn fingerprint(prepare: impl Fn(ObbTree) -> ObbTree) -> Vec<(&'static str, u64)> {
    let mut hashes = Hashes::default();
    trees().and_then(|trees| ask_all(&trees.map(prepare).map(Arc::new), &mut hashes)).expect("the inputs are valid");
    hashes.0.into_iter().collect()
}

fn ask_all(trees: &[Arc<ObbTree>; 3], hashes: &mut Hashes) -> Result<(), Error> {
    let (solids, dice, mut scene) = (trees.clone().map(Solid::from_tree), &mut Dice(1), Scene::with_margin(0.02)?);
    for (tree, solid) in trees.iter().zip(&solids) {
        hashes.add("saved trees", tree.to_bytes().as_slice());
        hashes.add("solids", solid.condition());
        hashes.add("mass", solid.mass_properties().ok());
        hashes.add("fitting", fit::minimize(tree.vertices())?);
    }
    for case in 0..72 {
        let (a, b, xform) = (&solids[case % 3], &solids[case / 3 % 3], &dice.pose(case)?);
        ask_pair(a.tree(), b.tree(), xform, dice, hashes)?;
        ask_probes(b, xform, dice, hashes)?;
        if case % 2 == 0 {
            hashes.add("penetration", obbtree::penetration(a, b, xform));
        }
        scene.insert(trees[case % 2].clone(), &Xform::from_translation(dice.point() * 6.0)?.compose(xform)?)?;
    }
    for (pair, manifold) in scene.update().contacts() {
        hashes.add("scene contacts", [pair.a.index(), pair.b.index()].as_slice());
        hashes.add("scene contacts", manifold);
    }
    walk(trees, dice, hashes)
}

/// A mover starts in a floor, and goes among rings and boxes on it. The floor creeps along.
#[inline(never)]
fn walk(trees: &[Arc<ObbTree>; 3], dice: &mut Dice, hashes: &mut Hashes) -> Result<(), Error> {
    let (mut scene, mut options) = (Scene::new(), MoverOptions::default());
    let floor = scene.insert(trees[2].clone(), &Xform::IDENTITY)?;
    for case in 0..6 {
        scene.insert(trees[case % 2].clone(), &dice.pose(4)?)?;
        scene.insert_shape(Shape::cuboid(DVec3::ZERO, DQuat::IDENTITY, [0.2; 3])?, &dice.pose(4)?)?;
    }
    (options.up, options.skin, options.step_height) = (DVec3::Z, 0.005, 0.1);
    let (mut mover, mut state) = (Mover::capsule(0.08, 0.4, options)?, MoverState::at(DVec3::ZERO));
    for step in 0..600 {
        scene.set_pose(floor, &Xform::from_translation(DVec3::ONE * 1e-4 * f64::from(step))?)?;
        if step % 30 == 0 {
            state = MoverState::at(dice.point().with_z(0.15) * 1.2);
        }
        mover.step(&scene.update(), &mut state, dice.point() * 0.2 - DVec3::Z * 0.15, &Filter::default())?;
        hashes.add("mover", state.position);
        hashes.add("mover", state.ground.map(|ground| ground.normal));
    }
    Ok(())
}

#[inline(never)]
fn ask_pair(a: &ObbTree, b: &ObbTree, xform: &Xform, dice: &mut Dice, hashes: &mut Hashes) -> Result<(), Error> {
    let (mut pairs, mut memory, mut manifolds) = (Vec::new(), ContactMemory::default(), Manifolds::default());
    obbtree::collide_all(a, b, xform, &mut pairs);
    pairs.sort_unstable();
    hashes.add("collide", obbtree::collide(a, b, xform));
    hashes.add("collide", pairs.as_slice());
    hashes.add("distance", obbtree::distance(a, b, xform));
    hashes.add("distance", obbtree::within(a, b, xform, 0.1)?);
    let turn = DMat3::from_quat(DQuat::from_vec4((dice.point() * 0.2).extend(1.0)).normalize());
    let motion = Motion::new(&Xform::new(turn * xform.matrix(), dice.point().normalize() * 4.0)?, xform)?;
    let impact = obbtree::sweep(a, b, &motion, 1e-5)?;
    hashes.add("sweep", impact);
    // On a grid of times, so that these poses do not follow the last digits of the sweep.
    let touch = impact.map_or(0.0, |impact| (impact.time * 1000.0).round() / 1000.0);
    for time in [touch, touch + 0.002, touch + 0.002_01, touch + 0.02, 1.0] {
        memory.contacts(a, b, &motion.at(time), 0.02, &mut manifolds)?;
        hashes.add("contacts", &manifolds[..]);
    }
    Ok(())
}

#[inline(never)]
fn ask_probes(solid: &Solid<Arc<ObbTree>>, xform: &Xform, dice: &mut Dice, hashes: &mut Hashes) -> Result<(), Error> {
    let (mesh, mut manifolds) = (solid.tree(), Manifolds::default());
    let [from, to] = [dice.point(), dice.point()].map(|point| xform.transform_point(point));
    hashes.add("rays", Ray::new(from, to - from)?.cast(mesh, xform));
    hashes.add("solids", solid.signed_distance(from, xform)?);
    let motion = Motion::new(&Xform::from_translation(dice.point() * 3.0)?, &Xform::IDENTITY)?;
    for shape in [Shape::sphere(from, 0.3)?, Shape::capsule(from, to, 0.1)?, Shape::cylinder(from, to, 0.2)?] {
        shape.contacts(mesh, xform, 0.02, &mut manifolds)?;
        hashes.add("shape contacts", &manifolds[..]);
        hashes.add("shape cast", shape.cast(motion.at(0.0).translation(), mesh, xform, &CastOptions::default())?);
        hashes.add("shape distance", shape.distance(mesh, xform));
        hashes.add("shape sweep", shape.sweep(mesh, xform, &motion, 1e-5)?);
    }
    Ok(())
}
