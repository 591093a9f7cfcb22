//! A tree over the bodies' axis-aligned boxes, which is cheap enough to build every frame.

use obbtree_bvh::parallel;
use obbtree_geom::sort_few;
use obbtree_sat::Aabb;
use std::ops::Range;

const LEAF_SIZE: usize = 4;

/// A body's box and its slot.
pub(super) type Entry = (Aabb, u32);

/// Each node covers a run of entries and splits it in the middle, so the tree needs no links.
#[derive(Clone, Debug, Default)]
pub(super) struct BoundsTree {
    pub entries: Vec<Entry>,
    /// The box of a run is at half the index of its middle.
    nodes: Vec<Aabb>,
}

/// Even, so that a run's nodes are half its indices.
fn middle(run: &Range<usize>) -> usize {
    run.start + (run.len() / 2).next_multiple_of(2)
}

fn around(entries: &[Entry]) -> Aabb {
    entries.iter().fold(Aabb::around([]), |sum, entry| sum.union(&entry.0))
}

impl BoundsTree {
    pub fn new(mut entries: Vec<Entry>) -> Self {
        let mut nodes = vec![Aabb::around([]); entries.len().div_ceil(2)];
        build(&mut entries, &mut nodes);
        Self { entries, nodes }
    }

    /// Visits the entries from `first` on that overlap `bounds`.
    pub fn for_each_overlap(&self, bounds: &Aabb, first: usize, visit: &mut impl FnMut(u32)) {
        self.overlaps_in(0..self.entries.len(), bounds, first, visit);
    }

    fn overlaps_in(&self, run: Range<usize>, bounds: &Aabb, first: usize, visit: &mut impl FnMut(u32)) {
        if run.end <= first {
        } else if run.len() <= LEAF_SIZE {
            self.entries[run.start.max(first)..run.end]
                .iter()
                .filter(|entry| entry.0.overlaps(bounds))
                .for_each(|entry| visit(entry.1));
        } else if self.nodes[middle(&run) / 2].overlaps(bounds) {
            self.overlaps_in(run.start..middle(&run), bounds, first, visit);
            self.overlaps_in(middle(&run)..run.end, bounds, first, visit);
        }
    }

    /// Visits the entries whose `bound` is within `limit`, nearer ones first. A visit may lower the limit.
    pub fn search(&self, bound: &impl Fn(&Aabb) -> f64, limit: &mut f64, visit: &mut impl FnMut(u32, &mut f64)) {
        self.search_in(0..self.entries.len(), bound, limit, visit);
    }

    fn search_in(
        &self,
        run: Range<usize>,
        bound: &impl Fn(&Aabb) -> f64,
        limit: &mut f64,
        visit: &mut impl FnMut(u32, &mut f64),
    ) {
        if run.len() <= LEAF_SIZE {
            for (bounds, slot) in &self.entries[run] {
                if bound(bounds) <= *limit {
                    visit(*slot, limit);
                }
            }
            return;
        }
        let mut halves = [run.start..middle(&run), middle(&run)..run.end].map(|half| match half.len() {
            ..=LEAF_SIZE => (bound(&around(&self.entries[half.clone()])), half),
            _ => (bound(&self.nodes[middle(&half) / 2]), half),
        });
        sort_few(&mut halves, |&(least, _)| least);
        for (least, half) in halves {
            if least <= *limit {
                self.search_in(half, bound, limit, visit);
            }
        }
    }
}

/// Splits at the median along the axis in which a sample of the centres spreads most.
fn build(entries: &mut [Entry], nodes: &mut [Aabb]) -> Aabb {
    if entries.len() <= LEAF_SIZE {
        return around(entries);
    }
    let centers = entries.iter().step_by(entries.len() / 32 + 1).map(|entry| entry.0.center());
    let (axis, cut) = (Aabb::around(centers).half_extents().max_position(), middle(&(0..entries.len())));
    let place = |entry: &Entry| entry.0.min[axis] + entry.0.max[axis];
    entries.select_nth_unstable_by(cut, |x, y| place(x).total_cmp(&place(y)));
    let ((first, second), (first_nodes, second_nodes)) = (entries.split_at_mut(cut), nodes.split_at_mut(cut / 2));
    let (low, high) = parallel::join(cut >= 128, || build(first, first_nodes), || build(second, second_nodes));
    nodes[cut / 2] = low.union(&high);
    nodes[cut / 2]
}
