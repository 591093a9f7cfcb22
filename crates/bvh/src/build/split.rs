//! Top-down splitting into a binary tree, which both kinds of tree start from.

use super::cheapest::{Bins, Cut};
use super::partition::{Rule, halve, partition};
use super::principal::{Principal, Principals};
use super::spread::{Inertia, Item, Spread, Sums, moments};
use crate::simd::dispatch;
use crate::{Split, parallel};
use fearless_simd::{Level, Simd};
use glam::{Vec3, Vec3A};
use std::ops::Range;

/// A node of the binary tree. The root is the first.
#[derive(Clone, Copy, Default)]
pub(crate) struct Branch {
    /// Where its triangles start in the splitter's order.
    pub start: u32,
    pub count: u32,
    /// How far ahead each child is; 0 in a leaf.
    skips: [u32; 2],
    pub size: f32,
    /// The two longest principal axes.
    pub axes: [Vec3; 2],
}

impl Branch {
    pub fn range(&self) -> Range<usize> {
        self.start as usize..(self.start + self.count) as usize
    }

    /// The children of the branch at `index`, which is this one.
    #[inline]
    pub fn children(&self, index: usize) -> Option<[usize; 2]> {
        (self.skips[0] > 0).then(|| self.skips.map(|skip| index + skip as usize))
    }
}

/// Levels allowed beyond those of a balanced tree. Once they are spent, splits are at the median.
const SPARE_LEVELS: u32 = 12;

/// The binary tree over triangles in local coordinates, and the order in which it has them.
pub(crate) fn split(
    count: usize,
    corners_of: impl Fn(u32) -> [Vec3A; 3] + Sync,
    rule: Split,
    leaf_size: usize,
    level: Level,
) -> (Vec<Branch>, Vec<u32>) {
    let (mut items, inertias) = parallel::unzip(count, 512, |id| moments(id as u32, corners_of(id as u32)));
    let share = parallel::share(count, 256);
    let splitter = Splitter { inertias: &inertias, rule, leaf_size, share, level };
    let (spread, levels_left) = (Spread::of(&items, &inertias), levels(count) + SPARE_LEVELS);
    let spare = &mut vec![items[0]; count];
    let mut pieces = splitter.grow(Run { items: &mut items, spare, spread, start: 0, levels_left });
    // A tree that one thread built is already in one list.
    let branches = if pieces.len() == 1 { pieces.remove(0) } else { pieces.concat() };
    (branches, items.iter().map(|item| item.id).collect())
}

/// The branches without children, in the order of their triangles.
pub(crate) fn leaves(branches: &[Branch]) -> Vec<u32> {
    let (mut leaves, mut pending) = (Vec::with_capacity(branches.len().div_ceil(2)), vec![0]);
    while let Some(mut index) = pending.pop() {
        while let Some([first, second]) = branches[index].children(index) {
            pending.push(second);
            index = first;
        }
        leaves.push(index as u32);
    }
    leaves
}

fn levels(count: usize) -> u32 {
    count.next_power_of_two().ilog2()
}

/// The triangles of a branch that is yet to be made.
struct Run<'r> {
    items: &'r mut [Item],
    /// As long as `items`. A cut moves them here, and the two trade places.
    spare: &'r mut [Item],
    spread: Spread,
    start: u32,
    levels_left: u32,
}

struct Splitter<'s> {
    inertias: &'s [Inertia],
    rule: Split,
    leaf_size: usize,
    /// A run of more triangles is shared among threads.
    share: usize,
    level: Level,
}

impl Splitter<'_> {
    /// The subtree over a run, in pieces that follow each other.
    fn grow(&self, run: Run<'_>) -> Vec<Vec<Branch>> {
        let is_shared = run.items.len() > self.share;
        let mut branches =
            Vec::with_capacity(if is_shared { 3 } else { 3 * run.items.len() / self.leaf_size.max(2) + 8 });
        branches.push(Branch::default());
        let (bins, mut pending) = (&mut Bins::new(run.items.len()), vec![(0, run)]);
        dispatch!(self.level, simd => {
            // Runs are taken eight at a time, so that their axes are found together.
            let mut batch = Vec::with_capacity(8);
            while !pending.is_empty() {
                batch.extend(pending.drain(pending.len().saturating_sub(8)..));
                let spreads = std::array::from_fn(|lane| batch[lane.min(batch.len() - 1)].1.spread);
                let principals = Principals::of(simd, &spreads);
                for (lane, (index, run)) in batch.drain(..).enumerate() {
                    let (principal, next) = (principals.lane(lane), branches.len());
                    let (start, count, [x, y, _]) = (run.start, run.items.len(), principal.axes);
                    let skips = if count > self.leaf_size { [next - index, next + 1 - index] } else { [0; 2] };
                    let (skips, axes) = (skips.map(|skip| skip as u32), [x.into(), y.into()]);
                    branches[index] = Branch { start, count: count as u32, skips, size: principal.size, axes };
                    if count > self.leaf_size {
                        let [first, second] = self.divide(simd, run, &principal, bins);
                        branches.extend([Branch::default(); 2]);
                        pending.extend([(next, first), (next + 1, second)]);
                    } else {
                        // Cuts swap `items` and `spare`, so either may be the buffer that the final order is read from.
                        run.spare.iter_mut().zip(run.items).for_each(|(spare, item)| spare.id = item.id);
                    }
                }
                if is_shared {
                    break;
                }
            }
        });
        if let (Some((_, second)), Some((_, first))) = (pending.pop(), pending.pop()) {
            let (first, second) = parallel::join(true, || self.grow(first), || self.grow(second));
            branches.truncate(1);
            branches[0].skips = [1, 1 + first.iter().map(Vec::len).sum::<usize>() as u32];
            return std::iter::once(branches).chain(first).chain(second).collect();
        }
        vec![branches]
    }

    #[inline(always)]
    fn divide<'r>(&self, simd: impl Simd, run: Run<'r>, principal: &Principal, bins: &mut Bins) -> [Run<'r>; 2] {
        let Run { items, spare, spread: Spread { mean, .. }, start, levels_left } = run;
        let (count, mut sums) = (items.len(), [Sums::default(); 2]);
        let cut = match self.rule {
            _ if levels_left <= levels(count) => None,
            Split::Median => None,
            Split::Mean => principal
                .axes
                .iter()
                .find_map(|&normal| partition(items, spare, Rule::Plane(normal.into(), normal.dot(mean)))),
            Split::Cost => {
                let Cut { sides, rule } =
                    bins.cheapest_cut(simd, items, self.inertias, mean, principal, self.leaf_size);
                partition(items, spare, rule).inspect(|_| sums = sides)
            }
        };
        let cut = cut.unwrap_or_else(|| halve(items, spare, principal.axes[0].into()));
        let ((first, second), (first_spare, second_spare)) = (spare.split_at_mut(cut), items.split_at_mut(cut));
        let child = |items: &'r mut [Item], spare: &'r mut [Item], sums: &Sums, start: u32| {
            // Reuse the moments that judged the cut, unless the sample was too small or cancellation spoiled them.
            let spread = Spread::from_sums(sums, mean);
            let is_sound = sums.count() >= items.len().min(256) as f32
                && spread.diagonal.element_sum() > 1e-2 * spread.mean.distance_squared(mean);
            let spread = if is_sound { spread } else { Spread::of(items, self.inertias) };
            Run { items, spare, spread, start, levels_left: levels_left - 1 }
        };
        [child(first, first_spare, &sums[0], start), child(second, second_spare, &sums[1], start + cut as u32)]
    }
}
