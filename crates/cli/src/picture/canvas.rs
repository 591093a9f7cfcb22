//! A depth-buffered image, drawn large and scaled down to smooth its edges.

use obbtree::glam::{Vec2, Vec3, Vec3Swizzles};

const OVERSAMPLING: usize = 3;
pub(super) const WIDTH: usize = 960 * OVERSAMPLING;
pub(super) const HEIGHT: usize = 640 * OVERSAMPLING;
/// How strongly a mark shows through what hides it.
const SHOW_THROUGH: f32 = 0.5;

/// Points are x and y in samples, and a depth that grows away from the eye.
pub(super) struct Canvas {
    colors: Vec<Vec3>,
    depths: Vec<f32>,
    is_marked: Vec<bool>,
}

impl Canvas {
    pub fn new() -> Self {
        let sky =
            |index: usize| Vec3::splat(0.97).lerp(Vec3::new(0.80, 0.83, 0.88), (index / WIDTH) as f32 / HEIGHT as f32);
        let count = WIDTH * HEIGHT;
        Self { colors: (0..count).map(sky).collect(), depths: vec![f32::MAX; count], is_marked: vec![false; count] }
    }

    fn plot(&mut self, index: usize, depth: f32, color: Vec3, is_mark: bool) {
        if depth <= self.depths[index] + if is_mark { 2.0 } else { 0.0 } {
            (self.colors[index], self.depths[index], self.is_marked[index]) = (color, depth, is_mark);
        } else if is_mark && !std::mem::replace(&mut self.is_marked[index], true) {
            self.colors[index] = self.colors[index].lerp(color, SHOW_THROUGH);
        }
    }

    pub fn triangle(&mut self, [a, b, c]: [Vec3; 3], color: Vec3, is_mark: bool) {
        let area = (b - a).xy().perp_dot((c - a).xy());
        if !area.is_normal() {
            return;
        }
        let limit = Vec2::new(WIDTH as f32, HEIGHT as f32);
        let (low, high) = (a.min(b).min(c).xy().ceil().max(Vec2::ZERO), (a.max(b).max(c).xy() + 1.0).min(limit));
        for y in low.y as usize..high.y as usize {
            for x in low.x as usize..high.x as usize {
                let [p, q, r] = [a, b, c].map(|corner| corner.xy() - Vec2::new(x as f32, y as f32));
                let weights = Vec3::new(q.perp_dot(r), r.perp_dot(p), p.perp_dot(q)) / area;
                if weights.min_element() >= 0.0 {
                    self.plot(y * WIDTH + x, weights.dot(Vec3::new(a.z, b.z, c.z)), color, is_mark);
                }
            }
        }
    }

    /// A line of a width in pixels, with square ends.
    pub fn line(&mut self, from: Vec3, to: Vec3, width: f32, color: Vec3, is_mark: bool) {
        let along = (to - from).xy().normalize_or(Vec2::X) * (0.5 * width * OVERSAMPLING as f32);
        let (across, lift) = (along.perp().extend(0.0), Vec3::Z * -2.0);
        let (from, to) = (from - along.extend(0.0) + lift, to + along.extend(0.0) + lift);
        self.triangle([from - across, from + across, to + across], color, is_mark);
        self.triangle([from - across, to + across, to - across], color, is_mark);
    }

    pub fn to_png(&self) -> Result<Vec<u8>, png::EncodingError> {
        let (width, height) = (WIDTH / OVERSAMPLING, HEIGHT / OVERSAMPLING);
        let pixel = |index: usize| {
            let first = (index / width * WIDTH + index % width) * OVERSAMPLING;
            let samples =
                (0..OVERSAMPLING.pow(2)).map(|at| self.colors[first + at / OVERSAMPLING * WIDTH + at % OVERSAMPLING]);
            ((samples.sum::<Vec3>() / OVERSAMPLING.pow(2) as f32).sqrt() * 255.0)
                .to_array()
                .map(|channel| channel as u8)
        };
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&(0..width * height).flat_map(pixel).collect::<Vec<u8>>())?;
        writer.finish().map(|()| bytes)
    }
}
