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
use crate::pose::Pair;
use crate::progress::during;
use obbtree::glam::DVec3;
use obbtree::{ObbTree, Solid, TrianglePair, Xform};
use obbtree_cli::picture::{Figure, PALETTE, Picture};
use obbtree_io::Summary;
use std::io::Write;
use std::path::Path;

pub fn run(mut verb: Verb) -> Outcome {
    crate::files::prepare(&mut verb)?;
    match &verb {
        Verb::Collide(args) => two_meshes::collide(&Posed::open(&args.pair)?, args),
        Verb::Distance { pair, signed, drawing } => two_meshes::distance(&Posed::open(pair)?, *signed, drawing),
        Verb::Penetration { pair, drawing } => solids::penetration(&Posed::open(pair)?, drawing),
        Verb::Inside { file, point } => solids::inside(&open(file)?, point),
        Verb::Contacts { pair, margin, drawing } => two_meshes::contacts(&Posed::open(pair)?, *margin, drawing),
        Verb::Sweep { pair, to, tolerance } => two_meshes::sweep(&Posed::open(pair)?, &to.xform(pair)?, *tolerance),
        Verb::Compare(pair) => compare::compare(&Posed::open(pair)?),
        Verb::Ray { file, origin, direction } => one_mesh::ray(&open(file)?, *origin, *direction),
        Verb::SelfIntersections(args) => one_mesh::self_intersections(&open(&args.file)?, &args.drawing),
        Verb::Info(args) => info::info(&open_with_summary(&args.file)?, &args.drawing),
        Verb::Clash(args) => clash::clash(args),
        Verb::Fit { file, method, up } => one_mesh::fit(file, *method, *up),
        Verb::Build { file, output } => one_mesh::build(file, output),
        Verb::Robot(args) => robot::robot(args),
    }
}

fn open(path: &Path) -> Outcome<ObbTree> {
    Ok(open_with_summary(path)?.0)
}

fn open_with_summary(path: &Path) -> Outcome<(ObbTree, Summary)> {
    let what = format!("reading {} and building its tree", path.display());
    let (tree, summary) = during(&what, || obbtree_io::read_tree_and_summary(path))?;
    warn(path, &summary.notes);
    Ok((tree, summary))
}

fn warn(path: &Path, notes: &[String]) {
    notes.iter().for_each(|note| _ = writeln!(std::io::stderr(), "obbtree: {}: {note}", path.display()));
}

/// A part without a name goes by its place, from 1.
fn part_name(name: &str, index: usize) -> String {
    if name.is_empty() { format!("part {}", index + 1) } else { name.replace(char::is_control, " ") }
}

fn solid(tree: &ObbTree) -> Solid<&ObbTree> {
    during("finding the inside", || Solid::from_tree(tree))
}

/// Two meshes, and B's pose in A's frame.
struct Posed {
    a: ObbTree,
    b: ObbTree,
    xform: Xform,
}

impl Posed {
    fn open(pair: &Pair) -> Outcome<Self> {
        Ok(Self { xform: pair.xform()?, a: open(&pair.a)?, b: open(&pair.b)? })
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
        draw(drawing, vec![a, b], lines)
    }
}

fn draw(drawing: &Drawing, mut figures: Vec<Figure<'_>>, lines: Vec<[DVec3; 2]>) -> Outcome<()> {
    let Some(path) = &drawing.picture else { return Ok(()) };
    for figure in &mut figures {
        figure.marked.sort_unstable();
        figure.marked.dedup();
    }
    during("drawing", || {
        Picture { figures, lines, level: drawing.level, may_zoom: false }
            .save_upright(path, drawing.up.map_or(DVec3::Z, DVec3::from))
    })
}

/// Sorted pairs, for JSON and for people.
fn listed(pairs: &mut [TrianglePair]) -> (Vec<[u32; 2]>, Vec<String>) {
    pairs.sort_unstable();
    pairs.iter().map(|pair| ([pair.a, pair.b], format!("{} {}", pair.a, pair.b))).unzip()
}
