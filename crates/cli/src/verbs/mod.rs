//! Runs a verb.

mod clash;
mod compare;
mod info;
mod one_mesh;
mod robot;
mod solids;
mod two_meshes;

use crate::answer::Outcome;
use crate::args::{Drawing, Verb};
use crate::files;
use crate::pose::{Destination, Pair};
use crate::progress::during;
use obbtree::glam::{DMat3, DVec3};
use obbtree::{ObbTree, Solid, TrianglePair, Xform};
use obbtree_cli::picture::{Figure, PALETTE, Picture};
use std::path::{Path, PathBuf};

pub fn run(verb: &Verb) -> Outcome {
    match verb {
        Verb::Collide(args) => two_meshes::collide(&Posed::open(&args.pair)?, args),
        Verb::Distance { pair, signed, drawing } => two_meshes::distance(&Posed::open(pair)?, *signed, drawing),
        Verb::Penetration { pair, drawing } => solids::penetration(&Posed::open(pair)?, drawing),
        Verb::Inside { file, point } => solids::inside(&open(file)?, point),
        Verb::Contacts { pair, margin, drawing } => two_meshes::contacts(&Posed::open(pair)?, *margin, drawing),
        Verb::Sweep { pair, to, tolerance } => {
            let posed = &Posed::open(pair)?;
            two_meshes::sweep(posed, &posed.destination(to, pair)?, *tolerance)
        }
        Verb::Compare(pair) => compare::compare(&Posed::open(pair)?),
        Verb::Ray { file, origin, direction } => one_mesh::ray(&open(file)?, *origin, *direction),
        Verb::SelfIntersections(args) => one_mesh::self_intersections(&open(&args.file)?, args),
        Verb::Info(args) => info::info(&files::open(&args.file)?, args),
        Verb::Clash(args) => clash::clash(args),
        Verb::Fit { file, method, up } => one_mesh::fit(file, *method, *up),
        Verb::Build { file, output } => one_mesh::build(file, output),
        Verb::Robot(args) => robot::robot(args),
    }
}

fn open(path: &Path) -> Outcome<ObbTree> {
    Ok(files::open(path)?.0)
}

/// A part without a name goes by its place, from 1.
fn part_name(name: &str, index: usize) -> String {
    if name.is_empty() { format!("part {}", index + 1) } else { name.to_owned() }
}

fn solid(tree: &ObbTree) -> Solid<&ObbTree> {
    during("finding the inside", || Solid::from_tree(tree))
}

/// Two meshes, and B's pose in A's frame.
struct Posed {
    a: ObbTree,
    b: ObbTree,
    xform: Xform,
    /// From B's unit to A's. It is the first part of the pose.
    unit: Xform,
    path_of_a: PathBuf,
}

impl Posed {
    fn open(pair: &Pair) -> Outcome<Self> {
        let pose = pair.xform()?;
        let ((a, of_a), (b, of_b)) = (files::open(&pair.a)?, files::open(&pair.b)?);
        let scale = files::scale_into(of_a.meters_per_unit(), &pair.b, of_b.meters_per_unit());
        let unit = Xform::new(DMat3::IDENTITY * scale, DVec3::ZERO)?;
        Ok(Self { a, b, xform: pose.compose(&unit)?, unit, path_of_a: pair.a.clone() })
    }

    fn destination(&self, to: &Destination, pair: &Pair) -> Outcome<Xform> {
        Ok(to.xform(pair)?.compose(&self.unit)?)
    }

    fn solids(&self) -> (Solid<&ObbTree>, Solid<&ObbTree>) {
        (solid(&self.a), solid(&self.b))
    }

    /// The radius of the smaller.
    fn size(&self) -> f64 {
        self.a.bounds().half_extents().length().min(self.b.bounds().half_extents().length() * self.xform.max_scale())
    }

    fn draw(&self, drawing: &Drawing, marked: &[TrianglePair], lines: Vec<[DVec3; 2]>) -> Outcome<()> {
        let a = Figure {
            tree: &self.a,
            pose: Xform::IDENTITY,
            color: PALETTE[0],
            marked: marked.iter().map(|pair| pair.a).collect(),
        };
        let b = Figure {
            tree: &self.b,
            pose: self.xform,
            color: PALETTE[1],
            marked: marked.iter().map(|pair| pair.b).collect(),
        };
        draw(drawing, &self.path_of_a, vec![a, b], lines)
    }
}

/// Up follows the format of the `first` file, unless it is given.
fn draw(drawing: &Drawing, first: &Path, mut figures: Vec<Figure<'_>>, lines: Vec<[DVec3; 2]>) -> Outcome<()> {
    let Some(path) = &drawing.picture else { return Ok(()) };
    for figure in &mut figures {
        figure.marked.sort_unstable();
        figure.marked.dedup();
    }
    let is_gltf =
        first.extension().is_some_and(|own| ["gltf", "glb"].iter().any(|gltf| own.eq_ignore_ascii_case(gltf)));
    let up = drawing.up.map_or(if is_gltf { DVec3::Y } else { DVec3::Z }, DVec3::from);
    let picture = Picture { figures, lines, level: drawing.level, may_zoom: false };
    files::write(path, &during("drawing", || picture.to_png(up))?)
}

/// Sorted pairs, for JSON and for people.
fn listed(pairs: &mut [TrianglePair]) -> (Vec<[u32; 2]>, Vec<String>) {
    pairs.sort_unstable();
    pairs.iter().map(|pair| ([pair.a, pair.b], format!("{} {}", pair.a, pair.b))).unzip()
}
