//! OBBs against AABBs, spheres and k-DOPs: `cargo bench --bench study`. It prints the tables of
//! `docs/comparison.md`, and draws its plots.

mod chart;
mod contestant;

use chart::Chart;
use contestant::{Contestant, Variant};
use obbtree::glam::DVec3;
use obbtree::{Aabb, Obb, Split, Xform};
use obbtree_benches::{Dice, approaches};
use obbtree_examples::{gear, knot, sphere};
use std::error::Error;

/// The inner of two concentric spheres, turned at random.
fn inner(gap: f64) -> Result<[Xform; 1], obbtree::Error> {
    Ok([Xform::from_scale_rotation_translation(DVec3::splat(1.0 - gap), Dice::default().rotation(), DVec3::ZERO)?])
}

/// Of the least-squares line through the logarithms.
fn slope(points: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    let logs = points.map(|(x, y)| (x.ln(), y.ln()));
    let mean = logs.clone().map(|(x, _)| x).sum::<f64>() / logs.clone().count() as f64;
    logs.clone().map(|(x, y)| (x - mean) * y).sum::<f64>() / logs.map(|(x, _)| (x - mean).powi(2)).sum::<f64>()
}

fn by_gap() -> Result<(), Box<dyn Error>> {
    let (mut chart, kinds) = (Chart::new("Gap"), Contestant::kinds(&[sphere(1.0, 160)]));
    let gaps = [0.64, 0.32, 0.16, 0.08, 0.04, 0.02, 0.01];
    for gap in gaps {
        chart.measure(gap, &kinds, &inner(gap)?);
    }
    chart.publish("gap")?;
    for (name, costs) in &chart.series {
        // Wider gaps are settled near the roots, and narrower ones at the leaves.
        let points = gaps
            .into_iter()
            .zip(costs.iter().map(|cost| cost.volume_tests))
            .filter(|(gap, _)| (0.02..=0.16).contains(gap));
        println!("slope of Nv for {name}: {:.2}", slope(points));
    }
    Ok(())
}

fn by_count() -> Result<(), Box<dyn Error>> {
    let mut chart = Chart::new("Triangles");
    for (label, cells) in [("1k", 9), ("10k", 29), ("100k", 91), ("1M", 289)] {
        chart.measure(label, &Contestant::kinds(&[sphere(1.0, cells)]), &inner(0.02)?);
    }
    chart.publish("count")
}

fn by_pose() -> Result<(), Box<dyn Error>> {
    let (meshes, plain) = (&[gear(16, 12), knot(192, 16)], Variant::default());
    let (a, b) = (meshes[0].tree(), meshes[1].tree());
    let poses = [("far apart", -2.0), ("apart", -0.2), ("grazing", -0.002), ("deep", 0.5)]
        .map(|(name, push)| (name, approaches(&a, &b, 100, push)));
    let (lite, pretest) = (Variant { sat_lite: true, ..plain }, Variant { sphere_pretest: true, ..plain });
    let (mean, median) = (Variant { split: Split::Mean, ..plain }, Variant { split: Split::Median, ..plain });
    let (wide, obb) = (Contestant::wide, Contestant::binary::<Obb>);
    let tests = vec![
        wide("obb-wide, SAT-lite", meshes, lite),
        obb("obb, SAT", meshes, plain),
        obb("obb, SAT-lite", meshes, lite),
        obb("obb, spheres first", meshes, pretest),
        Contestant::binary::<Aabb>("aabb, SAT", meshes, plain),
    ];
    let splits = vec![
        wide("obb-wide, cost", meshes, plain),
        wide("obb-wide, mean", meshes, mean),
        wide("obb-wide, median", meshes, median),
        obb("obb, mean", meshes, mean),
        obb("obb, median", meshes, median),
    ];
    for (name, contestants) in [("poses", Contestant::kinds(meshes)), ("tests", tests), ("splits", splits)] {
        let mut chart = Chart::new("Pose");
        poses.iter().for_each(|(label, poses)| chart.measure(label, &contestants, poses));
        chart.publish(name)?;
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    by_gap()?;
    by_count()?;
    by_pose()
}
