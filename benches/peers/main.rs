//! Races obbtree against whichever of FCL, Coal, Bullet, parry and Embree are installed, and checks it against CGAL.

mod check;
mod contestant;
mod cpp_runner;
mod ours;
mod parry;
mod report;
mod scene;
mod workload;

use clap::Parser;
use contestant::{Contestant, Run};
use report::Row;
use scene::Scene;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use workload::Workload;

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const ASSETS: [&str; 6] = ["gear.obj", "knot.ply", "bowl.ply", "pinion.stl", "level.ply", "knot.ply"];

/// Races obbtree against other collision libraries, on one thread.
#[derive(Parser)]
struct Arguments {
    /// Mesh files in pairs: A, which stands still, and then B. Without any, those of assets/.
    meshes: Vec<PathBuf>,
    /// The queries to race. Without this, all.
    #[arg(long, value_delimiter = ',')]
    only: Vec<Workload>,
    /// How many poses there are of each kind. There are 80 rays for each.
    #[arg(long, default_value_t = 250, value_parser = clap::value_parser!(u16).range(1..))]
    poses: u16,
    /// How long one timing takes, in milliseconds.
    #[arg(long, default_value_t = 150)]
    milliseconds: u32,
    /// How often each library is timed, in turn with the others. Its best time counts.
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    rounds: u8,
}

fn read_scenes(arguments: &Arguments) -> Result<Vec<Scene>> {
    let assets = ASSETS.map(|name| Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets").join(name));
    let (pairs, []) = (if arguments.meshes.is_empty() { &assets[..] } else { &arguments.meshes }).as_chunks() else {
        return Err("give the meshes in pairs".into());
    };
    pairs.iter().map(|pair| Scene::read(pair, arguments.poses.into())).collect()
}

/// Each contestant's best run, if it has the query.
fn best_runs(
    contestants: &[Box<dyn Contestant>],
    scene: &Scene,
    workload: Workload,
    arguments: &Arguments,
) -> Result<Vec<Option<Run>>> {
    let mut best: Vec<Option<Run>> = contestants.iter().map(|_| None).collect();
    for _ in 0..arguments.rounds {
        for (best, contestant) in best.iter_mut().zip(contestants) {
            let run = contestant.run(&workload.job(scene, f64::from(arguments.milliseconds) / 1e3))?;
            *best = best.take().into_iter().chain(run).min_by(|a, b| a.seconds.total_cmp(&b.seconds));
        }
    }
    Ok(best)
}

fn race(arguments: &Arguments) -> Result<()> {
    let scenes = read_scenes(arguments)?;
    let mut contestants: Vec<Box<dyn Contestant>> = vec![Box::new(ours::Obbtree), Box::new(parry::Parry)];
    for runner in cpp_runner::PEERS.iter().filter_map(cpp_runner::Library::build_or_skip) {
        contestants.push(Box::new(runner));
    }
    let mut check = cpp_runner::CGAL.build_or_skip().map(check::Check::new);
    let names: Vec<&str> = contestants.iter().map(|contestant| contestant.name()).collect();
    let mut rows = Vec::new();
    for &workload in if arguments.only.is_empty() { Workload::all() } else { &arguments.only } {
        report::print_heading(workload, &names);
        for scene in &scenes {
            let runs = best_runs(&contestants, scene, workload, arguments)?;
            if let (Some(check), Some(ours)) = (&mut check, &runs[0]) {
                check.compare(workload.job(scene, 0.0), ours)?;
            }
            rows.extend(Row::print(workload, &scene.name, &names, &runs));
        }
    }
    report::print_summary(&rows);
    if check.is_none() {
        println!("\nThe answers were not checked, since CGAL is missing.");
    }
    check.map_or(Ok(()), check::Check::verdict)
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    match obbtree_benches::threads(1).install(|| race(&arguments)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
