//! Rotates the axes of eight boxes at once, until they are tight.

use super::lanes::{of_lane, to_lanes, turned};
use super::split::Branch;
use crate::enclose::unfused_dot;
use arrayvec::ArrayVec;
use fearless_simd::{Simd, f32x8};
use glam::Vec3A;
use obbtree_sat::kernel::{Real, V3};
use std::array::from_fn;

/// A branch with more corners is judged by an even sample.
const MAX_CORNERS: usize = 160;

/// Points in the frame of a box.
struct Cloud<'p, T> {
    axes: [V3<T>; 3],
    points: &'p mut [[T; 3]],
    sides: [T; 3],
    /// Added to each side, so that a thin box still counts its length.
    pad: T,
}

/// The two longest axes of each branch, improved. `triangles` are in the splitter's order.
#[inline(always)]
pub(crate) fn tighten<S: Simd>(
    simd: S,
    branches: [&Branch; 8],
    triangles: &[[u32; 3]],
    vertices: &[Vec3A],
    rounds: u8,
) -> [[Vec3A; 2]; 8] {
    let x = to_lanes(simd, from_fn(|lane| branches[lane].axes[0].into()));
    let y = to_lanes(simd, from_fn(|lane| branches[lane].axes[1].into()));
    let ([a, b, c], [u, v, w]) = (x.0, y.0);
    let axes = [x, y, V3([b * w - c * v, c * u - a * w, a * v - b * u])];
    let (corners, points) = (&mut ArrayVec::new(), &mut ArrayVec::<_, MAX_CORNERS>::new());
    list_corners(from_fn(|lane| triangles[branches[lane].range()].as_flattened()), corners);
    let (mut low, mut high) = (V3::<f32x8<S>>::splat(simd, [f32::MAX; 3]), V3::splat(simd, [f32::MIN; 3]));
    for corners in corners {
        let point = to_lanes(simd, from_fn(|lane| vertices[corners[lane] as usize]));
        let point = V3([unfused_dot(point, axes[0]), unfused_dot(point, axes[1]), unfused_dot(point, axes[2])]);
        (low, high) = (low.min(point), high.max(point));
        points.push(point.0);
    }
    let mut cloud = Cloud { axes, points, sides: (high - low).0, pad: (high - low).greatest() * 0.3 + 1e-12 };
    let mut step = 0.25;
    for round in 0..rounds {
        // Principal axes are often far off in the broad plane, and seldom across it.
        cloud.improve::<0, 1>(step, if round == 0 { 2 } else { 1 });
        if round != 2 {
            cloud.improve::<1, 2>(step, 1);
            cloud.improve::<0, 2>(step, 1);
        }
        step *= 0.35;
    }
    from_fn(|lane| [of_lane(&cloud.axes[0], lane), of_lane(&cloud.axes[1], lane)])
}

/// Fills empty `rows` with the vertices of each run in its lane, with few repeats.
#[inline(always)]
fn list_corners(runs: [&[u32]; 8], rows: &mut ArrayVec<[u32; 8], MAX_CORNERS>) {
    let longest = runs.iter().fold(0, |longest, run| run.len().max(longest));
    rows.extend(std::iter::repeat_n(from_fn(|lane| runs[lane][0]), longest.min(MAX_CORNERS)));
    let (places, mut most) = (rows.as_mut_slice(), 0);
    let (mut seen, mut sample, mut are_new) = ([u32::MAX; 256], [0; MAX_CORNERS], [false; MAX_CORNERS]);
    for (lane, mut run) in runs.into_iter().enumerate() {
        if run.len() > MAX_CORNERS {
            // The stride is in 256ths of a corner.
            let stride = run.len() as u64 * 256 / MAX_CORNERS as u64;
            sample.iter_mut().zip(0..).for_each(|(vertex, index)| *vertex = run[(index * stride / 256) as usize]);
            run = &sample;
        }
        // In a loop of its own, since a store to an address that is being worked out holds up the loads behind it.
        for (is_new, &vertex) in are_new.iter_mut().zip(run) {
            // A small hash table drops repeats. Its slot implies the vertex's low bits, so those hold the lane.
            let tag = vertex ^ lane as u32;
            *is_new = std::mem::replace(&mut seen[vertex as usize % 256], tag) != tag;
        }
        let mut count = 0;
        for (&is_new, &vertex) in are_new.iter().zip(run) {
            places[count][lane] = vertex;
            count += usize::from(is_new);
        }
        most = most.max(count);
    }
    rows.truncate(most);
}

impl<T: Real> Cloud<'_, T> {
    /// Tries up to so many steps each way in the plane of two axes, and keeps the rotation with the smallest face.
    #[inline(always)]
    fn improve<const I: usize, const J: usize>(&mut self, step: f64, steps: u32) {
        let (pad, mut u, mut v) = (self.pad, self.sides[I], self.sides[J]);
        // A long box swings wide when it rotates, so its angles are smaller.
        let unit = u.min(v) / (u.max(v) + pad.constant(1e-20)) * pad.constant(step);
        let (mut least, mut cos, mut sin) = ((u + pad) * (v + pad), pad.constant(1.0), pad.constant(0.0));
        for multiple in 1..steps + 1 {
            let tangent = unit * pad.constant(multiple.into());
            let cosine = pad.constant(1.0) / (tangent * tangent + pad.constant(1.0)).sqrt();
            let [a, b, c, d] = self.widths::<I, J>(tangent);
            for (new_u, new_v, tangent) in [(a * cosine, b * cosine, tangent), (c * cosine, d * cosine, -tangent)] {
                let cost = (new_u + pad) * (new_v + pad);
                (cos, sin) = (cost.if_less(least, cosine, cos), cost.if_less(least, tangent * cosine, sin));
                (u, v) = (cost.if_less(least, new_u, u), cost.if_less(least, new_v, v));
                least = least.min(cost);
            }
        }
        (self.sides[I], self.sides[J]) = (u, v);
        (self.axes[I], self.axes[J]) = turned(self.axes[I], self.axes[J], cos, sin);
        for point in self.points.iter_mut() {
            (point[I], point[J]) = (point[I] * cos + point[J] * sin, point[J] * cos - point[I] * sin);
        }
    }

    /// The widths along both axes after a rotation, and after the opposite one, divided by their cosine.
    #[inline(always)]
    fn widths<const I: usize, const J: usize>(&self, tangent: T) -> [T; 4] {
        let (mut low, mut high) = ([tangent.constant(1e30); 4], [tangent.constant(-1e30); 4]);
        for point in self.points.iter() {
            let (u, v) = (point[I], point[J]);
            let along = [u + tangent * v, v - tangent * u, u - tangent * v, v + tangent * u];
            for k in 0..4 {
                (low[k], high[k]) = (low[k].min(along[k]), high[k].max(along[k]));
            }
        }
        [high[0] - low[0], high[1] - low[1], high[2] - low[2], high[3] - low[3]]
    }
}
