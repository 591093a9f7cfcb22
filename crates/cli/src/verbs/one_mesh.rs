//! The verbs that take one mesh.

use super::{draw, listed, open};
use crate::answer::{Answer, Outcome, counted, number, point};
use crate::args::{Method, Single};
use crate::files;
use crate::progress::during;
use obbtree::glam::Vec3;
use obbtree::{ObbTree, Ray, Xform, fit};
use obbtree_cli::picture::{Figure, PALETTE};
use serde_json::json;
use std::path::Path;

pub(super) fn draw_one(tree: &ObbTree, args: &Single, marked: Vec<u32>) -> Outcome<()> {
    draw(&args.drawing, &args.file, vec![Figure { tree, pose: Xform::IDENTITY, color: PALETTE[0], marked }], Vec::new())
}

pub(super) fn ray(tree: &ObbTree, origin: [f64; 3], direction: [f64; 3]) -> Outcome {
    let Some(hit) = Ray::new(origin, direction)?.cast(tree, &Xform::IDENTITY) else {
        return Ok(Answer::new(json!({ "hit": false }), ["no hit".to_owned()]));
    };
    let json = json!({ "hit": true, "t": hit.t, "triangle": hit.triangle, "point": hit.point.to_array(), "normal": hit.normal.to_array() });
    Ok(Answer::new(json, [format!("hit at t = {}, at {}, triangle {}", number(hit.t), point(hit.point), hit.triangle)]))
}

pub(super) fn self_intersections(tree: &ObbTree, args: &Single) -> Outcome {
    let mut pairs = Vec::new();
    during("colliding the mesh with itself", || obbtree::self_intersections(tree, &mut pairs));
    let (list, lines) = listed(&mut pairs);
    draw_one(tree, args, list.concat())?;
    let headline = format!("{} of crossing triangles", counted(list.len(), "pair"));
    Ok(Answer::new(json!({ "pairs": list }), [headline].into_iter().chain(lines)))
}

pub(super) fn fit(file: &Path, method: Method, up: [f64; 3]) -> Outcome {
    let mesh = during(&format!("reading {}", file.display()), || files::reader().read_mesh(file))?;
    files::warn(file, &mesh.notes);
    let fitted = |vertices: &[Vec3]| match method {
        Method::Triangles => fit::obb_of_triangles(vertices, &mesh.triangles),
        Method::Points => fit::obb_of_points(vertices),
        Method::Edges => fit::obb_of_edges(vertices, &mesh.triangles),
        Method::Hull => fit::obb_of_hull(vertices),
        Method::Upright => fit::upright(vertices, up),
        Method::Minimize => fit::minimize(vertices),
    };
    let obb = during("fitting", || match &mesh.precise_vertices {
        Some(precise) => fit::in_f64(precise, fitted),
        None => fitted(&mesh.vertices.iter().map(|&vertex| vertex.into()).collect::<Vec<_>>()),
    })?;
    let json = json!({
        "center": obb.center().to_array(),
        "axes": obb.axes().map(|axis| axis.to_array()),
        "half_extents": obb.half_extents().to_array(),
        "volume": obb.volume(),
    });
    Ok(Answer::new(
        json,
        [
            format!("center        {}", point(obb.center())),
            format!("axes          {}", obb.axes().map(point).join(" ")),
            format!("half-extents  {}", point(obb.half_extents())),
            format!("volume        {}", number(obb.volume())),
        ],
    ))
}

pub(super) fn build(file: &Path, output: &Path) -> Outcome {
    let tree = open(file)?;
    during("saving", || files::write(output, &tree.to_bytes()))?;
    let json = json!({ "triangles": tree.triangle_count(), "output": output.to_string_lossy() });
    Ok(Answer::new(json, [format!("saved {} to {}", counted(tree.triangle_count(), "triangle"), output.display())]))
}
