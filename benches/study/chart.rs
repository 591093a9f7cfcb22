//! One experiment's results, as tables and as a pair of plots.

use crate::contestant::{Contestant, Cost};
use obbtree::Xform;
use plotters::prelude::*;
use std::error::Error;
use std::path::Path;

const COLORS: [RGBColor; 5] =
    [RGBColor(0, 90, 181), RGBColor(86, 180, 233), RGBColor(230, 159, 0), RGBColor(204, 60, 60), RGBColor(0, 140, 100)];

/// Steps along x are evenly spaced, so numbers that grow by a fixed factor make a logarithmic axis.
pub struct Chart {
    pub x_title: &'static str,
    pub labels: Vec<String>,
    /// Each contestant's cost at each step.
    pub series: Vec<(&'static str, Vec<Cost>)>,
}

/// Three significant digits.
fn short(value: f64) -> String {
    match value {
        1e6.. => format!("{}M", short(value / 1e6)),
        1e3.. => format!("{}k", short(value / 1e3)),
        _ => format!("{value:.2e}").parse().unwrap_or(value).to_string(),
    }
}

impl Chart {
    pub fn new(x_title: &'static str) -> Self {
        Self { x_title, labels: Vec::new(), series: Vec::new() }
    }

    pub fn measure(&mut self, label: impl ToString, contestants: &[Contestant], poses: &[Xform]) {
        self.labels.push(label.to_string());
        self.series.resize(contestants.len(), Default::default());
        for ((name, costs), contestant) in self.series.iter_mut().zip(contestants) {
            *name = contestant.name;
            costs.push(contestant.cost(poses));
        }
    }

    fn print(&self, what: &str, value: fn(&Cost) -> f64) {
        let (by, columns) = (self.x_title.to_lowercase(), self.labels.join(" | "));
        println!("\n| {what}, by {by} | {columns} |\n|---{}|", "|---".repeat(self.labels.len()));
        for (name, costs) in &self.series {
            let cells: Vec<String> = costs.iter().map(|cost| short(value(cost))).collect();
            println!("| {name} | {} |", cells.join(" | "));
        }
    }

    /// Prints the tables, and draws `docs/images/NAME.svg`.
    pub fn publish(&self, name: &str) -> Result<(), Box<dyn Error>> {
        self.print("Volume tests", |cost| cost.volume_tests);
        self.print("Triangle tests", |cost| cost.triangle_tests);
        self.print("Microseconds", |cost| cost.microseconds);
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("docs").join(format!("images/{name}.svg"));
        let page = SVGBackend::new(&path, (1000, 380)).into_drawing_area();
        page.fill(&WHITE)?;
        let (left, right) = page.split_horizontally(500);
        self.plot(&left, "volume tests (Nv)", |cost| cost.volume_tests)?;
        self.plot(&right, "microseconds", |cost| cost.microseconds)?;
        Ok(page.present()?)
    }

    fn plot(
        &self,
        area: &DrawingArea<SVGBackend<'_>, plotters::coord::Shift>,
        y_title: &str,
        value: fn(&Cost) -> f64,
    ) -> Result<(), Box<dyn Error>> {
        let values = || self.series.iter().flat_map(|(_, costs)| costs.iter().map(value));
        let (low, high) = (values().fold(f64::MAX, f64::min) / 1.5, values().fold(0.0, f64::max) * 1.5);
        let mut chart = ChartBuilder::on(area)
            .margin(12)
            .x_label_area_size(42)
            .y_label_area_size(62)
            .build_cartesian_2d((0..self.labels.len() - 1).into_segmented(), (low..high).log_scale())?;
        let label = |step: &SegmentValue<usize>| match step {
            SegmentValue::CenterOf(step) => self.labels.get(*step).cloned().unwrap_or_default(),
            _ => String::new(),
        };
        let (font, mut mesh) = (("sans-serif", 15), chart.configure_mesh());
        mesh.disable_x_mesh().light_line_style(TRANSPARENT).label_style(font).x_desc(self.x_title).y_desc(y_title);
        mesh.x_label_formatter(&label).y_label_formatter(&|y| short(*y)).draw()?;
        for ((name, costs), color) in self.series.iter().zip(COLORS) {
            let points = costs.iter().enumerate().map(|(step, cost)| (SegmentValue::CenterOf(step), value(cost)));
            let drawn = chart.draw_series(LineSeries::new(points, color.filled().stroke_width(2)).point_size(3))?;
            drawn.label(*name).legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], color.stroke_width(3)));
        }
        Ok(chart.configure_series_labels().position(SeriesLabelPosition::UpperLeft).label_font(font).draw()?)
    }
}
