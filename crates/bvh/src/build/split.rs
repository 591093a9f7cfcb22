//! Top-down splitting into a binary tree, which both kinds of tree start from.

use super::Split;
use super::spread::{Item, Spread, Sums, sample};
use crate::parallel;
use glam::{Vec3, Vec3A};
use std::ops::Range;

/// A node of the binary tree. Nodes are in preorder, so the first child is the next node.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    /// Where its triangles start in the splitter's order.
    pub start: u32,
    pub count: u32,
    /// How far ahead the second child is; 0 in a leaf.
    pub skip: u32,
    pub size: f32,
    /// The two longest principal axes.
    pub axes: [Vec3; 2],
}

impl Branch {
    pub fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.count) as usize
    }
}

/// Levels allowed beyond those of a balanced tree. Once they are spent, splits are at the median.
const SPARE_LEVELS: u32 = 12;

/// The binary tree over triangles in local coordinates, and the order in which it has them.
pub(crate) fn split(
    count: usize,
    corners_of: impl Fn(u32) -> [Vec3; 3] + Sync,
    rule: Split,
    leaf_size: usize,
) -> (Vec<Branch>, Vec<u32>) {
    let mut items = parallel::map(count, 512, |id| Item::new(id as u32, corners_of(id as u32)));
    let mut branches = Vec::with_capacity(3 * count / leaf_size.max(2));
    Splitter { rule, leaf_size }.grow(&mut items, 0, levels(count) + SPARE_LEVELS, &mut branches);
    (branches, items.iter().map(|item| item.id).collect())
}

fn levels(count: usize) -> u32 {
    count.next_power_of_two().ilog2()
}

struct Splitter {
    rule: Split,
    leaf_size: usize,
}

impl Splitter {
    fn grow(&self, items: &mut [Item], start: u32, levels_left: u32, out: &mut Vec<Branch>) {
        let spread = Spread::of(items);
        let (axes, deviations) = spread.axes();
        let (at, count) = (out.len(), items.len());
        out.push(Branch { start, count: count as u32, skip: 0, size: spread.size(), axes: [axes[0].into(), axes[1].into()] });
        if count <= self.leaf_size {
            return;
        }
        let cut = match self.rule {
            _ if levels_left <= levels(count) => None,
            Split::Median => None,
            Split::Mean => axes.iter().find_map(|&axis| partition(items, axis, axis.dot(spread.mean))),
            Split::Cost if count <= crate::knob(5, 16.0) as usize => self.cheapest_order(items, spread.mean, axes),
            Split::Cost => self.cheapest_plane(items, spread.mean, axes, deviations),
        };
        let cut = cut.unwrap_or_else(|| {
            items.select_nth_unstable_by(count / 2, |a, b| axes[0].dot(a.centroid()).total_cmp(&axes[0].dot(b.centroid())));
            count / 2
        });
        let (first, second) = items.split_at_mut(cut);
        let (second_start, levels_left) = (start + cut as u32, levels_left - 1);
        if first.len().min(second.len()) < 64 {
            self.grow(first, start, levels_left, out);
            out[at].skip = (out.len() - at) as u32;
            return self.grow(second, second_start, levels_left, out);
        }
        let mut later = Vec::with_capacity(3 * second.len() / self.leaf_size.max(2));
        parallel::join(
            true,
            || self.grow(first, start, levels_left, out),
            || self.grow(second, second_start, levels_left, &mut later),
        );
        out[at].skip = (out.len() - at) as u32;
        out.append(&mut later);
    }

    fn weight(&self, count: usize) -> f32 {
        let q = crate::knob(7, 1.0);
        (count.div_ceil(self.leaf_size) as f32 * q + (1.0 - q) * count as f32 / 8.0).powf(crate::knob(6, 0.6))
    }

    fn cheapest_order(&self, items: &mut [Item], mean: Vec3A, axes: [Vec3A; 3]) -> Option<usize> {
        let sums: Vec<Sums> = items.iter().map(|item| Sums::of(item, mean)).collect();
        let total = sums.iter().fold(Sums::default(), |a, b| a.plus(*b));
        let mut best = (f32::INFINITY, 0, vec![]);
        let all = [axes[0], axes[1], axes[2], axes[0] + axes[1], axes[0] - axes[1]];
        for axis in &all[..crate::knob(8, 3.0) as usize] {
            let mut order: Vec<usize> = (0..items.len()).collect();
            order.sort_by(|&a, &b| axis.dot(items[a].centroid()).total_cmp(&axis.dot(items[b].centroid())));
            let mut left = Sums::default();
            for cut in 1..items.len() {
                left = left.plus(sums[order[cut - 1]]);
                let cost = left.spread(mean).size() * self.weight(cut) + total.minus(left).spread(mean).size() * self.weight(items.len() - cut);
                let cost = cost * (1.0 + crate::knob(9, 0.0) * (cut.div_ceil(8) + (items.len() - cut).div_ceil(8) - items.len().div_ceil(8)) as f32);
                if cost < best.0 {
                    best = (cost, cut, order.clone());
                }
            }
        }
        let sorted: Vec<Item> = best.2.iter().map(|&i| items[i]).collect();
        if sorted.is_empty() { return None; }
        items.copy_from_slice(&sorted);
        Some(best.1)
    }

    fn cheapest_plane(&self, items: &mut [Item], mean: Vec3A, axes: [Vec3A; 3], deviations: Vec3A) -> Option<usize> {
        const BINS: usize = 16;
        let mut best = (f32::INFINITY, Vec3A::ZERO, 0.0);
        let diag = (deviations.x * deviations.x + deviations.y * deviations.y).sqrt();
        let all = [(axes[0], deviations.x), (axes[1], deviations.y), (axes[2], deviations.z), (axes[0] + axes[1], diag), (axes[0] - axes[1], diag)];
        for &(axis, deviation) in &all[..crate::knob(8, 3.0) as usize] {
            let width = deviation * 3.4 / BINS as f32 + 1e-20;
            let mut bins = [(Sums::default(), 0); BINS];
            for item in sample(items) {
                let bin = &mut bins[((axis.dot(item.centroid() - mean) / width + BINS as f32 / 2.0) as usize).min(BINS - 1)];
                *bin = (bin.0.plus(Sums::of(item, mean)), bin.1 + 1);
            }
            let total = bins.iter().fold((Sums::default(), 0), |a, b| (a.0.plus(b.0), a.1 + b.1));
            let mut left = (Sums::default(), 0);
            for (i, bin) in bins.iter().enumerate() {
                left = (left.0.plus(bin.0), left.1 + bin.1);
                if left.1 == 0 || left.1 == total.1 { continue; }
                let w = |n: usize| (n as f32).powf(crate::knob(6, 0.6));
                let cost = left.0.spread(mean).size() * w(left.1) + total.0.minus(left.0).spread(mean).size() * w(total.1 - left.1);
                if cost < best.0 {
                    best = (cost, axis, axis.dot(mean) + (i as f32 + 1.0 - BINS as f32 / 2.0) * width);
                }
            }
        }
        partition(items, best.1, best.2)
    }
}

/// Moves the items below the plane to the front. Gives their count, if both sides have some.
fn partition(items: &mut [Item], axis: Vec3A, height: f32) -> Option<usize> {
    let mut below = 0;
    for index in 0..items.len() {
        let is_below = axis.dot(items[index].centroid()) < height;
        items.swap(below, index);
        below += usize::from(is_below);
    }
    (0 < below && below < items.len()).then_some(below)
}
