//! Each kind of tree on the same meshes and pose.

use super::Posed;
use crate::answer::{Answer, Outcome};
use crate::progress::during;
use obbtree::binary::{BinaryOptions, Bvh, Volume, binary_collide_all};
use obbtree::glam::DVec3;
use obbtree::{Aabb, CollideOptions, Kdop, Obb, ObbTree, Report, Sphere, TrianglePair, Xform};
use serde_json::json;
use std::time::Instant;

struct Row {
    name: &'static str,
    pairs: usize,
    report: Report,
    seconds: f64,
}

/// The best of as many runs as fit in a twentieth of a second, and of at least two.
fn seconds(mut query: impl FnMut(&mut Vec<TrianglePair>)) -> f64 {
    let (start, mut best, mut runs, mut pairs) = (Instant::now(), f64::MAX, 0, Vec::new());
    while runs < 2 || start.elapsed().as_secs_f64() < 0.05 {
        pairs.clear();
        let run = Instant::now();
        query(&mut pairs);
        (best, runs) = (best.min(run.elapsed().as_secs_f64()), runs + 1);
    }
    best
}

/// Binary trees hold `f32`, so a mesh that needs more is given about its centre, which comes with the tree.
fn binary_tree<V: Volume>(tree: &ObbTree) -> Outcome<(Bvh<V>, DVec3)> {
    let positions = tree.positions();
    let fits = positions.iter().all(|position| position.as_vec3().as_dvec3() == *position);
    let origin = if fits { DVec3::ZERO } else { tree.bounds().center() };
    let vertices: Vec<_> = positions.iter().map(|position| (position - origin).as_vec3()).collect();
    Ok((Bvh::new(&vertices, tree.triangles())?, origin))
}

/// Boxes get whichever of SAT and SAT-lite is faster here.
fn binary<V: Volume>(name: &'static str, Posed { a, b, xform, .. }: &Posed, modes: &[bool]) -> Outcome<Row> {
    let ((a, a_origin), (b, b_origin)) = (binary_tree::<V>(a)?, binary_tree::<V>(b)?);
    let xform = &Xform::new(xform.matrix(), xform.transform_point(b_origin) - a_origin)?;
    let rows = modes.iter().map(|&sat_lite| {
        let (mut options, mut pairs) = (BinaryOptions::default(), Vec::new());
        options.sat_lite = sat_lite;
        let report = binary_collide_all(&a, &b, xform, options, &mut pairs);
        Row {
            name,
            pairs: pairs.len(),
            report,
            seconds: seconds(|pairs| _ = binary_collide_all(&a, &b, xform, options, pairs)),
        }
    });
    Ok(rows.min_by(|x, y| x.seconds.total_cmp(&y.seconds)).ok_or("no mode to try")?)
}

pub(super) fn compare(posed @ Posed { a, b, xform, .. }: &Posed) -> Outcome {
    let rows = during("building and timing five kinds of tree", || -> Outcome<[Row; 5]> {
        let mut pairs = Vec::new();
        let report = obbtree::collide_with(a, b, xform, CollideOptions::default(), Some(&mut pairs));
        Ok([
            Row {
                name: "obb-wide",
                pairs: pairs.len(),
                report,
                seconds: seconds(|pairs| obbtree::collide_all(a, b, xform, pairs)),
            },
            binary::<Obb>("obb", posed, &[false, true])?,
            binary::<Aabb>("aabb", posed, &[false, true])?,
            binary::<Sphere>("sphere", posed, &[false])?,
            binary::<Kdop<18>>("kdop", posed, &[false])?,
        ])
    })?;
    let mut lines = vec![format!(
        "{:10}{:>10}{:>16}{:>16}{:>16}",
        "tree", "pairs", "volume tests", "triangle tests", "microseconds"
    )];
    let trees = rows.map(|Row { name, pairs, report: Report { volume_tests, triangle_tests, .. }, seconds }| {
        lines.push(format!("{name:10}{pairs:10}{volume_tests:16}{triangle_tests:16}{:16.2}", seconds * 1e6));
        json!({ "name": name, "pairs": pairs, "volume_tests": volume_tests, "triangle_tests": triangle_tests, "seconds": seconds })
    });
    Ok(Answer::new(json!({ "trees": trees }), lines))
}
