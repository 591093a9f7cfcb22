//! The parts that overlap, or come too near.

use crate::answer::{Answer, Outcome, counted, number, point};
use crate::args;
use crate::files::{open_parts, scale_into};
use crate::progress::{during, with_bar};
use obbtree::glam::{DMat3, DVec3};
use obbtree::{Clash, ClashOptions, Posed, Xform};
use obbtree_cli::picture::{Figure, PALETTE};
use obbtree_io::Parts;
use serde_json::json;

/// As a fraction of the smaller part's radius: half the length of the lines that mark a clash in a picture.
const MARK: f64 = 0.3;

fn posed(file: &Parts, scale: f64) -> Outcome<Vec<Posed>> {
    let scale = Xform::new(DMat3::IDENTITY * scale, DVec3::ZERO)?;
    Ok(during("preparing the parts", || file.colliders(&scale))?)
}

pub(super) fn clash(args: &args::Clash) -> Outcome {
    let first = open_parts(&args.file)?;
    let second = args.other.as_ref().map(|path| open_parts(path).map(|file| (file, path))).transpose()?;
    if second.is_none() && first.parts.len() == 1 {
        let why = "it has only one part, so nothing could clash. Give a second file, or use `obbtree self`";
        return Err(format!("{}: {why}", args.file.display()).into());
    }
    let in_first_unit =
        second.as_ref().map(|(file, path)| posed(file, scale_into(first.meters_per_unit, path, file.meters_per_unit)));
    let (own, others) = (posed(&first, 1.0)?, in_first_unit.transpose()?);
    let report = with_bar("testing pairs", |progress| {
        let options = ClashOptions::default().with_tolerance(args.tolerance).with_clearance(args.clearance);
        obbtree::clashes(&own, others.as_deref(), &options.with_progress(progress))
    })?;
    draw(args, &own, others.as_deref(), &report.clashes)?;

    let files = [&first, second.as_ref().map_or(&first, |second| &second.0)];
    let describe = |&Clash { parts, distance, point: place, .. }: &Clash| {
        let [a, b] = [0, 1].map(|side| super::part_name(&files[side].parts[parts[side]].name, parts[side]));
        let length = number(distance.abs());
        let how = if distance < 0.0 { format!("overlap by {length}") } else { format!("are {length} apart") };
        let line = format!("{a} and {b} {how}, at {}", point(place));
        (json!({ "a": a, "b": b, "parts": parts, "distance": distance, "point": place.to_array() }), line)
    };
    let (clashes, lines): (Vec<_>, Vec<_>) = report.clashes.iter().map(describe).unzip();
    let head = format!(
        "{} of {} clash, with a tolerance of {}{}",
        counted(clashes.len(), "pair"),
        counted(own.len() + others.map_or(0, |others| others.len()), "part"),
        if args.tolerance.is_some() { "" } else { "at most " },
        number(report.tolerance)
    );
    let status = u8::from(args.check && !clashes.is_empty());
    let json = json!({ "clashes": clashes, "tolerance": report.tolerance });
    Ok(Answer { status, ..Answer::new(json, [head].into_iter().chain(lines)) })
}

/// Parts that clash are coloured, and the others grey. A red cross marks each clash.
fn draw(args: &args::Clash, own: &[Posed], others: Option<&[Posed]>, clashes: &[Clash]) -> Outcome<()> {
    let parts: Vec<&Posed> = own.iter().chain(others.unwrap_or_default()).collect();
    let (mut colors, mut lines) = (vec![PALETTE[5]; parts.len()], Vec::new());
    for clash in clashes {
        let pair = [clash.parts[0], clash.parts[1] + others.map_or(0, |_| own.len())];
        (colors[pair[0]], colors[pair[1]]) = (PALETTE[0], PALETTE[1]);
        let [a, b] = pair.map(|part| parts[part].bounds().half_extents().length());
        lines.extend(DVec3::AXES.map(|axis| [-MARK, MARK].map(|reach| clash.point + axis * reach * a.min(b))));
    }
    let figures = parts.iter().zip(colors).filter_map(|(part, color)| {
        Some(Figure { tree: part.collider().tree()?, pose: *part.pose(), color, marked: Vec::new() })
    });
    super::draw(&args.drawing, &args.file, figures.collect(), lines)
}
