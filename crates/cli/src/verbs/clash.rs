//! The parts that overlap, or come too near.

use crate::answer::{Answer, Outcome, counted, number, point};
use crate::args::Clash;
use crate::progress::during;
use obbtree::bindings::{ClashScene, Item, Model};
use obbtree::glam::{DMat3, DVec3};
use obbtree::{Distance, Winding, Xform};
use obbtree_io::Parts;
use serde_json::json;
use std::path::Path;
use std::sync::Arc;

/// As a fraction of the diagonal of all parts: faces that were flush stay within this through `f32` or six digits.
const DEFAULT_TOLERANCE: f64 = 1e-5;

fn read(path: &Path) -> Outcome<Parts> {
    let parts = during(&format!("reading {}", path.display()), || obbtree_io::read_parts(path))?;
    super::warn(path, &parts.notes);
    Ok(parts)
}

/// Each part's slot is its index. One that faces inward is a room, and has space inside.
fn scene_of(file: &Parts, scale: f64) -> Outcome<ClashScene> {
    let models: Vec<_> = file.trees()?.into_iter().map(|tree| Arc::new(Model::new(tree))).collect();
    let (mut scene, scale) = (ClashScene::default(), Xform::new(DMat3::IDENTITY * scale, DVec3::ZERO)?);
    for part in &file.parts {
        let (model, pose) = (models[part.mesh].clone(), scale.compose(&part.pose)?);
        let condition = model.solid().condition();
        scene.insert(Item::new(model, &pose, condition.has_inside && condition.winding != Winding::Inward)?)?;
    }
    scene.update();
    Ok(scene)
}

pub(super) fn clash(args: &Clash) -> Outcome {
    let (first, second) = (read(&args.file)?, args.other.as_deref().map(read).transpose()?);
    let units = first.meters_per_unit.zip(second.as_ref().and_then(|second| second.meters_per_unit));
    let scale = units.map_or(1.0, |(own, other)| other / own);
    let (tolerance, found) = during("finding clashes", || -> Outcome<_> {
        let (own, others) = (scene_of(&first, 1.0)?, second.as_ref().map(|file| scene_of(file, scale)).transpose()?);
        let around = own.bounds().union(&others.as_ref().unwrap_or(&own).bounds());
        let tolerance = args.tolerance.unwrap_or(DEFAULT_TOLERANCE * 2.0 * around.half_extents().length());
        Ok((tolerance, own.clashes(others.as_ref(), tolerance, args.clearance)?))
    })?;

    let files = [&first, second.as_ref().unwrap_or(&first)];
    let describe = |&(parts, gap): &([usize; 2], Distance)| {
        let [a, b] = [0, 1].map(|side| super::part_name(&files[side].parts[parts[side]].name, parts[side]));
        let (place, length) = (gap.point_a.midpoint(gap.point_b), number(gap.distance.abs()));
        let how = if gap.distance < 0.0 { format!("overlap by {length}") } else { format!("are {length} apart") };
        let line = format!("{a} and {b} {how}, at {}", point(place));
        (json!({ "a": a, "b": b, "parts": parts, "distance": gap.distance, "point": place.to_array() }), line)
    };
    let (clashes, lines): (Vec<_>, Vec<_>) = found.iter().map(describe).unzip();
    let count = first.parts.len() + second.as_ref().map_or(0, |second| second.parts.len());
    let mut head = vec![format!(
        "{} of {} clash, with a tolerance of {}",
        counted(found.len(), "pair"),
        counted(count, "part"),
        number(tolerance)
    )];
    head.extend(
        (scale != 1.0).then(|| format!("the second file is scaled by {}, to the first one's unit", number(scale))),
    );
    let answer = Answer::new(json!({ "clashes": clashes, "tolerance": tolerance }), head.into_iter().chain(lines));
    Ok(Answer { status: u8::from(args.check && !found.is_empty()), ..answer })
}
