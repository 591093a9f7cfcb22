//! What a verb has to say, for people and for programs.

use obbtree::glam::DVec3;
use serde_json::Value;
use std::io;

pub type Outcome<T = Answer> = Result<T, Box<dyn std::error::Error>>;

pub struct Answer {
    pub lines: Vec<String>,
    pub json: Value,
    pub status: u8,
}

impl Answer {
    pub fn new(json: Value, lines: impl IntoIterator<Item = String>) -> Self {
        Self { lines: lines.into_iter().collect(), json, status: 0 }
    }

    pub fn print(&self, as_json: bool) -> io::Result<()> {
        if as_json { crate::terminal::print(&[self.json.to_string()]) } else { crate::terminal::print(&self.lines) }
    }
}

/// Six significant digits.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

/// Coordinates that are rounding noise beside the largest show as 0.
pub fn point(point: DVec3) -> String {
    let noise = 1e-12 * point.abs().max_element();
    let [x, y, z] = point.to_array().map(|value| number(if value.abs() < noise { 0.0 } else { value }));
    format!("({x}, {y}, {z})")
}

/// "1 pair", "2 pairs".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
