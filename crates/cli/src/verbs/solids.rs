//! The verbs that ask about insides.

use super::Posed;
use crate::answer::{Answer, Outcome, number, point};
use crate::args::Drawing;
use crate::progress::during;
use obbtree::glam::DVec3;
use obbtree::{ObbTree, Xform};
use serde_json::json;

pub(super) fn inside(tree: &ObbTree, points: &[[f64; 3]]) -> Outcome {
    let (solid, points) = (super::solid(tree), points.iter().copied().map(DVec3::from).collect::<Vec<_>>());
    let distances: Vec<f64> =
        solid.signed_distance_batch(&points, &Xform::IDENTITY)?.iter().map(|found| found.distance).collect();
    let inside =
        points.iter().map(|&point| solid.contains(point, &Xform::IDENTITY)).collect::<Result<Vec<bool>, _>>()?;
    let lines = (0..points.len()).map(|at| {
        let side = if inside[at] { "inside" } else { "outside" };
        format!("{} is {side}, at distance {}", point(points[at]), number(distances[at]))
    });
    let remark = (!solid.condition().has_inside).then(|| "the mesh is a sheet, and has no inside".to_owned());
    Ok(Answer::new(json!({ "inside": inside, "distance": distances }), remark.into_iter().chain(lines)))
}

pub(super) fn penetration(posed @ Posed { xform, .. }: &Posed, drawing: &Drawing) -> Outcome {
    let (a, b) = posed.solids();
    let (depth, direction, [point_a, point_b]) = match during("searching", || obbtree::penetration(&a, &b, xform)) {
        Some(found) => (found.depth, found.direction, [found.point_a, found.point_b]),
        None => {
            let gap = obbtree::distance(a.tree(), b.tree(), xform);
            let across = (gap.point_b - gap.point_a).try_normalize();
            let between =
                (xform.transform_point(b.tree().bounds().center()) - a.tree().bounds().center()).normalize_or(DVec3::Z);
            (0.0, across.unwrap_or(between), [gap.point_a, gap.point_b])
        }
    };
    let mut crossing = Vec::new();
    if drawing.picture.is_some() {
        obbtree::collide_all(a.tree(), b.tree(), xform, &mut crossing);
    }
    posed.draw(drawing, &crossing, vec![[point_b, point_b + direction * depth]])?;
    let json = json!({
        "depth": depth,
        "direction": direction.to_array(),
        "point_a": point_a.to_array(),
        "point_b": point_b.to_array(),
    });
    let lines = [
        format!("depth      {}{}", number(depth), if depth == 0.0 { ": they are apart" } else { "" }),
        format!("direction  {}", point(direction)),
        format!("on A       {}", point(point_a)),
        format!("on B       {}", point(point_b)),
    ];
    Ok(Answer::new(json, lines))
}
