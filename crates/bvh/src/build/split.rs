//! Top-down splitting into a binary tree, which both kinds of tree start from.

use super::cheapest::cheapest_plane;
use super::spread::{Item, Spread};
use crate::{Split, parallel};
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
        let axes = spread.axes;
        let (at, count) = (out.len(), items.len());
        out.push(Branch {
            start,
            count: count as u32,
            skip: 0,
            size: spread.size(),
            axes: [axes[0].into(), axes[1].into()],
        });
        if count <= self.leaf_size {
            return;
        }
        let cut = match self.rule {
            _ if levels_left <= levels(count) => None,
            Split::Median => None,
            Split::Mean => axes.iter().find_map(|&axis| partition(items, axis, axis.dot(spread.mean))),
            Split::Cost => {
                let (normal, height) = cheapest_plane(items, &spread, self.leaf_size);
                partition(items, normal, height)
            }
        };
        let cut = cut.unwrap_or_else(|| {
            items.select_nth_unstable_by(count / 2, |a, b| {
                axes[0].dot(a.centroid()).total_cmp(&axes[0].dot(b.centroid()))
            });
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
