//! A depth-buffered image, drawn large and scaled down to smooth its edges.

use obbtree::glam::{Vec2, Vec3, Vec3Swizzles};
use std::ops::Range;

const OVERSAMPLING: usize = 3;
pub(super) const WIDTH: usize = 960 * OVERSAMPLING;
pub(super) const HEIGHT: usize = 640 * OVERSAMPLING;
/// How strongly a mark shows through what hides it.
const SHOW_THROUGH: f32 = 0.5;
/// The image is drawn in bands of so many rows of samples, which stay in the cache.
const BAND: usize = 8 * OVERSAMPLING;
/// In samples: a mark shows in full through anything that is less far in front of it.
const MARK_LIFT: f32 = 2.0;

/// Its corners are x and y in samples, and a depth that grows away from the eye. They are sorted by y.
#[derive(Clone, Copy)]
struct Triangle {
    corners: [Vec3; 3],
    color: Vec3,
    is_mark: bool,
}

#[derive(Clone, Copy)]
struct Sample {
    color: Vec3,
    depth: f32,
    is_marked: bool,
}

pub(super) struct Canvas {
    triangles: Vec<Triangle>,
    /// For each band, the triangles that reach into it.
    bands: Vec<Vec<u32>>,
}

/// The whole numbers from `low` to `high` that are under `limit`.
fn covered(low: f32, high: f32, limit: usize) -> Range<usize> {
    let floor = low as usize;
    floor.saturating_add(usize::from((floor as f32) < low))..limit.min((high + 1.0) as usize)
}

impl Sample {
    fn plot(&mut self, depth: f32, &Triangle { color, is_mark, .. }: &Triangle) {
        if depth <= self.depth + if is_mark { MARK_LIFT } else { 0.0 } {
            *self = Self { color, depth, is_marked: is_mark };
        } else if is_mark && !std::mem::replace(&mut self.is_marked, true) {
            self.color = self.color.lerp(color, SHOW_THROUGH);
        }
    }
}

impl Triangle {
    /// Draws it row by row into the band that starts at the row `top`.
    fn draw(&self, top: usize, band: &mut [Sample]) {
        let [a, b, c] = self.corners;
        let slope = |from: Vec3, to: Vec3| (to - from) / (to.y - from.y).max(f32::EPSILON);
        let (long, upper, lower) = (slope(a, c), slope(a, b), slope(b, c));
        for row in covered(a.y.max(top as f32), c.y, top + BAND) {
            let y = row as f32;
            let (p, q) = (a + long * (y - a.y), if y < b.y { a + upper * (y - a.y) } else { b + lower * (y - b.y) });
            let (left, right) = if p.x < q.x { (p, q) } else { (q, p) };
            let rise = (right.z - left.z) / (right.x - left.x).max(f32::EPSILON);
            for column in covered(left.x, right.x, WIDTH) {
                band[(row - top) * WIDTH + column].plot(left.z + rise * (column as f32 - left.x), self);
            }
        }
    }
}

impl Canvas {
    pub fn new() -> Self {
        Self { triangles: Vec::new(), bands: vec![Vec::new(); HEIGHT / BAND] }
    }

    pub fn triangle(&mut self, mut corners: [Vec3; 3], color: Vec3, is_mark: bool) {
        corners.sort_by(|p, q| p.y.total_cmp(&q.y));
        let rows = covered(corners[0].y, corners[2].y, HEIGHT);
        if !rows.is_empty() {
            let index = self.triangles.len() as u32;
            self.bands[rows.start / BAND..rows.end.div_ceil(BAND)].iter_mut().for_each(|band| band.push(index));
            self.triangles.push(Triangle { corners, color, is_mark });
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

    /// Three bytes for each pixel.
    fn pixels(&self) -> Vec<u8> {
        let (mut pixels, mut band) = (Vec::with_capacity(3 * WIDTH * HEIGHT / OVERSAMPLING.pow(2)), Vec::new());
        for (top, triangles) in (0..).step_by(BAND).zip(&self.bands) {
            band.clear();
            for row in top..top + BAND {
                let sky = Vec3::splat(0.97).lerp(Vec3::new(0.80, 0.83, 0.88), row as f32 / HEIGHT as f32);
                band.resize(band.len() + WIDTH, Sample { color: sky, depth: f32::MAX, is_marked: false });
            }
            triangles.iter().for_each(|&index| self.triangles[index as usize].draw(top, &mut band));
            for rows in band.chunks(OVERSAMPLING * WIDTH) {
                for left in (0..WIDTH).step_by(OVERSAMPLING) {
                    let samples =
                        (0..OVERSAMPLING.pow(2)).map(|at| at / OVERSAMPLING * WIDTH + left + at % OVERSAMPLING);
                    let mean = samples.map(|at| rows[at].color).sum::<Vec3>() / OVERSAMPLING.pow(2) as f32;
                    pixels.extend((mean.sqrt() * 255.0).as_u8vec3().to_array());
                }
            }
        }
        pixels
    }

    pub fn to_png(&self) -> Result<Vec<u8>, png::EncodingError> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, (WIDTH / OVERSAMPLING) as u32, (HEIGHT / OVERSAMPLING) as u32);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.pixels())?;
        writer.finish().map(|()| bytes)
    }
}
