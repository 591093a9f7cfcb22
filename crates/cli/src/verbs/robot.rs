//! A robot at a configuration, or on its way to another.

use crate::answer::{Answer, Outcome, counted, number};
use crate::progress::during;
use crate::{args, files};
use obbtree::glam::{DVec3, Vec3};
use obbtree::{AnyShape, Collider, ObbTree, Xform, convex_hull};
use obbtree_cli::picture::{Figure, PALETTE};
use obbtree_robot::{Geometry, LoadOptions, MotionOptions, Robot, Source};
use serde_json::json;
use std::sync::Arc;

const COLLIDING: Vec3 = Vec3::new(0.9, 0.08, 0.06);
/// A primitive is drawn as the hull of its points that are nearest to a grid of so many cells a side, far around it.
const CELLS: i32 = 16;
const FAR: f64 = 1e3;

fn load(args: &args::Robot) -> Outcome<Robot> {
    let mut options =
        LoadOptions::default().with_packages(args.package.clone()).with_keep_gltf_axes(args.keep_gltf_axes);
    options.srdf = args.srdf.clone();
    options.geometry = if args.visual { Geometry::Visual } else { Geometry::Collision };
    let read = || Source::read(&args.urdf, &options, files::reader())?.robot(files::reader());
    let mut robot = during(&format!("reading {}", args.urdf.display()), read)?;
    files::warn(&args.urdf, robot.notes());
    for path in &args.obstacle {
        let (mut tree, summary) = files::open(path)?;
        // A URDF is in metres.
        let scale = files::scale_into(Some(1.0), path, summary.meters_per_unit());
        if scale != 1.0 {
            tree.refit_f64(&Vec::from_iter(tree.positions().iter().map(|vertex| vertex * scale)))?;
        }
        robot.add(&path.display().to_string(), Collider::mesh(tree), &Xform::IDENTITY)?;
    }
    Ok(robot)
}

pub(super) fn robot(args: &args::Robot) -> Outcome {
    let (robot, mut options, mut lines) = (load(args)?, MotionOptions::default(), Vec::new());
    if let Some(path) = &args.write_srdf {
        files::write(path, during("sampling", || robot.sampled_srdf(args.samples))?.as_bytes())?;
        lines.push(format!("wrote     {}, from {}", path.display(), counted(args.samples, "sample")));
    }
    let at_rest = || robot.limits().iter().map(|&[low, high]| 0_f64.min(high).max(low)).collect();
    let (mut q, mut margin, mut motion) = (args.q.clone().unwrap_or_else(at_rest), args.margin, None);
    options.margin = margin;
    if let Some(end) = &args.to {
        let hit = robot.check_motion(&q, end, &options)?;
        let (time, ran_out) = hit.map_or((1.0, false), |hit| (hit.time, hit.ran_out));
        q.iter_mut().zip(end).for_each(|(value, end)| *value += (end - *value) * time);
        margin += hit.map_or(0.0, |_| options.tolerance);
        lines.push(match hit {
            None => "motion    proven free".to_owned(),
            Some(_) if ran_out => format!("motion    the proof ran out of work at time {}", number(time)),
            Some(_) => format!("motion    stops at time {}", number(time)),
        });
        motion = Some((hit.is_some(), time, ran_out));
    }
    let (pairs, least) = (robot.colliding_pairs(&q, margin)?, robot.distance(&q, f64::INFINITY)?);
    let values = robot.joint_names().iter().zip(&q).map(|(name, &value)| format!("{name} {}", number(value)));
    lines.push(format!("joints    {}", values.collect::<Vec<_>>().join(", ")));
    lines.extend(
        least.iter().map(|own| format!("distance  {}, from {} to {}", number(own.distance), own.pair[0], own.pair[1])),
    );
    lines.push(format!("colliding {}", counted(pairs.len(), "pair")));
    lines.extend(pairs.iter().map(|[a, b]| format!("  {a} and {b}")));
    draw(&robot, &q, pairs.as_flattened(), args)?;

    let is_hit = motion.map_or(!pairs.is_empty(), |motion| motion.0);
    let json = json!({
        "joints": robot.joint_names(),
        "q": q,
        "colliding": is_hit,
        "pairs": pairs,
        "distance": least.as_ref().map(|own| own.distance),
        "nearest": least.as_ref().map(|own| own.pair),
    });
    let mut answer = Answer { status: u8::from(args.check && is_hit), ..Answer::new(json, lines) };
    if let Some((_, time, ran_out)) = motion {
        (answer.json["time"], answer.json["ran_out"]) = (json!(time), json!(ran_out));
    }
    Ok(answer)
}

/// A shape without volume has none.
fn mesh_of(shape: &AnyShape) -> Option<Arc<ObbTree>> {
    let steps = || (0..=CELLS).map(|step| f64::from(2 * step - CELLS) / f64::from(CELLS));
    let grid = steps().flat_map(|x| steps().flat_map(move |y| steps().map(move |z| DVec3::new(x, y, z))));
    let nearest = |far: DVec3| shape.signed_distance(far * FAR).ok().map(|found| found.point_b.as_vec3());
    let points: Vec<Vec3> = grid.filter(|point| point.abs().max_element() == 1.0).filter_map(nearest).collect();
    ObbTree::new(&points, &convex_hull(&points).ok()?).ok().map(Arc::new)
}

fn draw(robot: &Robot, q: &[f64], colliding: &[&str], args: &args::Robot) -> Outcome<()> {
    if args.drawing.picture.is_none() {
        return Ok(());
    }
    let meshes = robot.objects(q)?.into_iter().filter_map(|(name, collider, pose)| {
        Some((name, collider.tree().cloned().or_else(|| mesh_of(collider.shape()?))?, pose))
    });
    let meshes: Vec<_> = meshes.collect();
    let color = |name: &str| match (robot.link_names().any(|link| link == name), colliding.contains(&name)) {
        (true, true) => COLLIDING,
        (true, false) => PALETTE[0],
        (false, true) => PALETTE[1],
        (false, false) => PALETTE[5],
    };
    let figures =
        meshes.iter().map(|(name, tree, pose)| Figure { tree, pose: *pose, color: color(name), marked: Vec::new() });
    super::draw(&args.drawing, &args.urdf, figures.collect(), Vec::new())
}
