//! A mesh's size, condition, mass and parts.

use super::one_mesh::draw_one;
use crate::answer::{Answer, Outcome, counted, number, point};
use crate::args::Single;
use crate::progress::during;
use obbtree::glam::{DMat3, DVec3};
use obbtree::{Aabb, ObbTree};
use obbtree_io::Summary;
use serde_json::json;

pub(super) fn info((tree, summary): &(ObbTree, Summary), args: &Single) -> Outcome {
    let (triangles, vertices) = (tree.triangle_count(), tree.vertices().len());
    let corners = (0..triangles as u32).map(|triangle| tree.corners(triangle));
    let area: f64 = corners.map(|[a, b, c]| 0.5 * (b - a).cross(c - a).length()).sum();
    let (bounds, solid) = (Aabb::around(tree.positions()), super::solid(tree));
    let condition = solid.condition();
    let winding = condition.winding.name();
    draw_one(tree, args, Vec::new())?;

    let json = json!({
        "triangles": triangles,
        "vertices": vertices,
        "area": area,
        "bounds": { "min": bounds.min.to_array(), "max": bounds.max.to_array() },
        "closed": condition.is_closed,
        "open_edges": condition.open_edges,
        "repeated_faces": condition.repeated_faces,
        "parts": condition.parts,
        "winding": winding,
        "tree": { "depth": tree.depth(), "bytes": tree.memory_bytes() },
    });
    let flaws = format!(
        "{}, {}",
        counted(condition.open_edges, "open edge"),
        counted(condition.repeated_faces, "repeated face")
    );
    let lines = [
        format!("triangles  {triangles}"),
        format!("vertices   {vertices}"),
        format!("area       {}", number(area)),
        format!("bounds     {} to {}", point(bounds.min), point(bounds.max)),
        format!("tree       {}, {} bytes", counted(tree.depth(), "level"), tree.memory_bytes()),
        format!("closed     {}", if condition.is_closed { "yes" } else { "no" }),
        format!("condition  {}, {winding} winding, {flaws}", counted(condition.parts, "part")),
    ];
    let mut answer = Answer::new(json, lines);
    match during("measuring", || solid.mass_properties()) {
        Ok(body) => add_mass(&mut answer, body.mass, body.center_of_mass, body.inertia),
        // A closed mesh always has these keys, even a two-sided sheet.
        Err(_) if condition.is_closed => add_mass(&mut answer, 0.0, bounds.center(), DMat3::ZERO),
        Err(_) => answer.lines.push("volume     none: a sheet has no inside".to_owned()),
    }
    add_summary(&mut answer, summary);
    Ok(answer)
}

fn add_summary(answer: &mut Answer, Summary { parts, unit, notes }: &Summary) {
    let names =
        || parts.iter().enumerate().map(|(index, (name, triangles))| (super::part_name(name, index), *triangles));
    answer.json["unit"] = json!(unit.as_ref().map(|unit| &unit.0));
    answer.json["meters_per_unit"] = json!(unit.as_ref().map(|unit| unit.1));
    answer.json["named_parts"] =
        names().map(|(name, triangles)| json!({ "name": name, "triangles": triangles })).collect();
    answer.json["notes"] = json!(notes);
    answer.lines.push(match unit {
        Some((name, meters)) => format!("unit       {name} in the file; a length of 1 here is {} m", number(*meters)),
        None => "unit       the file states none".to_owned(),
    });
    if parts.len() > 1 || parts.iter().any(|part| !part.0.is_empty()) {
        answer.lines.push(format!("parts      {}", parts.len()));
        answer
            .lines
            .extend(names().map(|(name, triangles)| format!("{:11}{name}, {}", "", counted(triangles, "triangle"))));
    }
}

fn add_mass(answer: &mut Answer, volume: f64, centroid: DVec3, inertia: DMat3) {
    (answer.json["volume"], answer.json["centroid"]) = (json!(volume), json!(centroid.to_array()));
    answer.json["inertia"] = json!(inertia.to_cols_array_2d());
    answer.lines.extend([format!("volume     {}", number(volume)), format!("centroid   {}", point(centroid))]);
    answer.lines.extend(
        [("inertia", 0), ("", 1), ("", 2)].map(|(label, row)| format!("{label:11}{}", point(inertia.row(row)))),
    );
}
