//! Prints the times, and the table that sums them up, as Markdown.

use crate::contestant::Run;
use crate::workload::Workload;

/// One workload on one scene.
pub struct Row {
    workload: Workload,
    fastest_peer: &'static str,
    /// That peer's time over ours.
    ratio: f64,
}

fn two_digits(number: f64) -> String {
    format!("{number:.*}", (1.0 - number.log10().floor()).clamp(0.0, 6.0) as usize)
}

pub fn print_heading(workload: Workload, names: &[&str]) {
    println!("\n| {}, µs | {} | Times as fast |", workload.title(), names.join(" | "));
    println!("{}|", "|---".repeat(names.len() + 2));
}

impl Row {
    /// The first of `runs` is ours.
    pub fn print(workload: Workload, scene: &str, names: &[&'static str], runs: &[Option<Run>]) -> Option<Self> {
        let mut times = names.iter().zip(runs).filter_map(|(&name, run)| Some((name, run.as_ref()?.seconds)));
        let ((_, ours), (fastest_peer, theirs)) = (times.next()?, times.min_by(|a, b| a.1.total_cmp(&b.1))?);
        let cell = |run: &Option<Run>| run.as_ref().map_or(String::new(), |run| two_digits(run.seconds * 1e6));
        let cells: Vec<String> = runs.iter().map(cell).collect();
        println!("| {scene} | {} | {} |", cells.join(" | "), two_digits(theirs / ours));
        Some(Self { workload, fastest_peer, ratio: theirs / ours })
    }
}

pub fn print_summary(rows: &[Row]) {
    println!("\n| Query | Times as fast | On the worst pair | Fastest peer |\n|---|---|---|---|");
    for rows in rows.chunk_by(|a, b| a.workload == b.workload) {
        let mean = (rows.iter().map(|row| row.ratio.ln()).sum::<f64>() / rows.len() as f64).exp();
        let worst = rows.iter().map(|row| row.ratio).fold(f64::MAX, f64::min);
        let mut peers: Vec<&str> = rows.iter().map(|row| row.fastest_peer).collect();
        peers.sort_unstable();
        peers.dedup();
        println!(
            "| {} | {} | {} | {} |",
            rows[0].workload.title(),
            two_digits(mean),
            two_digits(worst),
            peers.join(", ")
        );
    }
}
