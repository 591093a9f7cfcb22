//! The box of nearly least volume, by a search over rotations.

use super::checked;
use super::principal::surface_box;
use super::rectangle::best_turn_about;
use crate::parallel;
use glam::{DMat3, DQuat, DVec3, Vec3, Vec4};
use obbtree_geom::{Error, area_normal, convex_hull, sort_few, trig};
use obbtree_sat::Obb;
use std::array::from_fn;

/// The search runs on the hull's extreme points in this many directions, and only its best results see the rest.
const OUTLINE_DIRECTIONS: usize = 600;
const SAMPLED_STARTS: usize = 400;
const FACE_STARTS: usize = 200;
const SEARCHED: usize = 48;
const POLISHED: usize = 2;
/// Of the longest side. Added to each, it lets area decide where there is no volume, and length where there is no area.
/// It is a thousand times the rounding of a side.
const PAD: f64 = 1e-4;

/// The tightest box that a search finds, with its longest axis first. For flat input it has least area.
///
/// Starts are sampled over all directions and taken from the hull's largest faces. The best go through Powell's
/// method on the volume.
pub fn minimize<V: Copy + Into<Vec3>>(points: &[V]) -> Result<Obb, Error> {
    let (hull, points) = (convex_hull(points)?, checked(points)?);
    let principal = surface_box(&points, &hull);
    let mut on_hull = hull.as_flattened().to_vec();
    on_hull.sort_unstable();
    on_hull.dedup();
    let centered = on_hull.iter().map(|&index| points[index as usize] - principal.center());
    let whole = Cloud::new(centered.collect(), principal.half_extents().max_element().max(f64::MIN_POSITIVE));
    let outline = whole.outline(&principal);

    let mut normals: Vec<DVec3> =
        hull.iter().map(|face| area_normal(&face.map(|index| points[index as usize]))).collect();
    normals.sort_by(|x, y| y.length_squared().total_cmp(&x.length_squared()));
    let faces = normals.iter().take(FACE_STARTS).filter_map(|normal| normal.try_normalize());
    let ups: Vec<DVec3> =
        faces.chain(principal.axes()).chain(spiral(2 * SAMPLED_STARTS).take(SAMPLED_STARTS)).collect();
    let starts = best(SEARCHED, parallel::map(ups.len(), 16, |index| outline.turned_about(ups[index])));
    let searched =
        best(POLISHED, parallel::map(starts.len(), 1, |index| whole.rate(outline.search(starts[index], 0.1, 6).turn)));
    let polished = best(1, parallel::map(searched.len(), 1, |index| whole.search(searched[index], 0.02, 2)));

    let turn = DMat3::from_quat(polished[0].turn.normalize());
    let (half, mut order) = (whole.half_extents(polished[0].turn), [0, 1, 2]);
    sort_few(&mut order, |&axis| -half[axis]);
    let (x, y) = (turn.col(order[0]), turn.col(order[1]));
    Ok(Obb::around([x, y, x.cross(y)], points))
}

/// Directions spread evenly over the sphere, from one pole to the other.
fn spiral(count: usize) -> impl Iterator<Item = DVec3> {
    (0..count).map(move |index| {
        let (z, angle) = (1.0 - (2 * index + 1) as f64 / count as f64, index as f64 * 2.399_963_229_728_653);
        (trig::heading(angle) * (1.0 - z * z).sqrt()).extend(z)
    })
}

#[derive(Clone, Copy)]
struct Rated {
    turn: DQuat,
    volume: f64,
}

/// The best few, leaving out repeats.
fn best(count: usize, mut frames: Vec<Rated>) -> Vec<Rated> {
    frames.sort_by(|x, y| x.volume.total_cmp(&y.volume));
    frames.dedup_by(|later, kept| later.volume <= kept.volume * (1.0 + 1e-6));
    frames.truncate(count);
    frames
}

/// Points that are measured side by side.
const LANES: usize = 8;

struct Cloud {
    points: Vec<DVec3>,
    /// The same as rows of x, y and z, divided by `unit`.
    blocks: Vec<[[f32; LANES]; 3]>,
    unit: f64,
}

impl Cloud {
    fn new(points: Vec<DVec3>, unit: f64) -> Self {
        let block = |own: &[DVec3]| from_fn(|axis| from_fn(|lane| (own[lane % own.len()][axis] / unit) as f32));
        Self { blocks: points.chunks(LANES).map(block).collect(), points, unit }
    }

    /// The least and greatest heights along a direction, in the cloud's unit.
    #[inline]
    fn span(&self, direction: Vec3) -> [f32; 2] {
        let (mut low, mut high) = ([Vec4::MAX; 2], [Vec4::MIN; 2]);
        for rows in &self.blocks {
            for half in 0..2 {
                let [x, y, z] = rows.each_ref().map(|row| Vec4::from_slice(&row[4 * half..]));
                let heights = x * direction.x + y * direction.y + z * direction.z;
                (low[half], high[half]) = (low[half].min(heights), high[half].max(heights));
            }
        }
        [low[0].min(low[1]).min_element(), high[0].max(high[1]).max_element()]
    }
    /// Directions are spread evenly as if the box were a cube, so that a thin shape keeps its rim.
    fn outline(&self, bounds: &Obb) -> Self {
        if self.points.len() <= OUTLINE_DIRECTIONS {
            return Self::new(self.points.clone(), self.unit);
        }
        let ([x, y, z], sides) = (bounds.axes(), bounds.half_extents() + PAD * self.unit);
        let directions: Vec<DVec3> =
            spiral(OUTLINE_DIRECTIONS).map(|d| DMat3::from_cols(x, y, z) * (d / sides)).collect();
        let points = parallel::map(directions.len(), 8, |index| {
            let higher = |top: (f64, DVec3), &point: &DVec3| match directions[index].dot(point) {
                height if height > top.0 => (height, point),
                _ => top,
            };
            self.points.iter().fold((f64::MIN, DVec3::ZERO), higher).1
        });
        Self::new(points, self.unit)
    }

    fn half_extents(&self, turn: DQuat) -> DVec3 {
        let DMat3 { x_axis, y_axis, z_axis } = DMat3::from_quat(turn);
        let half = |axis: DVec3| {
            let [low, high] = self.span(axis.as_vec3());
            0.5 * f64::from(high - low)
        };
        DVec3::new(half(x_axis), half(y_axis), half(z_axis))
    }

    fn rate(&self, turn: DQuat) -> Rated {
        Rated { turn, volume: (self.half_extents(turn) + PAD).element_product() }
    }

    fn turned_about(&self, up: DVec3) -> Rated {
        let [x, y, z] = best_turn_about(up, &self.points);
        self.rate(DQuat::from_mat3(&DMat3::from_cols(x, y, z)).normalize())
    }

    /// Powell's method: search along three axes of rotation, and then along their net turn, which replaces one.
    fn search(&self, start: Rated, mut reach: f64, rounds: usize) -> Rated {
        let mut current = self.rate(start.turn);
        let mut axes = DVec3::AXES.map(|axis| current.turn * axis);
        for round in 0..rounds {
            let before = current.turn;
            current = axes.iter().fold(current, |current, &axis| self.search_line(current, axis, reach));
            if let Some(net) = (current.turn * before.conjugate()).xyz().try_normalize() {
                current = self.search_line(current, net, reach);
                axes[round % 3] = net;
            }
            reach *= 0.6;
        }
        // The volume has creases, on which those searches stall. Calipers follow them exactly.
        DVec3::AXES.iter().fold(current, |current, &axis| lesser(current, self.turned_about(current.turn * axis)))
    }

    /// A golden-section search over turns about an axis, by up to `reach` radians either way.
    fn search_line(&self, start: Rated, axis: DVec3, reach: f64) -> Rated {
        let (mut best, [mut near, mut middle, mut far]) = (start, [-reach, 0.0, reach]);
        for _ in 0..14 {
            if (far - middle).abs() < (near - middle).abs() {
                std::mem::swap(&mut near, &mut far);
            }
            let angle = middle + 0.382 * (far - middle);
            let half = trig::heading(0.5 * angle);
            let tried = self.rate(DQuat::from_vec4((axis * half.y).extend(half.x)) * start.turn);
            if tried.volume < best.volume {
                (best, near, middle) = (tried, middle, angle);
            } else {
                far = angle;
            }
        }
        best
    }
}

fn lesser(x: Rated, y: Rated) -> Rated {
    if y.volume < x.volume { y } else { x }
}
